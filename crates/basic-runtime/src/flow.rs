//! Jumps, subroutines and IF.

use std::collections::HashMap;

use crate::basic::Basic;
use crate::cost;
use crate::cursor::Cursor;
use crate::dispatch::{Statement, Table};
use crate::error::{Error, Result};
use crate::events::Trap;
use crate::loops::Counter;

/// Far more than IBM's stack holds, even after CLEAR has enlarged it.
const DEEPEST: usize = 4000;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("GOTO", |basic| {
        basic.line_number().and_then(|line| basic.jump(line))
    }),
    ("GOSUB", |basic| {
        let line = basic.line_number()?;
        basic.cursor.skip_statement();
        basic.call_subroutine(line, None)
    }),
    ("RETURN", return_from_subroutine),
    ("IF", branch),
    ("ON", choose),
    ("REM", skip_line),
    ("'", skip_line),
    ("ELSE", skip_line),
    ("TRON", |basic| trace(basic, true)),
    ("TROFF", |basic| trace(basic, false)),
];

pub(crate) enum Frame {
    Subroutine(Cursor, Option<Trap>),
    For(Counter),
    /// Where the condition is, and where the loop ends.
    While(Cursor, Cursor),
}

#[derive(Default)]
pub(crate) struct Flow {
    pub stack: Vec<Frame>,
    /// The start of the statement under way.
    pub statement: Cursor,
    /// The statement has put the cursor where the next one starts.
    pub has_jumped: bool,
    /// What comes next is a branch of an IF, and to RESUME and CONT part of the same statement.
    pub starts_branch: bool,
    /// Where CONT goes on.
    pub continuation: Option<Cursor>,
    pub traces: bool,
    /// The ends of loops, by the line and offset of their starts.
    pub loop_ends: HashMap<(usize, usize), Cursor>,
}

impl Flow {
    pub fn clear(&mut self) {
        self.stack.clear();
        self.loop_ends.clear();
        self.continuation = None;
    }

    pub fn push(&mut self, frame: Frame) -> Result<()> {
        if self.stack.len() == DEEPEST {
            self.stack.clear();
            return Err(Error::OUT_OF_MEMORY.into());
        }
        self.stack.push(frame);
        Ok(())
    }
}

impl Basic<'_> {
    /// The line is taken afresh, since RENUM or POKE may have changed it.
    pub fn resume_at(&mut self, place: Cursor) {
        self.cursor = match place.line.and_then(|index| self.program.cursor(index)) {
            Some(line) => Cursor {
                offset: place.offset,
                ..line
            },
            None => place,
        };
        self.flow.has_jumped = true;
    }

    pub fn jump(&mut self, line: u16) -> Result<()> {
        self.charge(cost::JUMP);
        self.go_to(self.program.find(line)?)
    }

    /// RETURN comes back to the cursor.
    pub fn call_subroutine(&mut self, line: u16, trap: Option<Trap>) -> Result<()> {
        self.program.find(line)?;
        self.flow
            .push(Frame::Subroutine(self.cursor.clone(), trap))?;
        self.jump(line)
    }
}

fn skip_line(basic: &mut Basic) -> Result<()> {
    let length = basic.cursor.rest().len();
    basic.charge(cost::SKIPPED_BYTE * length as u64);
    basic.cursor.skip_line();
    Ok(())
}

fn trace(basic: &mut Basic, is_on: bool) -> Result<()> {
    basic.flow.traces = is_on;
    Ok(())
}

fn return_from_subroutine(basic: &mut Basic) -> Result<()> {
    basic.charge(cost::RETURN);
    let line = basic.optional(Basic::line_number)?;
    while let Some(frame) = basic.flow.stack.pop() {
        if let Frame::Subroutine(caller, trap) = frame {
            if let Some(trap) = trap {
                basic.trap_has_returned(trap);
            }
            if let Some(line) = line {
                return basic.jump(line);
            }
            basic.resume_at(caller);
            return Ok(());
        }
    }
    Err(Error::RETURN_WITHOUT_GOSUB.into())
}

fn branch(basic: &mut Basic) -> Result<()> {
    basic.charge(cost::IF);
    let condition = basic.expression()?;
    basic.take(",");
    if !basic.take("GOTO") {
        basic.expect("THEN")?;
    }
    let is_true = condition.number()?.to_f64() != 0.0;
    // Each IF on the way claims an ELSE.
    let mut open = usize::from(!is_true);
    while open > 0 {
        let start = basic.cursor.offset;
        let name = basic.cursor.pass();
        basic.charge(cost::SKIPPED_BYTE * (basic.cursor.offset - start) as u64);
        match name {
            "" => return skip_line(basic),
            "IF" => open += 1,
            "ELSE" => open -= 1,
            _ => {}
        }
    }
    if let Some(line) = basic.optional_line_number() {
        return basic.jump(line);
    }
    (basic.flow.has_jumped, basic.flow.starts_branch) = (true, !basic.at_end());
    Ok(())
}

fn choose(basic: &mut Basic) -> Result<()> {
    if basic.take("ERROR") {
        return basic.on_error();
    }
    if basic.on_event()? {
        return Ok(());
    }
    basic.charge(cost::ON);
    let choice = basic.byte()?;
    let is_call = basic.take("GOSUB");
    if !is_call {
        basic.expect("GOTO")?;
    }
    for number in 1..=u8::MAX {
        if number == choice {
            let line = basic.line_number()?;
            basic.cursor.skip_statement();
            return if is_call {
                basic.call_subroutine(line, None)
            } else {
                basic.jump(line)
            };
        }
        basic.optional_line_number();
        if !basic.take(",") {
            break;
        }
    }
    Ok(())
}
