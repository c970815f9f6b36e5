//! The console, the environment and programs, in the shapes that commands want.

use pcjr_machine::SECOND;
use pcjr_machine::guest::{Registers, Service};

use super::settings::VERSION;
use super::storage::{DISK_FULL, or_say};
use super::{Failure, Outcome, Shell};
use crate::console::{CTRL_Z, Via};
use crate::error::{Result, granted};
use crate::files::standard::{ERRORS, INPUT, OUTPUT};
use crate::process::ended;
use crate::registers::Halves;

const DOS: u8 = 0x21;

impl Shell<'_, '_> {
    /// A DOS function that takes only AX, CX and DX.
    pub(super) fn call(&mut self, ax: u16, [cx, dx]: [u16; 2]) -> Outcome<Registers> {
        let mut registers = self.dos.guest.machine().registers();
        (registers.ax, registers.cx, registers.dx) = (ax, cx, dx);
        Ok(self.dos.interrupt(DOS, registers)?)
    }

    /// Spends the time that a line takes, so that an endless loop can be watched and broken.
    pub(super) fn pace(&mut self) -> Outcome {
        self.dos.spend(SECOND / 100)?;
        Ok(self.dos.check_break()?)
    }

    pub(super) fn print(&mut self, text: &[u8]) -> Outcome {
        // Writing nothing would cut a file short.
        if !text.is_empty() && self.dos.write(OUTPUT, text)? < text.len() {
            self.dos.device_of(OUTPUT)?.ok_or(DISK_FULL)?;
        }
        Ok(())
    }

    pub(super) fn say(&mut self, line: impl AsRef<[u8]>) -> Outcome {
        self.print(&[line.as_ref(), b"\r\n"].concat())
    }

    pub(super) fn complain(&mut self, text: &[u8]) -> Outcome {
        granted(self.dos.write(ERRORS, text))?;
        Ok(())
    }

    /// `None` at the end of the input.
    pub(super) fn read_line(&mut self) -> Outcome<Option<Vec<u8>>> {
        if self.input_has_ended()? {
            return Ok(None);
        }
        let room = super::line::LONGEST;
        self.last_line = self.dos.read_line(Via::Handles, room, &self.last_line)?;
        Ok(Some(self.last_line.clone()))
    }

    fn input_has_ended(&mut self) -> Outcome<bool> {
        if self.dos.device_of(INPUT)?.is_some() {
            return Ok(self.dos.is_console(INPUT) && self.dos.host_input_has_ended()?);
        }
        if self.dos.peek_file(INPUT)? == Some(b'\n') {
            self.dos.read(INPUT, 1)?;
        }
        Ok(matches!(self.dos.peek_file(INPUT)?, None | Some(CTRL_Z)))
    }

    /// The same for one key, which is echoed.
    pub(super) fn read_key(&mut self) -> Outcome<Option<u8>> {
        if self.input_has_ended()? {
            return Ok(None);
        }
        let key = self.dos.read_cooked(Via::Handles)?;
        if key == 0 && self.dos.is_console(INPUT) {
            self.dos.read_cooked(Via::Handles)?;
        }
        if key >= b' ' {
            self.dos.echo(Via::Handles, &[key])?;
        }
        Ok(Some(key))
    }

    pub(super) fn pause(&mut self) -> Outcome {
        self.complain(b"Strike a key when ready . . . ")?;
        self.read_key()?;
        self.complain(b"\r\n")
    }

    pub(super) fn version(&mut self) -> Outcome {
        self.say(format!("\r\n{VERSION}"))
    }

    pub(super) fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        let (prefix, lines) = ([name, b"="].concat(), self.dos.environment());
        let value = lines.iter().find_map(|line| line.strip_prefix(&prefix[..]));
        value.map(<[u8]>::to_vec)
    }

    /// An empty value removes the variable.
    pub(super) fn set_variable(&mut self, name: &[u8], value: &[u8]) -> Outcome {
        let (prefix, mut lines) = ([name, b"="].concat(), self.dos.environment());
        lines.retain(|line| !line.starts_with(&prefix));
        if !value.is_empty() {
            lines.push([&prefix, value].concat());
        }
        or_say(self.dos.set_environment(&lines), "Out of environment space")
    }

    /// Takes note of how a program has ended, or why it did not start.
    pub(super) fn ended(&mut self, ending: Result<u16>) -> Outcome {
        self.status = ending.map_or(1, u16::low);
        self.error_level = ending?.low();
        match ending?.high() {
            ended::BY_BREAK | ended::BY_ABORT => Err(Failure::Break),
            _ => Ok(()),
        }
    }
}
