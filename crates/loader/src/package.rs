//! Joining a program to a loader. `asm/start.inc` describes the result.

use crate::{Error, PARAGRAPH, Program};

const VIDEO_MEMORY: usize = 16 * 1024;

/// What is in the machine when the program starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Host {
    /// Only the BIOS: the loader stands in for DOS.
    Standalone,
    /// DOS, which has made a PSP for a cartridge command.
    Dos,
}

impl Host {
    /// The bytes that a program can have in a machine with so many kilobytes, up to 128.
    pub fn memory_available(self, kilobytes: usize) -> usize {
        let below_psp = match self {
            Host::Standalone => 0x800,
            // PC DOS 2.10 with no drivers.
            Host::Dos => 24 * 1024,
        };
        (kilobytes.min(128) * 1024).saturating_sub(VIDEO_MEMORY + below_psp)
    }

    fn front_end(self) -> &'static [u8] {
        match self {
            Host::Standalone => include_bytes!("../asm/standalone.bin"),
            Host::Dos => include_bytes!("../asm/under_dos.bin"),
        }
    }
}

impl Program {
    /// Whether a machine with so many kilobytes can run it.
    pub fn fits(&self, host: Host, kilobytes: usize) -> bool {
        self.least_memory <= host.memory_available(kilobytes)
    }

    /// A loader and the program, to be put at any paragraph of ROM.
    ///
    /// Enter it at offset 0 of that paragraph, with the program's [entry](Program::entry) in BX.
    pub fn with_loader(&self, host: Host) -> Result<Vec<u8>, Error> {
        if !self.fits(host, 128) {
            return Err(Error::NoRoom {
                needed: self.least_memory,
                available: host.memory_available(128),
            });
        }
        let paragraphs = |bytes: usize| bytes.div_ceil(PARAGRAPH).try_into().unwrap_or(u16::MAX);
        // The loader supplies the zeros at the end, which are often most of a program.
        let last = self.image.iter().rposition(|&byte| byte != 0);
        let stored = &self.image[..last.map_or(0, |last| last + 1)];
        let mut words = vec![
            0,
            paragraphs(stored.len()),
            paragraphs(self.image.len()),
            paragraphs(self.least_memory),
            paragraphs(self.most_memory),
            self.cs,
            self.ss,
            self.sp,
            self.return_words,
            self.relocations.len() as u16,
        ];
        for offset in &self.relocations {
            words.extend([offset % PARAGRAPH, offset / PARAGRAPH].map(|part| part as u16));
        }
        let mut rom = host.front_end().to_vec();
        words[0] = paragraphs(rom.len() + 2 * words.len());
        rom.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        rom.resize(rom.len().next_multiple_of(PARAGRAPH), 0);
        rom.extend(stored);
        rom.resize(rom.len().next_multiple_of(PARAGRAPH), 0);
        Ok(rom)
    }
}
