//! The same inputs, as what a diskette starts.

use std::path::Path;

use anyhow::{Result, bail};
use pcjr_loader::Program;

use super::input::{Content, Input};
use super::{ProgramOptions, Recipe};
use crate::{console, nasm};

/// Where the BIOS starts a boot sector.
const BOOT_SECTOR_ORG: u16 = 0x7C00;

impl ProgramOptions {
    /// The program, to run from RAM as a `.com` or `.exe` does.
    pub fn boot_program(&self, path: &Path, file: &[u8]) -> Result<Program> {
        let recipe = Recipe {
            program: self.clone(),
            ..Recipe::default()
        };
        let mut input = Input::read(path, file, &recipe)?;
        let entry = input.entry(self.entry.as_deref())?;
        input.check_entries(&[entry], &recipe)?;
        for warning in &input.warnings {
            console::warn_of(path, warning);
        }
        let entry = input.load_as_dos_does(entry)?;
        match input.content {
            Content::Dos(program) => Ok(program.starting_at(entry)),
            Content::Basic(_) => bail!(
                "it is a BASIC program, which needs BASIC to run it; `pcjr cart build` makes a cartridge of it"
            ),
            _ => bail!(
                "it is a cartridge's ROM, with a 55 AA header, which cannot start from a diskette"
            ),
        }
    }

    /// The code of a boot sector, from a binary or a source.
    pub fn boot_sector(&self, path: &Path, file: &[u8]) -> Result<Vec<u8>> {
        if nasm::is_source(path) {
            let org = self.org.unwrap_or(BOOT_SECTOR_ORG);
            let assembled = self.nasm.assemble(path, file, |_| org)?;
            (assembled.warnings.iter()).for_each(|warning| console::warn_of(path, warning));
            return Ok(assembled.bytes);
        }
        let other = match file {
            _ if self.input_type.is_some() || file.iter().all(|&byte| byte == 0) => None,
            _ if Program::parse(file).is_ok() && Program::is_exe(file) => Some("an .exe program"),
            _ if pcjr_cart::build::Linked::is_plausible(file) => Some("an ELF file"),
            _ => pcjr_media::other_than_code(file),
        };
        match other {
            Some(other) => {
                bail!("it is {other}, not a boot sector; --as flat takes it for one all the same")
            }
            None => Ok(file.to_vec()),
        }
    }
}
