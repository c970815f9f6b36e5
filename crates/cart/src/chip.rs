//! Images for EPROM chips.

use crate::{Cartridge, ERASED};

impl Cartridge {
    /// The contents of each chip of `size` bytes, lowest address first. A ROM smaller than
    /// the chip repeats through it, so it works however the spare address pins are tied.
    pub fn to_chips(&self, size: usize) -> Vec<Vec<u8>> {
        let mut rom = self.rom.clone();
        let period = rom.len().next_power_of_two().min(size).max(1);
        rom.resize(rom.len().next_multiple_of(period), ERASED);
        rom.chunks(period)
            .map(|part| part.iter().copied().cycle().take(size).collect())
            .collect()
    }
}
