//! Numbers as text: what PRINT shows, and what VAL, INPUT and READ take.
//!
//! This rounds as BASIC does. `pcjr_basic` converts exactly, so that a listing reads back the same.

use super::float::{DOUBLE, Float, Wide};
use super::number::{Kind, Number, Outcome};
use crate::error::Error;

/// No number that has digits comes back into range from 10 to this power, or to its negative.
const DECIMAL_RANGE: i32 = 90;

/// Keeps over 120 bits, so that only the rounding afterwards shows.
fn times_power_of_ten(mut wide: Wide, power: i32) -> Wide {
    for _ in 0..power.unsigned_abs() {
        wide = wide.with_length(125);
        if power < 0 {
            wide.magnitude /= 5;
        } else {
            wide.magnitude *= 5;
        }
    }
    wide.scale += power;
    wide
}

/// A magnitude, 0.`digits` x 10^`point`. Zero has no digits, and the first and last of others are not 0.
pub(super) struct Decimal {
    digits: Vec<u8>,
    pub point: i32,
}

impl Decimal {
    /// To 7 digits, or 16 for a double.
    pub fn of(number: Number) -> Decimal {
        let (whole, power) = match number {
            _ if number.float().is_zero() => (0, 0),
            Number::Integer(integer) => (integer.unsigned_abs().into(), 0),
            _ => scaled(number.float(), number.kind()),
        };
        let digits = whole.to_string().into_bytes();
        let point = digits.len() as i32 - power;
        Decimal { digits, point }.trimmed()
    }

    fn trimmed(mut self) -> Decimal {
        while self.digits.pop_if(|digit| *digit == b'0').is_some() {}
        self
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// To this many digits, with a half going up.
    pub fn rounded(mut self, count: i32) -> Decimal {
        let goes_up = self.digit(count) >= b'5';
        self.digits.truncate(count.max(0) as usize);
        if goes_up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(digit) => *digit += 1,
                None => (self.digits, self.point) = (vec![b'1'], self.point + 1),
            }
        }
        self.trimmed()
    }

    /// Zeros stand before the first and after the last.
    pub fn digit(&self, index: i32) -> u8 {
        let digit = usize::try_from(index)
            .ok()
            .and_then(|index| self.digits.get(index));
        digit.copied().unwrap_or(b'0')
    }
}

/// A whole number of 7 or 16 digits (or the next, after a carry), and the power of ten that made it.
///
/// The float is brought to seven digits first, with the roundings that make 1/3 show as .3333334.
fn scaled(float: Float, kind: Kind) -> (u64, i32) {
    const HIGHEST_POWER: i32 = 38;
    const FURTHER_DIGITS: i32 = 9;
    let times = |float: Float, power: i32| {
        let factor = times_power_of_ten(Float::from_integer(1).widen(), power.abs());
        let (Ok(factor) | Err(factor)) = factor.round_half_up(DOUBLE);
        let operation = if power < 0 {
            Float::divide
        } else {
            Float::multiply
        };
        operation(float, factor, DOUBLE).unwrap_or(float)
    };
    let mut power =
        6 - (f64::from(float.binary_point()) * std::f64::consts::LOG10_2).floor() as i32;
    let first = power.min(HIGHEST_POWER);
    let mut value = times(times(float, first), power - first);
    value = value.widen().round_half_up(kind.bits()).unwrap_or(value);
    while value.without_fraction().to_f64().abs() < 1e6 {
        let tenfold = value.multiply(Float::from_integer(10), kind.bits());
        (value, power) = (tenfold.unwrap_or(value), power + 1);
    }
    if kind == Kind::Double {
        (value, power) = (times(value, FURTHER_DIGITS), power + FURTHER_DIGITS);
    }
    (value.widen().nearest_whole(), power)
}

pub(super) fn exponent_text(kind: Kind, exponent: i32) -> Vec<u8> {
    let letter = if kind == Kind::Double { 'D' } else { 'E' };
    format!("{letter}{exponent:+03}").into_bytes()
}

impl Number {
    /// As STR$ shows it: with a blank or a minus before it.
    pub fn format(self) -> Vec<u8> {
        let decimal = Decimal::of(self);
        let mut text = vec![if self.float().is_negative() {
            b'-'
        } else {
            b' '
        }];
        let length = decimal.digits.len() as i32;
        let width = decimal.point.max(length - decimal.point.min(0));
        let is_plain = width <= if self.kind() == Kind::Double { 16 } else { 7 };
        let point = if is_plain { decimal.point } else { 1 };
        text.extend((0..point).map(|index| decimal.digit(index)));
        if point < length {
            text.push(b'.');
            text.extend((point..length).map(|index| decimal.digit(index)));
        }
        if !is_plain {
            text.extend(exponent_text(self.kind(), decimal.point - 1));
        }
        text
    }

    /// The number that starts `text` (0 if none does), and how many bytes it takes with its blanks.
    /// A decimal one is a double unless it ends with `!`.
    pub fn parse(text: &[u8]) -> (Outcome, usize) {
        let mut reader = Reader(text);
        let outcome = match reader.take(b"&") {
            Some(_) => reader.octal_or_hexadecimal(),
            None => reader.decimal(),
        };
        reader.skip_blanks();
        (outcome, text.len() - reader.0.len())
    }
}

/// What is left of the text. Blanks inside a number count for nothing.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn skip_blanks(&mut self) {
        while let [b' ' | b'\t' | b'\n', rest @ ..] = self.0 {
            self.0 = rest;
        }
    }

    fn take(&mut self, wanted: &[u8]) -> Option<u8> {
        self.skip_blanks();
        let byte = self.0.first()?.to_ascii_uppercase();
        wanted.contains(&byte).then(|| self.0 = &self.0[1..])?;
        Some(byte)
    }

    fn digit(&mut self) -> Option<u8> {
        self.take(b"0123456789").map(|digit| digit - b'0')
    }

    fn is_negative(&mut self) -> bool {
        self.take(b"+-") == Some(b'-')
    }

    fn octal_or_hexadecimal(&mut self) -> Outcome {
        let radix = if self.take(b"HO") == Some(b'H') {
            16
        } else {
            8
        };
        let mut value = 0;
        while let Some(digit) = self
            .0
            .first()
            .and_then(|&byte| char::from(byte).to_digit(radix))
        {
            value = (value * radix + digit).min(0x10000);
            self.0 = &self.0[1..];
        }
        if self.0.first().is_some_and(u8::is_ascii_digit) {
            return Err(Error::SYNTAX.into());
        }
        let word = u16::try_from(value).map_err(|_| Error::OVERFLOW)?;
        Ok(Number::Integer(word.cast_signed()))
    }

    fn decimal(&mut self) -> Outcome {
        if self.0.is_empty() {
            return Ok(Number::Integer(0));
        }
        let is_negative = self.is_negative();
        let (mut magnitude, mut power, mut is_fraction) = (0u128, 0, false);
        loop {
            match self.digit() {
                Some(digit) if magnitude < 1 << 120 => {
                    magnitude = magnitude * 10 + u128::from(digit);
                    power -= i32::from(is_fraction);
                }
                Some(_) => power += i32::from(!is_fraction),
                None if !is_fraction && self.take(b".").is_some() => is_fraction = true,
                None => break,
            }
        }
        let kind = match self.take(b"!#%") {
            Some(b'!') => Kind::Single,
            Some(_) => Kind::Double,
            None => {
                power += self.exponent();
                Kind::Double
            }
        };
        let wide = Wide {
            magnitude,
            scale: 0,
            is_negative,
        };
        let wide = times_power_of_ten(wide, power.clamp(-DECIMAL_RANGE, DECIMAL_RANGE));
        kind.outcome(wide.round_half_up(kind.bits()))
    }

    fn exponent(&mut self) -> i32 {
        if self.take(b"DE").is_none() {
            return 0;
        }
        let is_negative = self.is_negative();
        let digits = std::iter::from_fn(|| self.digit());
        let magnitude = digits.fold(0, |sum, digit| (sum * 10 + i32::from(digit)).min(9999));
        if is_negative { -magnitude } else { magnitude }
    }
}
