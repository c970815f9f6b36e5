//! The program: its lines, and their image in the data segment.

use std::rc::Rc;

use crate::basic::{Basic, layout};
use crate::cursor::Cursor;
use crate::error::{Error, Result};

/// A link and a number come before a line's code.
const HEADER: usize = 4;
/// What must be left for variables.
const LEAST_FREE: usize = 16;

/// Each line's number and code.
pub(crate) type Lines = Vec<(u16, Vec<u8>)>;

#[derive(Clone)]
pub(crate) struct Line {
    pub number: u16,
    pub code: Rc<[u8]>,
    /// Where its code is in the data segment.
    address: u16,
}

pub(crate) struct Program {
    lines: Vec<Line>,
    pub start: u16,
    pub end: u16,
    /// It came from a protected file, so is not to be shown.
    pub is_protected: bool,
    /// What `.` stands for.
    pub last_line: u16,
}

impl Program {
    pub fn new(start: u16) -> Program {
        Program {
            lines: Vec::new(),
            start,
            end: start + 2,
            is_protected: false,
            last_line: 0,
        }
    }

    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub fn number(&self, index: usize) -> Option<u16> {
        Some(self.lines.get(index)?.number)
    }

    /// The start of the line with this index.
    pub fn cursor(&self, index: usize) -> Option<Cursor> {
        let code = self.lines.get(index)?.code.clone();
        Some(Cursor {
            line: Some(index),
            code,
            offset: 0,
        })
    }

    /// The start of the line after a cursor's.
    pub fn after(&self, cursor: &Cursor) -> Option<Cursor> {
        self.cursor(cursor.line? + 1)
    }

    /// The start of the line with this number. A file's lines need not be in order.
    pub fn find(&self, number: u16) -> Result<Cursor> {
        let index = self
            .lines
            .binary_search_by_key(&number, |line| line.number)
            .ok();
        let index = index.or_else(|| self.lines.iter().position(|line| line.number == number));
        index
            .and_then(|index| self.cursor(index))
            .ok_or(Error::UNDEFINED_LINE.into())
    }

    /// Where a cursor is in the data segment.
    pub fn address(&self, cursor: &Cursor) -> Option<u16> {
        Some(
            self.lines
                .get(cursor.line?)?
                .address
                .wrapping_add(cursor.offset as u16),
        )
    }

    /// To change and give to [`Basic::set_program`].
    pub fn to_lines(&self) -> Lines {
        self.lines
            .iter()
            .map(|line| (line.number, line.code.to_vec()))
            .collect()
    }

    /// Follows a write to the image, so that a program can change its own lines.
    pub fn patch(&mut self, address: u16, byte: u8, running: &mut Cursor) {
        let count = self.lines.partition_point(|line| line.address <= address);
        let Some(line) = self.lines[..count].last_mut() else {
            return;
        };
        let offset = usize::from(address - line.address);
        if offset < line.code.len() {
            Rc::make_mut(&mut line.code)[offset] = byte;
            if running.line == Some(count - 1) {
                running.code = line.code.clone();
            }
        }
    }
}

impl Basic<'_> {
    /// Replaces the program, unless there is no room, and forgets the variables. Files stay open.
    /// The statement under way can be parsed to its end, but no line follows it.
    pub fn set_program(&mut self, lines: Lines) -> Result<()> {
        self.store_lines(lines)?;
        self.cursor.line = None;
        self.forget_run();
        Ok(())
    }

    /// By itself this is only for lines that keep their lengths, in which a run can go on.
    pub fn store_lines(&mut self, lines: Lines) -> Result<()> {
        let start = usize::from(self.program.start);
        let (mut image, mut stored) = (vec![0], Vec::new());
        for (number, code) in lines {
            let address = start + image.len() - 1 + HEADER;
            let link = (address + code.len() + 1) as u16;
            image.extend([&link.to_le_bytes()[..], &number.to_le_bytes(), &code, &[0]].concat());
            stored.push(Line {
                number,
                code: code.into(),
                address: address as u16,
            });
        }
        image.extend([0, 0]);
        if !stored.is_empty() && start + image.len() + LEAST_FREE > self.variables.top.into() {
            return Err(Error::OUT_OF_MEMORY.into());
        }
        self.write(self.program.start - 1, &image);
        (self.program.lines, self.program.end) = (stored, (start + image.len() - 1) as u16);
        self.write(layout::PROGRAM_POINTER, &self.program.start.to_le_bytes());
        self.write(layout::VARIABLES_POINTER, &self.program.end.to_le_bytes());
        Ok(())
    }

    pub fn load_program(&mut self, program: &pcjr_basic::Program) -> Result<()> {
        self.set_program(
            program
                .lines()
                .map(|(number, code)| (number, code.to_vec()))
                .collect(),
        )?;
        self.program.is_protected = program.is_protected();
        Ok(())
    }
}

/// Adds or replaces a line, or with blank code removes it. Says whether that changed anything.
pub(crate) fn enter_line(lines: &mut Lines, number: u16, code: Vec<u8>) -> bool {
    let index = lines.partition_point(|line| line.0 < number);
    let old = usize::from(lines.get(index).is_some_and(|line| line.0 == number));
    let new = (!code.trim_ascii().is_empty()).then_some((number, code));
    let is_change = old == 1 || new.is_some();
    lines.splice(index..index + old, new);
    is_change
}
