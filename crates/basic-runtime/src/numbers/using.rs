//! PRINT USING.

use super::decimal::{Decimal, exponent_text};
use super::number::Number;
use crate::error::{Error, Result, legal};
use crate::value::Value;

const WIDEST_NUMBER: i32 = 24;
/// A number with more digits than this before its point is shown as PRINT would.
const MOST_WHOLE_DIGITS: i32 = 16;

/// A PRINT USING format, walked value by value.
pub(crate) struct Using {
    format: Vec<u8>,
    offset: usize,
}

enum Field {
    /// Of this width, or else of the string's own.
    Text(Option<usize>),
    Number(Picture),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Sign {
    #[default]
    Unmarked,
    Leading,
    /// With what stands for a plus.
    Trailing(u8),
}

#[derive(Default)]
struct Picture {
    sign: Sign,
    has_stars: bool,
    has_dollar: bool,
    has_commas: bool,
    has_exponent: bool,
    /// The places before the point, but for a leading `+`.
    whole: i32,
    /// Those after it, if there is one.
    decimals: Option<i32>,
}

impl Using {
    pub fn new(format: Vec<u8>) -> Result<Using> {
        legal(!format.is_empty()).map(|()| Using { format, offset: 0 })
    }

    /// The text before the next field, and the value in that field. The format starts again when it runs out.
    pub fn format(&mut self, value: Value) -> Result<Vec<u8>> {
        let mut text = self.literal();
        if self.offset == self.format.len() {
            self.offset = 0;
            text.extend(self.literal());
        }
        let mut rest = &self.format[self.offset..];
        let field = field(&mut rest).ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
        self.offset = self.format.len() - rest.len();
        text.extend(match field {
            Field::Text(width) => {
                let mut string = value.text()?;
                string.resize(width.unwrap_or(string.len()), b' ');
                string
            }
            Field::Number(picture) => picture.show(value.number()?)?,
        });
        Ok(text)
    }

    /// The text after the last field that was used, as far as the next one.
    pub fn finish(mut self) -> Vec<u8> {
        self.literal()
    }

    /// Takes the text as far as the next field.
    fn literal(&mut self) -> Vec<u8> {
        let mut text = Vec::new();
        loop {
            let (byte, length) = match self.format[self.offset..] {
                [b'_', byte, ..] => (byte, 2),
                ref rest @ [byte, ..] if field(&mut { rest }).is_none() => (byte, 1),
                _ => return text,
            };
            text.push(byte);
            self.offset += length;
        }
    }
}

fn take(format: &mut &[u8], mark: &[u8]) -> bool {
    format
        .strip_prefix(mark)
        .map(|rest| *format = rest)
        .is_some()
}

/// Takes the field that starts `format`, if one does.
fn field(format: &mut &[u8]) -> Option<Field> {
    if take(format, b"!") {
        Some(Field::Text(Some(1)))
    } else if take(format, b"&") {
        Some(Field::Text(None))
    } else if take(format, b"\\") {
        let blanks = count(format, b" ");
        take(format, b"\\").then_some(Field::Text(Some(blanks as usize + 2)))
    } else {
        Picture::take(format).map(Field::Number)
    }
}

/// Takes a run of these marks.
fn count(format: &mut &[u8], marks: &[u8]) -> i32 {
    let length = format
        .iter()
        .take_while(|byte| marks.contains(byte))
        .count();
    *format = &format[length..];
    length as i32
}

impl Picture {
    fn take(format: &mut &[u8]) -> Option<Picture> {
        let mut picture = Picture::default();
        if take(format, b"+") {
            picture.sign = Sign::Leading;
        }
        let start = *format;
        picture.has_stars = take(format, b"**");
        picture.has_dollar = take(format, if picture.has_stars { b"$" } else { b"$$" });
        if !(picture.has_stars
            || picture.has_dollar
            || matches!(start, [b'#', ..] | [b'.', b'#', ..]))
        {
            return None;
        }
        count(format, b"#,");
        let whole = &start[..start.len() - format.len()];
        (picture.whole, picture.has_commas) = (whole.len() as i32, whole.contains(&b','));
        picture.decimals = take(format, b".").then(|| count(format, b"#"));
        picture.has_exponent = take(format, b"^^^^");
        if picture.sign == Sign::Unmarked {
            if take(format, b"+") {
                picture.sign = Sign::Trailing(b'+');
            } else if take(format, b"-") {
                picture.sign = Sign::Trailing(b' ');
            }
        }
        Some(picture)
    }

    fn show(&self, number: Number) -> Result<Vec<u8>> {
        let decimals = self.decimals.unwrap_or(0);
        let room = self.whole + i32::from(self.sign == Sign::Leading);
        legal(room + decimals <= WIDEST_NUMBER)?;
        let mut decimal = Decimal::of(number);
        if !self.has_exponent && decimal.point > MOST_WHOLE_DIGITS {
            return Ok([b"%", &number.format()[..]].concat());
        }
        // `point` is how many of the digits come before the point.
        let (decimal, point) = if self.has_exponent {
            let is_one_reserved = self.has_dollar || self.sign == Sign::Unmarked;
            let point = (self.whole - i32::from(is_one_reserved)).max(0);
            if decimal.is_zero() {
                decimal.point = point.min(1);
                (decimal, point.min(1))
            } else {
                (decimal.rounded(point + decimals), point)
            }
        } else {
            let count = decimal.point + decimals;
            let decimal = decimal.rounded(count);
            let point = if decimal.is_zero() { 0 } else { decimal.point };
            (decimal, point)
        };

        let is_negative = number.float().is_negative();
        let mut whole = match self.sign {
            Sign::Unmarked | Sign::Leading if is_negative => vec![b'-'],
            Sign::Leading => vec![b'+'],
            _ => Vec::new(),
        };
        whole.extend(self.has_dollar.then_some(b'$'));
        for index in 0..point {
            let starts_group = index > 0 && (point - index) % 3 == 0;
            whole.extend((starts_group && self.has_commas && !self.has_exponent).then_some(b','));
            whole.push(decimal.digit(index));
        }
        let shows_zero = match self.decimals {
            Some(_) => whole.len() < room as usize,
            None => !self.has_exponent,
        };
        whole.extend((point <= 0 && shows_zero).then_some(b'0'));

        let mut text = match (room as usize).checked_sub(whole.len()) {
            Some(spare) => vec![if self.has_stars { b'*' } else { b' ' }; spare],
            None => vec![b'%'],
        };
        text.extend(whole);
        text.extend(self.decimals.map(|_| b'.'));
        text.extend((point..point + decimals).map(|index| decimal.digit(index)));
        if self.has_exponent {
            text.extend(exponent_text(number.kind(), decimal.point - point));
        }
        if let Sign::Trailing(plus) = self.sign {
            text.push(if is_negative { b'-' } else { plus });
        }
        Ok(text)
    }
}
