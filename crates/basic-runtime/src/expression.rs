//! Expressions, evaluated as they are read.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use pcjr_basic::number_token::{
    BYTE, DOUBLE, HEXADECIMAL, INTEGER, LINE_NUMBER, OCTAL, SINGLE, TEN, ZERO,
};

use crate::basic::Basic;
use crate::cost;
use crate::error::{Error, Result, legal};
use crate::numbers::{Kind, Number, Operator};
use crate::value::{LONGEST_STRING, Type, Value};

/// Of brackets and user functions.
const DEEPEST: usize = 200;

const NOT: u8 = 6;
const RELATION: u8 = 7;
const SIGN: u8 = 12;
/// Tighter than any operator.
const OPERAND: u8 = 14;

#[derive(Clone, Copy)]
enum Binary {
    Arithmetic(Operator),
    Logic(fn(i16, i16) -> i16),
    Relation,
}

/// An operator, and how tightly it binds.
fn binary(name: &str) -> Option<(Binary, u8)> {
    Some(match name {
        "IMP" => (Binary::Logic(|a, b| !a | b), 1),
        "EQV" => (Binary::Logic(|a, b| !(a ^ b)), 2),
        "XOR" => (Binary::Logic(|a, b| a ^ b), 3),
        "OR" => (Binary::Logic(|a, b| a | b), 4),
        "AND" => (Binary::Logic(|a, b| a & b), 5),
        "<" | "=" | ">" => (Binary::Relation, RELATION),
        "+" => (Binary::Arithmetic(Operator::Add), 8),
        "-" => (Binary::Arithmetic(Operator::Subtract), 8),
        "MOD" => (Binary::Arithmetic(Operator::Modulo), 9),
        "\\" => (Binary::Arithmetic(Operator::Quotient), 10),
        "*" => (Binary::Arithmetic(Operator::Multiply), 11),
        "/" => (Binary::Arithmetic(Operator::Divide), 11),
        "^" => (Binary::Arithmetic(Operator::Power), 13),
        _ => return None,
    })
}

/// The constant whose token starts `code`, and that token's length.
fn constant(code: &[u8]) -> Option<(Number, usize)> {
    let stored = |length: usize| Some((Number::from_bytes(code.get(1..=length)?), 1 + length));
    match *code {
        [OCTAL | HEXADECIMAL | INTEGER, ..] => stored(2),
        [LINE_NUMBER, low, high, ..] => {
            Some((Number::single(u16::from_le_bytes([low, high]).into()), 3))
        }
        [BYTE, byte, ..] => Some((Number::Integer(byte.into()), 2)),
        [token @ ZERO..=TEN, ..] => Some((Number::Integer((token - ZERO).into()), 1)),
        [SINGLE, ..] => stored(4),
        [DOUBLE, ..] => stored(8),
        _ => None,
    }
}

impl Basic<'_> {
    pub fn expression(&mut self) -> Result<Value> {
        self.tighter_than(0)
    }

    fn tighter_than(&mut self, level: u8) -> Result<Value> {
        if self.user_functions.nesting == DEEPEST {
            return Err(Error::OUT_OF_MEMORY.into());
        }
        self.user_functions.nesting += 1;
        let value = self.operations(level);
        self.user_functions.nesting -= 1;
        value
    }

    fn operations(&mut self, level: u8) -> Result<Value> {
        let mut left = self.operand()?;
        loop {
            let (name, length) = self.cursor.peek();
            // Strings are joined before anything else is done.
            if let (Value::Text(text), "+") = (&mut left, name)
                && level < OPERAND
            {
                self.cursor.offset += length;
                text.extend(self.tighter_than(OPERAND)?.text()?);
                left = self.text_result(std::mem::take(text))?;
                continue;
            }
            let Some((operator, own)) = binary(name).filter(|&(_, own)| own > level) else {
                return Ok(left);
            };
            if let Binary::Relation = operator {
                left = self.relation(left)?;
                continue;
            }
            self.cursor.offset += length;
            // The left operand is checked before the right is read.
            let a = left.number()?;
            if let Binary::Logic(_) | Binary::Arithmetic(Operator::Quotient | Operator::Modulo) =
                operator
            {
                a.to_kind(Kind::Integer).map_err(|fault| fault.error)?;
            }
            left = match (operator, self.tighter_than(own)?) {
                (Binary::Arithmetic(operator), Value::Number(b)) => {
                    self.charge(cost::arithmetic(operator, a, b));
                    Value::Number(self.settle(Number::arithmetic(operator, a, b))?)
                }
                (Binary::Logic(operation), Value::Number(b)) => {
                    self.charge(cost::LOGIC);
                    operation(self.integer_of(a)?, self.integer_of(b)?).into()
                }
                _ => return Err(Error::TYPE_MISMATCH.into()),
            };
        }
    }

    /// `<`, `=` and `>` go together in any order.
    fn relation(&mut self, left: Value) -> Result<Value> {
        const SIGNS: [(&str, Ordering); 3] = [
            ("<", Ordering::Less),
            ("=", Ordering::Equal),
            (">", Ordering::Greater),
        ];
        let mut wanted = [None; 3];
        while let Some(index) = SIGNS.iter().position(|(sign, _)| self.take(sign)) {
            if wanted[index].replace(SIGNS[index].1).is_some() {
                return Err(Error::SYNTAX.into());
            }
        }
        self.charge(cost::COMPARISON);
        let order = match (left, self.tighter_than(RELATION)?) {
            (Value::Number(a), Value::Number(b)) => a.compare(b),
            (Value::Text(a), Value::Text(b)) => a.cmp(&b),
            _ => return Err(Error::TYPE_MISMATCH.into()),
        };
        Ok(Value::truth(wanted.contains(&Some(order))))
    }

    fn operand(&mut self) -> Result<Value> {
        if let Some((number, length)) = constant(self.cursor.rest()) {
            self.cursor.offset += length;
            self.charge(cost::CONSTANT);
            return Ok(Value::Number(number));
        }
        if self.at_end() {
            return Err(Error::MISSING_OPERAND.into());
        }
        let (name, length) = self.cursor.peek();
        match name.as_bytes() {
            b"(" => {
                self.charge(cost::BRACKETS);
                return self.bracketed(Basic::expression);
            }
            b"\"" => return Ok(Value::Text(self.literal())),
            [letter] if letter.is_ascii_alphabetic() => return self.variable_value(),
            // Digits after a name stay text, as in `AS 1`.
            [b'0'..=b'9'] => {
                let (number, length) = Number::parse(self.cursor.rest());
                self.cursor.offset += length.max(1);
                return self.settle(number).map(Value::Number);
            }
            _ => self.cursor.offset += length,
        }
        match name {
            "+" => self.tighter_than(SIGN),
            "-" => Ok(match self.tighter_than(SIGN)? {
                Value::Number(number) => {
                    self.charge(cost::SIGN);
                    Value::Number(number.negate())
                }
                text => text,
            }),
            "NOT" => {
                self.charge(cost::SIGN);
                let number = self.tighter_than(NOT)?.number()?;
                Ok((!self.integer_of(number)?).into())
            }
            _ => {
                self.charge(cost::FUNCTION);
                self.handlers.functions.get(name).ok_or(Error::SYNTAX)?(self)
            }
        }
    }

    /// The string in quotes at the cursor.
    pub fn literal(&mut self) -> Vec<u8> {
        self.charge(cost::CONSTANT);
        self.variables.source_of_text = None;
        let inside = self
            .cursor
            .rest()
            .iter()
            .skip(1)
            .take_while(|&&byte| byte != b'"');
        let text = Vec::from_iter(inside.take(LONGEST_STRING).copied());
        self.cursor.pass();
        text
    }

    /// A string that has just been made.
    pub fn text_result(&mut self, text: Vec<u8>) -> Result<Value> {
        if text.len() > LONGEST_STRING {
            return Err(Error::STRING_TOO_LONG.into());
        }
        self.variables.source_of_text = None;
        self.charge(cost::STRING + cost::STRING_BYTE * text.len() as u64);
        Ok(Value::Text(text))
    }

    pub fn convert(&mut self, number: Number, kind: Kind) -> Result<Number> {
        self.charge(cost::conversion(number.kind(), kind));
        self.settle(number.to_kind(kind))
    }

    pub fn as_type(&mut self, value: Value, kind: Type) -> Result<Value> {
        match kind {
            Type::Text => value.text().map(Value::Text),
            Type::Number(kind) => self.convert(value.number()?, kind).map(Value::Number),
        }
    }

    pub fn integer_of(&mut self, number: Number) -> Result<i16> {
        match self.convert(number, Kind::Integer)? {
            Number::Integer(integer) => Ok(integer),
            _ => Err(Error::OVERFLOW.into()),
        }
    }

    pub fn byte_of(&mut self, number: Number) -> Result<u8> {
        u8::try_from(self.integer_of(number)?).or(Err(Error::ILLEGAL_FUNCTION_CALL.into()))
    }

    pub fn number(&mut self) -> Result<Number> {
        self.expression()?.number()
    }

    pub fn string(&mut self) -> Result<Vec<u8>> {
        self.expression()?.text()
    }

    pub fn real(&mut self) -> Result<f64> {
        Ok(self.number()?.to_f64())
    }

    pub fn integer(&mut self) -> Result<i16> {
        self.number().and_then(|number| self.integer_of(number))
    }

    pub fn integer_in(&mut self, range: RangeInclusive<i16>) -> Result<i16> {
        let integer = self.integer()?;
        legal(range.contains(&integer)).map(|()| integer)
    }

    pub fn byte(&mut self) -> Result<u8> {
        self.number().and_then(|number| self.byte_of(number))
    }

    pub fn unsigned(&mut self) -> Result<u16> {
        self.expression()?.unsigned()
    }

    /// A function's, in its brackets. They are parsed before its type is looked at.
    pub fn sole_argument(&mut self) -> Result<Value> {
        self.bracketed(Basic::expression)
    }

    pub fn sole_byte(&mut self) -> Result<u8> {
        let number = self.sole_argument()?.number()?;
        self.byte_of(number)
    }

    pub fn sole_byte_below(&mut self, limit: u8) -> Result<u8> {
        let byte = self.sole_byte()?;
        legal(byte < limit).map(|()| byte)
    }
}
