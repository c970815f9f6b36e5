//! The folder that is drive C:, and where the guest's changes to it go.

use std::cell::RefCell;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use pcjr_disk::Image;
use pcjr_disk::fat::{Format, Metadata, Volume};
use pcjr_dos::{Change, Folder};
use pcjr_loader::NO_SYSTEM_BOOT_SECTOR;

use super::is_named_as_program;
use crate::console;
use crate::disk::image;
use crate::files::{self, InFile};
use crate::run::basic;

pub struct Files {
    root: PathBuf,
    pub folder: Rc<RefCell<Folder>>,
    /// The program with the path that the user gave.
    pub program: Option<(PathBuf, Program)>,
}

pub enum Program {
    /// By the name that DOS has for it.
    Dos(String),
    Basic(pcjr_basic::Program),
}

impl Files {
    /// A folder, or a program with its own folder.
    pub fn open(path: &Path) -> Result<Files> {
        let mut root = path.canonicalize().in_file(path)?;
        let name = (root.file_name().map(PathBuf::from)).filter(|_| !root.is_dir());
        let is_dos = is_named_as_program(&root) || pcjr_loader::Program::is_exe(&files::head(path));
        let is_basic = !is_dos && name.is_some() && basic::is_program(path);
        if name.is_some() {
            ensure!(
                !files::read(path)?.is_empty(),
                "{}: the file is empty",
                path.display()
            );
            ensure!(
                is_basic || is_named_as_program(&root),
                "{}: DOS runs a program only if its name ends in .com or .exe",
                path.display()
            );
            root.pop();
        }
        let mut folder = Folder::open(&root)?;
        let program = match name {
            Some(_) if is_basic => Some(Program::Basic(basic::open(path)?)),
            Some(name) => {
                let name = folder.dos_path(&name).context("DOS cannot see it");
                Some(Program::Dos(
                    name.in_file(path)?.trim_start_matches('\\').into(),
                ))
            }
            None => None,
        };
        Ok(Files {
            root,
            folder: Rc::new(RefCell::new(folder)),
            program: program.map(|program| (path.to_owned(), program)),
        })
    }

    /// Changes that cannot go where they were asked for are kept in any case.
    pub fn save(&self, image: Option<&Path>, write_back: bool, keeps: bool) -> Result<()> {
        let imaged = image.map(|path| self.save_image(path).in_file(path));
        let write = || Ok(self.folder.borrow_mut().write_back()?);
        let written = write_back.then(|| files::uninterrupted(write));
        let mut results: Vec<Result<()>> = imaged.into_iter().chain(written).collect();
        if self.folder.borrow().is_modified() && !results.iter().any(Result::is_ok) {
            if keeps || !results.is_empty() {
                results.push(self.keep());
            } else {
                console::note("the changes to the folder were discarded; --write-back keeps them");
            }
        }
        results.into_iter().collect()
    }

    fn save_image(&self, path: &Path) -> Result<()> {
        let mut volume = Volume::format(Format::DoubleSided9, NO_SYSTEM_BOOT_SECTOR);
        let items = self.folder.borrow_mut().contents(volume.capacity())?;
        for (name, slot, content) in items.context("the folder does not fit on a 360K diskette")? {
            if slot.is_directory() {
                volume.add_directory(&name, Metadata::default())?;
            } else {
                volume.add_file(&name, &content, Metadata::default())?;
            }
        }
        image::save(
            &Image::open(volume.bytes())?,
            image::container_for(path),
            path,
        )
    }

    /// Writes the new and changed files into a new folder.
    fn keep(&self) -> Result<()> {
        let changes = self.folder.borrow().changes()?;
        let copy = write_in_new_folder(&changes, &self.root)
            .or_else(|error| write_in_new_folder(&changes, &std::env::temp_dir()).or(Err(error)))?;
        console::note(format_args!(
            "the files that the guest changed were saved in {}",
            copy.display()
        ));
        Ok(())
    }
}

fn write_in_new_folder(changes: &[Change], parent: &Path) -> Result<PathBuf> {
    let copy = new_folder(parent)?;
    let write = |change: &Change| {
        let Change::File(path, content) = change else {
            return Ok(());
        };
        let path = copy.join(path);
        files::make_folder(path.parent().unwrap_or(&copy))?;
        files::write(&path, content)
    };
    (changes.iter().try_for_each(write)).inspect_err(|_| drop(fs::remove_dir_all(&copy)))?;
    Ok(copy)
}

fn new_folder(parent: &Path) -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let path = parent.join(format!("pcjr-saved-{number}"));
        match fs::create_dir(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            result => return result.in_file(&path).map(|()| path),
        }
    }
}
