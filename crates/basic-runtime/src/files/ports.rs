//! The printer and the serial ports.
//!
//! Open ports are emptied into their buffers whenever time passes, in place of by an interrupt.

use std::collections::VecDeque;

use pcjr_machine::{SECOND, Ticks};

use super::channel::ENDLESS;
use crate::basic::Basic;
use crate::bios;
use crate::cost::microseconds;
use crate::error::{Error, Result};

const RATES: [&str; 8] = ["110", "150", "300", "600", "1200", "2400", "4800", "9600"];
const LINE_CONTROL: u16 = 3;
const MODEM_CONTROL: u16 = 4;
const LINE_STATUS: u16 = 5;
const DATA_READY: u8 = 0x01;
const TRANSMITTER_EMPTY: u8 = 0x40;
/// The line control bits for N, O, E, M and S.
const PARITIES: [usize; 5] = [0x00, 0x08, 0x18, 0x28, 0x38];
/// Shorter than a character at the highest rate.
const POLL_TIME: Ticks = microseconds(500);
/// Longer than two characters at the lowest.
const DRAIN_TIME: Ticks = SECOND / 4;
pub(super) const RECEIVE_BUFFER: usize = 256;

// The bits of INT 14h's status.
const CLEAR_TO_SEND: u16 = 0x0010;
const DATA_SET_READY: u16 = 0x0020;
const CARRIER: u16 = 0x0080;
const CAN_SEND: u16 = 0x2000;

/// What has come to an open port.
pub(super) struct Receiver {
    port: u16,
    bytes: VecDeque<u8>,
}

impl Basic<'_> {
    /// The address of COM1 (0) or COM2 (1), or 0.
    pub(super) fn serial_port(&self, index: usize) -> u16 {
        self.guest_ref()
            .word(bios::SERIAL_PORTS.plus(2 * index as i16))
    }

    /// When [`Basic::receive_serial`] must next be called.
    pub fn next_serial_poll(&self) -> Ticks {
        let is_open = self.files.receivers.iter().any(Option::is_some);
        if is_open {
            self.now() + POLL_TIME
        } else {
            Ticks::MAX
        }
    }

    /// A full buffer leaves the character in the port, where the far end waits for it to be read.
    pub fn receive_serial(&mut self) {
        for Receiver { port, bytes } in self.files.receivers.iter_mut().flatten() {
            let guest = self.host.guest();
            if bytes.len() < RECEIVE_BUFFER
                && guest.input(port.wrapping_add(LINE_STATUS)) & DATA_READY != 0
            {
                bytes.push_back(guest.input(*port));
            }
        }
    }

    /// Whether a character waits in the buffer or, if the port is not open, in the port.
    pub fn serial_has_data(&mut self, index: usize) -> bool {
        match (&self.files.receivers[index], self.serial_port(index)) {
            (Some(receiver), _) => !receiver.bytes.is_empty(),
            (None, 0) => false,
            (None, port) => self.guest().input(port.wrapping_add(LINE_STATUS)) & DATA_READY != 0,
        }
    }

    /// A line ends as soon as it is full. Control codes take no room.
    pub(super) fn write_printer(
        &mut self,
        text: &[u8],
        width: u8,
        feeds_lines: bool,
    ) -> Result<()> {
        let (mut bytes, column) = (Vec::new(), &mut self.files.printer.column);
        for &byte in text {
            bytes.push(byte);
            *column = column.wrapping_add((byte >= b' ').into());
            let is_full = byte >= b' ' && width != ENDLESS && *column >= width;
            if is_full || byte == b'\r' {
                bytes.extend(is_full.then_some(b'\r'));
                bytes.extend(feeds_lines.then_some(b'\n'));
                *column = 0;
            }
        }
        for byte in bytes {
            let [_, status] = self.bios(0x17, byte.into(), |_| {})?.ax.to_le_bytes();
            let faults = [
                (0x20, Error::OUT_OF_PAPER),
                (0x01, Error::DEVICE_TIMEOUT),
                (0x08, Error::DEVICE_FAULT),
            ];
            if let Some((_, error)) = faults.into_iter().find(|(bit, _)| status & bit != 0) {
                return Err(error.into());
            }
        }
        Ok(())
    }
}

/// INT 14h sets it up and reports on it. Its own transfers insist on signals
/// that OPEN's options can waive, so the bytes go through the port.
pub struct Serial {
    pub index: usize,
    port: u16,
    /// Each signal that must be on, and how many milliseconds to wait for it; 0 waives it.
    signals: [(u16, u16); 3],
    pub feeds_lines: bool,
}

impl Serial {
    /// The options are `speed,parity,data,stop` and then any of RS, CSn, DSn, CDn, LF and PE.
    pub fn open(basic: &mut Basic, index: usize, options: &[u8]) -> Result<Serial> {
        let mut serial = Serial {
            index,
            port: basic.serial_port(index),
            signals: [(CLEAR_TO_SEND, 1000), (DATA_SET_READY, 1000), (CARRIER, 0)],
            feeds_lines: false,
        };
        if serial.port == 0 {
            return Err(Error::DEVICE_UNAVAILABLE.into());
        }
        let options = String::from_utf8_lossy(options);
        let (rate, format, control) = serial.configure(&options).ok_or(Error::BAD_FILE_NAME)?;
        serial.call(basic, rate << 5 | u16::from(format & 0x1F))?;
        let (port, bytes) = (serial.port, VecDeque::new());
        // INT 14h has no mark or space parity.
        basic
            .guest()
            .output(port.wrapping_add(LINE_CONTROL), format);
        basic
            .guest()
            .output(port.wrapping_add(MODEM_CONTROL), control);
        basic.files.receivers[index] = Some(Receiver { port, bytes });
        let ready = serial.wait_for_signals(basic);
        ready
            .inspect_err(|_| serial.hang_up(basic))
            .map(|()| serial)
    }

    /// Gives the rate's number for INT 14h, and the line and modem control bits.
    fn configure(&mut self, options: &str) -> Option<(u16, u8, u8)> {
        let mut options = options.split(',').map(str::trim).peekable();
        let mut choose = |choices: &[&str], usual: usize| {
            let is_positional = |option: &&str| option.len() < 2 || option.parse::<u16>().is_ok();
            match options.next_if(is_positional) {
                None | Some("") => Some(usual),
                Some(option) => choices.iter().position(|&choice| choice == option),
            }
        };
        let rate = choose(&RATES, 2)?;
        let parity = PARITIES[choose(&["N", "O", "E", "M", "S"], 2)?];
        let length = choose(&["5", "6", "7", "8"], 2)?;
        let stop = choose(&["1", "2"], (rate == 0).into())?;
        let mut control = 0b11;
        for option in options.filter(|option| !option.is_empty()) {
            match option.split_at_checked(2)? {
                ("RS", "") => (control, self.signals[0].1) = (0b01, 0),
                ("LF", "") => self.feeds_lines = true,
                ("PE", "") | ("AS", "C") | ("BI", "N") => {}
                (signal, time) => {
                    let index = ["CS", "DS", "CD"].iter().position(|&name| name == signal)?;
                    self.signals[index].1 = format!("0{}", time.trim()).parse().ok()?;
                }
            }
        }
        Some((rate as u16, (parity | stop << 2 | length) as u8, control))
    }

    fn call(&self, basic: &mut Basic, ax: u16) -> Result<u16> {
        Ok(basic
            .bios(0x14, ax, |registers| registers.dx = self.index as u16)?
            .ax)
    }

    fn wait_for(&self, basic: &mut Basic, bit: u16, milliseconds: u16) -> Result<()> {
        let end = basic.now() + u64::from(milliseconds) * SECOND / 1000;
        while milliseconds > 0 && self.call(basic, 0x0300)? & bit == 0 {
            if basic.now() >= end {
                return Err(Error::DEVICE_TIMEOUT.into());
            }
            Serial::pause(basic)?;
        }
        Ok(())
    }

    fn pause(basic: &mut Basic) -> Result<()> {
        basic.spend(POLL_TIME)?;
        basic.check_break()
    }

    fn wait_for_signals(&self, basic: &mut Basic) -> Result<()> {
        let mut signals = self.signals.into_iter();
        signals.try_for_each(|(bit, time)| self.wait_for(basic, bit, time))
    }

    pub fn send(&self, basic: &mut Basic, bytes: &[u8]) -> Result<()> {
        for &byte in bytes {
            self.wait_for_signals(basic)?;
            self.wait_for(basic, CAN_SEND, 1000)?;
            basic.guest().output(self.port, byte);
        }
        Ok(())
    }

    pub fn waiting(&self, basic: &Basic) -> usize {
        (basic.files.receivers[self.index].as_ref()).map_or(0, |receiver| receiver.bytes.len())
    }

    pub fn wait_for_byte(&self, basic: &mut Basic) -> Result<u8> {
        loop {
            let receiver = basic.files.receivers[self.index].as_mut();
            if let Some(byte) = receiver.and_then(|receiver| receiver.bytes.pop_front()) {
                return Ok(byte);
            }
            Serial::pause(basic)?;
        }
    }

    /// The modem would not take the last characters with DTR off.
    pub fn close(&self, basic: &mut Basic) -> Result<()> {
        basic.files.receivers[self.index] = None;
        let (status, end) = (
            self.port.wrapping_add(LINE_STATUS),
            basic.now() + DRAIN_TIME,
        );
        while basic.guest().input(status) & TRANSMITTER_EMPTY == 0 && basic.now() < end {
            basic.spend(POLL_TIME)?;
        }
        self.hang_up(basic);
        Ok(())
    }

    fn hang_up(&self, basic: &mut Basic) {
        basic.files.receivers[self.index] = None;
        (basic.guest()).output(self.port.wrapping_add(MODEM_CONTROL), 0);
    }
}
