//! The place in the tokenised text, and taking tokens from there.

use std::rc::Rc;

use pcjr_basic::line;
use pcjr_basic::number_token::LINE_NUMBER;

use crate::basic::Basic;
use crate::error::{Error, Result};

/// A place to come back to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    /// The line's index in the program; `None` for a direct line.
    pub line: Option<usize>,
    pub code: Rc<[u8]>,
    pub offset: usize,
}

/// Every character below 80h, so that one can be given as a `&'static str`.
const ASCII: &str = {
    const BYTES: [u8; 128] = {
        let (mut bytes, mut index) = ([0; 128], 0);
        while index < 128 {
            bytes[index] = index as u8;
            index += 1;
        }
        bytes
    };
    match str::from_utf8(&BYTES) {
        Ok(text) => text,
        Err(_) => unreachable!(),
    }
};

impl Cursor {
    /// What is left of the line, after any blanks.
    pub fn rest(&mut self) -> &[u8] {
        while matches!(self.code.get(self.offset), Some(b' ' | b'\t' | b'\n')) {
            self.offset += 1;
        }
        self.code.get(self.offset..).unwrap_or_default()
    }

    /// The next keyword or character, or "" at the end of the line; and its length.
    pub fn peek(&mut self) -> (&'static str, usize) {
        match *self.rest() {
            [] | [0, ..] => ("", 0),
            [byte @ ..0x80, ..] => (&ASCII[usize::from(byte)..][..1], 1),
            ref code => line::keyword(code).unwrap_or(("?", 1)),
        }
    }

    /// Passes a token, a constant, a string, or a remark or DATA with its text. Gives what `peek` did.
    pub fn pass(&mut self) -> &'static str {
        let name = self.peek().0;
        let rest = self.rest();
        let length = if name == ":" {
            Some(1)
        } else {
            line::piece_length(rest)
        };
        self.offset += length.unwrap_or(rest.len());
        name
    }

    pub fn at_end(&mut self) -> bool {
        matches!(self.peek().0, "" | ":" | "ELSE" | "'")
    }

    pub fn skip_statement(&mut self) {
        while !self.at_end() {
            self.pass();
        }
    }

    pub fn skip_line(&mut self) {
        self.offset = self.code.len();
    }
}

impl Basic<'_> {
    /// Whether a keyword, an operator, a mark or a word that is no keyword (`BASE`) comes next.
    pub fn next_is(&mut self, word: &str) -> bool {
        self.length_of(word).is_some()
    }

    fn length_of(&mut self, word: &str) -> Option<usize> {
        match self.cursor.peek() {
            (name, length) if name == word => Some(length),
            _ => (self.cursor.rest().starts_with(word.as_bytes())).then_some(word.len()),
        }
    }

    /// Passes it, if it does.
    pub fn take(&mut self, word: &str) -> bool {
        let length = self.length_of(word);
        self.cursor.offset += length.unwrap_or(0);
        length.is_some()
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        self.take(word).then_some(()).ok_or(Error::SYNTAX.into())
    }

    /// Whether the statement has ended.
    pub fn at_end(&mut self) -> bool {
        self.cursor.at_end()
    }

    pub fn expect_end(&mut self) -> Result<()> {
        self.at_end().then_some(()).ok_or(Error::SYNTAX.into())
    }

    /// An argument, unless a comma or the end of the statement shows that it is left out.
    pub fn optional<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.at_end() || self.next_is(",") {
            return Ok(None);
        }
        parse(self).map(Some)
    }

    /// The same after a comma, which may be left out too.
    pub fn further<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.take(",") {
            self.optional(parse)
        } else {
            Ok(None)
        }
    }

    /// Like `optional`, but the statement cannot end here.
    pub fn argument<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.at_end() {
            return Err(Error::MISSING_OPERAND.into());
        }
        self.optional(parse)
    }

    /// An argument after a comma. It may be left out, but a statement cannot end with the comma.
    pub fn next_argument<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.take(",") {
            self.argument(parse)
        } else {
            Ok(None)
        }
    }

    pub fn on_or_off(&mut self) -> Option<bool> {
        let is_on = self.take("ON");
        (is_on || self.take("OFF")).then_some(is_on)
    }

    pub fn bracketed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let value = parse(self)?;
        self.expect(")").map(|()| value)
    }

    /// Parses and acts on each item of a list with commas.
    pub fn each(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.take(",") {
            item(self)?;
        }
        Ok(())
    }

    pub fn optional_line_number(&mut self) -> Option<u16> {
        let (number, length) = match *self.cursor.rest() {
            [LINE_NUMBER, low, high, ..] => (u16::from_le_bytes([low, high]), 3),
            [b'.', ..] => (self.program.last_line, 1),
            _ => return None,
        };
        self.cursor.offset += length;
        Some(number)
    }

    pub fn line_number(&mut self) -> Result<u16> {
        self.optional_line_number().ok_or(Error::SYNTAX.into())
    }

    /// The number of the line that is running; `None` in direct mode.
    pub fn current_line(&self) -> Option<u16> {
        self.program.number(self.cursor.line?)
    }
}
