//! Devices as files, and IOCTL.

use pcjr_machine::guest::Registers;

use super::names::Name;
use super::streams::Stream;
use crate::console::CTRL_Z;
use crate::error::{Error, Result};
use crate::kernel::Dos;

const CLOCK_BYTES: usize = 6;

const IS_DEVICE: u8 = 0x80;
/// For a device, that its input has not ended; for a file, that it has not been written.
const IS_FRESH: u8 = 0x40;
const IS_RAW: u8 = 0x20;
/// The high byte of every device's attributes.
const CHARACTER_DEVICE: u16 = 0x8000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Device {
    Console,
    /// With its number for INT 14h.
    Serial(u16),
    /// With its number for INT 17h.
    Printer(u16),
    Null,
    Clock,
}

impl Device {
    /// The extension makes no difference.
    pub(super) fn named(name: &Name) -> Option<Device> {
        match name[..8].trim_ascii_end() {
            b"CON" => Some(Device::Console),
            b"AUX" | b"COM1" => Some(Device::Serial(0)),
            b"COM2" => Some(Device::Serial(1)),
            b"PRN" | b"LPT1" => Some(Device::Printer(0)),
            b"LPT2" => Some(Device::Printer(1)),
            b"LPT3" => Some(Device::Printer(2)),
            b"NUL" => Some(Device::Null),
            b"CLOCK$" => Some(Device::Clock),
            _ => None,
        }
    }
}

/// An open device.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channel {
    pub device: Device,
    /// As IOCTL shows them.
    bits: u8,
}

impl Channel {
    pub fn new(device: Device) -> Channel {
        let kind = match device {
            Device::Console => 0x13,
            Device::Null => 0x04,
            Device::Clock => 0x08,
            Device::Serial(_) | Device::Printer(_) => 0,
        };
        let bits = IS_DEVICE | IS_FRESH | kind;
        Channel { device, bits }
    }

    pub fn raw(device: Device) -> Channel {
        let bits = Channel::new(device).bits | IS_RAW;
        Channel { device, bits }
    }

    fn is_raw(&self) -> bool {
        self.bits & IS_RAW != 0
    }
}

impl Dos<'_> {
    /// Cooked input ends with a line.
    pub(super) fn read_channel(&mut self, channel: &mut Channel, length: usize) -> Result<Vec<u8>> {
        if channel.bits & IS_FRESH == 0 || length == 0 {
            return Ok(Vec::new());
        }
        let mut bytes = Vec::new();
        match channel.device {
            Device::Null | Device::Printer(_) => channel.bits &= !IS_FRESH,
            Device::Console => bytes = self.read_keys(length, channel.is_raw())?,
            Device::Clock => bytes.extend(self.clock_record()?.iter().take(length)),
            Device::Serial(port) => {
                let ends = |byte: &u8| !channel.is_raw() && [b'\r', CTRL_Z].contains(byte);
                while bytes.len() < length && !bytes.last().is_some_and(ends) {
                    bytes.push(self.read_serial(port)?);
                }
            }
        }
        Ok(bytes)
    }

    /// A line that begins with Ctrl-Z is the end of the file.
    fn read_keys(&mut self, length: usize, is_raw: bool) -> Result<Vec<u8>> {
        if is_raw && self.options.input.is_none() {
            return (0..length).map(|_| self.read_console()).collect();
        }
        if self.files.unread.is_empty() {
            self.files.unread = self.read_console_line()?;
            if self.files.unread.first() == Some(&CTRL_Z) {
                self.files.unread.clear();
            }
        }
        let unread = &mut self.files.unread;
        Ok(unread.drain(..length.min(unread.len())).collect())
    }

    pub(crate) fn handle_is_ready(&mut self, handle: u16) -> Result<bool> {
        match self.device_of(handle)? {
            None => Ok(self.peek_file(handle)?.is_some()),
            Some(device) => self.device_is_ready(device),
        }
    }

    pub(super) fn device_is_ready(&mut self, device: Device) -> Result<bool> {
        match device {
            Device::Console => self.console_is_ready(),
            Device::Serial(port) => self.serial_is_ready(port),
            _ => Ok(true),
        }
    }

    /// For records, which take as many lines as fill them.
    pub(super) fn read_channel_fully(
        &mut self,
        channel: &mut Channel,
        length: usize,
    ) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < length && !bytes.contains(&CTRL_Z) {
            match self.read_channel(channel, length - bytes.len())? {
                more if more.is_empty() => break,
                more => bytes.extend(more),
            }
        }
        Ok(bytes)
    }

    /// Cooked output stops at Ctrl-Z.
    pub(super) fn write_channel(&mut self, channel: &Channel, bytes: &[u8]) -> Result<usize> {
        let end = bytes.iter().position(|&byte| byte == CTRL_Z);
        let text = &bytes[..end.filter(|_| !channel.is_raw()).unwrap_or(bytes.len())];
        match channel.device {
            Device::Null => return Ok(bytes.len()),
            Device::Console if channel.is_raw() => self.write_console(text)?,
            Device::Console => self.write_cooked(text)?,
            Device::Serial(port) => self.write_serial(port, text)?,
            Device::Printer(port) => self.write_printer(port, text)?,
            Device::Clock => {
                if let Some(record) = text.first_chunk::<CLOCK_BYTES>() {
                    self.set_clock_record(*record)?;
                }
            }
        }
        Ok(text.len())
    }

    /// Function 44h.
    pub(super) fn control(&mut self, registers: &mut Registers) -> Result<()> {
        let Registers { ax, bx, dx, .. } = *registers;
        match ax as u8 {
            4 | 5 if self.numbered_drive(bx as u8).is_none() => {
                return Err(Error::ACCESS_DENIED.into());
            }
            4 | 5 | 8.. => return Err(Error::INVALID_FUNCTION.into()),
            _ => {}
        }
        registers.ax = match (ax as u8, &mut self.opened(bx)?.stream) {
            (0, stream) => {
                registers.dx = match stream {
                    Stream::Device(channel) => CHARACTER_DEVICE | u16::from(channel.bits),
                    Stream::File(file) if file.is_changed => file.path.drive.into(),
                    Stream::File(file) => (file.path.drive | IS_FRESH).into(),
                    Stream::Pipe(_) => 0,
                };
                registers.dx
            }
            (1, _) if dx > 0xFF => return Err(Error::INVALID_DATA.into()),
            (1, Stream::Device(channel)) => {
                channel.bits = dx as u8 | IS_DEVICE;
                ax
            }
            (6, Stream::File(_) | Stream::Pipe(_)) => match self.peek_file(bx)? {
                Some(byte) => u16::from_be_bytes([byte, 0xFF]),
                None => u16::from_be_bytes([CTRL_Z, 0]),
            },
            (6, _) => 0xFF * u16::from(self.handle_is_ready(bx)?),
            (7, _) => 0xFF,
            _ => return Err(Error::INVALID_FUNCTION.into()),
        };
        Ok(())
    }
}
