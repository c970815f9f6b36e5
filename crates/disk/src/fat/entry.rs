//! Directory entries.

use std::fmt;

use super::slot::{ATTRIBUTES, CLUSTER, ENTRY_BYTES, STAMP};
use super::{Name, Slot};

/// A date and time as DOS keeps them: local, from 1980 to 2107, to two seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(u32);

impl Stamp {
    const EARLIEST: Stamp = Stamp(0x0021 << 16);
    const LATEST: Stamp = Stamp(0xFF9F_BF7D);

    /// The nearest stamp to a year, month, day, hour, minute and second.
    pub fn new([year, month, day, hour, minute, second]: [u32; 6]) -> Stamp {
        match year {
            ..1980 => Stamp::EARLIEST,
            2108.. => Stamp::LATEST,
            _ => Stamp(
                (year - 1980) << 25
                    | (month & 15) << 21
                    | (day & 31) << 16
                    | (hour & 31) << 11
                    | (minute & 63) << 5
                    | (second / 2) & 31,
            ),
        }
    }

    /// From a directory's date in the high half, and its time in the low.
    pub fn from_bits(bits: u32) -> Stamp {
        Stamp(bits)
    }

    /// The reverse of [`Stamp::from_bits`].
    pub fn bits(self) -> u32 {
        self.0
    }

    /// Year, month, day, hour, minute and second. On a real disk they need not make a date.
    pub fn parts(self) -> [u32; 6] {
        let bits = self.0;
        [
            1980 + (bits >> 25),
            bits >> 21 & 15,
            bits >> 16 & 31,
            bits >> 11 & 31,
            bits >> 5 & 63,
            (bits & 31) * 2,
        ]
    }
}

impl Default for Stamp {
    fn default() -> Stamp {
        Stamp::EARLIEST
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [year, month, day, hour, minute, second] = self.parts();
        write!(
            formatter,
            "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"
        )
    }
}

/// A file's attribute bits. They display as some of `RHSA`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes(pub u8);

impl Attributes {
    /// R.
    pub const READ_ONLY: u8 = 0x01;
    /// H.
    pub const HIDDEN: u8 = 0x02;
    /// S.
    pub const SYSTEM: u8 = 0x04;
    /// A.
    pub const ARCHIVE: u8 = 0x20;
    const LETTERS: [(char, u8); 4] = [
        ('R', Self::READ_ONLY),
        ('H', Self::HIDDEN),
        ('S', Self::SYSTEM),
        ('A', Self::ARCHIVE),
    ];
    const ALL: u8 = Self::READ_ONLY | Self::HIDDEN | Self::SYSTEM | Self::ARCHIVE;

    /// Reads letters of `RHSA`, in either case.
    pub fn from_letters(letters: &str) -> Option<Attributes> {
        let bit = |letter: char| {
            Some(
                Self::LETTERS
                    .iter()
                    .find(|(known, _)| known.eq_ignore_ascii_case(&letter))?
                    .1,
            )
        };
        letters
            .chars()
            .try_fold(0, |bits, letter| Some(bits | bit(letter)?))
            .map(Attributes)
    }

    /// Whether any of `bits` is set.
    pub fn has(self, bits: u8) -> bool {
        self.0 & bits != 0
    }
}

impl fmt::Display for Attributes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let set = Self::LETTERS.iter().filter(|(_, bit)| self.has(*bit));
        formatter.pad(&set.map(|(letter, _)| letter).collect::<String>())
    }
}

/// What a directory keeps about a file besides its name and place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Metadata {
    /// Its attributes.
    pub attributes: Attributes,
    /// When it was last changed.
    pub modified: Stamp,
}

impl Metadata {
    /// Fills in a slot as DOS 2 would, with zeros where later systems keep more dates.
    pub(super) fn store(self, kind: u8, slot: &mut [u8]) {
        slot[ATTRIBUTES] = self.attributes.0 & Attributes::ALL | kind;
        slot[ATTRIBUTES + 1..STAMP].fill(0);
        slot[STAMP..CLUSTER].copy_from_slice(&self.modified.0.to_le_bytes());
    }
}

/// A file or directory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The names from the root down to its own.
    pub path: Vec<Name>,
    /// Whether it is a directory.
    pub is_directory: bool,
    /// The size that the directory states.
    pub size: usize,
    /// Its attributes and date.
    pub metadata: Metadata,
    pub(super) first_cluster: usize,
    /// Where its slot is on the disk.
    pub(super) slot: usize,
}

impl Entry {
    pub(super) fn parse(parent: &[Name], disk: &[u8], slot: usize) -> Entry {
        let stored = Slot::parse(&disk[slot..][..ENTRY_BYTES]);
        Entry {
            path: [parent, &[Name(stored.name)]].concat(),
            is_directory: stored.is_directory(),
            size: stored.size as usize,
            metadata: Metadata {
                attributes: Attributes(stored.attributes & Attributes::ALL),
                modified: stored.stamp,
            },
            first_cluster: stored.cluster.into(),
            slot,
        }
    }

    /// Its own name.
    pub fn name(&self) -> Name {
        self.path.last().copied().unwrap_or(Name([b' '; 11]))
    }

    /// Its path, with `/` between the names.
    pub fn path_text(&self) -> String {
        path_text(&self.path)
    }
}

/// A path with `/` between its names.
pub fn path_text(path: &[Name]) -> String {
    path.iter()
        .map(Name::to_string)
        .collect::<Vec<_>>()
        .join("/")
}
