//! The games interface at port 201h, with both joysticks plugged in and at rest.
//!
//! A write fires four one-shots, each of which lasts 24.2 us and 11 ns for each ohm of its axis.

use crate::time::{SECOND, Ticks};

const CENTRE_OHMS: u64 = 50_000;
const BUTTONS_UP: u8 = 0xF0;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Joysticks {
    pulse_end: Ticks,
}

impl Joysticks {
    pub fn fire(&mut self, now: Ticks) {
        if now >= self.pulse_end {
            self.pulse_end = now + (24_200 + 11 * CENTRE_OHMS) * SECOND / 1_000_000_000;
        }
    }

    pub fn read(&self, now: Ticks) -> u8 {
        BUTTONS_UP | if now < self.pulse_end { 0x0F } else { 0 }
    }
}
