//! The boot sector of `asm/boot_sector.asm`.

use crate::package::FIRST_FREE;
use crate::{PARAGRAPH, Package, Program};

const SECTOR: usize = 512;
const PARAMETERS: usize = 0x1F6;

/// A boot sector that says that the disk has no system, and goes on to INT 18h.
///
/// Bytes 3 to 3Dh are left for the parameter block.
pub static NO_SYSTEM_BOOT_SECTOR: &[u8; SECTOR] = include_bytes!("../asm/boot_sector.bin");

impl Program {
    /// A boot sector that starts the program, given where on the disk its [`with_loader`](Program::with_loader)
    /// for [`Host::Diskette`](crate::Host::Diskette) lies in one piece. It needs a parameter block.
    pub fn boot_sector(&self, first_sector: usize, bytes: usize) -> [u8; SECTOR] {
        self.boot_sector_for(FIRST_FREE, first_sector, bytes)
    }

    fn boot_sector_for(&self, address: usize, first_sector: usize, bytes: usize) -> [u8; SECTOR] {
        let words = [
            (address / PARAGRAPH) as u16,
            first_sector as u16,
            bytes.div_ceil(SECTOR) as u16,
            self.entry(),
        ];
        let mut sector = *NO_SYSTEM_BOOT_SECTOR;
        sector[PARAMETERS..][..8].copy_from_slice(words.map(u16::to_le_bytes).as_flattened());
        sector
    }
}

impl Package {
    /// A boot sector that starts a [boot file](Program::as_boot_file), which lies in one piece
    /// from this sector on. It needs a parameter block.
    pub fn boot_sector(&self, first_sector: usize) -> [u8; SECTOR] {
        (self.program).boot_sector_for(self.loader.first_free(), first_sector, self.bytes.len())
    }
}
