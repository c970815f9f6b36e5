//! An open file or device, as a stream of bytes.

use std::collections::VecDeque;

use super::disk::DiskFile;
use super::ports::{RECEIVE_BUFFER, Serial};
use super::records::Record;
use crate::basic::Basic;
use crate::cost::microseconds;
use crate::error::{Error, Result, legal};

/// The width of lines that are never broken.
pub const ENDLESS: u8 = 255;
pub const END_OF_FILE: u8 = 0x1A;
/// What a sequential file moves at a time, and LOC counts in.
pub const BLOCK: usize = 128;
const BYTE_TIME: u64 = microseconds(150);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Input,
    Output,
    Append,
    Random,
}

/// Where on its line the next character will go.
#[derive(Clone, Copy)]
pub struct Carriage {
    /// From 0.
    pub column: u8,
    pub width: u8,
}

impl Carriage {
    pub fn new(width: u8) -> Carriage {
        Carriage { column: 0, width }
    }

    /// Moves over the text, and gives it with a line end wherever it passes the width.
    pub fn fold(&mut self, text: &[u8], line_end: &[u8]) -> Vec<u8> {
        let mut folded = Vec::new();
        for &byte in text {
            if byte == b'\r' {
                self.column = 0;
            } else if byte >= b' ' {
                if self.width != ENDLESS && self.column >= self.width {
                    folded.extend(line_end);
                    self.column = 0;
                }
                self.column = self.column.wrapping_add(1);
            }
            folded.push(byte);
        }
        folded
    }
}

pub enum Device {
    Screen,
    Keyboard,
    Printer,
    Serial(Serial),
    Tape { has_more: bool },
    Disk(DiskFile),
}

pub struct Channel {
    pub device: Device,
    pub mode: Mode,
    pub carriage: Carriage,
    /// A random file's, which PRINT# and INPUT# then work in.
    pub record: Option<Record>,
    /// What has come from the device and not been read, or been written and not gone to it.
    pub buffer: VecDeque<u8>,
    /// Whether a CR has come. Until one does, LF ends a line, as in other systems' text.
    pub has_returns: bool,
}

impl Channel {
    pub fn new(device: Device, mode: Mode) -> Channel {
        Channel {
            device,
            mode,
            carriage: Carriage::new(ENDLESS),
            record: None,
            buffer: VecDeque::new(),
            has_returns: false,
        }
    }

    fn is_writing(&self) -> bool {
        matches!(self.mode, Mode::Output | Mode::Append)
    }

    pub fn check_readable(&self) -> Result<()> {
        legal(!matches!(self.device, Device::Screen | Device::Printer))?;
        check_mode(!self.is_writing())
    }

    pub fn check_writable(&self) -> Result<()> {
        check_mode(self.mode != Mode::Input)
    }

    pub fn line_end(&self) -> &'static [u8] {
        match &self.device {
            Device::Disk(_) => b"\r\n",
            Device::Serial(serial) if serial.feeds_lines => b"\r\n",
            _ => b"\r",
        }
    }

    pub fn write_text(&mut self, basic: &mut Basic, text: &[u8]) -> Result<()> {
        let text = match self.device {
            Device::Screen | Device::Printer => text.to_vec(),
            // A file's lines are broken only between items.
            Device::Disk(_) | Device::Tape { .. } => {
                let width = std::mem::replace(&mut self.carriage.width, ENDLESS);
                let text = self.carriage.fold(text, b"");
                self.carriage.width = width;
                text
            }
            _ => {
                let line_end = self.line_end();
                self.carriage.fold(text, line_end)
            }
        };
        basic.charge(BYTE_TIME * text.len() as u64);
        self.write(basic, &text)
    }

    pub fn write(&mut self, basic: &mut Basic, bytes: &[u8]) -> Result<()> {
        match (&mut self.device, &mut self.record) {
            (Device::Screen, _) => basic.write_screen_file(bytes),
            (Device::Keyboard, _) => check_mode(false),
            (Device::Printer, _) => {
                // This is how a program sends bytes to a printer just as they are.
                let is_raw = self.mode == Mode::Random && self.carriage.width == ENDLESS;
                basic.write_printer(bytes, self.carriage.width, !is_raw)
            }
            (Device::Serial(serial), _) => serial.send(basic, bytes),
            (Device::Disk(_), Some(record)) => record.write(basic, bytes),
            (Device::Disk(_), None) => {
                self.buffer.extend(bytes);
                if self.buffer.len() >= BLOCK {
                    self.flush(basic)?;
                }
                Ok(())
            }
            (Device::Tape { .. }, _) => {
                self.buffer.extend(bytes);
                basic.write_pieces(&mut self.buffer, false)
            }
        }
    }

    fn flush(&mut self, basic: &mut Basic) -> Result<()> {
        match (self.is_writing(), &mut self.device) {
            (true, Device::Disk(file)) => file.write(basic, &Vec::from_iter(self.buffer.drain(..))),
            _ => Ok(()),
        }
    }

    /// Waits for more from the device, which at its end gives nothing.
    fn fill(&mut self, basic: &mut Basic) -> Result<()> {
        let bytes = match &mut self.device {
            Device::Keyboard => vec![basic.wait_for_key()?],
            Device::Serial(serial) => vec![serial.wait_for_byte(basic)?],
            Device::Disk(file) => file.read(basic, 4 * BLOCK)?,
            Device::Tape { has_more } if *has_more => basic.read_piece(has_more)?,
            Device::Tape { .. } => Vec::new(),
            Device::Screen | Device::Printer => return Err(Error::BAD_FILE_MODE.into()),
        };
        self.has_returns |= bytes.contains(&b'\r');
        self.buffer.extend(bytes);
        Ok(())
    }

    /// Whether looking ahead may mean waiting for ever.
    pub fn is_live(&self) -> bool {
        matches!(self.device, Device::Keyboard | Device::Serial(_))
    }

    /// The next byte, unless the text has ended.
    pub fn peek(&mut self, basic: &mut Basic) -> Result<Option<u8>> {
        if let (Device::Disk(_), Some(record)) = (&self.device, &self.record) {
            return Ok(record.peek(basic));
        }
        if self.buffer.is_empty() {
            self.fill(basic)?;
        }
        let has_mark = matches!(self.device, Device::Disk(_));
        let next = self.buffer.front().copied();
        Ok(next.filter(|&byte| !has_mark || byte != END_OF_FILE))
    }

    pub fn next_if(
        &mut self,
        basic: &mut Basic,
        is_wanted: impl FnOnce(u8) -> bool,
    ) -> Result<Option<u8>> {
        let byte = self.peek(basic)?.filter(|&byte| is_wanted(byte));
        if byte.is_some() {
            basic.charge(BYTE_TIME);
            match (&self.device, &mut self.record) {
                (Device::Disk(_), Some(record)) => record.offset += 1,
                _ => drop(self.buffer.pop_front()),
            }
        }
        Ok(byte)
    }

    pub fn next(&mut self, basic: &mut Basic) -> Result<Option<u8>> {
        self.next_if(basic, |_| true)
    }

    /// The error for reading when there is no more.
    pub fn past_end(&self) -> Error {
        match self.record {
            Some(_) => Error::FIELD_OVERFLOW,
            None => Error::INPUT_PAST_END,
        }
    }

    /// All that is left, to a limit. A live device ends with Ctrl-Z.
    pub fn read_all(&mut self, basic: &mut Basic, limit: usize) -> Result<Vec<u8>> {
        loop {
            let before = self.buffer.len();
            self.fill(basic)?;
            let is_marked = self.is_live() && self.buffer.back() == Some(&END_OF_FILE);
            if is_marked || self.buffer.len() == before || self.buffer.len() >= limit {
                return Ok(self.buffer.drain(..).collect());
            }
        }
    }

    /// EOF.
    pub fn has_ended(&mut self, basic: &mut Basic) -> Result<bool> {
        match (&self.device, &self.record) {
            (Device::Screen | Device::Printer, _) => Err(Error::ILLEGAL_FUNCTION_CALL.into()),
            (Device::Serial(_), _) => Ok(self.place(basic)? == 0),
            (Device::Keyboard, _) => Ok(self.peek(basic)? == Some(END_OF_FILE)),
            (Device::Disk(_), Some(record)) => Ok(record.is_past_end),
            _ => {
                self.check_readable()?;
                Ok(self.peek(basic)?.is_none())
            }
        }
    }

    /// LOC.
    pub fn place(&mut self, basic: &mut Basic) -> Result<u32> {
        let (buffered, block) = (self.buffer.len() as u32, BLOCK as u32);
        Ok(match (&self.device, &self.record) {
            (Device::Serial(serial), _) => (buffered + serial.waiting(basic) as u32).min(255),
            (Device::Keyboard, _) => buffered,
            (Device::Disk(_), Some(record)) => record.number,
            (Device::Disk(file), None) if self.is_writing() => (file.moved + buffered) / block,
            (Device::Disk(file), None) => (file.moved - buffered).div_ceil(block).max(1),
            _ => return Err(Error::ILLEGAL_FUNCTION_CALL.into()),
        })
    }

    /// LOF.
    pub fn length(&mut self, basic: &mut Basic) -> Result<u32> {
        self.flush(basic)?;
        match &self.device {
            Device::Serial(serial) => Ok((RECEIVE_BUFFER - serial.waiting(basic)) as u32),
            Device::Keyboard => Ok(1),
            Device::Disk(file) => file.length(basic),
            _ => Err(Error::ILLEGAL_FUNCTION_CALL.into()),
        }
    }

    pub fn close(mut self, basic: &mut Basic) -> Result<()> {
        match self.device {
            Device::Disk(_) if self.is_writing() => self.buffer.push_back(END_OF_FILE),
            Device::Tape { .. } if self.is_writing() => {
                return basic.write_pieces(&mut self.buffer, true);
            }
            _ => {}
        }
        let flushed = self.flush(basic);
        match self.device {
            Device::Disk(file) => flushed.and(file.close(basic)),
            Device::Serial(serial) => flushed.and(serial.close(basic)),
            _ => flushed,
        }
    }
}

pub fn check_mode(is_right: bool) -> Result<()> {
    is_right.then_some(()).ok_or(Error::BAD_FILE_MODE.into())
}
