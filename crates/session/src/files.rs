//! The files that scripts name. A session reaches them only through its caller.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use image::{ImageFormat, RgbImage};
use pcjr_disk::fat::Stamp;
use pcjr_disk::{Container, Image};
use pcjr_runner::Location;

use crate::{Cartridges, DisketteFile, Program, Tape};

/// Why the host could not do something, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct HostError(pub String);

impl HostError {
    /// For an error that is about this file.
    pub fn at<E: Display>(path: &Path) -> impl FnOnce(E) -> HostError {
        move |error| HostError(format!("{}: {error}", path.display()))
    }
}

impl From<HostError> for String {
    fn from(error: HostError) -> String {
        error.0
    }
}

/// What a step writes.
#[derive(Clone, Copy, Debug)]
pub enum Capture<'a> {
    /// A screenshot.
    Picture(&'a RgbImage),
    /// Where the screen differs from a reference picture, which this must not replace.
    Difference {
        /// The picture to write.
        picture: &'a RgbImage,
        /// The reference's file.
        reference: &'a Path,
    },
    /// Some of the memory.
    Memory(&'a [u8]),
    /// The diskette in the drive.
    Diskette(&'a Image),
}

/// What a step is going to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaptureKind {
    /// A PNG file.
    Picture,
    /// Bytes as they are.
    Memory,
    /// A diskette image.
    Diskette,
}

/// What a name in the guest's program stands for.
#[derive(Clone, Debug)]
pub struct Symbol {
    /// A constant's value, or a label's offset.
    pub value: u16,
    /// Where it leads as an address.
    pub location: Location,
}

/// Reads what a script names, and keeps what it writes. Only `read` and `write` must be given.
pub trait Files {
    /// The bytes of a file.
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, HostError>;

    /// Keeps what a step has made.
    fn write(&mut self, path: &Path, capture: Capture) -> Result<(), HostError>;

    /// The file that a script in `folder` means by `name`.
    fn find(&mut self, folder: &Path, name: &Path) -> PathBuf {
        folder.join(name)
    }

    /// Refuses, before anything runs, a name that does not suit what would be written.
    fn check_name(&mut self, _name: &Path, _kind: CaptureKind) -> Result<(), HostError> {
        Ok(())
    }

    /// A symbol of the guest's program.
    fn symbol(&mut self, _name: &str) -> Result<Symbol, HostError> {
        Err(HostError("the run has no symbols".into()))
    }

    /// One or two cartridges that go in together.
    fn cartridges(&mut self, paths: &[PathBuf]) -> Result<Cartridges, HostError> {
        let mut cartridges = Cartridges::default();
        for path in paths {
            (cartridges.add(path, &self.read(path)?, None)).map_err(HostError::at(path))?;
        }
        Ok(cartridges)
    }

    /// A diskette.
    fn diskette(&mut self, path: &Path) -> Result<Rc<DisketteFile>, HostError> {
        Ok(DisketteFile::open(path, &self.read(path)?)
            .map_err(HostError::at(path))?
            .into())
    }

    /// A tape.
    fn tape(&mut self, path: &Path) -> Result<Tape, HostError> {
        Tape::open(path, &self.read(path)?).map_err(HostError::at(path))
    }

    /// A program or a folder, with none of a guest's changes.
    fn program(&mut self, path: &Path) -> Result<Program, HostError> {
        Program::open(path, &self.read(path)?).map_err(HostError::at(path))
    }
}

/// Files by their paths. Pictures are written as PNG, and diskettes in the container that the name says.
pub type MemoryFiles = BTreeMap<PathBuf, Vec<u8>>;

impl Files for MemoryFiles {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, HostError> {
        (self.get(path).cloned()).ok_or_else(|| HostError::at(path)("there is no such file"))
    }

    fn write(&mut self, path: &Path, capture: Capture) -> Result<(), HostError> {
        let bytes = match capture {
            Capture::Picture(picture) | Capture::Difference { picture, .. } => {
                let mut png = Cursor::new(Vec::new());
                (picture.write_to(&mut png, ImageFormat::Png)).map_err(HostError::at(path))?;
                png.into_inner()
            }
            Capture::Memory(bytes) => bytes.to_vec(),
            Capture::Diskette(image) => {
                let extension = path.extension().unwrap_or_default().to_string_lossy();
                let container = Container::for_extension(&extension).unwrap_or(Container::Raw);
                (image.encode(container, Stamp::default()))
                    .map_err(HostError::at(path))?
                    .bytes
            }
        };
        self.insert(path.to_owned(), bytes);
        Ok(())
    }
}
