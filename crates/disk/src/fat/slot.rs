//! A directory's slots as DOS programs see them.

use super::Stamp;

pub(super) const ENTRY_BYTES: usize = 32;
pub(super) const NAME_BYTES: usize = 11;

// Where the fields after the name are.
pub(super) const ATTRIBUTES: usize = NAME_BYTES;
pub(super) const STAMP: usize = 22;
pub(super) const CLUSTER: usize = 26;
const SIZE: usize = 28;

// What a slot's first byte may say.
pub(super) const UNUSED: u8 = 0x00;
pub(super) const DELETED: u8 = 0xE5;
/// Stands for the same byte as `DELETED` in a name that begins with that.
const NOT_DELETED: u8 = 0x05;

pub(super) const LABEL: u8 = 0x08;
pub(super) const DIRECTORY: u8 = 0x10;
pub(super) const LONG_NAME: u8 = 0x0F;

/// The names by which a directory knows itself and its parent.
pub(super) const DOTS: [[u8; NAME_BYTES]; 2] = [*b".          ", *b"..         "];

pub(super) fn store_name(name: [u8; NAME_BYTES], slot: &mut [u8]) {
    slot[..NAME_BYTES].copy_from_slice(&name);
    if slot[0] == DELETED {
        slot[0] = NOT_DELETED;
    }
}

/// Where a slot is. The default is the first of the root directory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The directory's first cluster, or 0 for the root.
    pub directory: u16,
    /// The slot's number in it.
    pub index: u16,
}

/// A directory entry that is in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// Eight bytes and three, padded with spaces.
    pub name: [u8; 11],
    /// The whole attribute byte.
    pub attributes: u8,
    /// When it was last changed.
    pub stamp: Stamp,
    /// Its first cluster, or 0.
    pub cluster: u16,
    /// Its length in bytes.
    pub size: u32,
}

impl Slot {
    /// The attribute of a volume label.
    pub const LABEL: u8 = LABEL;
    /// The attribute of a directory.
    pub const DIRECTORY: u8 = DIRECTORY;

    /// An entry with no content.
    pub fn new(name: [u8; 11], attributes: u8, stamp: Stamp) -> Slot {
        Slot {
            name,
            attributes,
            stamp,
            cluster: 0,
            size: 0,
        }
    }

    /// `.` and `..` for a directory with this entry, in the directory `parent`.
    pub fn dots(self, parent: u16) -> [Slot; 2] {
        [(DOTS[0], self.cluster), (DOTS[1], parent)].map(|(name, cluster)| Slot {
            cluster,
            ..Slot::new(name, DIRECTORY, self.stamp)
        })
    }

    /// Whether it is a directory.
    pub fn is_directory(self) -> bool {
        self.attributes & DIRECTORY != 0
    }

    pub(super) fn parse(bytes: &[u8]) -> Slot {
        let long = |at: usize| u32::from_le_bytes(std::array::from_fn(|index| bytes[at + index]));
        let mut name: [u8; 11] = std::array::from_fn(|index| bytes[index]);
        if name[0] == NOT_DELETED {
            name[0] = DELETED;
        }
        Slot {
            name,
            attributes: bytes[ATTRIBUTES],
            stamp: Stamp::from_bits(long(STAMP)),
            cluster: long(CLUSTER) as u16,
            size: long(SIZE),
        }
    }

    /// As it is on the disk.
    pub fn to_bytes(self) -> [u8; ENTRY_BYTES] {
        let mut bytes = [0; ENTRY_BYTES];
        store_name(self.name, &mut bytes);
        bytes[ATTRIBUTES] = self.attributes;
        bytes[STAMP..CLUSTER].copy_from_slice(&self.stamp.bits().to_le_bytes());
        bytes[CLUSTER..SIZE].copy_from_slice(&self.cluster.to_le_bytes());
        bytes[SIZE..].copy_from_slice(&self.size.to_le_bytes());
        bytes
    }
}

/// What DOS tells programs about a volume. Sectors have 512 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameters {
    /// The media byte.
    pub media: u8,
    /// Sectors in a cluster.
    pub cluster_sectors: u8,
    /// Sectors before the first FAT.
    pub reserved_sectors: u16,
    /// Copies of the FAT.
    pub fats: u8,
    /// Sectors in each.
    pub fat_sectors: u16,
    /// Slots in the root directory.
    pub root_entries: u16,
    /// Clusters in all.
    pub clusters: u16,
    /// Those not in use.
    pub free_clusters: u16,
}
