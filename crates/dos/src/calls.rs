//! INT 21h: which function is whose, and the small ones.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use crate::error::{Error, Result};
use crate::kernel::{Dos, layout};
use crate::process::Ending;
use crate::registers::{CARRY, Halves, Parts, pair};

/// 2.10, with the major number in AL.
const VERSION: u16 = 0x0A02;
/// The order of dates, and the currency, thousands and decimal marks of the United States.
const COUNTRY: &[u8; 8] = b"\0\0$\0,\0.\0";

impl Dos<'_> {
    pub fn dispatch(&mut self, registers: &mut Registers) -> Result<()> {
        let (function, al) = (registers.ax.high(), registers.ax.low());
        if self.checks_break && function > 0x0C && !matches!(function, 0x33 | 0x50 | 0x51) {
            self.check_break()?;
        }
        if matches!(function, 0x38..=0x4F | 0x56 | 0x57) {
            registers.set_flag(CARRY, false);
        }
        match function {
            0x00 => return Err(self.terminate(Ending::Normal(0))),
            0x01..=0x0C => self.character_call(function, registers)?,
            0x0D..=0x17
            | 0x19..=0x1C
            | 0x1F
            | 0x21..=0x24
            | 0x27..=0x29
            | 0x2F
            | 0x32
            | 0x36
            | 0x39..=0x47
            | 0x4E
            | 0x4F
            | 0x56
            | 0x57 => self.file_call(registers)?,
            0x18 | 0x1D | 0x1E | 0x20 => registers.ax.set_low(0),
            0x25 => self.guest.set_vector(al, registers.ds_dx()),
            0x26 => self.copy_psp(registers.dx),
            0x2A..=0x2D => self.clock_call(registers)?,
            0x2E => self.verifies = al & 1 != 0,
            0x30 => (registers.ax, registers.bx, registers.cx) = (VERSION, 0, 0),
            0x31 => return Err(self.terminate(Ending::Resident(al, registers.dx))),
            0x33 => match al {
                0 => registers.dx.set_low(self.checks_break.into()),
                1 => self.checks_break = registers.dx & 1 != 0,
                _ => registers.ax.set_low(0xFF),
            },
            0x34 => point(registers, layout::IN_DOS),
            0x35 => point(registers, self.vector(al)),
            0x37 => match al {
                0 => registers.dx.set_low(self.switch_character),
                1 => self.switch_character = registers.dx.low(),
                // Devices are always known without \DEV\.
                2 => registers.dx.set_low(0xFF),
                3 => {}
                _ => registers.ax.set_low(0xFF),
            },
            0x38 if al == 0 => {
                self.guest.write(registers.ds_dx(), COUNTRY);
                self.guest.write(registers.ds_dx().plus(8), &[0; 24]);
            }
            0x38 => return Err(Error::INVALID_FUNCTION.into()),
            0x48..=0x4A => self.memory_call(registers)?,
            0x4B => self.exec_call(registers)?,
            0x4C => return Err(self.terminate(Ending::Normal(al))),
            0x4D => registers.ax = std::mem::take(&mut self.processes.return_code),
            0x50 => self.psp = registers.bx,
            0x51 => registers.bx = self.psp,
            0x52 => point(registers, layout::LISTS),
            0x54 => registers.ax = pair(function, self.verifies.into()),
            0x55 => self.make_child_psp(registers.dx, None),
            _ => {
                self.warn_once(format!(
                    "the program called INT 21h function {function:02X}h, which this DOS 2.1 does not have"
                ));
                registers.ax.set_low(0);
            }
        }
        registers.ax = left_in_ax(function, al, registers);
        Ok(())
    }
}

/// What PC DOS 2.10 leaves in AX after a call that has succeeded. Nothing promises these values, but
/// programs test AL for 0 as they would after DOS 1's calls.
fn left_in_ax(function: u8, al: u8, results: &Registers) -> u16 {
    match (function, al) {
        (0x02, _) if results.dx.low() == b'\t' => pair(function, b' '),
        (0x0D, _) => pair(function, 0xFF),
        (0x24, _) | (0x33, 1) | (0x37, 2) => pair(function, 0),
        (0x39 | 0x3A | 0x41, _) => 0xFF00,
        (0x3B, _) => 0,
        (0x44, 1) => pair(function, results.dx.low()),
        (0x46, _) => results.cx,
        (0x47, _) => 0x0100,
        _ => results.ax,
    }
}

fn point(registers: &mut Registers, at: Address) {
    (registers.es, registers.bx) = (at.segment, at.offset);
}
