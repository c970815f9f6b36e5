//! The formats that a raw image can have, and what a boot sector or FAT says of them.

use std::ops::RangeInclusive;

use crate::Shape;

pub(crate) const SECTOR_BYTES: usize = 512;
pub(crate) const CYLINDERS: usize = 40;
/// Imaging programs often read a few cylinders more than DOS uses.
pub(crate) const MAX_CYLINDERS: usize = 44;
/// DOS puts 8 or 9 sectors on a track; 10 fit.
pub(crate) const SECTORS_PER_TRACK: RangeInclusive<u8> = 8..=10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Geometry {
    pub heads: u8,
    pub sectors: u8,
}

impl Geometry {
    pub const DEFAULT: Self = Self {
        heads: 2,
        sectors: 9,
    };

    /// Every format, smallest first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> {
        (1..=2).flat_map(|heads| SECTORS_PER_TRACK.map(move |sectors| Self { heads, sectors }))
    }

    pub fn cylinder_bytes(self) -> usize {
        usize::from(self.heads) * usize::from(self.sectors) * SECTOR_BYTES
    }

    pub fn bytes(self) -> usize {
        CYLINDERS * self.cylinder_bytes()
    }

    /// The format that a diskette's first sectors claim. DOS 1 and 2 go by the FAT alone, and
    /// leave BPBs that disagree with it.
    pub fn declared(image: &[u8]) -> Option<Self> {
        let by_bpb = Bpb::parse(image).and_then(|bpb| bpb.geometry());
        // Ten-sector formats have no media byte of their own.
        by_bpb
            .filter(|geometry| geometry.sectors == 10)
            .or(Self::from_fat(image, 1))
            .or(by_bpb)
    }

    /// The format on which the BPB and both FATs agree.
    pub fn confirmed(image: &[u8]) -> Option<Self> {
        let bpb = Bpb::parse(image)?;
        bpb.geometry().filter(|&geometry| {
            [1, 1 + bpb.fat_sectors]
                .iter()
                .all(|&fat| Self::from_fat(image, fat) == Some(geometry))
        })
    }

    fn from_fat(image: &[u8], sector: usize) -> Option<Self> {
        let (heads, sectors) = match image.get(sector * SECTOR_BYTES..)? {
            [0xFE, 0xFF, 0xFF, ..] => (1, 8),
            [0xFC, 0xFF, 0xFF, ..] => (1, 9),
            // Erased ROM and padding also read FF FF FF, but no FAT goes on so for a whole sector.
            fat @ [0xFF, 0xFF, 0xFF, ..]
                if fat.iter().take(SECTOR_BYTES).any(|&byte| byte != 0xFF) =>
            {
                (2, 8)
            }
            [0xFD, 0xFF, 0xFF, ..] => (2, 9),
            _ => return None,
        };
        Some(Self { heads, sectors })
    }
}

/// The BIOS parameter block of a boot sector from DOS 2 or later.
pub(crate) struct Bpb {
    total_sectors: usize,
    fat_sectors: usize,
    track_sectors: u8,
    heads: u8,
}

impl Bpb {
    pub fn parse(image: &[u8]) -> Option<Self> {
        let boot = image.get(..28)?;
        let word = |at: usize| usize::from(u16::from_le_bytes([boot[at], boot[at + 1]]));
        let sane = word(11) == SECTOR_BYTES
            && boot[13].is_power_of_two()
            && word(19) >= 8 * CYLINDERS
            && boot[21] >= 0xF0
            && (8..=36).contains(&word(24))
            && (1..=2).contains(&word(26));
        sane.then(|| Self {
            total_sectors: word(19),
            fat_sectors: word(22),
            track_sectors: boot[24],
            heads: boot[26],
        })
    }

    pub fn kilobytes(&self) -> usize {
        self.total_sectors * SECTOR_BYTES / 1024
    }

    pub fn shape(&self) -> Shape {
        let cylinder = usize::from(self.heads) * usize::from(self.track_sectors);
        Shape {
            cylinders: self.total_sectors.div_ceil(cylinder),
            sides: self.heads,
            sectors: self.track_sectors,
        }
    }

    /// `None` if the format needs another kind of drive.
    pub fn geometry(&self) -> Option<Geometry> {
        let geometry = Geometry {
            heads: self.heads,
            sectors: self.track_sectors,
        };
        let fits = SECTORS_PER_TRACK.contains(&geometry.sectors)
            && self.total_sectors * SECTOR_BYTES <= MAX_CYLINDERS * geometry.cylinder_bytes();
        fits.then_some(geometry)
    }
}

/// A capacity as diskette labels give it.
pub(crate) fn capacity_name(kilobytes: usize) -> String {
    if kilobytes < 1000 {
        format!("{kilobytes}K")
    } else {
        format!("{}M", kilobytes as f64 / 1000.0)
    }
}
