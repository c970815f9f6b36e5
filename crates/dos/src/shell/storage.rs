//! The file calls, in the shapes that commands want.

use super::{FILE_NOT_FOUND, Failure, INVALID_DIRECTORY, Outcome, Shell, names};
use crate::console::CTRL_Z;
use crate::error::{Result, granted};
use crate::files::{Access, DIRECTORY, packed};

pub(super) const CREATION_ERROR: &str = "File creation error";
pub(super) const DISK_FULL: &str = "Insufficient disk space";
const CHUNK: usize = 0x4000;
/// More than any drive holds; only a device such as the clock goes on for ever.
pub(super) const LARGEST_FILE: usize = 32 << 20;

pub(super) struct Entry {
    pub name: Vec<u8>,
    pub is_directory: bool,
    pub size: u32,
    /// The date in the high word and the time in the low one.
    pub stamp: u32,
}

pub(super) fn or_say<T>(result: Result<T>, refusal: &str) -> Outcome<T> {
    granted(result)?.ok_or_else(|| Failure::from(refusal))
}

impl Shell<'_, '_> {
    /// A path's drive, which must exist.
    pub(super) fn drive_of(&mut self, path: &[u8]) -> Outcome<u8> {
        match names::drive(path) {
            None => Ok(self.dos.files.drive),
            Some(drive) if self.dos.has_drive(drive) => Ok(drive),
            Some(_) => Err("Invalid drive specification".into()),
        }
    }

    /// What a path means to a command: a folder stands for all its files.
    pub(super) fn pattern(&mut self, path: &[u8]) -> Outcome<Vec<u8>> {
        if names::is_device(path) {
            return Ok(names::without_colon(path).to_vec());
        }
        self.drive_of(path)?;
        if !names::is_wild(path) && self.folder_name(path)?.is_some() {
            return Ok([&names::as_prefix(path)[..], b"*.*"].concat());
        }
        match self.folder_name(names::split(path).0)? {
            Some(_) => Ok(path.to_vec()),
            None => Err(INVALID_DIRECTORY.into()),
        }
    }

    /// The entries that match, but for folders.
    pub(super) fn files(&mut self, pattern: &[u8]) -> Outcome<Vec<Entry>> {
        let mut entries = self.entries(pattern)?;
        entries.retain(|entry| !entry.is_directory);
        Ok(entries)
    }

    /// A file's path from its drive's root.
    pub(super) fn full_name(&mut self, path: &[u8]) -> Outcome<Vec<u8>> {
        let (folder, name) = names::split(path);
        let folder = self.folder_name(folder)?.unwrap_or_else(|| folder.to_vec());
        Ok([names::as_prefix(&folder), names::fill(name, b"")].concat())
    }

    pub(super) fn is_same_file(&mut self, one: &[u8], other: &[u8]) -> Outcome<bool> {
        Ok(self.full_name(one)? == self.full_name(other)?)
    }

    pub(super) fn entries(&mut self, pattern: &[u8]) -> Outcome<Vec<Entry>> {
        let items = granted(self.dos.find(pattern, DIRECTORY))?.unwrap_or_default();
        let entries = items.iter().map(|item| Entry {
            name: packed(&item.name),
            is_directory: item.attributes & DIRECTORY != 0,
            size: item.size,
            stamp: item.stamp,
        });
        Ok(entries.collect())
    }

    pub(super) fn current_folder(&self, drive: u8) -> Vec<u8> {
        let root = [b'A' + drive, b':', b'\\'];
        [&root[..], &self.dos.current_directory(drive)].concat()
    }

    /// A folder's path from its drive's root, if there is such a folder.
    pub(super) fn folder_name(&mut self, path: &[u8]) -> Outcome<Option<Vec<u8>>> {
        let drive = self.drive_of(path)?;
        let here = self.current_folder(drive);
        let path = match path {
            [] | [_, b':'] | b"." | b".\\" => return Ok(Some(here)),
            [b'\\'] | [_, b':', b'\\'] => path,
            _ => path.strip_suffix(b"\\").unwrap_or(path),
        };
        if granted(self.dos.change_directory(path))?.is_none() {
            return Ok(None);
        }
        let name = self.current_folder(drive);
        granted(self.dos.change_directory(&here))?;
        Ok(Some(name))
    }

    /// Opens a file or a device, which may be typed with a colon.
    pub(super) fn open(&mut self, path: &[u8], access: Access) -> Result<u16> {
        self.dos.open(names::without_colon(path), access)
    }

    pub(super) fn read_file(&mut self, path: &[u8]) -> Outcome<Vec<u8>> {
        let handle = or_say(self.open(path, Access::Read), FILE_NOT_FOUND)?;
        let contents = self.read_to_end(handle, names::is_device(path));
        self.dos.close(handle)?;
        contents
    }

    fn read_to_end(&mut self, handle: u16, is_device: bool) -> Outcome<Vec<u8>> {
        let mut contents = Vec::new();
        while contents.len() < LARGEST_FILE {
            let chunk = self.dos.read(handle, CHUNK)?;
            contents.extend(&chunk);
            if chunk.is_empty() || is_device && chunk.contains(&CTRL_Z) {
                break;
            }
            self.pace()?;
        }
        Ok(contents)
    }

    /// A file that does not fit is not left half written.
    pub(super) fn write_file(&mut self, path: &[u8], data: &[u8], stamp: Option<u32>) -> Outcome {
        let handle = or_say(self.dos.create(path, 0), CREATION_ERROR)?;
        let written = self.dos.write(handle, data);
        if let Some(stamp) = stamp {
            self.dos.set_file_stamp(handle, stamp)?;
        }
        self.dos.close(handle)?;
        if written? < data.len() && !names::is_device(path) {
            granted(self.dos.delete(path))?;
            return Err(DISK_FULL.into());
        }
        Ok(())
    }
}
