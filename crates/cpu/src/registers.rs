//! The general and segment registers, and the view of them that callers get.

use crate::Cpu;
use crate::addressing::Prefixes;
use crate::boundary::Phase;
use crate::width::{Byte, Width, Word};

// Numbered as instructions encode them.
pub const AX: u8 = 0;
pub const CX: u8 = 1;
pub const DX: u8 = 2;
pub const BX: u8 = 3;
pub const SP: u8 = 4;
pub const BP: u8 = 5;
pub const SI: u8 = 6;
pub const DI: u8 = 7;
pub const AL: u8 = 0;
pub const CL: u8 = 1;
pub const AH: u8 = 4;
pub const ES: u8 = 0;
pub const CS: u8 = 1;
pub const SS: u8 = 2;
pub const DS: u8 = 3;

/// The registers that a program can see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields are Intel's register names")]
pub struct Registers {
    pub ax: u16,
    pub bx: u16,
    pub cx: u16,
    pub dx: u16,
    pub sp: u16,
    pub bp: u16,
    pub si: u16,
    pub di: u16,
    pub cs: u16,
    pub ds: u16,
    pub es: u16,
    pub ss: u16,
    pub ip: u16,
    pub flags: u16,
}

/// Accessors ignore the high bits of a register number, so an opcode or ModR/M byte can be passed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RegisterFile {
    general: [u16; 8],
    segments: [u16; 4],
}

impl RegisterFile {
    #[inline(always)]
    pub fn get<W: Width>(&self, number: u8) -> u16 {
        if W::IS_WORD {
            self.general[usize::from(number & 7)]
        } else {
            self.pair_of(number) & 0xFF
        }
    }

    /// The word that holds a byte register, turned so that the byte is low.
    #[inline(always)]
    pub fn pair_of(&self, number: u8) -> u16 {
        self.general[usize::from(number & 3)].rotate_right(u32::from(number & 4) * 2)
    }

    #[inline(always)]
    pub fn set<W: Width>(&mut self, number: u8, value: u16) {
        if W::IS_WORD {
            self.general[usize::from(number & 7)] = value;
        } else {
            let pair = self.pair_of(number) & 0xFF00 | value & 0xFF;
            self.general[usize::from(number & 3)] = pair.rotate_left(u32::from(number & 4) * 2);
        }
    }

    #[inline(always)]
    pub fn word(&self, number: u8) -> u16 {
        self.get::<Word>(number)
    }

    #[inline(always)]
    pub fn byte(&self, number: u8) -> u16 {
        self.get::<Byte>(number)
    }

    /// Adds to a word register, wrapping, and gives its new value.
    #[inline(always)]
    pub fn advance(&mut self, number: u8, by: i16) -> u16 {
        let value = self.word(number).wrapping_add_signed(by);
        self.set::<Word>(number, value);
        value
    }

    #[inline(always)]
    pub fn segment(&self, number: u8) -> u16 {
        self.segments[usize::from(number & 3)]
    }

    #[inline(always)]
    pub fn set_segment(&mut self, number: u8, value: u16) {
        self.segments[usize::from(number & 3)] = value;
    }
}

impl Cpu {
    /// The registers. Part way through a prefixed instruction, `ip` is that of its first prefix.
    pub fn registers(&self) -> Registers {
        let [ax, cx, dx, bx, sp, bp, si, di] = self.regs.general;
        let [es, cs, ss, ds] = self.regs.segments;
        let ip = match self.boundary.phase {
            Phase::Between | Phase::Halted => self.biu.ip,
            Phase::Prefixed => self.biu.ip.wrapping_sub(self.prefixes.count),
            Phase::Repeating(_) => self
                .biu
                .ip
                .wrapping_sub(self.prefixes.count)
                .wrapping_sub(1),
        };
        Registers {
            ax,
            bx,
            cx,
            dx,
            sp,
            bp,
            si,
            di,
            cs,
            ds,
            es,
            ss,
            ip,
            flags: self.flags.word(),
        }
    }

    /// Loads every register and starts afresh at CS:IP: the queue is flushed and `HLT` ends.
    pub fn set_registers(&mut self, new: Registers) {
        self.regs.general = [
            new.ax, new.cx, new.dx, new.bx, new.sp, new.bp, new.si, new.di,
        ];
        self.regs.segments = [new.es, new.cs, new.ss, new.ds];
        self.flags.set_word(new.flags);
        self.biu.set_code_segment(new.cs);
        self.biu.flush(new.ip);
        self.prefixes = Prefixes::NONE;
        self.boundary.restart();
    }
}
