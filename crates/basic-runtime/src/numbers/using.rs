//! PRINT USING.

use super::decimal::{Decimal, exponent_text};
use super::number::{Kind, Number};
use crate::error::{Error, Result, legal};
use crate::value::Value;

const WIDEST_NUMBER: i32 = 24;
/// A number with more digits than this before its point is shown as PRINT would, but with no sign.
const MOST_WHOLE_DIGITS: i32 = 16;

/// A PRINT USING format, walked value by value.
pub(crate) struct Using {
    format: Vec<u8>,
    offset: usize,
}

/// Where a value goes.
pub(crate) enum Field {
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
pub(crate) struct Picture {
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

    /// Starts the format again if it has run out, and says whether it did.
    pub fn rewind(&mut self) -> bool {
        let has_run_out = self.offset == self.format.len();
        self.offset %= self.format.len();
        has_run_out
    }

    /// Takes the field that comes next.
    pub fn field(&mut self) -> Result<Field> {
        let mut rest = &self.format[self.offset..];
        let field = field(&mut rest).ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
        self.offset = self.format.len() - rest.len();
        Ok(field)
    }

    /// Takes the text as far as the next field.
    pub fn literal(&mut self) -> Vec<u8> {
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

impl Field {
    pub fn show(&self, value: Value) -> Result<Vec<u8>> {
        match self {
            Field::Text(width) => {
                let mut text = value.text()?;
                text.resize(width.unwrap_or(text.len()), b' ');
                Ok(text)
            }
            Field::Number(picture) => picture.show(value.number()?),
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
        legal(room + self.decimals.map_or(0, |count| count + 1) <= WIDEST_NUMBER)?;
        let mut decimal = Decimal::of(number);
        if !self.has_exponent && decimal.point > MOST_WHOLE_DIGITS {
            return Ok([b"% ", &number.format()[1..]].concat());
        }
        // `point` is how many of the digits come before the point.
        let (decimal, point) = if self.has_exponent {
            let is_one_reserved = self.sign == Sign::Unmarked;
            let point = (self.whole - i32::from(is_one_reserved)).max(0);
            if decimal.is_zero() {
                let has_digit = self.decimals.is_some() || number.kind() == Kind::Double;
                let point = point.min(has_digit.into());
                decimal.point = point;
                (decimal, point)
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
        // IBM's ROM loses the sign of a five-digit integer to the dollar, and that of a long fraction.
        let loses_sign = match number.kind() {
            Kind::Integer => self.has_dollar && point == 5 && room <= 5,
            Kind::Single => point <= 0 && room == 0 && decimals >= 8,
            Kind::Double => false,
        };
        if loses_sign && !self.has_exponent {
            whole.clear();
        }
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
        // A point that no digit follows is left out where it has taken a float's fraction.
        let has_fraction = match number.kind() {
            Kind::Integer => false,
            Kind::Single => point < 7,
            Kind::Double => point < 16,
        };
        let has_point = decimals > 0 || self.has_exponent || !has_fraction;
        text.extend(self.decimals.filter(|_| has_point).map(|_| b'.'));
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
