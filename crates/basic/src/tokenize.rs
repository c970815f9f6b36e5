//! A line of text to tokens, by the rules of BASIC's editor.

use crate::literal::{self, HIGHEST_LINE};
use crate::program::Line;
use crate::token::{self, Keyword, starts_with_name, strip_word};
use crate::{LineError, Warning, number_token};

const NO_BREAK_SPACE: u8 = 0xFF;

/// What digits mean at this point of the line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Digits {
    Constant,
    LineNumber,
    /// After a name they stay text, as in `OPTION BASE 1`, where BASE is no keyword.
    Text,
}

/// Splits a line into its number and the rest. LIST puts one space between them, so one is dropped.
pub fn split_number(mut text: &[u8]) -> Result<(u16, &[u8]), LineError> {
    let number = literal::line_number(&mut text).ok_or(LineError::Unnumbered)?;
    if number > HIGHEST_LINE / 10 && text.first().is_some_and(u8::is_ascii_digit) {
        return Err(LineError::NumberTooHigh);
    }
    Ok((number, text.strip_prefix(b" ").unwrap_or(text)))
}

pub fn line(number: u16, text: &[u8], warnings: &mut Vec<Warning>) -> Result<Line, LineError> {
    let mut tokenizer = Tokenizer {
        text,
        line: Line {
            number,
            code: Vec::new(),
        },
        digits: Digits::Constant,
        starts_statement: true,
        follows_value: false,
        warnings,
    };
    while let Some(&next) = tokenizer.text.first() {
        tokenizer.step(next)?;
    }
    Ok(tokenizer.line)
}

struct Tokenizer<'a> {
    text: &'a [u8],
    line: Line,
    digits: Digits,
    starts_statement: bool,
    follows_value: bool,
    warnings: &'a mut Vec<Warning>,
}

impl Tokenizer<'_> {
    fn step(&mut self, next: u8) -> Result<(), LineError> {
        if let Some((keyword, length)) = keyword_at(self.text) {
            self.keyword(keyword, length);
            return Ok(());
        }
        match (next, self.digits) {
            _ if literal::is_blank(next) => {
                self.copy(1);
                return Ok(());
            }
            (..b' ' | 0x7F.., _) => {
                if next != NO_BREAK_SPACE {
                    self.warnings.push(Warning::StrayCharacter(
                        self.line.number,
                        pcjr_text::glyph(next),
                    ));
                }
                self.text = &self.text[1..];
                self.line.code.push(b' ');
                return Ok(());
            }
            (b'"', _) => self.copy(token::string_length(self.text)),
            (b'A'..=b'Z' | b'a'..=b'z', _) => self.name(),
            (b'0'..=b'9', Digits::LineNumber) => {
                let target = literal::line_number(&mut self.text).unwrap_or_default();
                self.line
                    .code
                    .extend(literal::with_word(number_token::LINE_NUMBER, target));
            }
            (b'&', _) | (b'0'..=b'9' | b'.', Digits::Constant) => {
                let (code, overflow) = literal::constant(&mut self.text)?;
                self.line.code.extend(code);
                let warning = |constant| Warning::Overflow(self.line.number, constant);
                self.warnings.extend(overflow.map(warning));
            }
            (b'0'..=b'9' | b'.', _) => self.copy(1),
            _ => {
                self.copy(1);
                if next == b':' || self.digits == Digits::Text {
                    self.digits = Digits::Constant;
                }
            }
        }
        self.starts_statement = next == b':';
        self.follows_value = next.is_ascii_digit();
        Ok(())
    }

    fn copy(&mut self, length: usize) {
        let (copied, rest) = self.text.split_at(length);
        self.line.code.extend(copied);
        self.text = rest;
    }

    fn keyword(&mut self, keyword: &Keyword, length: usize) {
        self.text = &self.text[length..];
        self.line.code.extend(&keyword.code);
        self.copy(keyword.verbatim_length(self.text));
        if keyword.takes_line_numbers() {
            self.digits = Digits::LineNumber;
        } else if keyword.is_word() || self.digits == Digits::Text {
            self.digits = Digits::Constant;
        }
        self.starts_statement = matches!(keyword.name, "THEN" | "ELSE");
        self.follows_value = false;
    }

    fn name(&mut self) {
        let length = self
            .text
            .iter()
            .take_while(|&&byte| token::is_name_character(byte))
            .count();
        let (name, rest) = self.text.split_at(length);
        let name = name.to_ascii_uppercase();
        if self.is_run_together(&name, rest) {
            self.warnings.push(Warning::RunTogether(
                self.line.number,
                name.escape_ascii().to_string(),
            ));
        }
        self.line.code.extend(name);
        self.text = rest;
        self.digits = Digits::Text;
    }

    /// Whether a name that starts with a keyword stands where only the keyword makes sense.
    fn is_run_together(&self, name: &[u8], rest: &[u8]) -> bool {
        let is_assigned = rest
            .iter()
            .take_while(|&&byte| byte != b':')
            .any(|&byte| byte == b'=');
        Keyword::prefixes_of(name).any(|keyword| {
            self.starts_statement && !is_assigned
                || self.follows_value
                    && matches!(
                        keyword.name,
                        "TO" | "STEP" | "THEN" | "ELSE" | "GOTO" | "AND" | "OR"
                    )
        })
    }
}

/// The keyword at the start of `text` and the length of its spelling, which may be `?`, `GO TO` or `GO SUB`.
fn keyword_at(text: &[u8]) -> Option<(&'static Keyword, usize)> {
    let spelled =
        |name: &[u8], rest: &[u8]| Some((Keyword::typed_at(name)?, text.len() - rest.len()));
    // The space after a split keyword goes with it.
    let split = |name: &[u8], rest: &[u8]| spelled(name, rest.strip_prefix(b" ").unwrap_or(rest));
    if let Some(rest) = strip_word(text, "?") {
        spelled(b"PRINT", rest)
    } else if let Some(rest) = strip_word(text, "GO SUB") {
        split(b"GOSUB", rest)
    } else if let Some(rest) = strip_word(text, "GO ")
        && let Some(rest) = strip_word(rest.trim_ascii_start(), "TO")
        && !starts_with_name(rest)
    {
        split(b"GOTO", rest)
    } else {
        Keyword::typed_at(text).map(|keyword| (keyword, keyword.name.len()))
    }
}
