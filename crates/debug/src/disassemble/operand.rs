//! Operands, and how they are written.

use std::fmt;

use pcjr_machine::Address;
use pcjr_machine::inspect::Registers;

use super::opcodes::SEGMENTS;

const BASES: [&str; 8] = ["BX+SI", "BX+DI", "BP+SI", "BP+DI", "SI", "DI", "BP", "BX"];
const SS: usize = 2;
const DS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// A register, or a number that the opcode implies.
    Named(&'static str),
    Byte(u8),
    Word(u16),
    Signed(i8),
    Near(Address),
    Far(Address),
    Memory(Memory),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    /// The low field of the ModR/M byte, or `None` for a bare offset.
    pub base: Option<usize>,
    pub displacement: Displacement,
    /// From a prefix.
    pub segment: Option<usize>,
    pub bytes: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Displacement {
    None,
    Short(i8),
    Long(u16),
}

impl Memory {
    /// The variable or table that it spells out: a bare offset, or one in DS that is indexed.
    pub fn named_place(self, registers: &Registers) -> Option<Address> {
        let (name, place) = self.locate(registers);
        match self.displacement {
            Displacement::Long(offset) if self.base.is_none() || name == SEGMENTS[DS] => {
                Some(Address::new(place.segment, offset))
            }
            _ => None,
        }
    }

    /// Where it is with these registers, and the name of its segment register.
    pub fn locate(self, registers: &Registers) -> (&'static str, Address) {
        let Registers {
            bx,
            bp,
            si,
            di,
            es,
            cs,
            ss,
            ds,
            ..
        } = *registers;
        let sums = [
            [bx, si],
            [bx, di],
            [bp, si],
            [bp, di],
            [si, 0],
            [di, 0],
            [bp, 0],
            [bx, 0],
        ];
        let [first, second] = self.base.map_or([0, 0], |base| sums[base]);
        let displacement = match self.displacement {
            Displacement::None => 0,
            Displacement::Short(value) => value as u16,
            Displacement::Long(value) => value,
        };
        let is_on_stack = matches!(self.base, Some(2 | 3 | 6));
        let segment = self.segment.unwrap_or(if is_on_stack { SS } else { DS });
        let offset = first.wrapping_add(second).wrapping_add(displacement);
        (
            SEGMENTS[segment],
            Address::new([es, cs, ss, ds][segment], offset),
        )
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Operand::Named(name) => formatter.write_str(name),
            Operand::Byte(value) => write!(formatter, "{value:02X}"),
            Operand::Word(value) => write!(formatter, "{value:04X}"),
            Operand::Signed(value) => {
                let sign = if value < 0 { '-' } else { '+' };
                write!(formatter, "{sign}{:02X}", value.unsigned_abs())
            }
            Operand::Near(target) => write!(formatter, "{:04X}", target.offset),
            Operand::Far(target) => target.fmt(formatter),
            Operand::Memory(memory) => {
                if let Some(segment) = memory.segment {
                    write!(formatter, "{}:", SEGMENTS[segment])?;
                }
                let base = memory.base.map_or("", |base| BASES[base]);
                let plus = if base.is_empty() { "" } else { "+" };
                match memory.displacement {
                    Displacement::None => write!(formatter, "[{base}]"),
                    Displacement::Short(value) => {
                        write!(formatter, "[{base}{}]", Operand::Signed(value))
                    }
                    Displacement::Long(value) => write!(formatter, "[{base}{plus}{value:04X}]"),
                }
            }
        }
    }
}
