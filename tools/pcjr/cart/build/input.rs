//! Working out what an input is, and reading it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use pcjr_cart::Image;
use pcjr_cart::build::Linked;
use pcjr_loader::Program;

use super::{Kind, Recipe};
use crate::{nasm, values};

/// Leaves room for the header, or for a PSP.
const USUAL_ORG: u16 = 0x100;
const SIGNATURE: [u8; 2] = [0x55, 0xAA];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum InputType {
    /// Code that runs from ROM
    Flat,
    /// A program for offset 100h that is copied to RAM
    Com,
    /// A BASIC program
    Basic,
}

pub enum Content {
    Flat {
        org: u16,
        bytes: Vec<u8>,
    },
    /// Code that begins with a cartridge header of its own.
    Headed(Vec<u8>),
    Dos(Program),
    Basic(pcjr_basic::Program),
}

pub struct Input {
    pub content: Content,
    pub description: &'static str,
    pub warnings: Vec<String>,
    /// NASM's, for a source.
    pub map: String,
    own_entry: Option<u16>,
    symbols: BTreeMap<String, u16>,
}

impl Input {
    pub fn read(path: &Path, file: &[u8], recipe: &Recipe) -> Result<Input> {
        ensure!(!file.is_empty(), "it is empty");
        let input_type = recipe.input_type.or_else(|| guess(path, file, recipe));
        if input_type == Some(InputType::Basic) {
            let program = crate::basic::parse(path, file)?;
            Ok(Input::new(Content::Basic(program), "BASIC program"))
        } else if Linked::is_plausible(file) {
            Input::from_elf(Linked::parse(file)?, recipe)
        } else if nasm::is_source(path) && !Program::is_exe(file) {
            Input::from_source(path, file, recipe)
        } else {
            ensure!(
                !is_container(file),
                "it is a cartridge already; `pcjr cart fix` seals one and `pcjr cart convert` changes its container"
            );
            Input::from_binary(file.to_vec(), recipe.org, input_type, recipe)
        }
    }

    /// The offset that a symbol or a number names, or else the program's own entry point.
    pub fn entry(&self, name: Option<&str>) -> Result<u16> {
        let Some(name) = name else {
            return Ok(self.own_entry.unwrap_or(match &self.content {
                Content::Flat { org, .. } => *org,
                Content::Dos(program) => program.entry(),
                _ => 0,
            }));
        };
        let symbol = self.symbols.get(name).copied();
        let entry = symbol.or_else(|| values::hex(name).ok()).with_context(|| {
            let like = self
                .symbols
                .keys()
                .find(|symbol| symbol.eq_ignore_ascii_case(name));
            let hint = like.map(|like| format!("; did you mean {like}?"));
            format!(
                "the entry point {name} is neither one of its symbols nor a hexadecimal offset{}",
                hint.unwrap_or_default()
            )
        })?;
        if let Content::Dos(program) = &self.content {
            ensure!(
                program.contains(entry),
                "the entry point {entry:04X} is outside the program"
            );
        }
        Ok(entry)
    }

    fn new(content: Content, description: &'static str) -> Input {
        Input {
            content,
            description,
            warnings: Vec::new(),
            map: String::new(),
            own_entry: None,
            symbols: BTreeMap::new(),
        }
    }

    fn from_binary(
        bytes: Vec<u8>,
        org: Option<u16>,
        input_type: Option<InputType>,
        recipe: &Recipe,
    ) -> Result<Input> {
        let is_exe = Program::is_exe(&bytes) && input_type != Some(InputType::Flat);
        if is_exe {
            Ok(Input::new(
                Content::Dos(Program::parse(&bytes)?),
                ".exe program",
            ))
        } else if has_header(&bytes, recipe) && org.unwrap_or(0) == 0 {
            Ok(Input::new(
                Content::Headed(bytes),
                "image with its own header",
            ))
        } else if input_type == Some(InputType::Com) {
            let org = org.unwrap_or(USUAL_ORG);
            ensure!(
                org == USUAL_ORG,
                "a .com program's org is 100h, not {org:X}h"
            );
            Ok(Input::new(
                Content::Dos(Program::parse(&bytes)?),
                ".com program",
            ))
        } else {
            let org = org.unwrap_or(usual_org(recipe));
            Ok(Input::new(Content::Flat { org, bytes }, "flat binary"))
        }
    }

    fn from_source(path: &Path, file: &[u8], recipe: &Recipe) -> Result<Input> {
        let assembled = recipe.nasm.assemble(path, file, |bytes| {
            let is_whole = has_header(bytes, recipe) || Program::is_exe(bytes);
            if is_whole {
                0
            } else {
                recipe.org.unwrap_or(usual_org(recipe))
            }
        })?;
        check_org(assembled.org, recipe)?;
        let input = Input::from_binary(
            assembled.bytes,
            Some(assembled.org),
            recipe.input_type,
            recipe,
        )?;
        Ok(Input {
            symbols: assembled.symbols,
            map: assembled.map,
            ..input
        })
    }

    fn from_elf(elf: Linked, recipe: &Recipe) -> Result<Input> {
        check_org(elf.org, recipe)?;
        let has_data = !elf.writable.is_empty();
        let can_move =
            elf.org >= USUAL_ORG && !recipe.is_system() && recipe.kind != Some(Kind::Adapter);
        let mut warnings = Vec::new();
        let input = match recipe.input_type {
            Some(InputType::Com) if !can_move => {
                bail!("to run in RAM it must be linked at 100h or above")
            }
            Some(InputType::Com) => Input::in_ram(&elf)?,
            None if has_data && can_move => Input::in_ram(&elf)?,
            _ => {
                if has_data {
                    warnings.push(format!(
                        "it runs from ROM, where {} cannot be written",
                        elf.writable.join(" and ")
                    ));
                }
                let input =
                    Input::from_binary(elf.bytes, Some(elf.org), Some(InputType::Flat), recipe)?;
                Input {
                    description: "ELF program",
                    ..input
                }
            }
        };
        if elf.is_for_386 {
            warnings.push("it has 80386 instructions, as `gcc -m16` makes, which an 8088 cannot run; use a compiler for the 8086, such as ia16-elf-gcc".into());
        }
        Ok(Input {
            warnings,
            own_entry: Some(elf.entry),
            symbols: elf.symbols,
            ..input
        })
    }

    fn in_ram(elf: &Linked) -> Result<Input> {
        let mut image = vec![0; usize::from(elf.org - USUAL_ORG)];
        image.extend(&elf.bytes);
        let program = Program::from_segment(&image, elf.end - usize::from(USUAL_ORG))?;
        Ok(Input::new(
            Content::Dos(program),
            "ELF program, copied to RAM",
        ))
    }
}

fn guess(path: &Path, file: &[u8], recipe: &Recipe) -> Option<InputType> {
    let is_named = |known| crate::files::extension(path) == known;
    let is_marked =
        Linked::is_plausible(file) || Program::is_exe(file) || file.starts_with(&SIGNATURE);
    if is_marked || nasm::is_source(path) {
        None
    } else if is_named("com") || is_named("exe") {
        Some(InputType::Com)
    } else {
        // Machine code can begin as a tokenised program does.
        let is_code = recipe.kind.is_some()
            || recipe.org.is_some()
            || recipe.entry.is_some()
            || !recipe.commands.is_empty();
        let is_basic = recipe.kind == Some(Kind::Basic)
            || is_named("bas")
            || !is_code && pcjr_basic::Program::is_plausible(file);
        is_basic.then_some(InputType::Basic)
    }
}

fn is_container(file: &[u8]) -> bool {
    Image::is_plausible(file) && Image::parse(file).is_ok_and(|image| image.states_segment())
}

fn has_header(bytes: &[u8], recipe: &Recipe) -> bool {
    bytes.starts_with(&SIGNATURE) && !recipe.is_system()
}

fn usual_org(recipe: &Recipe) -> u16 {
    if recipe.is_system() { 0 } else { USUAL_ORG }
}

fn check_org(own: u16, recipe: &Recipe) -> Result<()> {
    match recipe.org {
        Some(org) if org != own => {
            bail!("it is built for offset {own:X}h, but --org says {org:X}h; leave --org out")
        }
        _ => Ok(()),
    }
}
