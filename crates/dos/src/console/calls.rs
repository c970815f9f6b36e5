//! INT 21h's character functions, 01h to 0Ch.

use pcjr_machine::guest::Registers;

use super::{CTRL_Z, Via, ignoring_errors};
use crate::error::Result;
use crate::files::standard::{AUXILIARY, INPUT, OUTPUT, PRINTER};
use crate::kernel::Dos;
use crate::registers::{Halves, Parts, ZERO};

impl Dos<'_> {
    fn input_is_ready(&mut self) -> Result<bool> {
        if self.is_console(INPUT) {
            return self.console_is_ready();
        }
        ignoring_errors(self.handle_is_ready(INPUT))
    }

    pub fn character_call(&mut self, function: u8, registers: &mut Registers) -> Result<()> {
        let dl = registers.dx.low();
        let al = match function {
            0x01 => {
                let key = self.read_cooked(Via::Handles)?;
                self.echo(Via::Handles, &[key]).map(|()| key)?
            }
            0x02 => self.print(&[dl]).map(|()| dl)?,
            0x03 => ignoring_errors(self.read(AUXILIARY, 1))?
                .pop()
                .unwrap_or(CTRL_Z),
            0x04 => ignoring_errors(self.write(AUXILIARY, &[dl])).map(|_| dl)?,
            0x05 => ignoring_errors(self.write(PRINTER, &[dl])).map(|_| dl)?,
            0x06 if dl == 0xFF => {
                let is_ready = self.input_is_ready()?;
                registers.set_flag(ZERO, !is_ready);
                if is_ready {
                    self.read_raw(Via::Handles)?
                } else {
                    0
                }
            }
            0x06 if self.is_console(OUTPUT) => self.write_console(&[dl]).map(|()| dl)?,
            0x06 => ignoring_errors(self.write(OUTPUT, &[dl])).map(|_| dl)?,
            0x07 => self.read_raw(Via::Handles)?,
            0x08 => self.read_cooked(Via::Handles)?,
            0x09 => {
                let byte = |index: u16| self.guest.byte(registers.ds_dx().plus(index as i16));
                let text = (0..=u16::MAX).map(byte).take_while(|&byte| byte != b'$');
                self.print(&Vec::from_iter(text)).map(|()| b'$')?
            }
            0x0A => self.buffered_input(registers.ds_dx()).map(|()| b'\r')?,
            0x0B => {
                self.check_break()?;
                if self.input_is_ready()? { 0xFF } else { 0 }
            }
            _ => {
                self.flush_console()?;
                match registers.ax.low() {
                    next @ (0x01 | 0x06..=0x08 | 0x0A) => {
                        return self.character_call(next, registers);
                    }
                    _ => 0,
                }
            }
        };
        registers.ax.set_low(al);
        Ok(())
    }
}
