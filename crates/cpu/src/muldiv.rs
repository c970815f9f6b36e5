//! Multiplication and division, whose clocks and undefined flags depend on the operands.
//!
//! Microcode works on magnitudes and keeps the sign in the latch that a `REP` prefix sets, so that
//! prefix negates a product or a signed quotient.

use crate::Cpu;
use crate::addressing::Repeat;
use crate::bus::Bus;
use crate::registers::{AH, AX, DX};
use crate::width::Width;

/// The shift-and-add loop: six clocks a bit, and one more for each add.
pub fn multiply_loop_clocks<W: Width>(multiplier: u16) -> u32 {
    3 + 6 * W::BITS + multiplier.count_ones()
}

/// The register that holds the top half of a product or dividend.
fn high_register<W: Width>() -> u8 {
    if W::IS_WORD { DX } else { AH }
}

fn negate_double<W: Width>(high: u16, low: u16) -> (u16, u16) {
    let high = if low == 0 {
        W::negate(high)
    } else {
        high ^ W::MASK
    };
    (high, W::negate(low))
}

fn negate_if<W: Width>(negate: bool, value: u16) -> u16 {
    if negate { W::negate(value) } else { value }
}

impl Cpu {
    /// The end of the negation routine, which makes the ModR/M operand positive.
    fn magnitude<W: Width>(&mut self, operand: u16, negate_result: &mut bool) -> u16 {
        let negative = W::is_negative(operand);
        *negate_result ^= negative;
        self.idle(6 - u32::from(negative));
        negate_if::<W>(negative, operand)
    }

    pub(crate) fn multiply<W: Width>(&mut self, mut operand: u16, signed: bool) {
        let mut negate = self.prefixes.repeat != Repeat::Never;
        let mut multiplier = self.regs.get::<W>(AX);
        if signed {
            let negative = W::is_negative(multiplier);
            negate ^= negative;
            multiplier = negate_if::<W>(negative, multiplier);
            self.idle(4 + 2 * u32::from(negative));
            operand = self.magnitude::<W>(operand, &mut negate);
        }
        let product = u32::from(multiplier) * u32::from(operand);
        let (mut high, mut low) = ((product >> W::BITS) as u16, product as u16 & W::MASK);
        if negate {
            (high, low) = negate_double::<W>(high, low);
            self.idle(12 - u32::from(W::is_negative(operand)));
        }
        // The product fits in the low half if the high half plus the low half's sign is zero.
        let fits = self.flags.add::<W>(high, 0, signed && W::is_negative(low)) == 0;
        self.flags.carry = !fits;
        self.flags.set_overflow(!fits);
        self.regs.set::<W>(AX, low);
        self.regs.set::<W>(high_register::<W>(), high);
        self.idle(15 + multiply_loop_clocks::<W>(multiplier) + u32::from(fits));
    }

    pub(crate) fn divide<W: Width>(&mut self, bus: &mut impl Bus, divisor: u16, signed: bool) {
        let high = self.regs.get::<W>(high_register::<W>());
        let low = self.regs.get::<W>(AX);
        self.idle(5);
        let outcome = if signed {
            self.divide_signed::<W>(high, low, divisor)
        } else {
            self.divide_loop::<W>(high, low, divisor)
        };
        let Some((quotient, remainder)) = outcome else {
            return self.divide_error(bus);
        };
        self.regs.set::<W>(AX, quotient);
        self.regs.set::<W>(high_register::<W>(), remainder);
        self.idle(2);
    }

    fn divide_signed<W: Width>(
        &mut self,
        mut high: u16,
        mut low: u16,
        divisor: u16,
    ) -> Option<(u16, u16)> {
        let negative = W::is_negative(high);
        let mut negate = negative != (self.prefixes.repeat != Repeat::Never);
        if negative {
            (high, low) = negate_double::<W>(high, low);
        }
        self.idle(4 + 4 * u32::from(negative));
        let divisor = self.magnitude::<W>(divisor, &mut negate);
        let (quotient, remainder) = self.divide_loop::<W>(high, low, divisor)?;
        // The magnitude must fit, so even the most negative quotient is an error.
        if W::is_negative(quotient) {
            self.idle(5);
            return None;
        }
        self.flags.carry = false;
        self.flags.set_overflow(false);
        self.idle(11);
        Some((
            negate_if::<W>(negate, quotient),
            negate_if::<W>(negative, remainder),
        ))
    }

    /// The shift-and-subtract loop. Gives quotient and remainder, if the quotient fits.
    pub(crate) fn divide_loop<W: Width>(
        &mut self,
        high: u16,
        low: u16,
        divisor: u16,
    ) -> Option<(u16, u16)> {
        if high >= divisor {
            self.flags.subtract::<W>(high, divisor, false);
            self.idle(4);
            return None;
        }
        let (mut remainder, mut quotient) = (u32::from(high), 0);
        let (mut last_compared, mut clocks) = (high, 6 + 8 * W::BITS);
        for bit in (0..W::BITS).rev() {
            remainder = remainder << 1 | u32::from(low >> bit & 1);
            // When a bit is shifted out, the subtraction is made with no trial, and sets no flags.
            let compared = remainder <= W::MASK.into();
            let subtracts = remainder >= divisor.into();
            last_compared = if compared {
                remainder as u16
            } else {
                last_compared
            };
            remainder -= u32::from(divisor) * u32::from(subtracts);
            quotient = quotient << 1 | u16::from(subtracts);
            clocks += u32::from(compared & subtracts);
        }
        self.flags.subtract::<W>(last_compared, divisor, false);
        self.flags.carry = !W::is_negative(quotient);
        self.idle(clocks + 2 * u32::from(quotient & 1));
        Some((quotient, remainder as u16))
    }
}
