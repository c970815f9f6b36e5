//! Modules: the stretches of ROM that begin 55 AA, which the BIOS checks and starts.

use crate::{Cartridge, WINDOW};

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);

pub(crate) const SIGNATURE: [u8; 2] = [0x55, 0xAA];
const LENGTH_UNIT: usize = 512;
const SCAN_STEP: usize = 2048;
/// Below this a module carries a byte sum in place of a CRC.
const FIRST_CRC_ADDRESS: usize = 0xD0000;
const SCAN_END: usize = 0xF0000;

/// Puts the CRC of the rest of `module` into its last two bytes.
pub fn seal(module: &mut [u8]) {
    if let Some((body, crc)) = module.split_last_chunk_mut::<2>() {
        *crc = CRC.checksum(body).to_be_bytes();
    }
}

/// The length in the header that `rom` begins with, if it does.
fn stated_length(rom: &[u8]) -> Option<usize> {
    let blocks = rom.strip_prefix(&SIGNATURE)?.first()?;
    Some(usize::from(blocks & 0x7F) * LENGTH_UNIT)
}

impl Cartridge {
    /// The length that the first header states, if the ROM ends before it. ROM that fills its
    /// window is not cut short, since the next window may be in another file.
    pub fn cut_short_of(&self) -> Option<usize> {
        let stated = stated_length(&self.rom)?;
        let fills_window = self.addresses().end.is_multiple_of(WINDOW);
        (stated > self.rom.len() && !fills_window).then_some(stated)
    }

    /// The segments of the modules that the BIOS will refuse for a bad CRC or sum.
    pub fn damaged_modules(&self) -> Vec<u16> {
        let start = self.addresses().start;
        let mut damaged = Vec::new();
        let mut offset = 0;
        while offset + 2 < self.rom.len() && start + offset < SCAN_END {
            let rest = &self.rom[offset..];
            let Some(length @ 1..) = stated_length(rest) else {
                offset += SCAN_STEP;
                continue;
            };
            let mut module = rest[..length.min(rest.len())].to_vec();
            module.resize(length, 0xFF);
            let is_sound = if start + offset < FIRST_CRC_ADDRESS {
                module.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)) == 0
            } else {
                CRC.checksum(&module) == 0
            };
            if !is_sound {
                damaged.push(((start + offset) / 16) as u16);
            }
            offset += length;
        }
        damaged
    }
}
