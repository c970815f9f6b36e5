//! The boot sector of `asm/boot_sector.asm`.

use crate::Program;

const SECTOR: usize = 512;
const PARAMETERS: usize = 0x1F8;

/// A boot sector that says that the disk has no system, and goes on to INT 18h.
///
/// Bytes 3 to 3Dh are left for the parameter block.
pub static NO_SYSTEM_BOOT_SECTOR: &[u8; SECTOR] = include_bytes!("../asm/boot_sector.bin");

impl Program {
    /// A boot sector that starts the program, given where on the disk its [`with_loader`](Program::with_loader)
    /// for [`Host::Diskette`](crate::Host::Diskette) lies in one piece. It needs a parameter block.
    pub fn boot_sector(&self, first_sector: usize, bytes: usize) -> [u8; SECTOR] {
        let words = [
            first_sector as u16,
            bytes.div_ceil(SECTOR) as u16,
            self.entry(),
        ];
        let mut sector = *NO_SYSTEM_BOOT_SECTOR;
        sector[PARAMETERS..][..6].copy_from_slice(words.map(u16::to_le_bytes).as_flattened());
        sector
    }
}
