//! The diskettes of a run, and where the guest's changes to them go.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pcjr_disk::{Diskette, Image};
use pcjr_machine::Machine;

use super::saved_game;
use crate::console;
use crate::disk::image;
use crate::files::{InFile, Output};
use crate::play::watch;

struct Entry {
    path: PathBuf,
    /// The same for every spelling of the path.
    identity: PathBuf,
    /// As the diskette was when it was last out of the drive.
    image: Image,
    /// As it was read.
    original: Option<Diskette>,
    is_modified: bool,
    is_saved: bool,
    /// Its file has since been changed by another program, and read again as another entry.
    is_superseded: bool,
    is_ever_writable: bool,
}

/// One diskette for each file, the first being the first to go into the drive.
#[derive(Default)]
pub struct Diskettes {
    entries: Vec<Entry>,
    in_drive: Option<usize>,
    protects_all: bool,
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Diskettes {
    /// The first is in the drive.
    pub fn new(given: &[(Image, PathBuf)], protects_all: bool) -> Diskettes {
        let mut diskettes = Diskettes {
            entries: Vec::new(),
            in_drive: given.first().map(|_| 0),
            protects_all,
        };
        for (image, path) in given {
            diskettes.refresh(image, path);
        }
        diskettes
    }

    fn find(&self, path: &Path) -> Option<usize> {
        let identity = identity(path);
        self.entries.iter().rposition(|it| it.identity == identity)
    }

    /// The index of a file that has just been read. If the file is as it was before, the
    /// diskette keeps the guest's writes.
    pub fn refresh(&mut self, image: &Image, path: &Path) -> usize {
        if let Some(index) = self.find(path) {
            let entry = &mut self.entries[index];
            if entry.original.as_ref() == image.diskette().ok() {
                return index;
            }
            entry.is_superseded = true;
        }
        self.add(image.clone(), path).is_ever_writable = true;
        self.entries.len() - 1
    }

    /// Keeps `save` from writing over files that another program has changed since they were read.
    pub fn notice_changed_files(&mut self) {
        for entry in &mut self.entries {
            let image = image::open(&entry.path).ok();
            let diskette = image.as_ref().and_then(|image| image.diskette().ok());
            entry.is_superseded |= diskette != entry.original.as_ref();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// As it was read.
    pub fn original(&self, index: usize) -> Option<&Diskette> {
        self.entries[index].original.as_ref()
    }

    pub fn inserted(&self) -> Option<&Path> {
        Some(&self.entries[self.in_drive?].path)
    }

    /// The index of the diskette after the one in the drive, if there is another.
    pub fn next(&self) -> Option<usize> {
        let first = self.in_drive.map_or(0, |index| index + 1);
        let mut others = (first..self.entries.len()).chain(0..first.saturating_sub(1));
        others.find(|&index| !self.entries[index].is_superseded)
    }

    /// A diskette's file, and whether it has only been named as protected.
    pub fn describe(&self, index: usize) -> (PathBuf, bool) {
        let entry = &self.entries[index];
        (entry.path.clone(), !entry.is_ever_writable)
    }

    fn add(&mut self, image: Image, path: &Path) -> &mut Entry {
        let index = self.entries.len();
        self.entries.push(Entry {
            path: path.to_owned(),
            identity: identity(path),
            original: image.diskette().ok().cloned(),
            image,
            is_modified: false,
            is_saved: false,
            is_superseded: false,
            is_ever_writable: false,
        });
        &mut self.entries[index]
    }

    /// The index of the file's diskette, which is read if it is new.
    pub fn open(&mut self, path: &Path, is_protected: bool) -> Result<usize> {
        let known = self.find(path);
        let index = known.unwrap_or(self.entries.len());
        if known.is_none() {
            let image = image::open(path)?;
            image.diskette().in_file(path)?;
            self.add(image, path);
        }
        self.entries[index].is_ever_writable |= !is_protected;
        Ok(index)
    }

    /// Fails before the run if the changes could not be kept after it.
    pub fn check(&self, copy: Option<&Path>, write_back: bool) -> Result<()> {
        ensure!(
            !self.entries.is_empty() || copy.is_none() && !write_back,
            "there is no diskette to save: give its image as one of the media"
        );
        if let Some(copy) = copy {
            image::check_writable(&self.entries[0].image, image::container_for(copy), copy)?;
        }
        for entry in (self.entries.iter()).filter(|entry| write_back && entry.is_ever_writable) {
            image::check_writable(&entry.image, entry.image.container(), &entry.path)?;
            Output::create(&entry.path)?;
        }
        Ok(())
    }

    /// Brings the entry of the diskette in the drive up to date.
    fn collect(&mut self, machine: &Machine) {
        if let (Some(index), Some(diskette)) = (self.in_drive, machine.diskette())
            && machine.diskette_is_modified()
        {
            self.entries[index].image.replace_diskette(diskette.clone());
            self.entries[index].is_modified = true;
        }
    }

    pub fn change(&mut self, machine: &mut Machine, index: Option<usize>, is_protected: bool) {
        self.collect(machine);
        self.in_drive = index;
        let diskette = index.and_then(|index| self.entries[index].image.diskette().ok());
        machine.insert_diskette(diskette.cloned(), is_protected || self.protects_all);
    }

    pub fn save_inserted(&mut self, machine: &Machine, path: &Path) -> Result<()> {
        self.collect(machine);
        let index = self.in_drive.context("the drive is empty")?;
        image::save(&self.entries[index].image, image::container_for(path), path)
    }

    /// Writes each changed diskette back to its own file, and the first one to `copy`.
    pub fn save(&mut self, machine: &Machine, copy: Option<&Path>, write_back: bool) -> Result<()> {
        self.collect(machine);
        let first = self
            .entries
            .first()
            .and_then(|entry| self.find(&entry.path));
        // Each is tried even if another fails.
        let mut results = Vec::new();
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let original = (write_back && entry.is_modified && !entry.is_superseded)
                .then(|| (entry.image.container(), entry.path.as_path()));
            let copy = copy.filter(|_| Some(index) == first);
            let copy = copy.map(|path| (image::container_for(path), path));
            let tried = results.len();
            for (container, path) in original.into_iter().chain(copy) {
                let result = image::save(&entry.image, container, path);
                if result.is_ok() && path == entry.path {
                    watch::note_written_back(path);
                }
                entry.is_saved |= result.is_ok();
                results.push(result);
            }
            // Changes that cannot go where they were asked for are kept in any case.
            if results.len() > tried && entry.is_modified && !entry.is_saved {
                entry.is_saved = saved_game::keep(&entry.image, &entry.path).is_ok();
            }
        }
        results.into_iter().collect()
    }

    fn unsaved(&self) -> impl Iterator<Item = &Entry> {
        let is_changed = |entry: &&Entry| entry.original.as_ref() != entry.image.diskette().ok();
        (self.entries.iter().filter(|entry| !entry.is_saved)).filter(is_changed)
    }

    /// After `save`, names each changed diskette that it did not write.
    pub fn mention_unsaved(&self) {
        for entry in self.unsaved() {
            console::note(format_args!(
                "the changes to {} were discarded; --write-back or --save-disk keeps them",
                entry.path.display()
            ));
        }
    }

    /// After `save`, keeps a copy of each changed diskette that it did not write.
    pub fn keep_unsaved(&self) -> Result<()> {
        let results: Vec<_> = (self.unsaved())
            .map(|entry| saved_game::keep(&entry.image, &entry.path))
            .collect();
        results.into_iter().collect()
    }
}
