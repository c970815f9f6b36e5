//! Keys that stay down, and the repeating of the last one.

use pcjr_machine::{SECOND, Ticks};

use crate::scan_code::UP;

/// Long enough for a game that looks at the keys once a timer tick.
pub(crate) const SHORTEST_STROKE: Ticks = SECOND / 15;
const REPEAT_DELAY: Ticks = SECOND / 2;
const REPEAT_PERIOD: Ticks = SECOND / 10;

#[derive(Debug, Default)]
pub(crate) struct HeldKeys {
    down: Vec<u8>,
    /// The key that repeats, and when it next does.
    repeat: Option<(u8, Ticks)>,
}

impl HeldKeys {
    /// Notes a scan code that the keyboard has sent. Every key repeats, until another goes down.
    pub fn note(&mut self, code: u8, now: Ticks) {
        self.down.retain(|&key| key != code & !UP);
        if code & UP == 0 {
            self.down.push(code);
            self.repeat = Some((code, now + REPEAT_DELAY));
        } else {
            self.repeat.take_if(|(key, _)| *key == code & !UP);
        }
    }

    /// A key that is only being struck must not repeat, however long its release is held up.
    pub fn stop_repeating(&mut self) {
        self.repeat = None;
    }

    pub fn releases(&self) -> Vec<u8> {
        self.down.iter().rev().map(|key| key | UP).collect()
    }

    /// The key whose repeat is due.
    pub fn due(&self, now: Ticks) -> Option<u8> {
        (self.repeat).and_then(|(key, due)| (now >= due).then_some(key))
    }

    /// Repeats that were missed are not made up.
    pub fn note_repeat(&mut self, now: Ticks) {
        if let Some((_, due)) = &mut self.repeat {
            *due += ((now - *due) / REPEAT_PERIOD + 1) * REPEAT_PERIOD;
        }
    }
}
