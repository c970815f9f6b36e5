//! Drives as the file calls see them: by path, so that nothing goes stale when the diskette changes.

use pcjr_disk::fat::Stamp;
use pcjr_loader::ExeHeader;

use super::paths::Target;
use super::{LABEL, Name, Path};
use crate::drive::{Drive, DriveError, DriveResult, Parameters, Place, Slot};
use crate::error::Result;
use crate::kernel::Dos;

const LARGEST_PROGRAM: usize = 1 << 20;

/// A directory entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Item {
    /// Its place in the directory, which stays the same when others come and go.
    pub slot: u16,
    pub name: Name,
    pub attributes: u8,
    /// The date in the high word and the time in the low one.
    pub stamp: u32,
    pub cluster: u16,
    pub size: u32,
}

fn list(drive: &mut dyn Drive, directory: u16) -> DriveResult<Vec<(Place, Slot)>> {
    drive.entries(Place {
        directory,
        index: 0,
    })
}

/// The number of the directory with this path.
fn directory(drive: &mut dyn Drive, names: &[Name]) -> DriveResult<u16> {
    names.iter().try_fold(0, |parent, name| {
        let is_it = |(_, slot): &(Place, Slot)| slot.name == *name && slot.is_directory();
        let found = list(drive, parent)?.into_iter().find(is_it);
        Ok(found.ok_or(DriveError::Denied)?.1.cluster)
    })
}

/// A label and a file can have the same name; `attributes` tell them apart.
fn locate(drive: &mut dyn Drive, path: &Path, attributes: u8) -> DriveResult<(Place, Slot)> {
    let (name, parents) = path.names.split_last().ok_or(DriveError::Denied)?;
    let is_it = |(_, slot): &(Place, Slot)| {
        slot.name == *name && (slot.attributes ^ attributes) & LABEL == 0
    };
    let parent = directory(drive, parents)?;
    list(drive, parent)?
        .into_iter()
        .find(is_it)
        .ok_or(DriveError::Denied)
}

/// What is not there, or has no room, gives the default.
fn or_default<T: Default>(result: DriveResult<T>) -> DriveResult<T> {
    match result {
        Err(DriveError::Denied) => Ok(T::default()),
        result => result,
    }
}

impl Dos<'_> {
    /// In slot order, with `.`, `..` and the label.
    pub(super) fn items(&mut self, path: &Path) -> Result<Vec<Item>> {
        let entries = self.on_drive(path.drive, |drive| {
            or_default(directory(drive, &path.names).and_then(|number| list(drive, number)))
        })?;
        let item = |(place, slot): (Place, Slot)| Item {
            slot: place.index,
            name: slot.name,
            attributes: slot.attributes,
            stamp: slot.stamp.bits(),
            cluster: slot.cluster,
            size: slot.size,
        };
        Ok(entries.into_iter().map(item).collect())
    }

    /// A file, directory or label, as its attributes say.
    pub(super) fn add_item(&mut self, path: &Path, attributes: u8) -> Result<()> {
        let stamp = self.stamp()?;
        self.on_drive(path.drive, |drive| {
            let (name, parents) = path.names.split_last().ok_or(DriveError::Denied)?;
            let parent = directory(drive, parents)?;
            drive.create(parent, *name, attributes, stamp).map(drop)
        })
    }

    pub(super) fn remove_item(&mut self, path: &Path, attributes: u8) -> Result<()> {
        self.on_drive(path.drive, |drive| {
            let (place, _) = locate(drive, path, attributes)?;
            drive.remove(place)
        })
    }

    pub(super) fn move_item(&mut self, from: &Path, to: &Path, attributes: u8) -> Result<()> {
        self.on_drive(from.drive, |drive| {
            let (name, parents) = to.names.split_last().ok_or(DriveError::Denied)?;
            let (place, mut slot) = locate(drive, from, attributes)?;
            let parent = directory(drive, parents)?;
            slot.name = *name;
            drive.update(place, slot)?;
            if parent != place.directory {
                drive.relocate(place, parent)?;
            }
            Ok(())
        })?;
        self.files.follow(from, to);
        self.files.note_change(to);
        Ok(())
    }

    pub(super) fn describe_item(&mut self, path: &Path, attributes: u8, stamp: u32) -> Result<()> {
        self.on_drive(path.drive, |drive| {
            let (place, mut slot) = locate(drive, path, attributes)?;
            (slot.attributes, slot.stamp) = (attributes, Stamp::from_bits(stamp));
            drive.update(place, slot)
        })
    }

    fn on_file<T: Default>(
        &mut self,
        path: &Path,
        work: impl Fn(&mut dyn Drive, Place) -> DriveResult<T>,
    ) -> Result<T> {
        self.on_drive(path.drive, |drive| {
            or_default(match locate(drive, path, 0) {
                Ok((place, slot)) if !slot.is_directory() => work(drive, place),
                other => other.and(Err(DriveError::Denied)),
            })
        })
    }

    pub(super) fn read_at(&mut self, path: &Path, offset: u32, length: usize) -> Result<Vec<u8>> {
        self.on_file(path, |drive, place| drive.read(place, offset, length))
    }

    /// Leaves the overlays that follow an `.exe` unread, since reading takes time.
    fn read_program_at(&mut self, path: &Path) -> Result<Vec<u8>> {
        let length = match self.read_at(path, 0, 6)?[..] {
            [b'M', b'Z', _, _, low, high] => {
                usize::from(u16::from_le_bytes([low, high])).max(1) * ExeHeader::PAGE
            }
            _ => LARGEST_PROGRAM,
        };
        self.read_at(path, 0, length.min(LARGEST_PROGRAM))
    }

    /// Gives 0 on a full disk.
    pub(super) fn write_at(&mut self, path: &Path, offset: u32, bytes: &[u8]) -> Result<usize> {
        self.files.note_change(path);
        self.on_file(path, |drive, place| drive.write(place, offset, bytes))
    }

    /// Gives `false` on a full disk.
    pub(super) fn resize(&mut self, path: &Path, length: u32) -> Result<bool> {
        self.files.note_change(path);
        self.on_file(path, |drive, place| {
            drive.set_length(place, length).map(|()| true)
        })
    }

    pub(crate) fn space(&mut self, drive: u8) -> Result<Parameters> {
        self.on_drive(drive, |drive| drive.parameters())
    }

    pub(super) fn stamp_now(&mut self) -> Result<u32> {
        Ok(self.stamp()?.bits())
    }

    /// As much of a file as could ever be loaded.
    pub(crate) fn read_program(&mut self, text: &[u8]) -> Result<Vec<u8>> {
        match self.resolve(text)? {
            Target::File(path, _) => {
                self.record_program(path.drive, text);
                self.read_program_at(&path)
            }
            other => Err(other.refusal().into()),
        }
    }
}
