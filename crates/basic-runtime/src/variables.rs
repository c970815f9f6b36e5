//! Variables. They lie in the data segment after the program, in the order of their first use.

use std::collections::HashMap;

use crate::arrays::Array;
use crate::basic::Basic;
use crate::cost;
use crate::error::{Error, Result};
use crate::numbers::Number;
use crate::value::{Type, Value};

const LONGEST_NAME: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    /// In upper case.
    pub letters: Vec<u8>,
    pub kind: Type,
}

/// A scalar, or an element of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub address: u16,
    pub kind: Type,
}

pub(crate) struct Variables {
    pub scalars: HashMap<Name, Variable>,
    /// Theirs, in order.
    pub scalar_addresses: Vec<u16>,
    pub arrays: HashMap<Name, Array>,
    /// The type of a name with no sigil, by its first letter.
    pub default_types: [Type; 26],
    /// The lowest subscript, once OPTION BASE has set it.
    pub base: Option<u16>,
    /// CHAIN has handed that on, so the new program may state it again.
    pub has_inherited_base: bool,
    /// The variable that the latest string was read from, unless one has been made since.
    pub source_of_text: Option<Variable>,
    pub end: u16,
    /// Strings grow down from `top` to here.
    pub strings: u16,
    pub top: u16,
    /// The most that CLEAR can set `top` to.
    pub highest_top: u16,
}

impl Variables {
    pub fn new(top: u16) -> Variables {
        Variables {
            scalars: HashMap::new(),
            scalar_addresses: Vec::new(),
            arrays: HashMap::new(),
            default_types: [Type::SINGLE; 26],
            base: None,
            has_inherited_base: false,
            source_of_text: None,
            end: 0,
            strings: top,
            top,
            highest_top: top,
        }
    }

    pub fn clear(&mut self, end: u16) {
        *self = Variables {
            end,
            highest_top: self.highest_top,
            ..Variables::new(self.top)
        };
    }

    pub fn free(&self) -> u16 {
        self.strings.saturating_sub(self.end)
    }

    /// The name that starts `text`, with its sigil, and its length.
    pub fn parse_name(&self, text: &[u8]) -> Option<(Name, usize)> {
        let first = text.first().filter(|first| first.is_ascii_alphabetic())?;
        let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'.';
        let length = text.iter().take_while(is_in_name).count();
        let letters = text[..length.min(LONGEST_NAME)].to_ascii_uppercase();
        Some(match text.get(length).copied().and_then(Type::of_sigil) {
            Some(kind) => (Name { letters, kind }, length + 1),
            None => {
                let kind = self.default_types[usize::from(first.to_ascii_uppercase() - b'A')];
                (Name { letters, kind }, length)
            }
        })
    }
}

/// The type, two letters, and the count of further ones, which have their top bits set.
pub(crate) fn header(name: &Name) -> Vec<u8> {
    let letter = |index| name.letters.get(index).copied().unwrap_or(0);
    let further = name.letters.get(2..).unwrap_or_default();
    let start = [
        name.kind.size() as u8,
        letter(0),
        letter(1),
        further.len() as u8,
    ];
    start
        .into_iter()
        .chain(further.iter().map(|letter| letter | 0x80))
        .collect()
}

impl Basic<'_> {
    pub fn name(&mut self) -> Result<Name> {
        let (name, length) = self
            .variables
            .parse_name(self.cursor.rest())
            .ok_or(Error::SYNTAX)?;
        self.cursor.offset += length;
        self.charge(cost::LETTER * name.letters.len() as u64);
        Ok(name)
    }

    /// Gives the address of the cleared bytes after the header.
    pub fn make_room(&mut self, header: &[u8], bytes: usize) -> Result<u16> {
        let size = header.len() + bytes;
        if !self.has_room(size) {
            return Err(Error::OUT_OF_MEMORY.into());
        }
        let start = self.variables.end;
        self.write(start, &[header, &vec![0; bytes]].concat());
        self.variables.end += size as u16;
        Ok(start + header.len() as u16)
    }

    /// IBM's BASIC looks through the scalars one by one.
    fn find_scalar(&mut self, name: &Name) -> Option<Variable> {
        let found = self.variables.scalars.get(name).copied();
        let end = found.map_or(u16::MAX, |variable| variable.address);
        let earlier = self
            .variables
            .scalar_addresses
            .partition_point(|&address| address < end);
        self.charge(cost::EARLIER_VARIABLE * earlier as u64);
        found
    }

    /// It is made if need be.
    pub fn scalar(&mut self, name: &Name) -> Result<Variable> {
        if let Some(variable) = self.find_scalar(name) {
            return Ok(variable);
        }
        let address = self.make_room(&header(name), name.kind.size().into())?;
        let variable = Variable {
            address,
            kind: name.kind,
        };
        self.variables.scalars.insert(name.clone(), variable);
        self.variables.scalar_addresses.push(address);
        Ok(variable)
    }

    /// The scalar or element named at the cursor, which is made if need be.
    pub fn variable(&mut self) -> Result<Variable> {
        self.charge(cost::VARIABLE);
        let (name, subscripts) = (self.name()?, self.subscripts()?);
        self.element(&name, &subscripts)
    }

    pub fn string_variable(&mut self) -> Result<Variable> {
        let variable = Some(self.variable()?).filter(|variable| variable.kind == Type::Text);
        variable.ok_or(Error::TYPE_MISMATCH.into())
    }

    /// Reading a scalar does not make it.
    pub fn variable_value(&mut self) -> Result<Value> {
        self.charge(cost::VARIABLE);
        let (name, subscripts) = (self.name()?, self.subscripts()?);
        let variable = match subscripts[..] {
            [] => self.find_scalar(&name),
            _ => Some(self.element(&name, &subscripts)?),
        };
        self.variables.source_of_text = variable;
        Ok(variable.map_or_else(|| name.kind.zero(), |variable| self.load(variable)))
    }

    pub fn load(&self, variable: Variable) -> Value {
        if variable.kind == Type::Text {
            let (address, length) = self.descriptor(variable);
            return Value::Text(self.read(address, length.into()));
        }
        let (guest, at) = (self.guest_ref(), self.at(variable.address));
        let bytes: [u8; 8] = std::array::from_fn(|index| guest.byte(at.plus(index as i16)));
        Value::Number(Number::from_bytes(&bytes[..variable.kind.size().into()]))
    }

    pub fn store(&mut self, variable: Variable, value: Value) -> Result<()> {
        self.charge(cost::ASSIGNMENT);
        self.put(variable, value)
    }

    /// A store that takes no time.
    pub fn put(&mut self, variable: Variable, value: Value) -> Result<()> {
        match variable.kind {
            Type::Text => self.store_string(variable, &value.text()?),
            Type::Number(kind) => {
                let number = self.convert(value.number()?, kind)?;
                self.write(variable.address, &number.to_bytes());
                Ok(())
            }
        }
    }
}
