//! Instructions that move data: between registers, memory, the stack and ports.

use crate::Cpu;
use crate::addressing::ModRm;
use crate::boundary::Shadow;
use crate::bus::{Bus, Clock};
use crate::registers::{AH, AL, AX, BX, CS, DX, SP};
use crate::width::{Byte, Width, Word};

impl Cpu {
    #[inline(always)]
    pub(crate) fn move_to_operand<W: Width>(&mut self, bus: &mut impl Bus) {
        let modrm = self.destination(bus);
        self.store::<W>(bus, modrm, self.regs.get::<W>(modrm.reg()), 2);
    }

    #[inline(always)]
    pub(crate) fn move_to_register<W: Width>(&mut self, bus: &mut impl Bus) {
        let (modrm, value) = self.operand::<W>(bus);
        self.regs.set::<W>(modrm.reg(), value);
    }

    #[inline(always)]
    pub(crate) fn move_immediate_to_operand<W: Width>(&mut self, bus: &mut impl Bus) {
        let modrm = self.destination(bus);
        let value = self.immediate::<W>(bus);
        self.store::<W>(bus, modrm, value, 1);
    }

    #[inline(always)]
    pub(crate) fn move_immediate_to_register<W: Width>(&mut self, bus: &mut impl Bus, opcode: u8) {
        self.idle(1);
        let value = self.immediate::<W>(bus);
        self.regs.set::<W>(opcode, value);
    }

    #[inline(always)]
    pub(crate) fn load_accumulator<W: Width>(&mut self, bus: &mut impl Bus) {
        self.idle(1);
        let offset = self.biu.take_word(bus);
        let value = self.biu.read::<W>(bus, self.data_segment(), offset);
        self.regs.set::<W>(AX, value);
    }

    #[inline(always)]
    pub(crate) fn store_accumulator<W: Width>(&mut self, bus: &mut impl Bus) {
        self.idle(1);
        let offset = self.biu.take_word(bus);
        self.idle(1);
        let value = self.regs.get::<W>(AX);
        self.biu.write::<W>(bus, self.data_segment(), offset, value);
    }

    pub(crate) fn move_from_segment(&mut self, bus: &mut impl Bus) {
        let modrm = self.destination(bus);
        self.store::<Word>(bus, modrm, self.regs.segment(modrm.reg()), 1);
    }

    pub(crate) fn move_to_segment(&mut self, bus: &mut impl Bus) {
        let (modrm, value) = self.operand::<Word>(bus);
        self.load_segment(bus, modrm.reg(), value, 0);
    }

    pub(crate) fn pop_segment(&mut self, bus: &mut impl Bus, opcode: u8) {
        self.idle(1);
        let value = self.pop(bus);
        // The register changes a clock after the next opcode is taken.
        self.load_segment(bus, opcode >> 3, value, 1);
    }

    #[inline(always)]
    fn load_segment(&mut self, bus: &mut impl Bus, number: u8, value: u16, delay: Clock) {
        if number & 3 == CS {
            self.biu
                .switch_code_segment(bus, value, self.biu.now + delay);
        }
        self.regs.set_segment(number, value);
        self.boundary.cast(Shadow::Everything);
    }

    /// `LEA`. With a register operand it gives the last address used.
    pub(crate) fn load_address(&mut self, bus: &mut impl Bus) {
        let modrm = self.destination(bus);
        self.regs.set::<Word>(modrm.reg(), self.biu.offset);
    }

    /// `LES` and `LDS`. With a register operand the offset is the last data transferred.
    pub(crate) fn load_pointer(&mut self, bus: &mut impl Bus, segment: u8) {
        let (modrm, _) = self.operand::<Word>(bus);
        self.regs.set::<Word>(modrm.reg(), self.biu.data);
        self.idle(2);
        let value = self.pointer_segment::<Word>(bus, modrm);
        self.regs.set_segment(segment, value);
    }

    pub(crate) fn exchange<W: Width>(&mut self, bus: &mut impl Bus) {
        let (modrm, theirs) = self.operand::<W>(bus);
        let ours = self.regs.get::<W>(modrm.reg());
        self.regs.set::<W>(modrm.reg(), theirs);
        self.idle(2);
        self.store::<W>(bus, modrm, ours, 2);
    }

    #[inline(always)]
    pub(crate) fn exchange_accumulator(&mut self, register: u8) {
        let (ax, other) = (self.regs.word(AX), self.regs.word(register));
        self.regs.set::<Word>(register, ax);
        self.regs.set::<Word>(AX, other);
        self.idle(2);
    }

    pub(crate) fn translate(&mut self, bus: &mut impl Bus) {
        self.idle(4);
        let offset = self.regs.word(BX).wrapping_add(self.regs.byte(AL));
        let value = self.biu.read::<Byte>(bus, self.data_segment(), offset);
        self.regs.set::<Byte>(AL, value);
    }

    /// A one-byte push of a segment register or FLAGS.
    #[inline(always)]
    pub(crate) fn push_value(&mut self, bus: &mut impl Bus, value: u16) {
        self.idle(4);
        self.push::<Word>(bus, value);
    }

    /// `PUSH SP` pushes the value that SP has afterwards.
    #[inline(always)]
    pub(crate) fn push_register(&mut self, bus: &mut impl Bus, register: u8) {
        let lowered = 2 * u16::from(register & 7 == SP);
        self.push_value(bus, self.regs.word(register).wrapping_sub(lowered));
    }

    pub(crate) fn push_operand<W: Width>(&mut self, bus: &mut impl Bus, modrm: ModRm, value: u16) {
        let is_sp = W::IS_WORD && !modrm.is_memory() && modrm.rm() == SP;
        self.idle(3);
        self.push::<W>(bus, value.wrapping_sub(2 * u16::from(is_sp)));
    }

    #[inline(always)]
    pub(crate) fn pop_register(&mut self, bus: &mut impl Bus, register: u8) {
        self.idle(1);
        let value = self.pop(bus);
        self.regs.set::<Word>(register, value);
    }

    pub(crate) fn pop_operand(&mut self, bus: &mut impl Bus) {
        let modrm = self.destination(bus);
        let offset = self.biu.offset;
        self.idle(1);
        let value = self.pop(bus);
        self.biu.offset = offset;
        self.idle(1);
        self.store::<Word>(bus, modrm, value, 2);
    }

    pub(crate) fn pop_flags(&mut self, bus: &mut impl Bus) {
        self.idle(1);
        // FLAGS changes too late for this boundary to see IF rise.
        if !self.flags.interrupt {
            self.boundary.cast(Shadow::Intr);
        }
        self.restore_flags(bus);
    }

    pub(crate) fn restore_flags(&mut self, bus: &mut impl Bus) {
        let word = self.pop(bus);
        self.flags.set_word(word);
        self.boundary.needs_attention = true;
    }

    pub(crate) fn ah_to_flags(&mut self) {
        let word = self.flags.word() & 0xFF00 | self.regs.byte(AH);
        self.flags.set_word(word);
        self.idle(3);
    }

    pub(crate) fn flags_to_ah(&mut self) {
        self.regs.set::<Byte>(AH, self.flags.word());
        self.idle(1);
    }

    /// The port of an `IN` or `OUT`: DX, or an immediate.
    #[inline(always)]
    fn port(&mut self, bus: &mut impl Bus, opcode: u8) -> u16 {
        self.idle(1);
        if opcode & 8 == 0 {
            self.immediate::<Byte>(bus)
        } else {
            self.regs.word(DX)
        }
    }

    #[inline(always)]
    pub(crate) fn input<W: Width>(&mut self, bus: &mut impl Bus, opcode: u8) {
        let port = self.port(bus, opcode);
        let value = self.biu.input::<W>(bus, port);
        self.regs.set::<W>(AX, value);
    }

    #[inline(always)]
    pub(crate) fn output<W: Width>(&mut self, bus: &mut impl Bus, opcode: u8) {
        let port = self.port(bus, opcode);
        self.idle(1);
        self.biu.output::<W>(bus, port, self.regs.get::<W>(AX));
    }
}
