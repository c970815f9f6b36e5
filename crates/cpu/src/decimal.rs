//! Decimal and ASCII adjustment. The undefined flags are those of the one sum that adjusts AL.

use crate::Cpu;
use crate::bus::Bus;
use crate::muldiv::multiply_loop_clocks;
use crate::registers::{AH, AL, AX};
use crate::width::{Byte, Word};

impl Cpu {
    fn low_digit_overflowed(&self) -> bool {
        self.flags.auxiliary() || self.regs.byte(AL) & 0x0F > 9
    }

    /// Adds or subtracts a correction to AL, and then sets AF and CF as given.
    fn correct(&mut self, operation: u8, correction: u16, auxiliary: bool, carry: bool) -> u16 {
        let al = self.regs.byte(AL);
        let result = self.flags.operate::<Byte>(operation, al, correction);
        let overflow = self.flags.overflow();
        self.flags.set_overflow_and_auxiliary(overflow, auxiliary);
        self.flags.carry = carry;
        result
    }

    /// `DAA` with `ADD`, `DAS` with `SUB`.
    pub(crate) fn decimal_adjust(&mut self, operation: u8) {
        let low = self.low_digit_overflowed();
        // Unlike later CPUs, the 8088 raises the limit when AF is set.
        let limit = if self.flags.auxiliary() { 0x9F } else { 0x99 };
        let high = self.flags.carry || self.regs.byte(AL) > limit;
        let correction = u16::from(low) * 0x06 + u16::from(high) * 0x60;
        let result = self.correct(operation, correction, low, high);
        self.regs.set::<Byte>(AL, result);
        self.idle(3);
    }

    /// `AAA` with `ADD` and a step of 1, `AAS` with `SUB` and -1.
    pub(crate) fn ascii_adjust(&mut self, operation: u8, step: i16) {
        let adjust = self.low_digit_overflowed();
        let result = self.correct(operation, u16::from(adjust) * 6, adjust, adjust);
        self.regs.set::<Byte>(AL, result & 0x0F);
        self.regs.advance(AX, i16::from(adjust) * step * 0x100);
        self.idle(8 - u32::from(adjust));
    }

    #[inline(never)]
    pub(crate) fn adjust_after_multiply(&mut self, bus: &mut impl Bus) {
        self.idle(1);
        let radix = self.biu.take(bus).into();
        self.idle(3);
        let Some((quotient, remainder)) = self.divide_loop::<Byte>(0, self.regs.byte(AL), radix)
        else {
            return self.divide_error(bus);
        };
        self.regs.set::<Word>(AX, quotient << 8 | remainder);
        self.flags.logic::<Byte>(remainder);
        self.idle(1);
    }

    #[inline(never)]
    pub(crate) fn adjust_before_divide(&mut self, bus: &mut impl Bus) {
        self.idle(1);
        let radix = self.biu.take(bus).into();
        let tens = (self.regs.byte(AH) * radix) & 0xFF;
        let result = self.flags.add::<Byte>(self.regs.byte(AL), tens, false);
        self.regs.set::<Word>(AX, result);
        self.idle(5 + multiply_loop_clocks::<Byte>(radix));
    }
}
