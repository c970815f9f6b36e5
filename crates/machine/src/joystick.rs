//! The games interface at port 201h, with both joysticks plugged in.
//!
//! A write fires four one-shots, each of which lasts 24.2 us and 11 ns for each ohm of its axis.
//! One that is still running ignores the write.
//! Not modelled: a stick that moves during a pulse does not change that pulse.

use crate::time::{SECOND, Ticks};

/// An axis goes from 0 to 100 kilohms, left to right and top to bottom.
const OHMS_PER_STEP: u64 = 500;

/// How a joystick is held. The default is centred, with no button pressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stick {
    /// From -100 (left) to 100 (right); more counts as the end of travel.
    pub x: i8,
    /// From -100 (up) to 100 (down), likewise.
    pub y: i8,
    /// Whether buttons 1 and 2 are pressed.
    pub buttons: [bool; 2],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Joysticks {
    pub sticks: [Stick; 2],
    pulse_ends: [Ticks; 4],
}

fn pulse(position: i8) -> Ticks {
    let ohms = u64::from(position.clamp(-100, 100).abs_diff(-100)) * OHMS_PER_STEP;
    (24_200 + 11 * ohms) * SECOND / 1_000_000_000
}

impl Joysticks {
    pub fn fire(&mut self, now: Ticks) {
        let [a, b] = self.sticks;
        for (end, position) in self.pulse_ends.iter_mut().zip([a.x, a.y, b.x, b.y]) {
            if now >= *end {
                *end = now + pulse(position);
            }
        }
    }

    pub fn describe(&self, now: Ticks) -> String {
        let [a, b] = self
            .sticks
            .map(|Stick { x, y, .. }| format!("{x}% right, {y}% down"));
        format!("port {:02X}; A is {a}; B is {b}", self.read(now))
    }

    pub fn read(&self, now: Ticks) -> u8 {
        let axes = self.pulse_ends.map(|end| now < end);
        let buttons = self.sticks.iter().flat_map(|stick| stick.buttons);
        (axes
            .into_iter()
            .chain(buttons.map(|is_pressed| !is_pressed)))
        .rfold(0, |byte, pin| byte << 1 | u8::from(pin))
    }
}
