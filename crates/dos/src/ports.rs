//! The serial ports and the printer, through the BIOS.

use pcjr_machine::Address;

use crate::console::CTRL_Z;
use crate::critical::{Fault, Response};
use crate::error::Result;
use crate::kernel::Dos;
use crate::registers::{Halves, pair};

const SERIAL_PORTS: Address = Address::new(0x40, 0);
const MODEM: u16 = 0x3F8;
const LINE_CONTROL: u16 = 3;
const MODEM_STATUS: u16 = 6;
const DIVISOR_ACCESS: u8 = 0x80;
const DATA_SET_READY: u8 = 0x20;
/// The divisor and line control for 2400,N,8,1 as in PC DOS, and for the 300,E,7,1 that the modem starts with.
const USUAL_FORMAT: (u16, u8) = (47, 0x03);
const MODEM_FORMAT: (u16, u8) = (373, 0x1A);

// INT 14h's functions, and bits of what it gives in AH.
const SEND: u8 = 1;
const RECEIVE: u8 = 2;
const STATUS: u8 = 3;
const DATA_READY: u8 = 0x01;
const TIMED_OUT: u8 = 0x80;
/// From INT 17h: out of paper, an error, or a time-out.
const PRINTER_FAULTS: u8 = 0x29;

impl Dos<'_> {
    fn serial_base(&self, port: u16) -> u16 {
        self.guest.word(SERIAL_PORTS.plus(2 * port as i16))
    }

    /// Sets up each port that has something on it, unless the BIOS has, for a printer.
    /// INT 14h would read the line status, which asks the far end to start sending.
    pub fn start_serial_ports(&mut self) {
        for base in [0, 1].map(|port| self.serial_base(port)) {
            let register = |offset| base.wrapping_add(offset);
            if base == 0
                || self.guest.input(register(MODEM_STATUS)) & DATA_SET_READY == 0
                || self.guest.input(register(LINE_CONTROL)) != 0
            {
                continue;
            }
            let (divisor, format) = if base == MODEM {
                MODEM_FORMAT
            } else {
                USUAL_FORMAT
            };
            for (offset, value) in [
                (LINE_CONTROL, DIVISOR_ACCESS),
                (0, divisor.low()),
                (1, divisor.high()),
                (LINE_CONTROL, format),
            ] {
                self.guest.output(register(offset), value);
            }
        }
    }

    pub fn try_printer(&mut self, port: u16, byte: u8) -> Result<bool> {
        // With no printer the BIOS leaves AX as it is, so the byte goes nowhere.
        let status = self.bios(0x17, byte.into(), |registers| registers.dx = port)?;
        Ok(status.ax.high() & PRINTER_FAULTS == 0)
    }

    pub fn write_printer(&mut self, port: u16, bytes: &[u8]) -> Result<()> {
        let name = if port == 0 {
            "PRN".into()
        } else {
            format!("LPT{}", port + 1)
        };
        let fault = Fault::on_device(&name, Fault::WRITE);
        for &byte in bytes {
            while !self.try_printer(port, byte)? {
                if self.critical_error(fault)? == Response::Ignore {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// `None` if it failed, and that was to be ignored.
    fn use_serial(&mut self, port: u16, ax: u16, code: u8) -> Result<Option<u8>> {
        loop {
            let status = self.bios(0x14, ax, |registers| registers.dx = port)?.ax;
            if status.high() & TIMED_OUT == 0 {
                return Ok(Some(status.low()));
            }
            let fault = Fault::on_device(&format!("COM{}", port + 1), code);
            if self.critical_error(fault)? == Response::Ignore {
                return Ok(None);
            }
        }
    }

    pub fn write_serial(&mut self, port: u16, bytes: &[u8]) -> Result<()> {
        for &byte in bytes {
            if self
                .use_serial(port, pair(SEND, byte), Fault::WRITE)?
                .is_none()
            {
                break;
            }
        }
        Ok(())
    }

    pub fn serial_is_ready(&mut self, port: u16) -> Result<bool> {
        let status = self.bios(0x14, pair(STATUS, 0), |registers| registers.dx = port)?;
        Ok(status.ax.high() & DATA_READY != 0)
    }

    pub fn read_serial(&mut self, port: u16) -> Result<u8> {
        if self.serial_base(port) == 0 {
            return Ok(CTRL_Z);
        }
        Ok(self
            .use_serial(port, pair(RECEIVE, 0), Fault::READ)?
            .unwrap_or(CTRL_Z))
    }
}
