//! The FAT12 file system of DOS 1, 2 and 3.
//!
//! A [`Volume`] is a whole image, for tools. Reading follows the disk's own structures, however
//! damaged. Editing goes through `fatfs`, and only if the chains and directories are sound.
//!
//! [`Live`] is a diskette in a drive, for a DOS, which must work on whatever it finds.

mod check;
mod edit;
mod entry;
mod evidence;
mod label;
mod layout;
mod live;
mod name;
mod slot;
mod system;
mod table;
mod walk;

pub use check::Finding;
pub use entry::{Attributes, Entry, Metadata, Stamp, path_text};
pub use layout::Format;
pub use live::{Changes, Live, LiveError, Location, SectorSource};
pub use name::{Name, matches_wildcard};
pub use slot::{Parameters, Place, Slot};

pub(crate) use evidence::Evidence;
pub(crate) use layout::Layout;

use crate::Sectors;

/// Why a volume cannot be read or changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no FAT.
    #[error(
        "it has no DOS file system; it may be a self-booting disk, which can still be converted and run"
    )]
    NoFileSystem,
    /// An edit could make the damage worse.
    #[error("the file system is damaged, so is left as it is: {0}")]
    Damaged(String),
    /// There are too few free clusters.
    #[error("the disk is full: {needed} bytes are needed and {free} are free, {} too few", needed - free)]
    DiskFull {
        /// In whole clusters.
        needed: usize,
        /// The bytes free.
        free: usize,
    },
    /// There are too few free places in the root directory.
    #[error("the root directory is full: {needed} entries are needed and {free} are free, {} too few; a subdirectory holds more", needed - free)]
    RootFull {
        /// The entries to add.
        needed: usize,
        /// The entries free.
        free: usize,
    },
    /// The name is taken.
    #[error("{0} exists already")]
    Exists(String),
    /// The name is not there, or is of the wrong kind.
    #[error("there is no {0}")]
    NotFound(String),
    /// The path has more levels than DOS can reach.
    #[error("the path is deeper than the limit of {} levels", walk::DEEPEST)]
    TooDeep,
    /// The text cannot be a label.
    #[error(
        "a label has 1 to 11 letters, digits, spaces or other characters that a DOS name can have"
    )]
    BadLabel,
    /// The source is not a system disk.
    #[error(
        "it has no DOS on it: a system disk begins with IBMBIO.COM and IBMDOS.COM, or IO.SYS and MSDOS.SYS, and has COMMAND.COM"
    )]
    NoSystem,
    /// DOS 1 boots only the format that its boot sector was made for.
    #[error("this DOS's boot sector works only on a {0}K disk")]
    SystemNeedsFormat(usize),
}

/// A file system, in memory.
#[derive(Clone, Debug)]
pub struct Volume {
    sectors: Sectors,
    layout: Layout,
    /// Edits keep a volume sound, so it is checked only before the first.
    is_known_editable: bool,
}

impl Volume {
    /// Finds the file system on a diskette.
    pub fn open(sectors: Sectors) -> Result<Volume, Error> {
        let layout =
            Layout::within(&sectors.bytes, sectors.bytes.len()).ok_or(Error::NoFileSystem)?;
        Ok(Volume::with_layout(sectors, layout))
    }

    /// The sectors must be at least as many as the layout has.
    pub(crate) fn with_layout(sectors: Sectors, layout: Layout) -> Volume {
        Volume {
            sectors,
            layout,
            is_known_editable: false,
        }
    }

    /// The diskette's sectors.
    pub fn bytes(&self) -> &[u8] {
        &self.sectors.bytes
    }

    /// The bytes for files when it is empty.
    pub fn capacity(&self) -> usize {
        self.layout.clusters().len() * self.layout.cluster_bytes()
    }

    /// The bytes free.
    pub fn free_bytes(&self) -> usize {
        let is_free = |&cluster: &usize| self.link(self.best_fat(), cluster) == table::FREE;
        self.layout.clusters().filter(is_free).count() * self.layout.cluster_bytes()
    }
}
