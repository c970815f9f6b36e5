//! Operand sizes as types, so that each instruction is compiled once for bytes and once for words.

pub trait Width {
    const BITS: u32;
    const IS_WORD: bool = Self::BITS == 16;
    const MASK: u16 = u16::MAX >> (16 - Self::BITS);
    const SIGN: u16 = 1 << (Self::BITS - 1);

    #[inline(always)]
    fn is_negative(value: u16) -> bool {
        value & Self::SIGN != 0
    }

    #[inline(always)]
    fn sign_extend(value: u16) -> i32 {
        i32::from(value) << (32 - Self::BITS) >> (32 - Self::BITS)
    }

    #[inline(always)]
    fn negate(value: u16) -> u16 {
        value.wrapping_neg() & Self::MASK
    }
}

pub enum Byte {}

impl Width for Byte {
    const BITS: u32 = 8;
}

pub enum Word {}

impl Width for Word {
    const BITS: u32 = 16;
}
