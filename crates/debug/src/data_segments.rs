//! Which segment a program's variables are in, where its symbols give only their offsets.
//!
//! NASM's `absolute` and `equ` make bare numbers, so the program's own instructions have to tell.

use std::collections::{BTreeMap, BTreeSet};

use pcjr_machine::inspect::{Action, Step, Transfer};

use crate::{Symbols, listing};

/// Above this are the window on the display, and ROM.
const END_OF_RAM: u16 = 0xB800;

/// What has been seen since the program started.
#[derive(Debug, Default)]
pub struct DataSegments {
    /// For each segment of RAM, the offsets in it that instructions have spelt out.
    named: BTreeMap<u16, BTreeSet<u16>>,
    /// The instructions that have been looked at, each with its DS.
    seen: BTreeSet<(u32, u16)>,
    last_ds: Option<u16>,
}

impl DataSegments {
    pub fn note(&mut self, step: &Step, symbols: &Symbols) {
        let (registers, place) = (&step.registers, listing::place(&step.registers));
        let transfer = step.accesses.first().map(|access| access.transfer);
        if step.action != Action::Instruction
            || !matches!(transfer, Some(Transfer::Read | Transfer::Write))
            || !symbols.covers(place)
        {
            return;
        }
        if registers.ds < END_OF_RAM {
            self.last_ds = Some(registers.ds);
        }
        if self.seen.insert((place.linear(), registers.ds))
            && let Some(memory) = listing::executed(step).memory()
            && let Some(named) = memory.named_place(registers)
            && named.segment < END_OF_RAM
        {
            let offsets = self.named.entry(named.segment).or_default();
            offsets.insert(named.offset);
        }
    }

    /// Of the segments in which this offset has been named, or else of all, the one with the most
    /// names. Before any has been named, it is the program's last DS.
    pub fn segment_of(&self, offset: u16) -> Option<u16> {
        let best = (self.named.iter()).max_by_key(|(_, it)| (it.contains(&offset), it.len()));
        best.map(|(&segment, _)| segment).or(self.last_ds)
    }
}
