//! Signs of whether the guest is alive and well. The guest cannot tell that they are noted.

use crate::Address;
use crate::memory::Memory;
use crate::time::{Ticks, milliseconds};

/// What is in cleared RAM, on freshly formatted diskettes, and where no chip answers.
const FILLERS: [u8; 4] = [0x00, 0xE5, 0xF6, 0xFF];
/// No program repeats the instructions that fillers make for this many bytes.
const EMPTY_RUN: u16 = 16;
/// One start-up may set the 8255's mode several times, within this time.
const ONE_START: Ticks = milliseconds(20);

/// What has happened since power-on, or since the last [`reset`](crate::Machine::reset).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vitals {
    /// How often start-up has begun, going by the setting of the 8255's mode.
    pub starts: u32,
    /// How often the bootstrap, INT 19h, has been called.
    pub boots: u32,
    /// When INT 18h first led into the system ROM, which means that nothing would boot.
    /// It is forgotten if a resident takes over from there.
    pub gave_up: Option<Ticks>,
    /// The last `INT` instruction run outside the system ROM since start-up began.
    pub last_caller: Option<Address>,
    /// When the processor last took an interrupt from the 8259.
    pub last_interrupt: Ticks,
    /// Where empty memory was first executed, and the byte that filled it.
    pub empty_memory: Option<(Address, u8)>,
    last_start: Ticks,
}

impl Vitals {
    pub(crate) fn note_start(&mut self, now: Ticks) {
        if self.starts == 0 || now > self.last_start + ONE_START {
            self.starts = self.starts.saturating_add(1);
        }
        (self.last_start, self.last_caller) = (now, None);
    }

    pub(crate) fn note_call(&mut self, vector: u8, caller: Address, now: Ticks, memory: &Memory) {
        if !memory.is_system_rom(caller.linear()) {
            self.last_caller = Some(caller);
        }
        if crate::guest::is_stub(caller) {
            self.gave_up = None;
        }
        match vector {
            0x18 if memory.is_system_rom(memory.vector(vector).linear()) => {
                self.gave_up.get_or_insert(now);
            }
            0x19 => self.boots = self.boots.saturating_add(1),
            _ => {}
        }
    }

    #[inline(never)]
    pub(crate) fn note_possible_filler(&mut self, place: Address, memory: &Memory) {
        let byte = |index: u16| memory.read(place.plus(index as i16).linear());
        let filler = byte(0);
        if (1..EMPTY_RUN).all(|index| byte(index) == filler) && FILLERS.contains(&filler) {
            self.empty_memory.get_or_insert((place, filler));
        }
    }
}
