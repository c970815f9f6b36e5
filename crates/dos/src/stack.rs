//! The guest's stack: what is saved on it, and switching to another.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use crate::kernel::{Dos, layout};
use crate::registers::{INTERRUPTS, Parts};

const SAVED_WORDS: usize = 12;

impl Dos<'_> {
    pub fn after_iret(&self, registers: Registers) -> Registers {
        let word = |index: i16| self.guest.word(registers.stack().plus(2 * index));
        Registers {
            ip: word(0),
            cs: word(1),
            flags: word(2),
            sp: registers.sp.wrapping_add(6),
            ..registers
        }
    }

    pub fn push(&mut self, registers: &mut Registers, words: &[u16]) {
        for &word in words {
            registers.sp = registers.sp.wrapping_sub(2);
            self.guest.set_word(registers.stack(), word);
        }
    }

    /// Gives the top of the stack.
    pub fn save(&mut self, mut saved: Registers) -> Address {
        let r = saved;
        let words: [u16; SAVED_WORDS] = [
            r.flags, r.cs, r.ip, r.es, r.ds, r.bp, r.di, r.si, r.dx, r.cx, r.bx, r.ax,
        ];
        self.push(&mut saved, &words);
        saved.stack()
    }

    /// The registers of the caller whose stack this is the top of.
    pub fn saved_at(&self, top: Address) -> Registers {
        let [ax, bx, cx, dx, si, di, bp, ds, es, ip, cs, flags]: [u16; SAVED_WORDS] =
            std::array::from_fn(|index| self.guest.word(top.plus(2 * index as i16)));
        let (ss, sp) = (top.segment, top.plus(2 * SAVED_WORDS as i16).offset);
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
            flags,
        }
    }

    pub fn use_own_stack(&mut self, number: u16) {
        self.guest.set_registers(Registers {
            ss: layout::SEGMENT,
            sp: layout::STACKS + (number + 1) * layout::STACK_BYTES,
            flags: INTERRUPTS,
            ..Registers::default()
        });
    }

    /// Puts the top of the stack this far into the current process.
    pub fn use_stack_at(&mut self, paragraphs: u16) {
        self.guest.set_registers(Registers {
            ss: self.psp,
            sp: paragraphs * 16,
            flags: INTERRUPTS,
            ..Registers::default()
        });
    }
}
