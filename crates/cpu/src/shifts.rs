//! Shifts and rotates. The chip moves one bit at a time and does not limit the count.

use crate::Cpu;
use crate::bus::Bus;
use crate::flags::Flags;
use crate::registers::CL;
use crate::width::Width;

const ROL: u8 = 0;
const ROR: u8 = 1;
const RCL: u8 = 2;
const RCR: u8 = 3;
const SHL: u8 = 4;
const SHR: u8 = 5;
/// Undocumented: sets the operand to minus one.
const SETMO: u8 = 6;

impl Flags {
    #[inline(always)]
    fn shift<W: Width>(&mut self, operation: u8, value: u16) -> u16 {
        let (top, bottom) = (W::is_negative(value), value & 1 != 0);
        match operation {
            ROL => self.move_left::<W>(value, top),
            ROR => self.move_right::<W>(value, bottom),
            RCL => self.move_left::<W>(value, self.carry),
            RCR => self.move_right::<W>(value, self.carry),
            SHL => self.add::<W>(value, value, false),
            SHR => self.shift_right::<W>(value, false),
            SETMO => self.logic::<W>(W::MASK),
            _ => self.shift_right::<W>(value, top),
        }
    }

    #[inline(always)]
    fn move_left<W: Width>(&mut self, value: u16, incoming: bool) -> u16 {
        let result = (value << 1 | u16::from(incoming)) & W::MASK;
        self.carry = W::is_negative(value);
        self.set_overflow(W::is_negative(value ^ result));
        result
    }

    #[inline(always)]
    fn move_right<W: Width>(&mut self, value: u16, incoming: bool) -> u16 {
        let result = value >> 1 | u16::from(incoming) << (W::BITS - 1);
        self.carry = value & 1 != 0;
        self.set_overflow(W::is_negative(value ^ result));
        result
    }

    #[inline(always)]
    fn shift_right<W: Width>(&mut self, value: u16, incoming: bool) -> u16 {
        self.set_overflow_and_auxiliary(false, false);
        let result = self.move_right::<W>(value, incoming);
        self.set_result::<W>(result);
        result
    }
}

impl Cpu {
    #[inline(always)]
    pub(crate) fn shift_once<W: Width>(&mut self, bus: &mut impl Bus) {
        let (modrm, value) = self.operand::<W>(bus);
        let result = self.flags.shift::<W>(modrm.reg(), value);
        self.store::<W>(bus, modrm, result, 2);
    }

    #[inline(never)]
    pub(crate) fn shift_by_cl<W: Width>(&mut self, bus: &mut impl Bus) {
        let (modrm, mut value) = self.operand::<W>(bus);
        let count = self.regs.byte(CL);
        for _ in 0..count {
            value = self.flags.shift::<W>(modrm.reg(), value);
        }
        self.idle(6 + 4 * u32::from(count));
        self.store::<W>(bus, modrm, value, 1);
    }
}
