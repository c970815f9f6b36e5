//! The file side of DOS: paths, handles, file control blocks, searches and devices.

mod calls;
mod devices;
mod directories;
mod drivers;
mod fcb;
mod fcb_names;
mod fcb_records;
mod handles;
mod names;
mod paths;
mod pipes;
mod search;
mod sectors;
mod storage;
mod streams;

use pcjr_disk::fat::{Attributes, Slot};
use pcjr_machine::Address;

pub(crate) use devices::Device;
pub(crate) use names::{Name, STEM, default_fcbs, filled, packed};
pub(crate) use paths::Path;
pub(crate) use pipes::Pipe;
pub(crate) use storage::Item;
use streams::Open;
pub(crate) use streams::{Access, Origin};

/// The handles that every program starts with.
pub(crate) mod standard {
    pub const INPUT: u16 = 0;
    pub const OUTPUT: u16 = 1;
    pub const ERRORS: u16 = 2;
    pub const AUXILIARY: u16 = 3;
    pub const PRINTER: u16 = 4;
}

const READ_ONLY: u8 = Attributes::READ_ONLY;
const HIDDEN: u8 = Attributes::HIDDEN;
const SYSTEM: u8 = Attributes::SYSTEM;
const LABEL: u8 = Slot::LABEL;
pub(crate) const DIRECTORY: u8 = Slot::DIRECTORY;
const ARCHIVE: u8 = Attributes::ARCHIVE;

const DRIVES: usize = 3;

/// What DOS remembers of files between calls.
#[derive(Debug)]
pub(crate) struct Files {
    /// 0 is A:.
    pub drive: u8,
    /// The disk transfer area.
    pub dta: Address,
    /// The size of the system's table, with its three devices.
    pub most_open: u8,
    /// Counts the changes to files named `.BAT`, so that a shell knows when to read its own again.
    pub batch_writes: u32,
    directories: [Vec<Name>; DRIVES],
    /// The system's table, into which each program's handles point.
    open: Vec<Option<Open>>,
    /// FCBs and searches are never reliably closed, and may be copied, so they hold only a place
    /// in this list.
    known: Vec<Path>,
    /// Which of `known` goes next, once it is full.
    oldest: u16,
    /// What is left of the last line read from the console.
    unread: Vec<u8>,
}

impl Files {
    const KNOWN_PATHS: u16 = 4096;

    pub fn new(drive: u8) -> Files {
        Files {
            drive,
            dta: Address::new(0, 0x80),
            most_open: u8::MAX,
            batch_writes: 0,
            directories: Default::default(),
            open: handles::standard_devices(),
            known: Vec::new(),
            oldest: 0,
            unread: Vec::new(),
        }
    }

    /// A number that stands for a path; never 0.
    fn remember(&mut self, path: &Path) -> u16 {
        if let Some(index) = self.known.iter().position(|known| known == path) {
            return index as u16 + 1;
        }
        if self.known.len() < usize::from(Files::KNOWN_PATHS) {
            self.known.push(path.clone());
            return self.known.len() as u16;
        }
        self.known[usize::from(self.oldest)] = path.clone();
        let number = self.oldest + 1;
        self.oldest = number % Files::KNOWN_PATHS;
        number
    }

    fn note_change(&mut self, path: &Path) {
        let is_batch = path.names.last().is_some_and(|name| name.ends_with(b"BAT"));
        self.batch_writes = self.batch_writes.wrapping_add(is_batch.into());
    }

    fn recall(&self, number: u16) -> Option<Path> {
        self.known.get(usize::from(number.checked_sub(1)?)).cloned()
    }

    /// Keeps what is open attached to a file or directory whose name has changed.
    pub fn follow(&mut self, from: &Path, to: &Path) {
        let open = self.open.iter_mut().flatten().filter_map(Open::path_mut);
        for path in open.chain(&mut self.known) {
            if path.drive == from.drive && path.names.starts_with(&from.names) {
                path.names.splice(..from.names.len(), to.names.clone());
            }
        }
    }
}
