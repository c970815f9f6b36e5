//! The cordless keyboard's serial line, and the latch through which it raises NMI.
//!
//! A scan code is a start bit, eight bits from the lowest and odd parity. Each cell carries the
//! bit and then its complement. Any rise of the line sets the latch; a read of port A0h clears it.

use std::collections::VecDeque;

use crate::describe::{high_low, on_off};
use crate::time::{NEVER, Ticks, microseconds};

const HALF_CELL: Ticks = microseconds(220);
const DATA_CELLS: u64 = 10;
const STOP_CELLS: u64 = 11;
const FRAME: Ticks = 2 * (DATA_CELLS + STOP_CELLS) * HALF_CELL;
/// The scan codes that the keyboard's own processor can hold.
const BUFFER: usize = 16;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Keyboard {
    /// The line's level in each half cell of the frame being sent, the first in bit 0.
    waveform: u32,
    frame_end: Ticks,
    waiting: VecDeque<u8>,
    now: Ticks,
    /// The receiver sees its own test diode.
    has_test_carrier: bool,
    is_latched: bool,
    nmi_enabled: bool,
    nmi_has_risen: bool,
}

impl Keyboard {
    /// Every other method acts at the time last given here.
    pub fn catch_up(&mut self, now: Ticks) {
        while self.next_rise() <= now {
            self.now = self.next_rise();
            if self.now >= self.frame_end {
                self.start_frame();
            }
            self.set_nmi_inputs(true, self.nmi_enabled);
        }
        self.now = self.now.max(now);
    }

    fn start_frame(&mut self) {
        let Some(code) = self.waiting.pop_front() else {
            return;
        };
        let parity = !code.count_ones() & 1;
        let bits = 1 | u32::from(code) << 1 | parity << 9;
        self.waveform = (0..DATA_CELLS)
            .map(|cell| (if bits >> cell & 1 == 1 { 0b01 } else { 0b10 }) << (2 * cell))
            .sum();
        self.frame_end = self.now + FRAME;
    }

    /// The half cell of the frame that the line is in.
    fn half_cell(&self) -> Option<u64> {
        (self.now < self.frame_end).then(|| (self.now + FRAME - self.frame_end) / HALF_CELL)
    }

    pub fn next_rise(&self) -> Ticks {
        if let Some(half_cell) = self.half_cell() {
            let rises = u64::from(self.waveform & !(self.waveform << 1)) >> (half_cell + 1);
            if rises != 0 {
                let half_cell = half_cell + 1 + u64::from(rises.trailing_zeros());
                return self.frame_end - FRAME + half_cell * HALF_CELL;
            }
        }
        if self.waiting.is_empty() {
            NEVER
        } else {
            self.frame_end.max(self.now)
        }
    }

    /// Sends a scan code after those before it. It is lost if the keyboard's buffer is full.
    pub fn send(&mut self, code: u8) {
        if self.waiting.len() < BUFFER {
            self.waiting.push_back(code);
        }
    }

    pub fn describe(&self) -> String {
        format!(
            "NMI {}, latch {}, line {}, {} codes waiting",
            on_off(self.nmi_enabled),
            high_low(self.is_latched),
            high_low(self.line()),
            self.waiting.len()
        )
    }

    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && self.now >= self.frame_end
    }

    pub fn line(&self) -> bool {
        let is_sending_one = |half_cell| u64::from(self.waveform) >> half_cell & 1 == 1;
        self.has_test_carrier || self.half_cell().is_some_and(is_sending_one)
    }

    pub fn set_test_carrier(&mut self, is_on: bool) {
        if is_on && !self.line() {
            self.set_nmi_inputs(true, self.nmi_enabled);
        }
        self.has_test_carrier = is_on;
    }

    pub fn is_latched(&self) -> bool {
        self.is_latched
    }

    /// Whether a start bit now would interrupt the processor.
    pub fn is_armed(&self) -> bool {
        self.nmi_enabled && !self.is_latched
    }

    pub fn clear_latch(&mut self) {
        self.is_latched = false;
    }

    pub fn enable_nmi(&mut self, is_enabled: bool) {
        self.set_nmi_inputs(self.is_latched, is_enabled);
    }

    fn set_nmi_inputs(&mut self, is_latched: bool, is_enabled: bool) {
        self.nmi_has_risen |= is_latched && is_enabled && !(self.is_latched && self.nmi_enabled);
        (self.is_latched, self.nmi_enabled) = (is_latched, is_enabled);
    }

    /// Whether NMI has risen since the last call.
    pub fn take_nmi(&mut self) -> bool {
        std::mem::take(&mut self.nmi_has_risen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_is_biphase_with_odd_parity_and_eleven_stop_cells() {
        let mut keyboard = Keyboard::default();
        keyboard.send(0x1E);
        keyboard.send(0x9E);
        keyboard.catch_up(0);
        let sample = |half_cell| {
            keyboard.catch_up(half_cell * HALF_CELL + HALF_CELL / 2);
            if keyboard.line() { '1' } else { '0' }
        };
        let line: String = (0..44).map(sample).collect();
        let frame = ["10", "01", "10", "10", "10", "10", "01", "01", "01", "10"].concat();
        assert_eq!(line, frame + &"00".repeat(11) + "10");
    }

    #[test]
    fn a_key_latched_while_masked_interrupts_when_unmasked() {
        let mut keyboard = Keyboard::default();
        keyboard.send(0x1E);
        keyboard.catch_up(FRAME);
        assert!(keyboard.is_latched() && !keyboard.take_nmi());
        keyboard.enable_nmi(true);
        assert!(keyboard.take_nmi());
        keyboard.enable_nmi(true);
        assert!(!keyboard.take_nmi());
    }
}
