//! Keys, from the BIOS or from the host's input, and the control keys among them.

use pcjr_machine::guest::Service;

use super::{CTRL_Z, Console, Via, ignoring_errors};
use crate::error::{Failure, Result};
use crate::files::standard::INPUT;
use crate::kernel::{Dos, MILLISECOND, layout};
use crate::registers::{Halves, ZERO};

const CTRL_C: u8 = 0x03;
const CTRL_P: u8 = 0x10;
const CTRL_S: u8 = 0x13;
const ECHO_KEY: u16 = 0x7200;
const IDLE_VECTOR: u8 = 0x28;
/// A program that asks this often for input that has ended will never stop.
const MOST_ENDS: u32 = 16;

/// What a program reads for a key of the BIOS: its character, or else 0 and its scan code.
fn bytes_of(key: u16) -> Vec<u8> {
    match key.low() {
        0 => vec![0, key.high()],
        character => vec![character],
    }
}

impl Dos<'_> {
    /// Takes Ctrl-C, Ctrl-S or Ctrl-P if it is the next key on the keyboard.
    pub fn check_break(&mut self) -> Result<()> {
        match self.peek_keyboard()? {
            Some(CTRL_C) => {
                self.take_keyboard()?;
                Err(self.announce_break())
            }
            Some(CTRL_S) => {
                self.take_keyboard()?;
                match self.take_keyboard()? {
                    CTRL_C => Err(self.announce_break()),
                    _ => Ok(()),
                }
            }
            Some(CTRL_P) => {
                self.console.echoes_to_printer ^= true;
                self.take_keyboard().map(drop)
            }
            _ => Ok(()),
        }
    }

    fn announce_break(&mut self) -> Failure {
        self.echo(Via::Handles, b"^C\r\n")
            .err()
            .unwrap_or(Failure::Break)
    }

    fn peek_keyboard(&mut self) -> Result<Option<u8>> {
        if self.console.is_break_pending {
            return Ok(Some(CTRL_C));
        }
        if self.console.scan_code.is_some() {
            // Its value must not be taken for a control key.
            return Ok(Some(0));
        }
        if let Some(key) = self.console.keys.peek() {
            return Ok(Some(key));
        }
        let key = self.bios(0x16, 0x0100, |_| {})?;
        Ok(match key.ax {
            _ if key.flags & ZERO != 0 => None,
            // Break leaves this in the queue.
            0 => self.bios(0x16, 0, |_| {}).map(|_| None)?,
            ECHO_KEY => Some(CTRL_P),
            key => self.console.keys.meaning(&bytes_of(key)).first().copied(),
        })
    }

    fn take_keyboard(&mut self) -> Result<u8> {
        loop {
            if std::mem::take(&mut self.console.is_break_pending) {
                return Ok(CTRL_C);
            }
            if let Some(code) = self.console.scan_code.take() {
                return Ok(code);
            }
            if let Some(key) = self.console.keys.take() {
                if key == 0 {
                    self.console.scan_code = self.console.keys.take();
                }
                return Ok(key);
            }
            if self.vector(IDLE_VECTOR) != layout::IRET && self.peek_keyboard()?.is_none() {
                let registers = self.guest.machine().registers();
                self.call(layout::IDLE, registers)?;
                self.take_time(MILLISECOND)?;
            } else if !self.console.is_break_pending {
                match self.bios(0x16, 0, |_| {})?.ax {
                    0 => {}
                    ECHO_KEY => return Ok(CTRL_P),
                    key => self.console.keys.strike(&bytes_of(key)),
                }
            }
        }
    }

    pub fn console_is_ready(&mut self) -> Result<bool> {
        let Some(source) = &self.options.input else {
            return Ok(self.peek_keyboard()?.is_some());
        };
        let Console { keys, input, .. } = &mut self.console;
        Ok(keys.peek().is_some() || input.is_ready(&mut *source.borrow_mut()))
    }

    /// Waits until the host's input either has a key or has ended.
    pub fn host_input_has_ended(&mut self) -> Result<bool> {
        while self.options.input.is_some() && !self.console_is_ready()? {
            if self.console.input.has_ended() {
                return Ok(true);
            }
            self.take_time(10 * MILLISECOND)?;
        }
        Ok(false)
    }

    /// `None` once the host's input has ended.
    pub(super) fn next_host_key(&mut self) -> Result<Option<u8>> {
        self.host_input_has_ended()?;
        let Console { keys, input, .. } = &mut self.console;
        if keys.peek().is_none() {
            keys.strike(input.next_key().as_slice());
        }
        Ok(keys.take())
    }

    /// Raw input.
    pub fn read_console(&mut self) -> Result<u8> {
        if self.options.input.is_none() {
            return self.take_keyboard();
        }
        match self.next_host_key()? {
            Some(key) => Ok(key),
            None => Ok([CTRL_Z, b'\r'][(self.note_end_of_input() % 2) as usize]),
        }
    }

    /// Gives how often it was noted before.
    pub(super) fn note_end_of_input(&mut self) -> u32 {
        if self.console.ends_given == MOST_ENDS {
            self.warn_once("standard input has ended, but the program still asks for more".into());
            self.guest.exit(u8::MAX);
        }
        self.console.ends_given += 1;
        self.console.ends_given - 1
    }

    pub(super) fn flush_console(&mut self) -> Result<()> {
        self.console.keys.flush();
        for _ in 0..u8::MAX {
            if self.peek_keyboard()?.is_none() {
                break;
            }
            self.take_keyboard()?;
        }
        Ok(())
    }

    /// A character of standard input, unfiltered. DOS 2 waits for ever at the end of a file.
    pub(super) fn read_raw(&mut self, via: Via) -> Result<u8> {
        loop {
            if via == Via::Console || self.is_console(INPUT) {
                return self.read_console();
            }
            if let Some(&byte) = ignoring_errors(self.read(INPUT, 1))?.first() {
                return Ok(byte);
            }
            if self.options.exits {
                self.note_end_of_input();
            }
            self.check_break()?;
            self.take_time(20 * MILLISECOND)?;
        }
    }

    /// A character, heeding Ctrl-C and Ctrl-P.
    pub fn read_cooked(&mut self, via: Via) -> Result<u8> {
        loop {
            let is_scan_code = self.console.scan_code.is_some();
            match self.read_raw(via)? {
                CTRL_C if !is_scan_code => return Err(self.announce_break()),
                CTRL_P if !is_scan_code => self.console.echoes_to_printer ^= true,
                key => return Ok(key),
            }
        }
    }
}
