//! Drive A:, read afresh from the machine's diskette at every call, so that INT 13h always agrees.

use pcjr_disk::fat::{Changes, Live, LiveError, SectorSource, Stamp};
use pcjr_machine::guest::Guest;

use super::{Drive, DriveError, DriveResult, Parameters, Place, SECTOR, Slot};
use crate::critical::Fault;

/// What making or removing an entry counts for, in bytes moved.
const ENTRY_CHANGE: usize = 2 * SECTOR;

/// Also gives the bytes of data that were moved.
pub(super) fn work<T>(
    guest: &mut dyn Guest,
    work: impl FnOnce(&mut dyn Drive) -> DriveResult<T>,
) -> (DriveResult<T>, u64) {
    let Some(diskette) = guest.machine().diskette() else {
        return (Err(DriveError::Fault(Fault::NOT_READY)), 0);
    };
    let (mut result, changes, moved) = attempt(diskette, work);
    if result.is_ok() && !changes.is_empty() {
        match guest.diskette_mut() {
            Some(diskette) => changes.apply(diskette),
            None => result = Err(DriveError::Fault(Fault::WRITE_PROTECTED)),
        }
    }
    (result, moved as u64)
}

/// Does the work, but only gives the sectors that it would write, and the bytes that it moved.
pub(super) fn attempt<T>(
    source: &impl SectorSource,
    work: impl FnOnce(&mut dyn Drive) -> DriveResult<T>,
) -> (DriveResult<T>, Changes, usize) {
    let mut drive = match Live::over(source) {
        Ok(live) => DisketteDrive { live, moved: 0 },
        Err(error) => return (Err(error.into()), Changes::default(), 0),
    };
    (work(&mut drive), drive.live.into_changes(), drive.moved)
}

impl From<LiveError> for DriveError {
    fn from(error: LiveError) -> DriveError {
        match error {
            LiveError::NoFileSystem => DriveError::Fault(Fault::NOT_DOS),
            LiveError::NoSector => DriveError::Fault(Fault::NO_SECTOR),
            LiveError::BadCrc => DriveError::Fault(Fault::DATA),
            _ => DriveError::Denied,
        }
    }
}

struct DisketteDrive<'a, S> {
    live: Live<'a, S>,
    moved: usize,
}

impl<S: SectorSource> Drive for DisketteDrive<'_, S> {
    fn entries(&mut self, from: Place) -> DriveResult<Vec<(Place, Slot)>> {
        Ok(self.live.entries(from)?)
    }

    fn create(
        &mut self,
        directory: u16,
        name: [u8; 11],
        attributes: u8,
        stamp: Stamp,
    ) -> DriveResult<Place> {
        self.moved += ENTRY_CHANGE;
        Ok(self
            .live
            .create(directory, Slot::new(name, attributes, stamp))?)
    }

    fn update(&mut self, place: Place, slot: Slot) -> DriveResult<()> {
        Ok(self.live.update(place, slot)?)
    }

    fn remove(&mut self, place: Place) -> DriveResult<()> {
        self.moved += ENTRY_CHANGE;
        Ok(self.live.remove(place)?)
    }

    fn relocate(&mut self, place: Place, directory: u16) -> DriveResult<Place> {
        Ok(self.live.relocate(place, directory)?)
    }

    fn read(&mut self, place: Place, offset: u32, length: usize) -> DriveResult<Vec<u8>> {
        let bytes = self.live.read(place, offset, length)?;
        self.moved += bytes.len();
        Ok(bytes)
    }

    fn write(&mut self, place: Place, offset: u32, bytes: &[u8]) -> DriveResult<usize> {
        let written = self.live.write(place, offset, bytes)?;
        self.moved += written;
        Ok(written)
    }

    fn set_length(&mut self, place: Place, length: u32) -> DriveResult<()> {
        Ok(self.live.set_length(place, length)?)
    }

    fn parameters(&mut self) -> DriveResult<Parameters> {
        Ok(self.live.parameters()?)
    }

    fn read_sector(&mut self, number: u16) -> DriveResult<Vec<u8>> {
        self.moved += SECTOR;
        Ok(self.live.sector(number.into())?.to_vec())
    }

    fn write_sector(&mut self, number: u16, bytes: &[u8; SECTOR]) -> DriveResult<()> {
        self.moved += SECTOR;
        Ok(self.live.set_sector(number.into(), bytes)?)
    }
}
