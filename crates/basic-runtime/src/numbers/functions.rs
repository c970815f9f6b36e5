//! The numeric functions, and those between numbers and strings.

use pcjr_basic::number_token::{DOUBLE, INTEGER, SINGLE};
use pcjr_machine::Ticks;

use super::float::Float;
use super::number::{Kind, Number, Outcome};
use super::{random, transcendental};
use crate::basic::Basic;
use crate::cost;
use crate::dispatch::{Function, Table};
use crate::error::{Error, Result};
use crate::value::{Type, Value};

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("SGN", |basic| exact(basic, 0, sign)),
    ("ABS", |basic| sparing_text(basic, 0, magnitude)),
    ("INT", |basic| sparing_text(basic, cost::INT, Number::floor)),
    ("FIX", |basic| {
        exact(basic, cost::INT, |number| Ok(number.without_fraction()))
    }),
    ("CINT", |basic| conversion(basic, Kind::Integer)),
    ("CSNG", |basic| conversion(basic, Kind::Single)),
    ("CDBL", |basic| conversion(basic, Kind::Double)),
    ("SQR", |basic| {
        real(basic, cost::SQR, transcendental::square_root)
    }),
    ("SIN", |basic| real(basic, cost::SIN, transcendental::sine)),
    ("COS", |basic| {
        real(basic, cost::COS, transcendental::cosine)
    }),
    ("TAN", |basic| {
        real(basic, cost::TAN, transcendental::tangent)
    }),
    ("ATN", |basic| {
        real(basic, cost::ATN, transcendental::arc_tangent)
    }),
    ("EXP", |basic| {
        real(basic, cost::EXP, transcendental::exponential)
    }),
    ("LOG", |basic| {
        real(basic, cost::LOG, transcendental::logarithm)
    }),
    ("RND", random::rnd),
    ("STR$", decimal),
    ("HEX$", |basic| in_radix(basic, |word| format!("{word:X}"))),
    ("OCT$", |basic| in_radix(basic, |word| format!("{word:o}"))),
    ("VAL", value),
    ("MKI$", |basic| pack(basic, Kind::Integer)),
    ("MKS$", |basic| pack(basic, Kind::Single)),
    ("MKD$", |basic| pack(basic, Kind::Double)),
    ("CVI", |basic| unpack(basic, Type::INTEGER)),
    ("CVS", |basic| unpack(basic, Type::SINGLE)),
    ("CVD", |basic| unpack(basic, Type::DOUBLE)),
];

fn exact(basic: &mut Basic, cost: Ticks, function: fn(Number) -> Outcome) -> Result<Value> {
    let number = basic.sole_argument()?.number()?;
    basic.charge(cost);
    basic.settle(function(number)).map(Value::Number)
}

/// The same, but a string passes through.
fn sparing_text(basic: &mut Basic, cost: Ticks, function: fn(Number) -> Outcome) -> Result<Value> {
    basic.charge(cost);
    match basic.sole_argument()? {
        Value::Number(number) => basic.settle(function(number)).map(Value::Number),
        text => Ok(text),
    }
}

fn sign(number: Number) -> Outcome {
    Ok(Number::Integer(number.compare(Number::Integer(0)) as i16))
}

fn magnitude(number: Number) -> Outcome {
    Ok(if number.float().is_negative() {
        number.negate()
    } else {
        number
    })
}

fn argument(basic: &mut Basic, kind: Kind) -> Result<Number> {
    let number = basic.sole_argument()?.number()?;
    basic.convert(number, kind)
}

fn conversion(basic: &mut Basic, kind: Kind) -> Result<Value> {
    argument(basic, kind).map(Value::Number)
}

/// A function of singles.
fn real(basic: &mut Basic, cost: Ticks, function: fn(Float) -> Outcome) -> Result<Value> {
    let result = function(argument(basic, Kind::Single)?.float());
    basic.charge(cost);
    basic.settle(result).map(Value::Number)
}

fn decimal(basic: &mut Basic) -> Result<Value> {
    let number = basic.sole_argument()?.number()?;
    basic.charge(cost::formatting(number.kind()));
    basic.text_result(number.format())
}

fn in_radix(basic: &mut Basic, digits: fn(u16) -> String) -> Result<Value> {
    let word = basic.sole_argument()?.unsigned()?;
    basic.text_result(digits(word).into_bytes())
}

fn value(basic: &mut Basic) -> Result<Value> {
    let text = basic.sole_argument()?.text()?;
    let (number, length) = Number::parse(&text);
    basic.charge(cost::parsing(&text[..length], Kind::Double));
    // BASIC takes these codes for the tokens of constants, and starts again.
    if let Some(&(INTEGER | SINGLE | DOUBLE)) = text.get(length) {
        return Ok(0_i16.into());
    }
    basic.settle(number).map(Value::Number)
}

fn pack(basic: &mut Basic, kind: Kind) -> Result<Value> {
    let bytes = argument(basic, kind)?.to_bytes();
    basic.text_result(bytes)
}

fn unpack(basic: &mut Basic, kind: Type) -> Result<Value> {
    let text = basic.sole_argument()?.text()?;
    let bytes = text
        .get(..kind.size().into())
        .ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
    Ok(Value::Number(Number::from_bytes(bytes)))
}
