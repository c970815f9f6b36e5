//! A program that a loader copies to RAM, with the files of `--files`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use pcjr_cart::build::{Built, Code, Start};
use pcjr_disk::fat::path_text;
use pcjr_loader::{Drive, Program};

use super::input::{Content, Input, InputType};
use super::report::{Compression, DriveFile, Loaded};
use super::{Kind, Recipe};
use crate::console;
use crate::disk::host_files;

impl Recipe {
    /// The host's files that go on the drive, as far as they can be read.
    pub fn drive_inputs(&self) -> Vec<PathBuf> {
        if self.files.is_empty() {
            return Vec::new();
        }
        match host_files::list(&self.files, &self.destination) {
            Ok((items, _)) => (items.into_iter())
                .filter_map(|item| item.content.map(|_| item.source))
                .collect(),
            Err(_) => self.files.clone(),
        }
    }

    /// Puts a program that has files behind the loader, and gives its entry point there.
    pub(super) fn prepare_for_files(
        &self,
        input: &mut Input,
        kind: Kind,
        entry: u16,
    ) -> Result<u16> {
        if self.files.is_empty() {
            return Ok(entry);
        }
        ensure!(
            kind == Kind::Ipl && !matches!(input.content, Content::Headed(_)),
            "--files is only for a program of --kind ipl with no 55 AA header of its own, since the loader that starts it supplies the drive"
        );
        ensure!(
            self.program.input_type != Some(InputType::Flat),
            "a program with --files runs from RAM, as under DOS; leave out --as flat"
        );
        input.check_entries(&[entry], self)?;
        input.load_as_dos_does(entry)
    }

    fn drive(&self) -> Result<Drive> {
        let mut drive = Drive::default();
        if !self.files.is_empty() {
            let (items, notes) = host_files::list(&self.files, &self.destination)?;
            notes.iter().for_each(console::note);
            for item in items {
                drive.add(&item.path, item.content, item.metadata);
            }
        }
        Ok(drive)
    }

    pub(super) fn build_loaded(&self, program: &Program, start: &Start) -> Result<(Built, Loaded)> {
        let (drive, room) = (self.drive()?, self.plan().loader_room(start));
        let package = match start {
            Start::Ipl(entry) => (program.clone().starting_at(*entry))
                .as_cartridge((!self.files.is_empty()).then_some(&drive), room)?,
            _ => program.as_command(room)?,
        };
        let mut built = self.plan().program(Code::Loader(&package.bytes), start)?;
        let review = package.review(&drive);
        built.warnings.extend(review.warnings);
        let files = drive.files().map(|(path, content)| DriveFile {
            path: path_text(path),
            size: content.len(),
        });
        let loaded = Loaded {
            drive: files.collect(),
            compression: package.unpacked_bytes.map(|from| Compression {
                from,
                to: package.bytes.len(),
                buffer: package.block_bytes.unwrap_or(0),
            }),
            faults: review.faults,
        };
        Ok((built, loaded))
    }
}
