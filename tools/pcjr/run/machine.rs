//! The arguments that say what the machine is made of and what is in it.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use pcjr_disk::Image;
use pcjr_machine::RamSize;
use pcjr_runner::{Setup, SetupError};

use super::media::Tape;
use super::ports::PortOptions;
use super::{basic, dos};
use crate::files::{self, InFile};
use crate::tape::recording;
use crate::{cart, console, disk, nasm, values};

#[derive(Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineOptions {
    /// Your own 64K system ROM, in place of the built-in one
    #[arg(long, value_name = "ROM")]
    bios: Option<PathBuf>,
    /// Your own character ROM, in place of the built-in one
    #[arg(long, value_name = "ROM")]
    pub font: Option<PathBuf>,
    /// 64K, or 128K to 736K
    #[arg(long, value_name = "SIZE", default_value = "128K", value_parser = values::ram)]
    ram: RamSize,
    /// Start the built-in DOS, even if the diskette could boot
    #[arg(long)]
    pub dos: bool,
    /// Bytes written to port E9h go to standard output; a write to E8h ends the run
    #[arg(long)]
    debug_port: bool,
    /// Cover the diskette's notch
    #[arg(long)]
    pub write_protect: bool,
    #[command(flatten)]
    pub ports: PortOptions,
}

/// A machine that is ready to build, and the files that are for it.
#[derive(Default)]
pub struct Media {
    pub setup: Setup,
    pub cartridges: Vec<PathBuf>,
    /// The first is in the drive.
    pub diskettes: Vec<(Image, PathBuf)>,
    pub tape: Option<Tape>,
    /// A program or a folder.
    pub for_dos: Option<PathBuf>,
}

impl Media {
    fn add(&mut self, path: &Path) -> Result<()> {
        if dos::takes(path) {
            ensure!(
                self.for_dos.replace(path.to_owned()).is_none(),
                "{}: give only one program or folder; a program's arguments go after --",
                path.display()
            );
            return Ok(());
        }
        if recording::is_recording(path) {
            let tape = Tape::open(path)?;
            self.setup.tape = Some(tape.edges.clone());
            ensure!(
                self.tape.replace(tape).is_none(),
                "{}: the PCjr has only one cassette deck",
                path.display()
            );
            return Ok(());
        }
        let diskette = match insert(&mut self.setup, path) {
            Ok(()) => (self.setup.diskette().filter(|_| self.diskettes.is_empty())).cloned(),
            Err(error) if matches!(error.downcast_ref(), Some(SetupError::DriveFull)) => {
                Some(disk::image::open(path)?)
            }
            Err(error) => return Err(error),
        };
        match diskette {
            Some(image) => self.diskettes.push((image, path.to_owned())),
            None => self.cartridges.push(path.to_owned()),
        }
        Ok(())
    }
}

impl MachineOptions {
    /// The flags that give this machine, each after a space. `word` spells a path.
    pub fn flags(&self, word: impl Fn(&Path) -> String) -> String {
        let flags = [
            (self.bios.as_deref()).map(|path| format!(" --bios {}", word(path))),
            (self.font.as_deref()).map(|path| format!(" --font {}", word(path))),
            (self.ram != RamSize::default())
                .then(|| format!(" --ram {}K", self.ram.bytes() / 1024)),
            self.dos.then(|| " --dos".into()),
            self.debug_port.then(|| " --debug-port".into()),
            self.write_protect.then(|| " --write-protect".into()),
            Some(self.ports.flags(&word)),
        ];
        flags.into_iter().flatten().collect()
    }

    pub fn roms(&self) -> impl Iterator<Item = &PathBuf> {
        self.bios.iter().chain(&self.font)
    }

    /// The machine with these media in it.
    pub fn set_up(&self, paths: &[PathBuf]) -> Result<Media> {
        let mut media = Media::default();
        let setup = &mut media.setup;
        setup.ram = self.ram;
        setup.debug_port = self.debug_port;
        setup.write_protect = self.write_protect;
        self.ports.fit(setup);
        if let Some(path) = &self.bios {
            setup.set_bios(&files::read(path)?).in_file(path)?;
        }
        if let Some(path) = &self.font {
            setup.set_font(&files::read(path)?).in_file(path)?;
        }
        paths.iter().try_for_each(|path| media.add(path))?;
        Ok(media)
    }
}

/// Puts a cartridge or a diskette where it belongs.
pub fn insert(setup: &mut Setup, path: &Path) -> Result<()> {
    for warning in setup.insert(path, &read_medium(path)?).in_file(path)? {
        console::warn_of(path, warning);
    }
    Ok(())
}

/// The bytes of a medium. A NASM source is built into a cartridge on the way.
fn read_medium(path: &Path) -> Result<Vec<u8>> {
    let file = files::read(path)?;
    if pcjr_cart::Image::is_plausible(&file) {
        return Ok(file);
    }
    if nasm::is_source(path) {
        return Ok(cart::build::with_defaults(path, &file)?.to_jrc());
    }
    if files::extension(path) == "elf" || basic::is_named_as_program(path) {
        bail!(
            "{0}: a program must first be built into a cartridge: pcjr cart build {0} -o {1}",
            path.display(),
            path.with_extension("jrc").display()
        );
    }
    Ok(file)
}
