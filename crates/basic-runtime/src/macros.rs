//! The command strings of DRAW and PLAY.

use std::ops::RangeInclusive;

use crate::basic::Basic;
use crate::cursor::Cursor;
use crate::error::{Error, Result, legal};
use crate::value::{Type, Value};
use crate::variables::Variable;

const DEEPEST: usize = 32;

/// A string being read, and those that it was called from with X. Blanks count for nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Macro {
    /// What is left of each, reversed.
    strings: Vec<Vec<u8>>,
}

impl Macro {
    pub fn new(mut text: Vec<u8>) -> Macro {
        text.reverse();
        Macro {
            strings: vec![text],
        }
    }

    fn raw(&mut self) -> Result<u8> {
        self.strings
            .last_mut()
            .and_then(Vec::pop)
            .ok_or(Error::ILLEGAL_FUNCTION_CALL.into())
    }

    /// The next character of this string, in upper case.
    pub fn peek(&mut self) -> Option<u8> {
        let text = self.strings.last_mut()?;
        while text.pop_if(|byte| *byte == b' ').is_some() {}
        text.last().map(u8::to_ascii_uppercase)
    }

    pub fn take(&mut self, wanted: u8) -> bool {
        self.peek() == Some(wanted) && self.raw().is_ok()
    }

    /// Unlike DRAW, PLAY takes no empty command.
    pub fn command_after_one_semicolon(&mut self, basic: &mut Basic) -> Result<Option<u8>> {
        legal(!(self.take(b';') && self.take(b';')))?;
        self.command(basic)
    }

    /// The letter of the next command. X is followed here.
    pub fn command(&mut self, basic: &mut Basic) -> Result<Option<u8>> {
        while !self.strings.is_empty() {
            match self.peek() {
                None => drop(self.strings.pop()),
                Some(b';') => drop(self.raw()),
                Some(b'X') => {
                    self.raw()?;
                    let mut text = self.variable(basic)?.text()?;
                    text.reverse();
                    if self.strings.len() == DEEPEST {
                        return Err(Error::OUT_OF_MEMORY.into());
                    }
                    self.strings.push(text);
                    basic.spend(crate::cost::VARIABLE)?;
                    basic.check_break()?;
                }
                letter => return self.raw().map(|_| letter),
            }
        }
        Ok(None)
    }

    /// A number that must come next, and be in this range.
    pub fn number_in(&mut self, basic: &mut Basic, range: RangeInclusive<i32>) -> Result<i32> {
        let number = self.number(basic)?.filter(|number| range.contains(number));
        number.ok_or(Error::ILLEGAL_FUNCTION_CALL.into())
    }

    /// Digits or `=variable;`, with any sign; `None` if neither comes next.
    pub fn number(&mut self, basic: &mut Basic) -> Result<Option<i32>> {
        let is_negative = self.take(b'-');
        let is_signed = is_negative || self.take(b'+');
        let number = if self.take(b'=') {
            let number = self.variable(basic)?.number()?;
            Some(basic.integer_of(number)?.into())
        } else {
            self.digits()
        };
        legal(number.is_some() || !is_signed)?;
        Ok(number.map(|number| if is_negative { -number } else { number }))
    }

    pub fn digits(&mut self) -> Option<i32> {
        let mut number = None;
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            self.take(digit);
            number = Some((number.unwrap_or(0) * 10 + i32::from(digit - b'0')).min(1_000_000));
        }
        number
    }

    /// A name and a semicolon, or the three bytes of VARPTR$.
    fn variable(&mut self, basic: &mut Basic) -> Result<Value> {
        if let Some(kind) = self.peek().and_then(Type::of_size) {
            let [_, low, high] = [self.raw()?, self.raw()?, self.raw()?];
            let address = u16::from_le_bytes([low, high]);
            return Ok(basic.load(Variable { address, kind }));
        }
        let mut text = Vec::new();
        while !self.take(b';') {
            text.push(self.raw()?);
        }
        // A name here may be spelt like a keyword, so only its subscripts are tokenised.
        let (_, length) = basic
            .variables
            .parse_name(&text)
            .ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
        let subscripts = pcjr_basic::line::tokenize(&text[length..])?;
        let code = [&text[..length], &subscripts].concat().into();
        let inner = Cursor {
            line: None,
            code,
            offset: 0,
        };
        let outer = std::mem::replace(&mut basic.cursor, inner);
        let value = basic
            .variable_value()
            .and_then(|value| legal(basic.at_end()).map(|()| value));
        basic.cursor = outer;
        value
    }
}
