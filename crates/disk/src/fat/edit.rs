//! Changing a volume. Each change happens whole or not at all.

use std::collections::HashMap;
use std::io::{self, Cursor, Write};

use fatfs::{Dir, FileSystem, FsOptions, OemCpConverter};

use super::entry::path_text;
use super::slot::{ATTRIBUTES, DELETED, DIRECTORY, ENTRY_BYTES, LABEL, LONG_NAME, store_name};
use super::walk::DEEPEST;
use super::{Attributes, Entry, Error, Metadata, Name, Volume};
use crate::geometry::SECTOR_BYTES;

/// A name that no real file has. `fatfs` looks names up as text, so the entries on a path
/// carry this one while it works, and what it makes is given its real name afterwards.
const STAND_IN: Name = Name(*b"~PCJR~~~~~~");

#[derive(Debug)]
struct Cp437;

impl OemCpConverter for Cp437 {
    fn decode(&self, code: u8) -> char {
        pcjr_text::glyph(code)
    }

    fn encode(&self, character: char) -> Option<u8> {
        pcjr_text::code_of(character)
    }
}

impl Volume {
    /// Fails if the volume is too damaged to write to.
    pub fn ensure_editable(&self) -> Result<(), Error> {
        match self
            .check()
            .into_iter()
            .find(|finding| finding.forbids_edits())
        {
            Some(finding) => Err(Error::Damaged(finding.to_string())),
            None => Ok(()),
        }
    }

    /// `fatfs` trusts the chains that it follows.
    fn prepare_to_edit(&mut self) -> Result<(), Error> {
        if !self.is_known_editable {
            self.ensure_editable()?;
            self.is_known_editable = true;
        }
        Ok(())
    }

    /// The file or directory with this path.
    pub fn find(&self, path: &[Name]) -> Option<Entry> {
        let (name, parent) = path.split_last()?;
        let directory = self.directory(parent).ok()?;
        let slots = self
            .slots_in_use(directory.as_ref())
            .filter(|slot| self.bytes()[slot + ATTRIBUTES] & LABEL == 0);
        slots
            .map(|slot| Entry::parse(parent, self.bytes(), slot))
            .find(|entry| entry.name() == *name)
    }

    /// `None` stands for the root.
    fn directory(&self, path: &[Name]) -> Result<Option<Entry>, Error> {
        if path.is_empty() {
            return Ok(None);
        }
        let found = self.find(path).filter(|entry| entry.is_directory);
        found
            .map(Some)
            .ok_or_else(|| Error::NotFound(format!("directory {}", path_text(path))))
    }

    fn free_slots(&self, directory: Option<&Entry>) -> usize {
        self.slots(directory).len() - self.slots_in_use(directory).count()
    }

    /// Fails, with the figures, unless there is room for new files of these sizes and, for `None`, directories.
    pub fn ensure_room<'a>(
        &self,
        additions: impl IntoIterator<Item = (&'a [Name], Option<usize>)>,
    ) -> Result<(), Error> {
        let cluster = self.layout.cluster_bytes();
        let mut needed = 0;
        let mut new_slots: HashMap<&[Name], usize> = HashMap::new();
        for (path, size) in additions {
            *new_slots
                .entry(&path[..path.len().saturating_sub(1)])
                .or_default() += 1;
            match size {
                Some(size) => needed += size.next_multiple_of(cluster),
                None => *new_slots.entry(path).or_default() += 2,
            }
        }
        for (path, slots) in new_slots {
            let free = self
                .directory(path)
                .map_or(0, |directory| self.free_slots(directory.as_ref()));
            if path.is_empty() && slots > free {
                return Err(Error::RootFull {
                    needed: slots,
                    free,
                });
            }
            needed += (slots.saturating_sub(free) * ENTRY_BYTES).next_multiple_of(cluster);
        }
        let free = self.free_bytes();
        if needed > free {
            Err(Error::DiskFull { needed, free })
        } else {
            Ok(())
        }
    }

    /// Adds a file in the first free clusters.
    pub fn add_file(
        &mut self,
        path: &[Name],
        content: &[u8],
        metadata: Metadata,
    ) -> Result<(), Error> {
        let entry = self.add(path, Some(content.len()), |directory, name| {
            directory.create_file(name)?.write_all(content)
        })?;
        metadata.store(0, self.slot_mut(entry.slot));
        Ok(())
    }

    /// Adds an empty directory.
    pub fn add_directory(&mut self, path: &[Name], metadata: Metadata) -> Result<(), Error> {
        let entry = self.add(path, None, |directory, name| {
            directory.create_dir(name).map(drop)
        })?;
        metadata.store(DIRECTORY, self.slot_mut(entry.slot));
        for &slot in self.slots(Some(&entry)).iter().take(2) {
            Metadata {
                attributes: Attributes::default(),
                ..metadata
            }
            .store(DIRECTORY, self.slot_mut(slot));
        }
        Ok(())
    }

    fn add(
        &mut self,
        path: &[Name],
        size: Option<usize>,
        make: impl FnOnce(&Dir<Cursor<&mut [u8]>>, &str) -> io::Result<()>,
    ) -> Result<Entry, Error> {
        let (name, parent) = path.split_last().ok_or(Error::Exists("the root".into()))?;
        if path.len() > DEEPEST {
            return Err(Error::TooDeep);
        }
        self.prepare_to_edit()?;
        let stand_in = [parent, &[STAND_IN]].concat();
        if let Some(taken) = self.find(path).or_else(|| self.find(&stand_in)) {
            return Err(Error::Exists(taken.path_text()));
        }
        self.directory(parent)?;
        self.ensure_room([(path, size)])?;
        self.edit(parent, |directory| make(directory, &STAND_IN.to_string()))?;
        let entry = self
            .find(&stand_in)
            .ok_or_else(|| Error::NotFound(path_text(path)))?;
        self.rename(entry.slot, *name);
        Ok(entry)
    }

    /// Removes a file, or a directory with all that is in it.
    pub fn remove(&mut self, path: &[Name]) -> Result<(), Error> {
        let top = self
            .find(path)
            .ok_or_else(|| Error::NotFound(path_text(path)))?;
        self.prepare_to_edit()?;
        let mut edited = self.clone();
        let inside = self
            .entries()
            .into_iter()
            .filter(|entry| entry.path.len() > path.len() && entry.path.starts_with(path));
        for entry in inside.rev().chain([top]) {
            edited.remove_one(&entry)?;
        }
        *self = edited;
        Ok(())
    }

    fn remove_one(&mut self, entry: &Entry) -> Result<(), Error> {
        let parent = &entry.path[..entry.path.len() - 1];
        let slots = self.slots(self.directory(parent)?.as_ref());
        let before = slots
            .into_iter()
            .take_while(|&slot| slot != entry.slot)
            .collect::<Vec<_>>();
        for slot in before.into_iter().rev() {
            if self.bytes()[slot + ATTRIBUTES] != LONG_NAME {
                break;
            }
            self.slot_mut(slot)[0] = DELETED;
        }
        self.rename(entry.slot, STAND_IN);
        self.edit(parent, |directory| directory.remove(&STAND_IN.to_string()))?;
        // As DOS leaves it, so that it can be undeleted.
        self.rename(entry.slot, entry.name());
        self.slot_mut(entry.slot)[0] = DELETED;
        Ok(())
    }

    pub(super) fn slot_mut(&mut self, slot: usize) -> &mut [u8] {
        &mut self.sectors.bytes[slot..][..ENTRY_BYTES]
    }

    fn rename(&mut self, slot: usize, Name(name): Name) {
        store_name(name, self.slot_mut(slot));
    }

    /// Lets `fatfs` work in a directory, on a copy with the boot sector that it insists on.
    fn edit(
        &mut self,
        path: &[Name],
        work: impl FnOnce(&Dir<Cursor<&mut [u8]>>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let on_path: Vec<Entry> = (1..=path.len())
            .filter_map(|depth| self.find(&path[..depth]))
            .collect();
        let mut copy = self.clone();
        for directory in &on_path {
            copy.rename(directory.slot, STAND_IN);
        }
        let disk = &mut copy.sectors.bytes[..];
        let mut jump = [0; SECTOR_BYTES];
        jump[..3].copy_from_slice(&[0xEB, 0x3C, 0x90]);
        disk[..SECTOR_BYTES].copy_from_slice(&self.layout.boot_sector(&jump));
        let run = || {
            let file_system =
                FileSystem::new(Cursor::new(disk), FsOptions::new().oem_cp_converter(&Cp437))?;
            let directory = on_path
                .iter()
                .try_fold(file_system.root_dir(), |parent, _| {
                    parent.open_dir(&STAND_IN.to_string())
                })?;
            work(&directory)?;
            drop(directory);
            file_system.unmount()
        };
        run().map_err(|error| Error::Damaged(error.to_string()))?;
        copy.sectors.bytes[..SECTOR_BYTES].copy_from_slice(&self.bytes()[..SECTOR_BYTES]);
        // DOS does not redate a directory when its content changes.
        for directory in &on_path {
            copy.slot_mut(directory.slot)
                .copy_from_slice(&self.bytes()[directory.slot..][..ENTRY_BYTES]);
        }
        *self = copy;
        Ok(())
    }
}
