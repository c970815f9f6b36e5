//! Segments and offsets.

use std::fmt;

/// A place in the address space, as the processor names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    /// The segment.
    pub segment: u16,
    /// The offset in it.
    pub offset: u16,
}

impl Address {
    /// SEGMENT:OFFSET.
    pub const fn new(segment: u16, offset: u16) -> Address {
        Address { segment, offset }
    }

    /// The 20-bit address.
    pub fn linear(self) -> u32 {
        (u32::from(self.segment) * 16 + u32::from(self.offset)) & 0xF_FFFF
    }

    /// The place `bytes` further on, or back, in the same segment.
    pub fn plus(self, bytes: i16) -> Address {
        let offset = self.offset.wrapping_add_signed(bytes);
        Address { offset, ..self }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:04X}:{:04X}", self.segment, self.offset)
    }
}
