//! What the bytes of a uPD765 command mean.

use super::transfer::Operation;
use crate::time::{Ticks, milliseconds};

pub(super) const LONGEST_COMMAND: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Specify,
    SenseDrive,
    SenseInterrupt,
    Recalibrate,
    Seek,
    Transfer(Operation),
    Invalid,
}

impl Command {
    /// The command that a first byte starts, and its length.
    pub fn decode(first: u8) -> (Self, usize) {
        let scan = |low, high| Self::Transfer(Operation::Scan { low, high });
        match first & 0x1F {
            0x02 => (Self::Transfer(Operation::ReadTrack), 9),
            0x03 => (Self::Specify, 3),
            0x04 => (Self::SenseDrive, 2),
            0x05 => (Self::Transfer(Operation::Write { deleted: false }), 9),
            0x06 => (Self::Transfer(Operation::Read { deleted: false }), 9),
            0x07 => (Self::Recalibrate, 2),
            0x08 => (Self::SenseInterrupt, 1),
            0x09 => (Self::Transfer(Operation::Write { deleted: true }), 9),
            0x0A => (Self::Transfer(Operation::ReadId), 2),
            0x0C => (Self::Transfer(Operation::Read { deleted: true }), 9),
            0x0D => (Self::Transfer(Operation::Format), 6),
            0x0F => (Self::Seek, 3),
            0x11 => (scan(false, false), 9),
            0x19 => (scan(true, false), 9),
            0x1D => (scan(false, true), 9),
            _ => (Self::Invalid, 1),
        }
    }
}

/// The two parameter bytes of Specify, which outlast a reset. A field of 0 is the longest time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Specification(pub [u8; 2]);

impl Specification {
    pub fn step_time(self) -> Ticks {
        milliseconds(2 * (16 - u64::from(self.0[0] >> 4)))
    }

    pub fn head_unload_time(self) -> Ticks {
        milliseconds(32 * (u64::from(self.0[0].wrapping_sub(1) & 0x0F) + 1))
    }

    pub fn head_load_time(self) -> Ticks {
        milliseconds(4 * (u64::from(self.0[1].wrapping_sub(2) >> 1) + 1))
    }

    pub fn uses_dma(self) -> bool {
        self.0[1] & 1 == 0
    }
}
