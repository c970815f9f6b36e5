//! Input and output: PRINT and INPUT, files and devices, and programs on diskette and tape.

mod chain;
mod channel;
mod directory;
mod disk;
mod dos;
mod images;
mod input;
mod open;
mod ports;
mod print;
mod programs;
mod records;
mod tape;

use std::collections::BTreeMap;

use crate::basic::Basic;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result, legal};
use crate::value::Value;
use channel::{Carriage, Channel};
use print::Target;

pub(crate) struct State {
    /// By their numbers.
    channels: BTreeMap<u8, Channel>,
    /// LPRINT shares its column with files on LPT1:, which start with its width.
    printer: Carriage,
    /// The column in which the PRINT under way started, or 0 once it has ended a line.
    first_column: u8,
    /// What COM1: and COM2: will have when they are opened.
    serial_widths: [u8; 2],
    receivers: [Option<ports::Receiver>; 2],
    motor_is_on: bool,
    /// The drive and the code of the latest critical error.
    device_error: Option<(u8, u8)>,
}

impl Default for State {
    fn default() -> State {
        State {
            channels: BTreeMap::new(),
            printer: Carriage::new(80),
            first_column: 0,
            serial_widths: [channel::ENDLESS; 2],
            receivers: [None, None],
            motor_is_on: false,
            device_error: None,
        }
    }
}

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("PRINT", |basic| {
        print::target(basic).and_then(|target| print::print(basic, target))
    }),
    ("LPRINT", |basic| {
        let target = Target::printer(basic)?;
        print::print(basic, target)
    }),
    ("WRITE", print::write),
    ("WIDTH", print::width),
    ("INPUT", input::input),
    ("LINE", |basic| {
        if basic.take("INPUT") {
            input::line_input(basic)
        } else {
            basic.draw_line()
        }
    }),
    ("OPEN", open::open),
    ("CLOSE", open::close),
    ("RESET", |basic| {
        basic.expect_end().and_then(|()| basic.close_files())
    }),
    ("FIELD", records::field),
    ("LSET", |basic| records::justify(basic, false)),
    ("RSET", |basic| records::justify(basic, true)),
    ("GET", |basic| {
        if is_about_graphics(basic) {
            basic.get_picture()
        } else {
            records::get(basic)
        }
    }),
    ("PUT", |basic| {
        if is_about_graphics(basic) {
            basic.put_picture()
        } else {
            records::put(basic)
        }
    }),
    ("FILES", directory::files),
    ("KILL", directory::kill),
    ("NAME", directory::rename),
    ("MKDIR", |basic| directory::call(basic, dos::MAKE_DIRECTORY)),
    ("RMDIR", |basic| {
        directory::call(basic, dos::REMOVE_DIRECTORY)
    }),
    ("CHDIR", |basic| {
        directory::call(basic, dos::CHANGE_DIRECTORY)
    }),
    ("MOTOR", tape::motor),
    ("LOAD", |basic| programs::load(basic, false)),
    ("SAVE", programs::save),
    ("MERGE", programs::merge),
    ("CHAIN", chain::chain),
    // CHAIN looks for these; they need not have been run.
    ("COMMON", |basic| {
        basic.cursor.skip_statement();
        Ok(())
    }),
    ("BLOAD", images::load),
    ("BSAVE", images::save),
    // No device here takes control strings.
    ("IOCTL", |basic| {
        basic.open_file_number()?;
        basic.expect(",")?;
        basic.string().and(legal(false))
    }),
];

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("INPUT", input::characters),
    ("EOF", |basic| has_ended(basic).map(Value::truth)),
    ("LOC", |basic| ask(basic, Channel::place).map(count)),
    ("LOF", |basic| ask(basic, Channel::length).map(count)),
    ("LPOS", |basic| {
        basic.sole_argument()?;
        Ok((i16::from(basic.files.printer.column) + 1).into())
    }),
    ("IOCTL", |basic| {
        basic.expect("$")?;
        basic.bracketed(Basic::open_file_number)?;
        Err(Error::ILLEGAL_FUNCTION_CALL.into())
    }),
    ("ERDEV", |basic| {
        let error = basic.files.device_error;
        Ok(if basic.take("$") {
            Value::Text(error.map_or(Vec::new(), |(drive, _)| vec![b'A' + drive % 26, b':']))
        } else {
            error.map_or(0, |(_, code)| code).into()
        })
    }),
];

fn is_about_graphics(basic: &mut Basic) -> bool {
    basic.next_is("(") || basic.next_is("STEP")
}

fn count(count: u32) -> Value {
    Value::single(count.into())
}

/// EOF. Under DOS, file 0 is standard input.
fn has_ended(basic: &mut Basic) -> Result<bool> {
    match basic.sole_byte()? {
        0 if basic.options.has_dos => basic.host_input_has_ended(),
        number => basic.with_file(number, Channel::has_ended),
    }
}

fn ask<T>(basic: &mut Basic, question: fn(&mut Channel, &mut Basic) -> Result<T>) -> Result<T> {
    let number = basic.sole_byte()?;
    basic.with_file(number, question)
}

impl Basic<'_> {
    fn file_number(&mut self) -> Result<u8> {
        self.take("#");
        self.byte()
    }

    fn open_file_number(&mut self) -> Result<u8> {
        let number = self.file_number()?;
        self.with_file(number, |_, _| Ok(number))
    }

    /// The file is out of the table meanwhile, so `work` must evaluate no expression.
    fn with_file<T>(
        &mut self,
        number: u8,
        work: impl FnOnce(&mut Channel, &mut Self) -> Result<T>,
    ) -> Result<T> {
        let channel = self.files.channels.remove(&number);
        let mut channel = channel.ok_or(Error::BAD_FILE_NUMBER)?;
        let result = work(&mut channel, self);
        self.files.channels.insert(number, channel);
        result
    }

    /// Closes them all, even if one fails.
    pub fn close_files(&mut self) -> Result<()> {
        let mut result = Ok(());
        while let Some((_, channel)) = self.files.channels.pop_first() {
            result = result.and(channel.close(self));
        }
        result
    }
}
