//! Making a volume boot.

use super::layout::Layout;
use super::slot::{DELETED, ENTRY_BYTES};
use super::{Error, Format, Name, Volume};
use crate::bpb::SHORT_BPB;
use crate::geometry::SECTOR_BYTES;

const KERNELS: [[&str; 2]; 2] = [["IBMBIO.COM", "IBMDOS.COM"], ["IO.SYS", "MSDOS.SYS"]];
const DOS_1_KERNEL_SIZES: std::ops::Range<usize> = 4096..12_288;
const SHELL: &str = "COMMAND.COM";

impl Volume {
    /// Puts in a boot sector. If it has a parameter block, that is made to describe this volume.
    pub fn set_boot_sector(&mut self, sector: &[u8; SECTOR_BYTES]) {
        let ours = self.layout.boot_sector(sector);
        let boot = &mut self.sectors.bytes[..SECTOR_BYTES];
        boot.copy_from_slice(sector);
        let is_room_for_one = matches!(sector, [0xEB, 0x1C..0x80, ..])
            && sector[SHORT_BPB].iter().all(|&byte| byte == 0);
        if Layout::stated(sector).is_some() || is_room_for_one {
            boot[SHORT_BPB].copy_from_slice(&ours[SHORT_BPB]);
        }
    }

    /// A new volume that boots the DOS on `source`. The default format is 360K or, for DOS 1, the source's.
    pub fn with_system_of(source: &Volume, format: Option<Format>) -> Result<Volume, Error> {
        let find = |name: &str| source.find(&[Name::for_host(name)]);
        let files = KERNELS
            .iter()
            .find_map(|[bios, dos]| Some([find(bios)?, find(dos)?, find(SHELL)?]));
        let files = files.ok_or(Error::NoSystem)?;
        let boot_sector = source.bytes().first_chunk().ok_or(Error::NoSystem)?;
        // Archives often patch a parameter block into DOS 1's boot sector, which never reads it.
        let is_dos_1 =
            Layout::stated(boot_sector).is_none() || DOS_1_KERNEL_SIZES.contains(&files[1].size);
        let usual = Format::of_size(source.layout.bytes()).filter(|_| is_dos_1);
        let format = format.or(usual).unwrap_or(Format::DoubleSided9);
        if is_dos_1 && usual != Some(format) {
            return Err(Error::SystemNeedsFormat(source.layout.bytes() >> 10));
        }
        let mut volume = Volume::format(format, boot_sector);
        volume.set_boot_sector(boot_sector);
        if is_dos_1 {
            // DOS 1.00 knows no other mark for a free entry.
            let root = &mut volume.sectors.bytes[volume.layout.root()];
            root.iter_mut()
                .step_by(ENTRY_BYTES)
                .for_each(|first| *first = DELETED);
        }
        // The boot sector wants the kernel first in the directory, and in one piece from the first cluster.
        for file in files {
            let (content, damage) = source.read(&file);
            if let Some(damage) = damage {
                return Err(Error::Damaged(format!("{}: {damage}", file.path_text())));
            }
            volume.add_file(&file.path, &content, file.metadata)?;
        }
        Ok(volume)
    }

    /// The number of the sector at which the first file of an empty volume begins.
    pub fn first_data_sector(&self) -> usize {
        self.layout.root().end / SECTOR_BYTES
    }
}
