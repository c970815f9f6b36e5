//! Values and their types.

use crate::error::{Error, Result};
use crate::numbers::{Kind, Number};

pub(crate) const LONGEST_STRING: usize = 255;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Number),
    Text(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Number(Kind),
    Text,
}

impl Type {
    pub const INTEGER: Type = Type::Number(Kind::Integer);
    pub const SINGLE: Type = Type::Number(Kind::Single);
    pub const DOUBLE: Type = Type::Number(Kind::Double);

    /// The bytes that a variable takes, which is also the type's code.
    pub fn size(self) -> u16 {
        match self {
            Type::INTEGER => 2,
            Type::Text => 3,
            Type::SINGLE => 4,
            Type::DOUBLE => 8,
        }
    }

    pub fn of_size(size: u8) -> Option<Type> {
        let types = [Type::INTEGER, Type::Text, Type::SINGLE, Type::DOUBLE];
        types
            .into_iter()
            .find(|kind| kind.size() == u16::from(size))
    }

    pub fn of_sigil(sigil: u8) -> Option<Type> {
        match sigil {
            b'%' => Some(Type::INTEGER),
            b'$' => Some(Type::Text),
            b'!' => Some(Type::SINGLE),
            b'#' => Some(Type::DOUBLE),
            _ => None,
        }
    }

    pub fn zero(self) -> Value {
        match self {
            Type::Text => Value::Text(Vec::new()),
            _ => Value::Number(Number::from_bytes(&[0; 8][..self.size().into()])),
        }
    }
}

impl Value {
    pub fn number(self) -> Result<Number> {
        match self {
            Value::Number(number) => Ok(number),
            Value::Text(_) => Err(Error::TYPE_MISMATCH.into()),
        }
    }

    pub fn text(self) -> Result<Vec<u8>> {
        match self {
            Value::Text(text) => Ok(text),
            Value::Number(_) => Err(Error::TYPE_MISMATCH.into()),
        }
    }

    /// An address: -32768 to 65535.
    pub fn unsigned(self) -> Result<u16> {
        match self.number()?.to_f64().round() as i32 {
            value @ -0x8000..=0xFFFF => Ok(value as u16),
            _ => Err(Error::OVERFLOW.into()),
        }
    }

    pub fn kind(&self) -> Type {
        match self {
            Value::Number(number) => Type::Number(number.kind()),
            Value::Text(_) => Type::Text,
        }
    }

    pub fn truth(is_true: bool) -> Value {
        Value::from(-i16::from(is_true))
    }

    pub fn single(value: f64) -> Value {
        Value::Number(Number::single(value))
    }
}

impl From<i16> for Value {
    fn from(integer: i16) -> Value {
        Value::Number(Number::Integer(integer))
    }
}

impl From<u8> for Value {
    fn from(byte: u8) -> Value {
        i16::from(byte).into()
    }
}
