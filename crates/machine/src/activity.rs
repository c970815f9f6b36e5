//! What the guest has lately asked of its BIOS. The guest cannot tell that this is noted.

use crate::time::Ticks;

/// Signs of what the guest is doing, for pacing input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activity {
    /// Start-up has reached the bootstrap.
    pub has_booted: bool,
    /// Its latest BIOS call waits for a key, or it has done nothing of late but look for one.
    pub is_asking_for_key: bool,
    /// When it last called the keyboard service.
    pub last_keyboard_call: Option<Ticks>,
    /// When it last touched the diskette adapter.
    pub last_diskette_access: Ticks,
    keyboard_polls: u8,
}

/// More polls than a check for Ctrl-C or a flush of the queue makes in a row.
const IDLE_POLLS: u8 = 16;

impl Activity {
    pub(crate) fn note_interrupt(&mut self, vector: u8, ax: u16, now: Ticks) {
        match (vector, ax >> 8) {
            (0x16, function @ (0 | 1)) => {
                self.last_keyboard_call = Some(now);
                self.keyboard_polls = self.keyboard_polls.saturating_add(1);
                self.is_asking_for_key = function == 0 || self.keyboard_polls >= IDLE_POLLS;
            }
            // Work, or the arrival of a key.
            (0x09 | 0x10 | 0x13..=0x15 | 0x17, _) => {
                self.keyboard_polls = 0;
                self.is_asking_for_key = false;
            }
            (0x18 | 0x19, _) => self.has_booted = true,
            _ => {}
        }
    }
}
