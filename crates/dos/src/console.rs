//! The console, through the BIOS, and the character calls 01h to 0Ch.

use pcjr_machine::guest::Registers;
use pcjr_text::KeyStream;

use crate::error::{Failure, Result, granted};
use crate::files::standard::{AUXILIARY, INPUT, OUTPUT, PRINTER};
use crate::host_streams::HostOutput;
use crate::kernel::{Dos, MILLISECOND, layout};
use crate::registers::{Halves, Parts, ZERO, pair};

const CTRL_C: u8 = 0x03;
const CTRL_P: u8 = 0x10;
const CTRL_S: u8 = 0x13;
pub(crate) const CTRL_Z: u8 = 0x1A;
const ECHO_KEY: u16 = 0x7200;

const IDLE_VECTOR: u8 = 0x28;
const GREY: u16 = 7;
const CHARACTER_TIME: u64 = MILLISECOND / 4;
/// A program that asks this often for input that has ended will never stop.
const MOST_ENDS: u32 = 16;

#[derive(Default)]
pub(crate) struct Console {
    pub column: u8,
    pub is_break_pending: bool,
    pub echoes_to_printer: bool,
    /// The last line that was read through a handle.
    pub template: Vec<u8>,
    /// The second byte of an extended key.
    scan_code: Option<u8>,
    input: KeyStream,
    output: HostOutput,
    ends_given: u32,
}

/// Whether characters pass through the standard handles, or straight to and from the console.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Via {
    Handles,
    Console,
}

impl Dos<'_> {
    pub fn show(&mut self, byte: u8) -> Result<()> {
        self.bios(0x10, pair(0x0E, byte), |registers| registers.bx = GREY)?;
        self.take_time(CHARACTER_TIME)
    }

    fn copy_to_host(&mut self, bytes: &[u8]) {
        if let Some(sink) = &self.options.output {
            self.console.output.write(bytes, &mut *sink.borrow_mut());
        }
    }

    /// Raw output.
    pub fn write_console(&mut self, bytes: &[u8]) -> Result<()> {
        self.copy_to_host(bytes);
        bytes.iter().try_for_each(|&byte| self.show(byte))
    }

    /// Output to the console with tabs expanded, heeding Ctrl-C, Ctrl-S and Ctrl-P.
    pub fn write_cooked(&mut self, bytes: &[u8]) -> Result<()> {
        self.put(Via::Console, bytes)
    }

    /// The same to standard output, wherever that leads.
    pub fn print(&mut self, bytes: &[u8]) -> Result<()> {
        self.put(Via::Handles, bytes)
    }

    fn put(&mut self, via: Via, bytes: &[u8]) -> Result<()> {
        for piece in bytes.chunks(4) {
            self.check_break()?;
            self.echo(via, piece)?;
        }
        Ok(())
    }

    /// Leaves keys that were typed ahead alone.
    pub fn echo(&mut self, via: Via, bytes: &[u8]) -> Result<()> {
        let mut expanded = Vec::new();
        for &byte in bytes {
            let column = self.console.column;
            let width = if byte == b'\t' { 8 - column % 8 } else { 1 };
            expanded.extend(vec![if byte == b'\t' { b' ' } else { byte }; width.into()]);
            self.console.column = match byte {
                b'\r' => 0,
                0x08 => column.saturating_sub(1),
                b'\t' | b' '..=0x7E | 0x80.. => column.wrapping_add(width),
                _ => column,
            };
        }
        if via == Via::Handles && !self.is_console(OUTPUT) {
            return ignoring_errors(self.write(OUTPUT, &expanded)).map(drop);
        }
        self.copy_to_host(bytes);
        for byte in expanded {
            self.show(byte)?;
            if self.console.echoes_to_printer {
                self.console.echoes_to_printer = self.try_printer(byte)?;
            }
        }
        Ok(())
    }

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
        let key = self.bios(0x16, 0x0100, |_| {})?;
        Ok(match key.ax {
            _ if key.flags & ZERO != 0 => None,
            // Break leaves this in the queue.
            0 => self.bios(0x16, 0, |_| {}).map(|_| None)?,
            ECHO_KEY => Some(CTRL_P),
            key => Some(key.low()),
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
            if self.vector(IDLE_VECTOR) != layout::IRET && self.peek_keyboard()?.is_none() {
                self.bios(IDLE_VECTOR, 0, |_| {})?;
                self.take_time(MILLISECOND)?;
            } else if !self.console.is_break_pending {
                match self.bios(0x16, 0, |_| {})?.ax {
                    0 => {}
                    ECHO_KEY => return Ok(CTRL_P),
                    key => {
                        self.console.scan_code = (key.low() == 0).then_some(key.high());
                        return Ok(key.low());
                    }
                }
            }
        }
    }

    pub fn console_is_ready(&mut self) -> Result<bool> {
        let Some(source) = &self.options.input else {
            return Ok(self.peek_keyboard()?.is_some());
        };
        Ok(self.console.input.is_ready(&mut *source.borrow_mut()))
    }

    /// Waits until that is known.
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
    pub fn next_host_key(&mut self) -> Result<Option<u8>> {
        self.host_input_has_ended()?;
        Ok(self.console.input.next_key())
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
    pub fn note_end_of_input(&mut self) -> u32 {
        if self.console.ends_given == MOST_ENDS {
            self.warn_once("standard input has ended, but the program still asks for more".into());
            self.guest.exit(u8::MAX);
        }
        self.console.ends_given += 1;
        self.console.ends_given - 1
    }

    pub fn flush_console(&mut self) -> Result<()> {
        for _ in 0..u8::MAX {
            if self.peek_keyboard()?.is_none() {
                break;
            }
            self.take_keyboard()?;
        }
        Ok(())
    }

    /// A character of standard input, unfiltered. DOS 2 waits for ever at the end of a file.
    fn read_raw(&mut self, via: Via) -> Result<u8> {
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

/// The character calls have no way to tell of a closed handle or a full disk.
fn ignoring_errors<T: Default>(result: Result<T>) -> Result<T> {
    granted(result).map(Option::unwrap_or_default)
}
