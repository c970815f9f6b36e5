//! How much RAM there is, and which of it programs get.

use std::ops::Range;

use pcjr_machine::Address;
use pcjr_machine::guest::Guest;

use crate::kernel::{Dos, layout};
use crate::memory::{FREE, SYSTEM};

/// What INT 12h gives.
const USABLE_KILOBYTES: Address = Address::new(0x40, 0x13);
const TRUE_KILOBYTES: Address = Address::new(0x40, 0x15);
const PARAGRAPHS_IN_KILOBYTE: u16 = 64;
const SHARED_KILOBYTES: u16 = 128;
/// Below the display's usual page.
const MOST_USABLE_KILOBYTES: u16 = 112;
/// The last two pages of shared RAM, which the 32K modes show.
const VIDEO: Range<u16> = 0x1800..0x2000;
/// Up to the display's window.
const SIDECARS: Range<u16> = VIDEO.end..0xB800;
/// Sidecar RAM comes in these steps of 16K.
const STEP: u16 = 0x400;

/// The BIOS's two counts of kilobytes.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    usable: u16,
    fitted: u16,
}

impl Sizes {
    pub fn of(guest: &dyn Guest) -> Sizes {
        Sizes {
            usable: guest.word(USABLE_KILOBYTES),
            fitted: guest.word(TRUE_KILOBYTES),
        }
    }

    pub fn store(self, guest: &mut dyn Guest) {
        guest.set_word(USABLE_KILOBYTES, self.usable);
        guest.set_word(TRUE_KILOBYTES, self.fitted);
    }

    pub fn has_expansion(self) -> bool {
        self.fitted >= SHARED_KILOBYTES
    }
}

impl Dos<'_> {
    /// Makes the chain of memory blocks. As under JrConfig, the system keeps all of the shared RAM,
    /// which is slow and may be displayed, unless the sidecars would give programs less than it does.
    pub fn claim_memory(&mut self) {
        let top = self.top_of_sidecars();
        let own = (layout::END, SYSTEM);
        if top - SIDECARS.start >= MOST_USABLE_KILOBYTES * PARAGRAPHS_IN_KILOBYTE {
            let (usable, fitted) = (top / PARAGRAPHS_IN_KILOBYTE, top / PARAGRAPHS_IN_KILOBYTE);
            Sizes { usable, fitted }.store(self.guest);
            self.make_chain(&[(SIDECARS.start, SYSTEM), (top, FREE)]);
        } else if top > SIDECARS.start {
            self.make_chain(&[
                own,
                (VIDEO.start - 1, FREE),
                (VIDEO.end, SYSTEM),
                (top, FREE),
            ]);
        } else {
            let usable = self.sizes_at_boot.usable.clamp(16, MOST_USABLE_KILOBYTES);
            self.make_chain(&[own, (usable * PARAGRAPHS_IN_KILOBYTE, FREE)]);
        }
    }

    /// The BIOS counts a part of 64K as the whole, and nothing above 640K.
    fn top_of_sidecars(&mut self) -> u16 {
        let mut top = SIDECARS.start;
        while top + STEP <= SIDECARS.end && self.is_ram(Address::new(top, 0)) {
            top += STEP;
        }
        top
    }

    fn is_ram(&mut self, at: Address) -> bool {
        let old = self.guest.word(at);
        self.guest.set_word(at, !old);
        let has_changed = self.guest.word(at) == !old;
        self.guest.set_word(at, old);
        has_changed
    }
}
