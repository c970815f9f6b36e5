//! Storage: the diskette and a host folder, as directories of numbered slots.

mod buffers;
mod diskette;
mod folder;
mod transfers;

pub(crate) use buffers::Buffers;
pub use folder::{Change, Folder, FolderError, Item};
pub(crate) use pcjr_disk::fat::{Parameters, Place, Slot};

use pcjr_disk::fat::Stamp;

use crate::critical::{Fault, Response};
use crate::error::{Error, Result};
use crate::kernel::{Dos, MILLISECOND};

pub(crate) const DISKETTE: u8 = 0;
pub(crate) const FOLDER: u8 = 2;

const SECTOR: usize = 512;
/// A ninth of a turn of the diskette.
const SECTOR_TIME: u64 = 22 * MILLISECOND;
const FOLDER_SECTOR_TIME: u64 = 2 * MILLISECOND;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DriveError {
    /// No room on the disk or in the root directory, or no such entry.
    Denied,
    /// A critical error's code.
    Fault(u8),
}

pub(crate) type DriveResult<T> = std::result::Result<T, DriveError>;

/// A drive does what it is told: names, attributes and whether a directory is empty are the caller's to check.
///
/// A directory is known by the cluster in its slot, and the root by 0. Others begin with `.` and `..`.
/// Sizes are kept up to date at every write.
pub(crate) trait Drive {
    /// The entries in use from `from` on, labels too, with their places.
    fn entries(&mut self, from: Place) -> DriveResult<Vec<(Place, Slot)>>;

    /// Makes an empty file, a label or a directory, as the attributes say.
    fn create(
        &mut self,
        directory: u16,
        name: [u8; 11],
        attributes: u8,
        stamp: Stamp,
    ) -> DriveResult<Place>;

    /// Takes the name, attributes and stamp from `slot`.
    fn update(&mut self, place: Place, slot: Slot) -> DriveResult<()>;

    fn remove(&mut self, place: Place) -> DriveResult<()>;

    /// Moves a file to another directory.
    fn relocate(&mut self, place: Place, directory: u16) -> DriveResult<Place>;

    fn read(&mut self, place: Place, offset: u32, length: usize) -> DriveResult<Vec<u8>>;

    /// Gives how much fitted.
    fn write(&mut self, place: Place, offset: u32, bytes: &[u8]) -> DriveResult<usize>;

    /// `Denied` if it does not fit.
    fn set_length(&mut self, place: Place, length: u32) -> DriveResult<()>;

    fn parameters(&mut self) -> DriveResult<Parameters>;

    fn read_sector(&mut self, number: u16) -> DriveResult<Vec<u8>>;

    fn write_sector(&mut self, number: u16, bytes: &[u8; SECTOR]) -> DriveResult<()>;
}

impl Dos<'_> {
    /// Drive 0 is A:. As on a real PCjr, B: is another name for it.
    pub fn has_drive(&self, drive: u8) -> bool {
        drive < FOLDER || drive == FOLDER && self.options.folder.is_some()
    }

    /// Does one piece of work on a drive, asking what to do about critical errors.
    /// A diskette is changed only if the work succeeds. `Denied` and Ignore give "access denied".
    pub fn on_drive<T>(
        &mut self,
        drive: u8,
        mut work: impl FnMut(&mut dyn Drive) -> DriveResult<T>,
    ) -> Result<T> {
        loop {
            match self.try_drive(drive, &mut work)? {
                Ok(value) => return Ok(value),
                Err(DriveError::Fault(code)) => {
                    let fault = Fault::on_drive(drive, code);
                    if self.critical_error(fault)? == Response::Ignore {
                        return Err(Error::ACCESS_DENIED.into());
                    }
                }
                Err(DriveError::Denied) => return Err(Error::ACCESS_DENIED.into()),
            }
        }
    }

    /// The same without asking. It spends the time that the data's sectors take.
    pub fn try_drive<T>(
        &mut self,
        drive: u8,
        work: impl FnMut(&mut dyn Drive) -> DriveResult<T>,
    ) -> Result<DriveResult<T>> {
        if self.goes_through_bios(drive) {
            return self.work_in_buffers(work);
        }
        let (result, time) = match &self.options.folder {
            Some(folder) if drive == FOLDER => {
                let (result, bytes) = folder.borrow_mut().work(work);
                (result, bytes * FOLDER_SECTOR_TIME)
            }
            _ if self.has_drive(drive) => {
                let (result, bytes) = diskette::work(self.guest, work);
                (result, bytes * SECTOR_TIME)
            }
            _ => return Err(Error::INVALID_DRIVE.into()),
        };
        self.take_time(MILLISECOND / 4 + time / SECTOR as u64)?;
        Ok(result)
    }
}
