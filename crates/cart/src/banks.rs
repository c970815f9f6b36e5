//! Several cartridges in one EPROM, whose upper address lines are set by jumpers.

use std::ops::Range;

use crate::{Cartridge, ERASED, LARGEST_ROM, WINDOW};

/// Why cartridges cannot share a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BankError {
    /// The size asked for is not one that address lines can select, or that a slot can reach.
    #[error("a bank is a power of two up to 64K, and {0} bytes is not")]
    Size(usize),
    /// A cartridge is larger than a bank.
    #[error("it needs a bank of {}K, but one has {}K", needed >> 10, bank >> 10)]
    TooLarge {
        /// Which cartridge, from 0.
        index: usize,
        /// The least bank that holds it.
        needed: usize,
        /// The bytes of a bank.
        bank: usize,
    },
    /// The chip has too few banks.
    #[error(
        "{count} banks of {}K need a chip of {}K, but this one has {}K",
        bank >> 10, (count * bank).next_power_of_two() >> 10, chip >> 10
    )]
    TooMany {
        /// The cartridges.
        count: usize,
        /// The bytes of a bank.
        bank: usize,
        /// The bytes of the chip.
        chip: usize,
    },
}

/// A chip with a cartridge in each of its first banks. The others are left erased.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Banks {
    /// The whole chip.
    pub chip: Vec<u8>,
    /// The bytes of each bank.
    pub bank_bytes: usize,
}

impl Cartridge {
    /// The slot's chip selects that it answers to: 2 for segment D000, up to 7 for F800.
    pub fn chip_selects(&self) -> impl Iterator<Item = u16> + use<> {
        self.windows().map(|segment| segment >> 11 & 7)
    }

    /// The least stretch of its windows that holds it and can repeat through them.
    fn period(&self) -> Vec<u8> {
        let start = self.addresses().start % WINDOW;
        let mut size = self.rom.len().next_power_of_two();
        while start % size + self.rom.len() > size {
            size *= 2;
        }
        let mut period = vec![ERASED; size];
        period[start % size..][..self.rom.len()].copy_from_slice(&self.rom);
        period
    }
}

impl Banks {
    /// Fills a chip of `chip_bytes`. A ROM that is smaller than its bank repeats through it.
    ///
    /// Unless `bank_bytes` is given, a bank is the 32K that a slot's address lines span. It is
    /// larger if a cartridge needs that, and smaller if they would not all fit.
    pub fn fill(
        cartridges: &[Cartridge],
        chip_bytes: usize,
        bank_bytes: Option<usize>,
    ) -> Result<Banks, BankError> {
        let periods = Vec::from_iter(cartridges.iter().map(Cartridge::period));
        let count = periods.len();
        let share = (chip_bytes / count.next_power_of_two()).min(WINDOW);
        let usual = periods.iter().map(Vec::len).fold(share, usize::max);
        let bank = bank_bytes.unwrap_or(usual.min(LARGEST_ROM));
        if !bank.is_power_of_two() || bank > LARGEST_ROM {
            return Err(BankError::Size(bank));
        }
        if let Some(index) = periods.iter().position(|period| period.len() > bank) {
            let needed = periods[index].len();
            return Err(BankError::TooLarge {
                index,
                needed,
                bank,
            });
        }
        if count * bank > chip_bytes {
            let chip = chip_bytes;
            return Err(BankError::TooMany { count, bank, chip });
        }
        let banks = periods.iter().map(|it| it.repeat(bank / it.len()));
        let mut chip = Vec::from_iter(banks.flatten());
        chip.resize(chip_bytes, ERASED);
        Ok(Banks {
            chip,
            bank_bytes: bank,
        })
    }

    /// The numbers of the chip's address lines that choose a bank. The lowest is bit 0 of its number.
    pub fn jumper_lines(&self) -> Range<u32> {
        self.bank_bytes.ilog2()..self.chip.len().ilog2()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cartridge(segment: u16, kilobytes: usize) -> Cartridge {
        let rom = vec![kilobytes as u8; kilobytes << 10];
        Cartridge { segment, rom }
    }

    #[test]
    fn a_bank_is_a_window_unless_a_rom_or_the_chip_says_otherwise() {
        let lines = |sizes: &[usize], chip: usize| {
            let cartridges = Vec::from_iter(sizes.iter().map(|&it| cartridge(0xE000, it)));
            Banks::fill(&cartridges, chip << 10, None).map(|banks| banks.jumper_lines())
        };
        assert_eq!(lines(&[8, 16], 128), Ok(15..17));
        assert_eq!(lines(&[8, 64], 1024), Ok(16..20));
        assert_eq!(lines(&[8, 2, 8], 32), Ok(13..15));
        assert_eq!(
            lines(&[8, 16, 8], 32).unwrap_err().to_string(),
            "3 banks of 16K need a chip of 64K, but this one has 32K"
        );
    }

    #[test]
    fn a_rom_keeps_its_place_in_its_window() {
        let cartridges = [cartridge(0xE900, 6), cartridge(0xD000, 24)];
        let chip = Banks::fill(&cartridges, 128 << 10, None).unwrap().chip;
        let at = |kilobytes: usize| chip[kilobytes << 10];
        assert_eq!([3, 4, 9, 10, 20].map(at), [0xFF, 6, 6, 0xFF, 6]);
        assert_eq!([32, 55, 56, 64].map(at), [24, 24, 0xFF, 0xFF]);
        let selects = |it: Cartridge| Vec::from_iter(it.chip_selects());
        assert_eq!(cartridges.map(selects), [[5], [2]]);
    }
}
