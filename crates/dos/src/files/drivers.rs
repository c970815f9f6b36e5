//! Requests that a program makes of a character device's driver itself, as a print spooler does.

use pcjr_machine::Address;

use super::Device;
use super::devices::Channel;
use crate::error::Result;
use crate::kernel::Dos;
use crate::tables::HEADER_NAME;

// Offsets in a request.
const COMMAND: i16 = 2;
const STATUS: i16 = 3;
const DATA: i16 = 14;
const COUNT: i16 = 18;

// Commands.
const READ: u8 = 4;
const INPUT_STATUS: u8 = 6;
const FLUSH_INPUT: u8 = 7;
const WRITE: u8 = 8;
const WRITE_AND_VERIFY: u8 = 9;
const OUTPUT_STATUS: u8 = 10;
const FLUSH_OUTPUT: u8 = 11;

// Statuses.
const DONE: u16 = 0x0100;
const BUSY: u16 = 0x0300;
const UNKNOWN_COMMAND: u16 = 0x8103;

impl Dos<'_> {
    pub(crate) fn driver_call(&mut self, header: Address, request: Address) -> Result<()> {
        let device = Device::named(&self.name_at(header.plus(HEADER_NAME)));
        let data = self.guest.pointer(request.plus(DATA));
        let count = usize::from(self.guest.word(request.plus(COUNT)));
        let status = match (device, self.guest.byte(request.plus(COMMAND))) {
            (Some(device), READ) => {
                let bytes = self.read_channel(&mut Channel::raw(device), count)?;
                self.guest.write(data, &bytes);
                self.guest.set_word(request.plus(COUNT), bytes.len() as u16);
                DONE
            }
            (Some(device), WRITE | WRITE_AND_VERIFY) => {
                self.write_channel(&Channel::raw(device), &self.guest.read(data, count))?;
                DONE
            }
            (Some(device), INPUT_STATUS) if !self.device_is_ready(device)? => BUSY,
            (Some(_), INPUT_STATUS | FLUSH_INPUT | OUTPUT_STATUS | FLUSH_OUTPUT) => DONE,
            _ => UNKNOWN_COMMAND,
        };
        self.guest.set_word(request.plus(STATUS), status);
        Ok(())
    }
}
