//! ON ERROR and RESUME.

use crate::basic::Basic;
use crate::cursor::Cursor;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result, legal};
use crate::numbers::{Fault, Number};
use crate::value::Value;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("RESUME", resume),
    ("ERROR", |basic| {
        let number = basic.byte()?;
        basic.expect_end()?;
        legal(number != 0).and(Err(Error(number).into()))
    }),
];

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("ERR", |basic| Ok(basic.trapping.number.into())),
    ("ERL", |basic| Ok(Value::single(basic.trapping.line.into()))),
];

/// ERL after an error in a direct line.
const DIRECT: u16 = u16::MAX;

#[derive(Default)]
pub(crate) struct Trapping {
    handler: Option<u16>,
    /// The statement that failed, while the handler runs.
    failed: Option<Cursor>,
    number: u8,
    line: u16,
}

impl Trapping {
    pub fn clear(&mut self) {
        *self = Trapping::default();
    }

    pub fn is_in_handler(&self) -> bool {
        self.failed.is_some()
    }

    /// The prompt forgets a syntax error, and offers its line for editing.
    pub fn take_line_to_edit(&mut self) -> Option<u16> {
        let line = (self.number == Error::SYNTAX.0).then_some(self.line)?;
        self.number = 0;
        (line != DIRECT).then_some(line)
    }

    pub fn renumber(&mut self, new_number: impl Fn(u16) -> u16) {
        self.handler = self.handler.map(new_number);
    }

    pub fn leave_handler(&mut self) {
        self.failed = None;
    }
}

impl Basic<'_> {
    /// Goes to the handler, or else gives the error back.
    pub fn trap_error(&mut self, error: Error) -> Result<()> {
        (self.trapping.number, self.trapping.line) =
            (error.0, self.current_line().unwrap_or(DIRECT));
        let was_in_handler = self.trapping.failed.take().is_some() && self.cursor.line.is_some();
        match self.trapping.handler {
            Some(line) if !was_in_handler => {
                self.trapping.failed = Some(self.flow.statement.clone());
                self.jump(line)
            }
            _ => {
                if self.cursor.line.is_some() {
                    self.pause(self.flow.statement.clone());
                }
                Err(error.into())
            }
        }
    }

    /// After `ON ERROR`.
    pub fn on_error(&mut self) -> Result<()> {
        self.expect("GOTO")?;
        let line = self.optional_line_number().unwrap_or(0);
        if line != 0 {
            self.program.find(line)?;
        }
        self.trapping.handler = (line != 0).then_some(line);
        match &self.trapping.failed {
            // The handler gives up.
            Some(failed) if line == 0 => {
                self.cursor = self
                    .program
                    .find(self.trapping.line)
                    .unwrap_or_else(|_| failed.clone());
                Err(Error(self.trapping.number).into())
            }
            _ => Ok(()),
        }
    }

    /// A float's overflow and a division by zero are only mentioned, and cannot be trapped.
    pub fn settle(&mut self, result: std::result::Result<Number, Fault>) -> Result<Number> {
        match result {
            Ok(number) => Ok(number),
            Err(Fault {
                error,
                value: Some(value),
            }) => {
                self.mention(error)?;
                Ok(value)
            }
            Err(fault) => Err(fault.error.into()),
        }
    }

    /// Shows an error that does not stop the program.
    pub fn mention(&mut self, error: Error) -> Result<()> {
        self.write_screen(format!("{}\r", error.message()).as_bytes())?;
        self.skip_row()
    }
}

fn resume(basic: &mut Basic) -> Result<()> {
    if !basic.trapping.is_in_handler() {
        basic.trapping.handler = None;
    }
    let mut failed = basic
        .trapping
        .failed
        .clone()
        .ok_or(Error::RESUME_WITHOUT_ERROR)?;
    let line = if basic.take("NEXT") {
        failed.skip_statement();
        None
    } else {
        basic.optional_line_number().filter(|&line| line != 0)
    };
    basic.expect_end()?;
    match line {
        Some(line) => basic.jump(line)?,
        None => basic.resume_at(failed),
    }
    (basic.trapping.failed, basic.trapping.number) = (None, 0);
    Ok(())
}
