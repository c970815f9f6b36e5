//! The ROM space with cartridges in it, and the BIOS's walk through it.

use crate::container::ROM_SPACE;
use crate::module::{SCAN, SCAN_STEP, SIGNATURE, stated_length};
use crate::{Cartridge, Checksum, ERASED, LARGEST_ROM};

pub(super) struct RomSpace<'a> {
    cartridges: Vec<&'a Cartridge>,
    bytes: Vec<u8>,
}

impl<'a> RomSpace<'a> {
    pub fn new(cartridges: Vec<&'a Cartridge>) -> RomSpace<'a> {
        // A module may claim, and a jump may reach, 64K beyond any address.
        let mut bytes = vec![ERASED; ROM_SPACE.len() + LARGEST_ROM];
        for cartridge in &cartridges {
            let place = bytes
                .iter_mut()
                .skip(cartridge.addresses().start.saturating_sub(ROM_SPACE.start));
            place
                .zip(&cartridge.rom)
                .for_each(|(byte, &value)| *byte = value);
        }
        RomSpace { cartridges, bytes }
    }

    /// The bytes from `address` up.
    pub fn at(&self, address: usize) -> &[u8] {
        &self.bytes[address - ROM_SPACE.start..]
    }

    pub fn has_rom(&self, address: usize) -> bool {
        self.cartridges
            .iter()
            .any(|cartridge| cartridge.addresses().contains(&address))
    }

    /// Whether the bytes are plainly padding, not instructions.
    pub fn is_blank(&self, address: usize) -> bool {
        matches!(self.at(address), [ERASED, ERASED, ..] | [0, 0, 0, ..])
    }

    pub fn has_header(&self, address: usize) -> bool {
        self.at(address).starts_with(&SIGNATURE)
    }

    /// What the header at `address` covers.
    pub fn module(&self, address: usize) -> &[u8] {
        let rest = self.at(address);
        &rest[..stated_length(rest)]
    }

    pub fn is_sound(&self, address: usize) -> bool {
        let module = self.module(address);
        !module.is_empty() && Checksum::at(address).holds(module)
    }

    /// The addresses of the headers that the BIOS finds. It never gets past one of length 0.
    pub fn scan(&self) -> Vec<usize> {
        let mut found = Vec::new();
        let mut address = SCAN.start;
        while address < SCAN.end {
            if !self.has_header(address) {
                address += SCAN_STEP;
                continue;
            }
            found.push(address);
            match self.module(address).len() {
                0 => break,
                length => address += length,
            }
        }
        found
    }
}
