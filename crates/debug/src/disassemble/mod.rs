//! Reads bytes as an 8088 does, and writes them as DEBUG does.
//!
//! Disassembly libraries decode as a later processor, which reads about a fifth of the opcodes otherwise.

mod opcodes;
mod operand;

use std::{array, fmt};

use pcjr_machine::{Address, Machine};

pub(crate) use operand::Memory;
use operand::{Displacement, Operand};

/// A prefix beyond this many is shown as an instruction of its own.
const MOST_PREFIXES: usize = 6;
const LONGEST: usize = MOST_PREFIXES + 6;
const BYTE_REGISTERS: [&str; 8] = ["AL", "CL", "DL", "BL", "AH", "CH", "DH", "BH"];
const WORD_REGISTERS: [&str; 8] = ["AX", "CX", "DX", "BX", "SP", "BP", "SI", "DI"];

/// An instruction. Any bytes at all make one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub(crate) place: Address,
    code: [u8; LONGEST],
    prefixes: usize,
    length: usize,
    mnemonic: &'static str,
    operands: Vec<Operand>,
}

/// The first byte that is no prefix, found without decoding.
pub(crate) fn opcode_in(code: &[u8]) -> u8 {
    code.iter()
        .copied()
        .find(|&byte| !opcodes::is_prefix(byte))
        .unwrap_or(code[0])
}

impl Instruction {
    /// The instruction that `bytes` begin with, if they are at `place`. Missing bytes count as zeros.
    pub fn decode(bytes: &[u8], place: Address) -> Instruction {
        let code: [u8; LONGEST] = array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        let prefixes = code
            .iter()
            .take_while(|&&byte| opcodes::is_prefix(byte))
            .count();
        let prefixes = if prefixes > MOST_PREFIXES {
            0
        } else {
            prefixes
        };
        let (opcode, modrm) = (code[prefixes], code[prefixes + 1]);
        let (mnemonic, form) = opcodes::form(opcode, usize::from(modrm >> 3 & 7));
        let mut instruction = Instruction {
            place,
            code,
            prefixes,
            length: prefixes
                + if form.contains("Eb") | form.contains("Ev") | form.contains("Ep") {
                    2
                } else {
                    1
                },
            mnemonic,
            operands: Vec::new(),
        };
        for kind in form.split_terminator(',') {
            let operand = instruction.take_operand(kind, modrm);
            instruction.operands.push(operand);
        }
        instruction
    }

    pub(crate) fn at(machine: &Machine, place: Address) -> Instruction {
        let byte = |index| machine.peek(place.plus(index as i16).linear());
        Instruction::decode(&array::from_fn::<_, LONGEST, _>(byte), place)
    }

    /// Its bytes, prefixes included.
    pub fn bytes(&self) -> &[u8] {
        &self.code[..self.length]
    }

    pub(crate) fn opcode(&self) -> u8 {
        self.code[self.prefixes]
    }

    pub(crate) fn end(&self) -> Address {
        self.place.plus(self.length as i16)
    }

    pub(crate) fn is_interrupt(&self) -> bool {
        self.mnemonic.starts_with("INT")
    }

    /// Whether other code, or more turns of itself, may run before what follows it.
    pub(crate) fn is_stepped_over(&self) -> bool {
        let is_string = matches!(self.opcode(), 0xA4..=0xA7 | 0xAA..=0xAF);
        is_string
            || self.is_interrupt()
            || self.mnemonic == "CALL"
            || self.mnemonic.starts_with("LOOP")
    }

    /// Where it jumps or calls, if its bytes say.
    pub(crate) fn target(&self) -> Option<Address> {
        match self.operands[..] {
            [Operand::Near(target) | Operand::Far(target)] => Some(target),
            _ => None,
        }
    }

    pub(crate) fn memory(&self) -> Option<Memory> {
        self.operands.iter().find_map(|operand| match *operand {
            Operand::Memory(memory) => Some(memory),
            _ => None,
        })
    }

    fn take_byte(&mut self) -> u8 {
        self.length += 1;
        self.code[self.length - 1]
    }

    fn take_word(&mut self) -> u16 {
        u16::from_le_bytes([self.take_byte(), self.take_byte()])
    }

    fn take_operand(&mut self, kind: &'static str, modrm: u8) -> Operand {
        let (registers, bytes) = match kind.as_bytes().last() {
            Some(b'b') => (BYTE_REGISTERS, 1),
            Some(b'p') => (WORD_REGISTERS, 4),
            _ => (WORD_REGISTERS, 2),
        };
        let register = |number: u8| Operand::Named(registers[usize::from(number & 7)]);
        let segment = self.segment_prefix();
        let memory = |base, displacement| {
            Operand::Memory(Memory {
                base,
                displacement,
                segment,
                bytes,
            })
        };
        let base = Some(usize::from(modrm & 7));
        match kind {
            "Eb" | "Ev" | "Ep" => match modrm >> 6 {
                0 if modrm & 7 == 6 => memory(None, Displacement::Long(self.take_word())),
                0 => memory(base, Displacement::None),
                1 => memory(base, Displacement::Short(self.take_byte() as i8)),
                2 => memory(base, Displacement::Long(self.take_word())),
                _ => register(modrm),
            },
            "Ob" | "Ov" => memory(None, Displacement::Long(self.take_word())),
            "Gb" | "Gv" => register(modrm >> 3),
            "Rb" | "Rv" => register(self.opcode()),
            "Sv" => Operand::Named(opcodes::SEGMENTS[usize::from(modrm >> 3 & 3)]),
            "Ib" => Operand::Byte(self.take_byte()),
            "Is" => Operand::Signed(self.take_byte() as i8),
            "Iv" => Operand::Word(self.take_word()),
            "Ip" => {
                let offset = self.take_word();
                Operand::Far(Address::new(self.take_word(), offset))
            }
            "Js" => {
                let distance = self.take_byte() as i8;
                Operand::Near(self.end().plus(distance.into()))
            }
            "Jv" => {
                let distance = self.take_word() as i16;
                Operand::Near(self.end().plus(distance))
            }
            name => Operand::Named(name),
        }
    }

    fn segment_prefix(&self) -> Option<usize> {
        let last = self.code[..self.prefixes]
            .iter()
            .rfind(|&&prefix| prefix < 0xF0);
        last.map(|prefix| usize::from(prefix >> 3 & 3))
    }

    /// The size of the memory operand, where no register shows it.
    fn stated_size(&self) -> &'static str {
        let is_shift = matches!(self.opcode(), 0xD0..=0xD3);
        let has_register = self
            .operands
            .iter()
            .any(|it| matches!(it, Operand::Named(_)));
        match self.memory().map(|memory| memory.bytes) {
            _ if has_register && !is_shift => "",
            Some(1) => "BYTE PTR ",
            Some(2) => "WORD PTR ",
            Some(_) => "FAR ",
            None => "",
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let compares = matches!(self.opcode(), 0xA6 | 0xA7 | 0xAE | 0xAF);
        for &prefix in &self.code[..self.prefixes] {
            match prefix {
                0xF3 if !compares => formatter.write_str("REP ")?,
                ..0xF0 if self.memory().is_some() => {}
                _ => write!(formatter, "{} ", opcodes::form(prefix, 0).0)?,
            }
        }
        match self.operands[..] {
            [first] => write!(
                formatter,
                "{:8}{}{first}",
                self.mnemonic,
                self.stated_size()
            ),
            [first, second] => write!(
                formatter,
                "{:8}{}{first},{second}",
                self.mnemonic,
                self.stated_size()
            ),
            _ => formatter.write_str(self.mnemonic),
        }
    }
}
