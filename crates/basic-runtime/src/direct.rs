//! The `Ok` prompt, and the commands that start and end runs.

use pcjr_basic::number_token::{BYTE, INTEGER, OCTAL, SINGLE, ZERO};
use pcjr_basic::{LineError, Warning, line};
use pcjr_machine::guest::Stop;

use crate::basic::Basic;
use crate::cursor::Cursor;
use crate::dispatch::{Statement, Table};
use crate::error::{Error, Failure, Result, legal};
use crate::program::enter_line;

/// The least that CLEAR can leave for the stack.
const LEAST_STACK: u16 = 78;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("RUN", run),
    ("NEW", new),
    ("CLEAR", clear),
    ("END", |basic| {
        basic.expect_end()?;
        basic.trapping.leave_handler();
        basic.close_files()?;
        basic.pause(basic.cursor.clone());
        Err(Failure::Ready)
    }),
    ("STOP", |basic| {
        basic.expect_end()?;
        basic.flow.statement = basic.cursor.clone();
        Err(Failure::Break)
    }),
    ("CONT", |basic| {
        let place = basic
            .flow
            .continuation
            .clone()
            .ok_or(Error::CANNOT_CONTINUE)?;
        basic.resume_at(place);
        Ok(())
    }),
    ("SYSTEM", |basic| {
        basic.expect_end()?;
        legal(basic.options.has_dos || basic.options.exits)?;
        Err(Failure::Exit(0))
    }),
    ("TERM", |basic| {
        basic.expect_end().and(Err(Error::ADVANCED_FEATURE.into()))
    }),
    ("SHELL", |_| legal(false)),
    ("LCOPY", |basic| basic.optional(Basic::byte).map(drop)),
];

fn run(basic: &mut Basic) -> Result<()> {
    let line = basic.optional_line_number();
    if line.is_none() && !basic.at_end() {
        return basic.run_file();
    }
    basic.close_files()?;
    basic.start_program(line)
}

fn new(basic: &mut Basic) -> Result<()> {
    basic.expect_end()?;
    basic.close_files()?;
    basic.set_program(Vec::new())?;
    (basic.program.is_protected, basic.flow.traces) = (false, false);
    basic.clear()?;
    Err(Failure::Ready)
}

/// `CLEAR [n] [,top] [,stack] [,video]`. The first counts for nothing, and the stack is the host's.
fn clear(basic: &mut Basic) -> Result<()> {
    basic.optional(|basic| basic.integer_in(0..=i16::MAX))?;
    let top = basic.further(Basic::unsigned)?;
    let stack = basic.further(Basic::unsigned)?;
    let video = basic.further(Basic::real)?;
    basic.expect_end()?;
    legal(top != Some(0) && stack != Some(0))?;
    if let Some(bytes) = video {
        basic.set_video_memory(bytes)?;
    }
    let room = top
        .unwrap_or(basic.variables.top)
        .checked_sub(basic.program.end);
    if room.is_none_or(|room| stack.is_some_and(|stack| !(LEAST_STACK..room).contains(&stack))) {
        return Err(Error::OUT_OF_MEMORY.into());
    }
    if let Some(top) = top {
        basic.variables.top = top.min(basic.variables.highest_top);
    }
    basic.close_files()?;
    basic.clear()
}

impl Basic<'_> {
    /// Forgets everything that points into the program, and the variables.
    pub fn forget_run(&mut self) {
        self.variables.clear(self.program.end);
        self.flow.clear();
        self.trapping.clear();
        self.data = Default::default();
        self.user_functions = Default::default();
    }

    /// What CLEAR does, but for closing files.
    pub fn clear(&mut self) -> Result<()> {
        self.forget_run();
        self.clear_numbers();
        self.clear_events();
        self.clear_graphics();
        self.clear_sound()
    }

    /// Files stay open.
    pub fn start_program(&mut self, line: Option<u16>) -> Result<()> {
        self.clear()?;
        self.start_at(line)
    }

    /// Goes to a line, or to the first.
    pub fn start_at(&mut self, line: Option<u16>) -> Result<()> {
        match line {
            Some(line) => self.jump(line),
            None => self.go_to(self.program.cursor(0).ok_or(Failure::Ready)?),
        }
    }

    /// Unlike END, this leaves files open.
    pub fn run_off_the_end(&mut self) -> Result<()> {
        self.flow.statement = self.cursor.clone();
        if self.trapping.is_in_handler() {
            return Err(Error::NO_RESUME.into());
        }
        self.pause(self.cursor.clone());
        Err(Failure::Ready)
    }

    pub fn pause(&mut self, place: Cursor) {
        if place.line.is_some() {
            self.flow.continuation = Some(place);
        }
    }

    pub fn converse(mut self) -> std::result::Result<u8, Stop> {
        let mut outcome = self.start();
        if let Err(Failure::Error(error)) = outcome {
            let message = self.in_current_line(error.message());
            self.options.error.replace(Some(message));
        }
        let status = loop {
            outcome = match outcome {
                Err(Failure::Stop(stop)) => {
                    let _ = self.stop_sound();
                    return Err(stop);
                }
                Err(Failure::Exit(status)) => break status,
                Err(failure) => self.report(failure),
                Ok(()) => self.next_command().and_then(|line| self.command(&line)),
            };
        };
        match self
            .close_files()
            .and_then(|()| self.finish_sound())
            .and_then(|()| self.leave_graphics())
            .and_then(|()| self.leave_console())
        {
            Err(Failure::Stop(stop)) => Err(stop),
            _ => Ok(status),
        }
    }

    fn start(&mut self) -> Result<()> {
        self.set_program(Vec::new())?;
        self.start_graphics()?;
        self.start_console()?;
        self.clear()?;
        for notice in &self.options.notices {
            self.write_screen(format!("{notice}\r").as_bytes())?;
        }
        if let Some(program) = &self.options.program {
            self.load_program(program)?;
            for warning in program.warnings() {
                if let Warning::Overflow(..) = warning {
                    self.mention(Error::OVERFLOW)?;
                }
            }
            return self.command(b"RUN");
        }
        if let Some(command) = &self.options.command {
            return self.command(command);
        }
        let free = self.variables.free();
        self.write_screen(format!("pcjr BASIC\r{free} Bytes free\r").as_bytes())?;
        Err(Failure::Ready)
    }

    /// Takes a line that has been typed. It is `Ok` if no prompt is to follow.
    fn command(&mut self, text: &[u8]) -> Result<()> {
        self.cursor = Cursor::default();
        match self.take_line(text) {
            Ok(false) => return Ok(()),
            Ok(true) => {}
            // A stopped program's ON ERROR traps even a line that cannot be entered.
            Err(Failure::Error(error)) => {
                self.flow.statement = Cursor::default();
                self.trap_error(error)?;
            }
            Err(failure) => return Err(failure),
        }
        let failure = self.execute();
        self.release_keys();
        Err(failure)
    }

    /// Stores a numbered line, or puts the cursor on a direct one. Says whether there is one to run.
    fn take_line(&mut self, text: &[u8]) -> Result<bool> {
        match line::split_number(text) {
            Ok((number, rest)) => {
                legal(!self.program.is_protected)?;
                let mut lines = self.program.to_lines();
                let code = self.tokenize_typed(rest)?;
                if !enter_line(&mut lines, number, code) {
                    return Err(Error::UNDEFINED_LINE.into());
                }
                self.program.last_line = number;
                self.close_files()?;
                self.set_program(lines).map(|()| false)
            }
            Err(LineError::Unnumbered) if text.trim_ascii().is_empty() => Ok(false),
            Err(LineError::Unnumbered) => {
                self.cursor.code = self.tokenize_typed(text)?.into();
                Ok(true)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// A constant that is too large is mentioned, and becomes the largest.
    pub fn tokenize(&mut self, text: &[u8]) -> Result<Vec<u8>> {
        let (code, overflows) = line::tokenize_counting_overflows(text)?;
        (0..overflows).try_for_each(|_| self.mention(Error::OVERFLOW))?;
        Ok(code)
    }

    /// The prompt, unlike LOAD, refuses a line in which an octal constant has an 8 or a 9.
    fn tokenize_typed(&mut self, text: &[u8]) -> Result<Vec<u8>> {
        let code = self.tokenize(text)?;
        let mut rest = &code[..];
        while let Some(length) = line::piece_length(rest) {
            if let [OCTAL, _, _, BYTE | ZERO..=INTEGER | SINGLE, ..] = rest {
                return Err(Error::SYNTAX.into());
            }
            rest = &rest[length..];
        }
        Ok(code)
    }

    fn in_current_line(&self, cause: &str) -> String {
        let line = self.current_line();
        line.map_or(cause.into(), |line| format!("{cause} in {line}"))
    }

    /// Says why a run has stopped, and prompts.
    fn report(&mut self, failure: Failure) -> Result<()> {
        let line = self.current_line();
        let cause = match failure {
            Failure::Error(error) => Some(error.message()),
            Failure::Break => {
                self.pause(self.flow.statement.clone());
                Some("Break")
            }
            _ => None,
        };
        let message = cause.map(|cause| self.in_current_line(cause));
        self.cursor = Cursor::default();
        let is_error = matches!(failure, Failure::Error(_));
        if let Some(message) = message {
            self.stop_sound()?;
            self.write_message(&message)?;
        }
        if self.options.exits {
            return Err(Failure::Exit(is_error.into()));
        }
        if let Some(line) = line {
            self.program.last_line = line;
        }
        let to_edit = self.trapping.take_line_to_edit();
        self.prompt(to_edit)
    }
}
