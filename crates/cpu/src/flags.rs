//! FLAGS, kept in the form that is cheapest to write: most flags are never read.

use crate::width::Width;

/// Bits 1 and 12 to 15 always read as 1.
const ALWAYS_SET: u16 = 0xF002;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// The last result, sign-extended. ZF comes from bits 0-15, SF from bit 31, and PF from bits
    /// 0-7 and 16-23, which lets `set_word` form combinations that no result gives.
    result: i32,
    /// The carry into each bit of the last sum, as for a word. AF is bit 4; OF is bit 15 xor 16.
    carries: u32,
    pub carry: bool,
    pub trap: bool,
    pub interrupt: bool,
    pub direction: bool,
}

impl Flags {
    #[inline(always)]
    pub fn zero(&self) -> bool {
        self.result as u16 == 0
    }

    #[inline(always)]
    fn sign(&self) -> bool {
        self.result < 0
    }

    #[inline(always)]
    fn parity(&self) -> bool {
        ((self.result ^ self.result >> 16) as u8).count_ones() & 1 == 0
    }

    #[inline(always)]
    pub fn auxiliary(&self) -> bool {
        self.carries & 0x10 != 0
    }

    #[inline(always)]
    pub fn overflow(&self) -> bool {
        (self.carries ^ self.carries >> 1) & 0x8000 != 0
    }

    /// Sets SF, ZF and PF.
    #[inline(always)]
    pub fn set_result<W: Width>(&mut self, result: u16) {
        self.result = W::sign_extend(result);
    }

    /// Sets OF and AF from the exclusive or of two operands and their unmasked sum or difference.
    #[inline(always)]
    pub fn set_carries<W: Width>(&mut self, carries: u32) {
        self.carries = if W::IS_WORD {
            carries
        } else {
            carries << 8 | carries & 0xFF
        };
    }

    #[inline(always)]
    pub fn set_overflow_and_auxiliary(&mut self, overflow: bool, auxiliary: bool) {
        self.carries = u32::from(overflow) << 15 | u32::from(auxiliary) << 4;
    }

    #[inline(always)]
    pub fn set_overflow(&mut self, overflow: bool) {
        self.set_overflow_and_auxiliary(overflow, self.auxiliary());
    }

    /// Whether the condition in the low four bits of a conditional jump holds.
    #[inline(always)]
    pub fn condition(&self, opcode: u8) -> bool {
        let holds = match opcode >> 1 & 7 {
            0 => self.overflow(),
            1 => self.carry,
            2 => self.zero(),
            3 => self.carry | self.zero(),
            4 => self.sign(),
            5 => self.parity(),
            6 => self.sign() != self.overflow(),
            _ => (self.sign() != self.overflow()) | self.zero(),
        };
        holds != (opcode & 1 != 0)
    }

    #[inline]
    pub fn word(&self) -> u16 {
        ALWAYS_SET
            | u16::from(self.carry)
            | u16::from(self.parity()) << 2
            | u16::from(self.auxiliary()) << 4
            | u16::from(self.zero()) << 6
            | u16::from(self.sign()) << 7
            | u16::from(self.trap) << 8
            | u16::from(self.interrupt) << 9
            | u16::from(self.direction) << 10
            | u16::from(self.overflow()) << 11
    }

    #[inline]
    pub fn set_word(&mut self, word: u16) {
        let bit = |number: u32| word >> number & 1 != 0;
        self.carry = bit(0);
        self.result = i32::from(!bit(2)) << 16 | i32::from(!bit(6)) << 8 | i32::from(bit(7)) << 31;
        self.trap = bit(8);
        self.interrupt = bit(9);
        self.direction = bit(10);
        self.set_overflow_and_auxiliary(bit(11), bit(4));
    }
}
