//! The host's files, as a script's steps read and write them.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use pcjr_runner::Location;
use pcjr_session::{
    Capture, CaptureKind, Cartridges, DisketteFile, Files, HostError, Media, Program, Script,
    Symbol, Tape,
};

use super::cartridges::Builder;
use super::report::is_lack_of_room;
use super::symbols::RunSymbols;
use super::{Arguments, media};
use crate::cart::build::Recipe;
use crate::disk::image;
use crate::files::{self, Contents};
use crate::{console, picture};

pub struct ScriptFiles {
    /// Every file that the run reads.
    pub inputs: Vec<PathBuf>,
    /// A step has failed for a full disk or a quota.
    pub has_lacked_room: bool,
    /// `None` where the steps are read without the media, only to learn which files they use.
    pub symbols: Option<RunSymbols>,
    /// Those of the inputs that steps name.
    named: HashSet<PathBuf>,
    /// How the programs that steps insert are built.
    recipe: Recipe,
    first_media: Vec<PathBuf>,
    /// By their identities, so that each file is read once.
    diskettes: HashMap<PathBuf, Rc<DisketteFile>>,
}

pub fn host_error(error: anyhow::Error) -> HostError {
    HostError(format!("{error:#}"))
}

impl ScriptFiles {
    pub fn new(arguments: &Arguments) -> ScriptFiles {
        ScriptFiles {
            inputs: Vec::new(),
            has_lacked_room: false,
            symbols: None,
            named: HashSet::new(),
            recipe: arguments.machine.recipe.clone(),
            first_media: arguments.media.clone(),
            diskettes: HashMap::new(),
        }
    }

    /// Has steps that name these diskettes' files get the same diskettes.
    pub fn share_diskettes(&mut self, media: &Media) {
        let files = media.diskettes.iter();
        (self.diskettes).extend(files.map(|file| (file.identity.clone(), file.clone())));
    }

    /// Finds out whether the steps can write their files, and that none of those is an input.
    pub fn check_outputs(&self, script: &mut Script, makes_folders: bool) {
        let inputs = self.inputs.iter().flat_map(|input| input.canonicalize());
        let inputs = HashSet::<PathBuf>::from_iter(inputs);
        for (path, origin) in script.files_written().clone() {
            if makes_folders {
                make_parent(&path);
            }
            let same = path.canonicalize().ok().filter(|it| inputs.contains(it));
            if let Err(error) = files::check_output(&path, same.as_slice()) {
                script.add_fault(format!("{origin}: {error:#}"));
            }
        }
    }
}

/// If this fails, so does the writing.
fn make_parent(path: &Path) {
    let _ = path.parent().map(fs::create_dir_all);
}

fn write(path: &Path, capture: Capture) -> Result<()> {
    match capture {
        Capture::Picture(picture) => picture::write_png(picture, path),
        Capture::Difference { picture, reference } => {
            make_parent(path);
            files::check_output(path, &[reference])?;
            picture::write_png(picture, path)
        }
        Capture::Memory(bytes) => files::write(path, bytes),
        Capture::Diskette(diskette) => image::save(diskette, image::container_for(path), path),
    }
}

impl Files for ScriptFiles {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, HostError> {
        crate::disk::flux::read(path).map_err(host_error)
    }

    fn write(&mut self, path: &Path, capture: Capture) -> Result<(), HostError> {
        let written = write(path, capture);
        self.has_lacked_room |= written.as_ref().is_err_and(is_lack_of_room);
        written.map_err(host_error)
    }

    fn find(&mut self, folder: &Path, name: &Path) -> PathBuf {
        let mut path = folder.join(name);
        // This is how a text file can name a file whose name is not text.
        let bytes = percent_encoding::percent_decode(name.as_os_str().as_encoded_bytes());
        let decoded = folder.join(files::path_of(&Vec::from_iter(bytes)));
        let exists = |path: &Path| files::unplaced(path).exists();
        if decoded != path && !exists(&path) && exists(&decoded) {
            path = decoded;
        }
        if self.named.insert(path.clone()) {
            let file = files::unplaced(&path);
            if !self.inputs.contains(&file) {
                self.inputs.push(file);
            }
        }
        path
    }

    fn check_name(&mut self, name: &Path, kind: CaptureKind) -> Result<(), HostError> {
        let contents = match kind {
            CaptureKind::Picture => Contents::Picture,
            CaptureKind::Memory => Contents::Memory,
            CaptureKind::Diskette => Contents::Diskette,
        };
        contents.check_name(name).map_err(host_error)
    }

    fn symbol(&mut self, name: &str) -> Result<Symbol, HostError> {
        match &mut self.symbols {
            Some(symbols) => symbols.find(name).map_err(host_error),
            None => Ok(Symbol {
                value: 0,
                location: Location::from(0),
            }),
        }
    }

    fn cartridges(&mut self, paths: &[PathBuf]) -> Result<Cartridges, HostError> {
        let builder = Builder::new(&self.recipe, paths).after(&self.first_media);
        let mut cartridges = Cartridges::default();
        for path in paths {
            builder.add(&mut cartridges, path).map_err(host_error)?;
        }
        Ok(cartridges)
    }

    fn diskette(&mut self, path: &Path) -> Result<Rc<DisketteFile>, HostError> {
        let path = &crate::archives::one(path, pcjr_media::Kind::Diskette).map_err(host_error)?;
        if let Some(known) = self.diskettes.get(&media::identity(path)) {
            return Ok(known.clone());
        }
        let diskette = Rc::new(media::diskette_in(path, &self.read(path)?).map_err(host_error)?);
        (diskette.warnings().iter()).for_each(|warning| console::warn_of(path, warning));
        (self.diskettes).insert(diskette.identity.clone(), diskette.clone());
        Ok(diskette)
    }

    fn tape(&mut self, path: &Path) -> Result<Tape, HostError> {
        media::tape(path).map_err(host_error)
    }

    fn program(&mut self, path: &Path) -> Result<Program, HostError> {
        media::program(path).map_err(host_error)
    }
}
