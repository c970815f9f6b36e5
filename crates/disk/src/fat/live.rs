//! Random access to the file system of a diskette in a drive, a sector at a time, as DOS has it.

mod directories;
mod files;

use std::collections::BTreeMap;

use super::layout::Layout;
use super::table::Table;
use super::{Format, Parameters};
use crate::geometry::SECTOR_BYTES;
use crate::{Diskette, Sector};

/// Why a step fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LiveError {
    /// There is no FAT.
    #[error("it has no DOS file system")]
    NoFileSystem,
    /// A sector is missing.
    #[error("a sector is missing")]
    NoSector,
    /// A sector is damaged.
    #[error("a sector has a bad CRC")]
    BadCrc,
    /// The disk or its root directory is full.
    #[error("there is no room")]
    Full,
    /// The place holds no entry.
    #[error("there is no such entry")]
    NoEntry,
}

type Result<T> = std::result::Result<T, LiveError>;

/// A sector's cylinder, head and record.
pub type Location = (u8, u8, u8);

/// Where a [`Live`] volume gets its sectors of 512 bytes.
pub trait SectorSource {
    /// A sector's data.
    fn read(&self, location: Location) -> Result<&[u8]>;

    /// Whether there is such a sector to write on.
    fn has(&self, location: Location) -> bool;
}

/// The sector, and its place on the track.
fn find(diskette: &Diskette, (cylinder, head, record): Location) -> Option<(usize, &Sector)> {
    let mut sectors = diskette.track(cylinder, head).sectors().iter().enumerate();
    sectors.find(|(_, sector)| {
        sector.id.record == record && sector.id.size() == SECTOR_BYTES && !sector.id_crc_error
    })
}

impl SectorSource for Diskette {
    fn read(&self, location: Location) -> Result<&[u8]> {
        let (_, sector) = find(self, location).ok_or(LiveError::NoSector)?;
        let data = sector
            .data
            .as_ref()
            .and_then(|data| data.get(..SECTOR_BYTES));
        data.filter(|_| !sector.data_crc_error)
            .ok_or(LiveError::BadCrc)
    }

    fn has(&self, location: Location) -> bool {
        find(self, location).is_some()
    }
}

/// Sectors to be written.
#[derive(Debug, Default)]
pub struct Changes(BTreeMap<Location, [u8; SECTOR_BYTES]>);

impl Changes {
    /// Whether nothing was written.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each sector with its new data, in order.
    pub fn sectors(&self) -> impl Iterator<Item = (Location, &[u8])> {
        self.0
            .iter()
            .map(|(&location, bytes)| (location, &bytes[..]))
    }

    /// Writes them on the diskette that they were made for.
    pub fn apply(self, diskette: &mut Diskette) {
        for (location @ (cylinder, head, _), bytes) in self.0 {
            if let Some((index, _)) = find(diskette, location) {
                diskette
                    .track_mut(cylinder, head)
                    .write(index, bytes.into(), false);
            }
        }
    }
}

/// A diskette, and what has been written to it since it was opened. Damage never makes it loop.
#[derive(Debug)]
pub struct Live<'a, S = Diskette> {
    source: &'a S,
    layout: Layout,
    is_dos: bool,
    changes: Changes,
}

impl<'a> Live<'a> {
    /// Without a file system, only its sectors can be used, as those of a 360K diskette.
    pub fn open(diskette: &'a Diskette) -> Result<Live<'a>> {
        Live::over(diskette)
    }
}

impl<'a, S: SectorSource> Live<'a, S> {
    /// [`Live::open`], for sectors that come another way.
    pub fn over(source: &'a S) -> Result<Live<'a, S>> {
        let mut live = Live {
            source,
            layout: Format::DoubleSided9.layout(),
            is_dos: false,
            changes: Changes::default(),
        };
        let stated = live.sector(0).ok().and_then(Layout::stated);
        let fat = *live
            .sector(1)?
            .first_chunk::<3>()
            .ok_or(LiveError::NoSector)?;
        if let Some(layout) = Layout::for_fat(fat, stated) {
            (live.layout, live.is_dos) = (layout, true);
        }
        Ok(live)
    }

    /// What has been written.
    pub fn into_changes(self) -> Changes {
        self.changes
    }

    /// Where the sector is that has this number in DOS.
    pub fn location(&self, number: usize) -> Result<Location> {
        self.layout.address(number).ok_or(LiveError::NoSector)
    }

    /// A sector, by DOS's number for it.
    pub fn sector(&self, number: usize) -> Result<&[u8]> {
        let location = self.location(number)?;
        match self.changes.0.get(&location) {
            Some(changed) => Ok(changed),
            None => self.source.read(location),
        }
    }

    /// Replaces a sector.
    pub fn set_sector(&mut self, number: usize, bytes: &[u8; SECTOR_BYTES]) -> Result<()> {
        let location = self.location(number)?;
        if !self.source.has(location) {
            return Err(LiveError::NoSector);
        }
        self.changes.0.insert(location, *bytes);
        Ok(())
    }

    fn get(&self, mut at: usize, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length);
        while bytes.len() < length {
            let rest = &self.sector(at / SECTOR_BYTES)?[at % SECTOR_BYTES..];
            bytes.extend_from_slice(&rest[..rest.len().min(length - bytes.len())]);
            at += rest.len();
        }
        Ok(bytes)
    }

    fn put(&mut self, mut at: usize, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let (number, start) = (at / SECTOR_BYTES, at % SECTOR_BYTES);
            let (part, rest) = bytes.split_at(bytes.len().min(SECTOR_BYTES - start));
            let mut sector = [0; SECTOR_BYTES];
            if part.len() < SECTOR_BYTES {
                sector.copy_from_slice(self.sector(number)?);
            }
            sector[start..][..part.len()].copy_from_slice(part);
            self.set_sector(number, &sector)?;
            (at, bytes) = (at + part.len(), rest);
        }
        Ok(())
    }

    fn fat(&self) -> Result<Table> {
        if !self.is_dos {
            return Err(LiveError::NoFileSystem);
        }
        let copy = |copy| self.get(self.layout.fat(copy).start, self.layout.fat(copy).len());
        Ok(Table {
            bytes: copy(0).or_else(|_| copy(self.layout.fats - 1))?,
            layout: self.layout,
        })
    }

    fn store_fat(&mut self, fat: &Table) -> Result<()> {
        (0..self.layout.fats).try_for_each(|copy| self.put(self.layout.fat(copy).start, &fat.bytes))
    }

    /// The volume's shape and free space.
    pub fn parameters(&self) -> Result<Parameters> {
        Ok(self.layout.parameters(self.fat()?.free().count()))
    }
}
