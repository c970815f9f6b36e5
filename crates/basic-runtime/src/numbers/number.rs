//! The three types of number, and the operators on them.

use std::cmp::Ordering;

use super::float::{DOUBLE, Float, Rounded, SINGLE};
use super::transcendental;
use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Integer,
    Single,
    Double,
}

impl Kind {
    /// In the mantissa of the float that work on this kind is done in.
    pub(super) fn bits(self) -> u32 {
        if self == Kind::Double { DOUBLE } else { SINGLE }
    }

    fn holding(self, float: Float) -> Number {
        match self {
            Kind::Double => Number::Double(float),
            _ => Number::Single(float),
        }
    }

    pub(super) fn outcome(self, rounded: Rounded) -> Outcome {
        rounded
            .map(|float| self.holding(float))
            .map_err(|largest| Fault {
                error: Error::OVERFLOW,
                value: Some(self.holding(largest)),
            })
    }

    fn division_by_zero(self, is_negative: bool) -> Fault {
        Fault {
            error: Error::DIVISION_BY_ZERO,
            value: Some(self.holding(Float::largest(self.bits(), is_negative))),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Modulo,
    Power,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    Integer(i16),
    Single(Float),
    Double(Float),
}

/// With a value, the program can go on: see `Basic::settle`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub error: Error,
    pub value: Option<Number>,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault { error, value: None }
    }
}

pub(super) type Outcome = Result<Number, Fault>;

impl Number {
    /// The nearest single.
    pub fn single(value: f64) -> Number {
        let (Ok(float) | Err(float)) = Float::from_f64(value);
        Number::Single(float)
    }

    /// From the two, four or eight bytes of a variable.
    pub fn from_bytes(bytes: &[u8]) -> Number {
        match *bytes {
            [low, high] => Number::Integer(i16::from_le_bytes([low, high])),
            [a, b, c, d] => Number::Single(Float::from_bytes([0, 0, 0, 0, a, b, c, d])),
            _ => Number::Double(bytes.try_into().map_or(Float::ZERO, Float::from_bytes)),
        }
    }

    pub fn to_bytes(self) -> Vec<u8> {
        match self {
            Number::Integer(integer) => integer.to_le_bytes().into(),
            Number::Single(float) => float.to_bytes()[4..].into(),
            Number::Double(float) => float.to_bytes().into(),
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Number::Integer(_) => Kind::Integer,
            Number::Single(_) => Kind::Single,
            Number::Double(_) => Kind::Double,
        }
    }

    pub(super) fn float(self) -> Float {
        match self {
            Number::Integer(integer) => Float::from_integer(integer),
            Number::Single(float) | Number::Double(float) => float,
        }
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Number::Integer(integer) => integer.into(),
            Number::Single(float) | Number::Double(float) => float.to_f64(),
        }
    }

    fn integer_of(self) -> Result<i16, Error> {
        let float = match self {
            Number::Integer(integer) => return Ok(integer),
            Number::Single(float) | Number::Double(float) => float,
        };
        if float.binary_point() > 16 {
            return Err(Error::OVERFLOW);
        }
        let magnitude = float.widen().nearest_whole() as i32;
        let whole = if float.is_negative() {
            -magnitude
        } else {
            magnitude
        };
        i16::try_from(whole).map_err(|_| Error::OVERFLOW)
    }

    pub fn to_kind(self, kind: Kind) -> Outcome {
        match (self, kind) {
            (_, Kind::Integer) => Ok(Number::Integer(self.integer_of()?)),
            (Number::Double(float), Kind::Single) => {
                kind.outcome(float.widen().round_half_up(SINGLE))
            }
            _ => Ok(kind.holding(self.float())),
        }
    }

    /// What READ and INPUT make of a number that they have parsed. It overflows only once.
    pub fn parsed_as(parsed: Outcome, kind: Kind) -> Outcome {
        match (parsed, kind) {
            (
                Err(Fault {
                    value: Some(largest),
                    ..
                }),
                Kind::Single | Kind::Integer,
            ) => largest.to_kind(Kind::Single),
            _ => parsed,
        }
    }

    pub fn compare(self, other: Number) -> Ordering {
        match (self, other) {
            (Number::Integer(a), Number::Integer(b)) => a.cmp(&b),
            _ => self.float().compare(other.float()),
        }
    }

    pub fn negate(self) -> Number {
        match self {
            Number::Integer(integer) if integer != i16::MIN => Number::Integer(-integer),
            _ => self.kind().holding(self.float().negate()),
        }
    }

    /// FIX.
    pub(super) fn without_fraction(self) -> Number {
        match self {
            Number::Integer(_) => self,
            _ => self.kind().holding(self.float().without_fraction()),
        }
    }

    /// INT.
    pub(super) fn floor(self) -> Outcome {
        let whole = self.without_fraction();
        if whole.compare(self).is_gt() {
            return Number::arithmetic(Operator::Subtract, whole, Number::Integer(1));
        }
        Ok(whole)
    }

    pub fn arithmetic(operator: Operator, a: Number, b: Number) -> Outcome {
        if let (Number::Integer(a), Number::Integer(b)) = (a, b) {
            let exact = match operator {
                Operator::Add => a.checked_add(b),
                Operator::Subtract => a.checked_sub(b),
                Operator::Multiply => a.checked_mul(b),
                _ => None,
            };
            // What does not fit is done again in singles.
            if let Some(integer) = exact {
                return Ok(Number::Integer(integer));
            }
        }
        let kind = a.kind().max(b.kind());
        let (x, y, bits) = (a.float(), b.float(), kind.bits());
        kind.outcome(match operator {
            Operator::Add => x.add(y, bits),
            Operator::Subtract => x.subtract(y, bits),
            Operator::Multiply => x.multiply(y, bits),
            Operator::Divide if y.is_zero() => return Err(kind.division_by_zero(x.is_negative())),
            Operator::Divide => x.divide(y, bits),
            Operator::Quotient | Operator::Modulo => return whole_division(operator, a, b),
            Operator::Power => return power(a.to_kind(Kind::Single)?, b.to_kind(Kind::Single)?),
        })
    }
}

fn whole_division(operator: Operator, a: Number, b: Number) -> Outcome {
    let is_modulo = operator == Operator::Modulo;
    match (a.integer_of()?, b.integer_of()?) {
        (dividend, 0) => Err(Kind::Single.division_by_zero(is_modulo && dividend < 0)),
        (dividend, divisor) if is_modulo => Ok(Number::Integer(dividend.wrapping_rem(divisor))),
        (dividend, divisor) => Ok(Number::Integer(dividend.wrapping_div(divisor))),
    }
}

/// Of two singles.
fn power(base: Number, exponent: Number) -> Outcome {
    let (x, y) = (base.to_f64(), exponent.to_f64());
    if y < 0.0 {
        let inverse = |number| Number::arithmetic(Operator::Divide, Number::Integer(1), number);
        return match power(base, exponent.negate()) {
            Ok(number) => inverse(number),
            Err(fault) => Err(Fault {
                value: fault.value.and_then(|largest| inverse(largest).ok()),
                ..fault
            }),
        };
    }
    if x < 0.0 {
        if y.fract() != 0.0 || exponent.float().binary_point() > SINGLE as i32 {
            return Err(Error::ILLEGAL_FUNCTION_CALL.into());
        }
        let signed = |number: Number| {
            if y % 2.0 == 0.0 {
                number
            } else {
                number.negate()
            }
        };
        return power(base.negate(), exponent)
            .map(signed)
            .map_err(|fault| Fault {
                value: fault.value.map(signed),
                ..fault
            });
    }
    if y.fract() == 0.0 && y <= i16::MAX.into() {
        Kind::Single.outcome(whole_power(base.float(), y as u16))
    } else if x == 0.0 {
        Ok(base)
    } else {
        transcendental::power(base.float(), exponent.float())
    }
}

/// By squaring, each step rounded.
fn whole_power(mut square: Float, mut exponent: u16) -> Rounded {
    let mut product = Float::from_integer(1);
    while exponent != 0 {
        if exponent & 1 != 0 {
            product = product.multiply(square, SINGLE)?;
        }
        exponent >>= 1;
        if exponent != 0 {
            square = square.multiply(square, SINGLE)?;
        }
    }
    Ok(product)
}
