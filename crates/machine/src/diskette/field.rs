//! The bytes of one ID or data field, passing between processor and diskette at the diskette's pace.

use super::drive::{BYTE, byte_times};
use crate::time::{Ticks, microseconds};

/// How soon each byte must be served: the datasheet's 13 and 15 us for MFM, doubled.
const READ_LIMIT: Ticks = microseconds(26);
const WRITE_LIMIT: Ticks = microseconds(30);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Field {
    /// The bytes to hand out, or those received so far.
    bytes: Vec<u8>,
    to_processor: bool,
    moved: usize,
    count: usize,
    first_request: Ticks,
    end: Ticks,
    requesting: bool,
    overrun: bool,
}

impl Field {
    /// A field that passes the head from `start` to `end`. Each byte is offered once it is whole.
    pub fn reading(bytes: Vec<u8>, start: Ticks, end: Ticks) -> Self {
        let count = bytes.len();
        Self {
            bytes,
            to_processor: true,
            first_request: start + BYTE,
            ..Self::writing(count, start, end)
        }
    }

    /// The same for `count` bytes from the processor. Each is asked for one byte ahead of its place.
    pub fn writing(count: usize, start: Ticks, end: Ticks) -> Self {
        Self {
            bytes: Vec::new(),
            to_processor: false,
            moved: 0,
            count,
            first_request: start - BYTE,
            end,
            requesting: false,
            overrun: false,
        }
    }

    pub fn is_requesting(&self) -> bool {
        self.requesting
    }

    pub fn is_overrun(&self) -> bool {
        self.overrun
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// When a byte is next requested or missed, or else the field ends.
    pub fn due(&self) -> Ticks {
        let request = self.first_request + byte_times(self.moved);
        match (self.requesting, self.to_processor) {
            (true, true) => request + READ_LIMIT,
            (true, false) => request + WRITE_LIMIT,
            _ if self.has_stopped() => self.end,
            _ => request,
        }
    }

    /// Whether all that is left is to wait for the end.
    pub fn has_stopped(&self) -> bool {
        self.overrun || self.moved == self.count
    }

    /// Raises the request for a byte, or gives up on it.
    pub fn run_event(&mut self) {
        self.overrun = self.requesting;
        self.requesting = !self.requesting;
    }

    pub fn take_byte(&mut self) -> Option<u8> {
        self.serve(true).then(|| self.bytes[self.moved - 1])
    }

    pub fn give_byte(&mut self, value: u8) {
        if self.serve(false) {
            self.bytes.push(value);
        }
    }

    fn serve(&mut self, to_processor: bool) -> bool {
        let wanted = self.requesting && self.to_processor == to_processor;
        if wanted {
            self.requesting = false;
            self.moved += 1;
        }
        wanted
    }
}
