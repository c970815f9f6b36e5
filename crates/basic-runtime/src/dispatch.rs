//! From a keyword to its handler, and the loop that runs statements.
//!
//! A keyword has one handler, which passes on what is another module's: `console` has COLOR, CLS and
//! KEY, `graphics` has SCREEN and VIEW, and `files` has WIDTH, LINE, GET and PUT.

use std::collections::HashMap;

use crate::basic::{Basic, layout};
use crate::error::{Error, Failure, Result};
use crate::value::Value;
use crate::{
    assignment, console, cost, data, direct, editing, events, files, flow, graphics, loops,
    machine_code, numbers, sound, strings, trapping, user_functions,
};

/// Entered just after its keyword.
pub(crate) type Statement = fn(&mut Basic) -> Result<()>;
pub(crate) type Function = fn(&mut Basic) -> Result<Value>;
pub(crate) type Table<T> = &'static [(&'static str, T)];

pub(crate) struct Handlers {
    statements: HashMap<&'static str, Statement>,
    pub functions: HashMap<&'static str, Function>,
}

impl Handlers {
    pub fn new() -> Handlers {
        let statements = [
            assignment::STATEMENTS,
            console::STATEMENTS,
            data::STATEMENTS,
            direct::STATEMENTS,
            editing::STATEMENTS,
            events::STATEMENTS,
            files::STATEMENTS,
            flow::STATEMENTS,
            graphics::STATEMENTS,
            loops::STATEMENTS,
            machine_code::STATEMENTS,
            numbers::STATEMENTS,
            sound::STATEMENTS,
            strings::STATEMENTS,
            trapping::STATEMENTS,
            user_functions::STATEMENTS,
        ];
        let functions = [
            console::FUNCTIONS,
            events::FUNCTIONS,
            files::FUNCTIONS,
            graphics::FUNCTIONS,
            machine_code::FUNCTIONS,
            numbers::FUNCTIONS,
            sound::FUNCTIONS,
            strings::FUNCTIONS,
            trapping::FUNCTIONS,
            user_functions::FUNCTIONS,
        ];
        Handlers {
            statements: statements.concat().into_iter().collect(),
            functions: functions.concat().into_iter().collect(),
        }
    }
}

impl Basic<'_> {
    /// Runs from the cursor until something other than a trapped error stops it.
    pub fn execute(&mut self) -> Failure {
        loop {
            let outcome = match self.step() {
                Err(Failure::Error(error)) => self.trap_error(error),
                outcome => outcome,
            };
            if let Err(failure) = outcome {
                return failure;
            }
        }
    }

    fn step(&mut self) -> Result<()> {
        while self.take(":") {}
        if self.cursor.peek().0.is_empty() {
            return self.next_line();
        }
        self.flow.has_jumped = false;
        if std::mem::take(&mut self.flow.starts_branch) {
            self.spend(cost::STATEMENT)?;
        } else {
            self.flow.statement = self.cursor.clone();
            self.spend(cost::STATEMENT)?;
            self.check_break()?;
            if self.cursor.line.is_some()
                && !self.trapping.is_in_handler()
                && let Some((line, trap)) = self.poll_events()?
            {
                return self.call_subroutine(line, Some(trap));
            }
        }
        let (name, length) = self.cursor.peek();
        match self.handlers.statements.get(name) {
            Some(&statement) => {
                self.cursor.offset += length;
                statement(self)?;
            }
            None if name.len() == 1 => self.assign()?,
            None => return Err(Error::SYNTAX.into()),
        }
        if self.flow.has_jumped {
            Ok(())
        } else {
            self.expect_end()
        }
    }

    fn next_line(&mut self) -> Result<()> {
        match self.program.after(&self.cursor) {
            Some(next) => self.go_to(next),
            None if self.cursor.line.is_some() => self.run_off_the_end(),
            None => Err(Failure::Ready),
        }
    }

    /// Goes to the start of a line.
    pub fn go_to(&mut self, line: crate::cursor::Cursor) -> Result<()> {
        self.resume_at(line);
        self.charge(cost::LINE);
        let number = self.current_line().unwrap_or(u16::MAX);
        self.write(layout::CURRENT_LINE, &number.to_le_bytes());
        if self.flow.traces {
            self.write_screen(format!("[{number}]").as_bytes())?;
        }
        Ok(())
    }
}
