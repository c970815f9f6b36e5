//! Critical errors: a device has failed, and the user or the program must say what to do.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use crate::console::Via;
use crate::error::{Failure, Result};
use crate::gates::CRITICAL_ERROR;
use crate::kernel::Dos;
use crate::registers::{Halves, pair};
use crate::tables::{DRIVES, HEADER_NAME, header_of};

const WRITING: u8 = 0x01;
const DATA_AREA: u8 = 0x06;
const NOT_A_DISK: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub code: u8,
    pub is_write: bool,
    /// 0 is A:; `None` is a character device.
    pub drive: Option<u8>,
    /// The header of its driver.
    pub device: Address,
}

impl Fault {
    pub const WRITE_PROTECTED: u8 = 0;
    pub const NOT_READY: u8 = 2;
    pub const DATA: u8 = 4;
    pub const SEEK: u8 = 6;
    pub const NOT_DOS: u8 = 7;
    pub const NO_SECTOR: u8 = 8;
    pub const WRITE: u8 = 10;
    pub const READ: u8 = 11;

    pub fn on_device(name: &str, code: u8) -> Fault {
        Fault {
            code,
            is_write: code == Fault::WRITE,
            drive: None,
            device: header_of(name),
        }
    }

    pub fn on_drive(drive: u8, code: u8) -> Fault {
        Fault {
            code,
            is_write: matches!(code, Fault::WRITE_PROTECTED | Fault::WRITE),
            drive: Some(drive),
            device: header_of(DRIVES),
        }
    }

    /// The registers that INT 24h gets.
    pub fn describe(self, registers: Registers) -> Registers {
        let place = self.drive.map_or(NOT_A_DISK, |_| DATA_AREA);
        Registers {
            ax: pair(place | u8::from(self.is_write), self.drive.unwrap_or(0)),
            di: self.code.into(),
            bp: self.device.segment,
            si: self.device.offset,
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
            device: Address::new(registers.bp, registers.si),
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
        let is_hooked = !self.leads_to_gate(CRITICAL_ERROR);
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
            Fault::SEEK => "Seek",
            Fault::NOT_DOS => "Non-DOS disk",
            Fault::NO_SECTOR => "Sector not found",
            Fault::WRITE => "Write fault",
            Fault::READ => "Read fault",
            _ => "Disk",
        };
        let action = if fault.is_write { "writing" } else { "reading" };
        let place = match fault.drive {
            Some(drive) => [&b"drive "[..], &[b'A' + drive % 26]].concat(),
            None => [
                b"device ",
                self.guest
                    .read(fault.device.plus(HEADER_NAME), 8)
                    .trim_ascii(),
            ]
            .concat(),
        };
        let message = [
            format!("\r\n{cause} error {action} ").as_bytes(),
            &place,
            b"\r\n",
        ]
        .concat();
        self.echo(Via::Console, &message)?;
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
