//! Sums and logic, with the flags that they leave. Operands and results fit their width.

use crate::flags::Flags;
use crate::width::Width;

// Numbered as instructions encode them.
pub const ADD: u8 = 0;
pub const OR: u8 = 1;
pub const ADC: u8 = 2;
pub const SBB: u8 = 3;
pub const AND: u8 = 4;
pub const SUB: u8 = 5;
pub const XOR: u8 = 6;
pub const CMP: u8 = 7;

impl Flags {
    #[inline(always)]
    pub fn operate<W: Width>(&mut self, operation: u8, a: u16, b: u16) -> u16 {
        match operation {
            ADD => self.add::<W>(a, b, false),
            OR => self.logic::<W>(a | b),
            ADC => self.add::<W>(a, b, self.carry),
            SBB => self.subtract::<W>(a, b, self.carry),
            AND => self.logic::<W>(a & b),
            XOR => self.logic::<W>(a ^ b),
            _ => self.subtract::<W>(a, b, false),
        }
    }

    #[inline(always)]
    pub fn add<W: Width>(&mut self, a: u16, b: u16, carry: bool) -> u16 {
        let sum = u32::from(a) + u32::from(b) + u32::from(carry);
        self.carry = sum > W::MASK.into();
        self.record::<W>(a, b, sum)
    }

    #[inline(always)]
    pub fn subtract<W: Width>(&mut self, a: u16, b: u16, borrow: bool) -> u16 {
        let difference = u32::from(a).wrapping_sub(u32::from(b) + u32::from(borrow));
        self.carry = difference > W::MASK.into();
        self.record::<W>(a, b, difference)
    }

    /// `INC` or `DEC`, which leave CF alone.
    #[inline(always)]
    pub fn count<W: Width>(&mut self, value: u16, by: i32) -> u16 {
        self.record::<W>(value, 1, u32::from(value).wrapping_add_signed(by))
    }

    #[inline(always)]
    pub fn logic<W: Width>(&mut self, result: u16) -> u16 {
        self.carry = false;
        self.set_overflow_and_auxiliary(false, false);
        self.set_result::<W>(result);
        result
    }

    #[inline(always)]
    fn record<W: Width>(&mut self, a: u16, b: u16, unmasked: u32) -> u16 {
        self.set_carries::<W>(u32::from(a ^ b) ^ unmasked);
        self.set_result::<W>(unmasked as u16);
        unmasked as u16 & W::MASK
    }
}
