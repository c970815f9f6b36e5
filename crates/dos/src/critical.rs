//! Critical errors: a device has failed, and the user or the program must say what to do.

use pcjr_machine::guest::Registers;

use crate::console::Via;
use crate::error::{Failure, Result};
use crate::gates::CRITICAL_ERROR;
use crate::kernel::{Dos, layout};
use crate::registers::{Halves, pair};

const WRITING: u8 = 0x01;
const DATA_AREA: u8 = 0x06;
const NOT_A_DISK: u8 = 0x80;
/// Where DOS 2 has its first device header, in the list of lists.
const FIRST_DEVICE: u16 = 0x17;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub code: u8,
    pub is_write: bool,
    /// 0 is A:; `None` is a character device.
    pub drive: Option<u8>,
}

impl Fault {
    pub const WRITE_PROTECTED: u8 = 0;
    pub const NOT_READY: u8 = 2;
    pub const DATA: u8 = 4;
    pub const NOT_DOS: u8 = 7;
    pub const NO_SECTOR: u8 = 8;
    pub const WRITE: u8 = 10;
    pub const READ: u8 = 11;

    pub fn device(code: u8, is_write: bool) -> Fault {
        Fault {
            code,
            is_write,
            drive: None,
        }
    }

    /// The registers that INT 24h gets.
    pub fn describe(self, registers: Registers) -> Registers {
        let place = self.drive.map_or(NOT_A_DISK, |_| DATA_AREA);
        Registers {
            ax: pair(place | u8::from(self.is_write), self.drive.unwrap_or(0)),
            di: self.code.into(),
            bp: layout::SEGMENT,
            si: layout::LISTS.offset + FIRST_DEVICE,
            ..registers
        }
    }
}

impl From<Registers> for Fault {
    fn from(registers: Registers) -> Fault {
        Fault {
            code: registers.di.low(),
            is_write: registers.ax.high() & WRITING != 0,
            drive: (registers.ax.high() & NOT_A_DISK == 0).then_some(registers.ax.low()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Response {
    Ignore = 0,
    Retry = 1,
    Abort = 2,
}

impl From<u8> for Response {
    fn from(al: u8) -> Response {
        match al {
            1 => Response::Retry,
            2 => Response::Abort,
            _ => Response::Ignore,
        }
    }
}

impl Dos<'_> {
    /// Gives Ignore or Retry; Abort is a failure.
    pub fn critical_error(&mut self, fault: Fault) -> Result<Response> {
        if self.entries.ignores_faults {
            return Ok(Response::Ignore);
        }
        let is_hooked = self.vector(CRITICAL_ERROR) != self.guest.gate(CRITICAL_ERROR);
        if is_hooked && self.entries.is_in_call() {
            return Err(Failure::Critical(fault));
        }
        match self.ask_about(fault)? {
            Response::Abort => Err(Failure::Abort),
            response => Ok(response),
        }
    }

    pub fn ask_about(&mut self, fault: Fault) -> Result<Response> {
        let cause = match fault.code {
            Fault::WRITE_PROTECTED => "Write protect",
            Fault::NOT_READY => "Not ready",
            Fault::DATA => "Data",
            Fault::NOT_DOS => "Non-DOS disk",
            Fault::NO_SECTOR => "Sector not found",
            Fault::WRITE => "Write fault",
            Fault::READ => "Read fault",
            _ => "Disk",
        };
        let action = if fault.is_write { "writing" } else { "reading" };
        let place = fault.drive.map_or("a device".into(), |drive| {
            format!("drive {}", char::from(b'A' + drive % 26))
        });
        let message = format!("\r\n{cause} error {action} {place}\r\n");
        self.echo(Via::Console, message.as_bytes())?;
        if self.options.input.is_some() {
            // That input is the program's, and nobody is there to answer.
            return Ok(Response::Abort);
        }
        loop {
            self.echo(Via::Console, b"Abort, Retry, Ignore? ")?;
            let key = self.read_cooked(Via::Console)?;
            self.echo(Via::Console, &[key, b'\r', b'\n'])?;
            if let Some(place) = b"IRA"
                .iter()
                .position(|&letter| letter == key.to_ascii_uppercase())
            {
                return Ok(Response::from(place as u8));
            }
        }
    }
}
