//! Working out what an input is, and reading it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use pcjr_cart::build::Linked;
use pcjr_cart::{Container, Image};
use pcjr_loader::Program;

use super::variables::Storage;
use super::{Kind, Recipe, SYSTEM_SEGMENT};
use crate::{nasm, values};

/// Leaves room for the header, or for a PSP.
pub const USUAL_ORG: u16 = 0x100;
/// The least stack that a `.com` program has, at the top of its segment.
const STACK_BOTTOM: usize = 0xFF00;
const ELF: &str = "ELF program";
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
    pub storage: Storage,
    own_entry: Option<u16>,
    symbols: BTreeMap<String, u16>,
}

impl Input {
    pub fn read(path: &Path, file: &[u8], recipe: &Recipe) -> Result<Input> {
        ensure!(!file.is_empty(), "it is empty");
        let input_type = recipe
            .program
            .input_type
            .or_else(|| guess(path, file, recipe));
        if input_type == Some(InputType::Basic) {
            let program = crate::basic::parse(path, file)?;
            Ok(Input::new(Content::Basic(program), "BASIC program"))
        } else if Linked::is_plausible(file) {
            Input::from_elf(Linked::parse(file)?, recipe)
        } else if nasm::is_source(path) && !Program::is_exe(file) {
            Input::from_source(path, file, recipe)
        } else {
            check_is_program(file, recipe)?;
            Input::from_binary(file.to_vec(), recipe.program.org, input_type, recipe)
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

    /// Refuses a way in that leads to padding, unless the user has said what the input is.
    pub fn check_entries(&mut self, entries: &[u16], recipe: &Recipe) -> Result<()> {
        let (Content::Flat { org, bytes }, None) = (&self.content, recipe.program.input_type)
        else {
            return Ok(());
        };
        for entry in entries {
            let code = entry
                .checked_sub(*org)
                .and_then(|at| bytes.get(at.into()..));
            ensure!(
                !matches!(code, Some([0xFF, 0xFF, ..])),
                "there is padding at its entry point, {entry:04X}, not code; --entry gives another, and --as flat takes it as it is"
            );
            // Zeros are instructions that do little harm, and some programs do begin with them.
            if matches!(code, Some([0, 0, 0, ..])) {
                self.warnings.push(format!("there are zeros at its entry point, {entry:04X}, which are more likely data than code; --entry gives another"));
            }
        }
        Ok(())
    }

    /// Has a loader start flat code of any org in RAM, and gives the entry point that it then has.
    pub fn load_as_dos_does(&mut self, entry: u16) -> Result<u16> {
        if let Content::Flat { org, bytes } = &self.content {
            let image = [&vec![0; usize::from(*org)], &bytes[..]].concat();
            ensure!(
                (usize::from(*org)..image.len()).contains(&entry.into()),
                "the entry point {entry:04X} is outside the program"
            );
            if *org < USUAL_ORG {
                let program = Program::from_own_segment(&image, self.storage.end, entry)?;
                let entry = program.entry();
                self.content = Content::Dos(program);
                self.description = "flat binary, copied to RAM";
                return Ok(entry);
            }
        }
        self.move_to_ram().map(|()| entry)
    }

    /// Makes flat code a program that a loader copies to RAM, where its variables are zeroed.
    pub fn move_to_ram(&mut self) -> Result<()> {
        let Content::Flat { org, bytes } = &self.content else {
            return Ok(());
        };
        ensure!(
            *org >= USUAL_ORG,
            "to run in RAM behind a PSP, its org must be 100h or above, not {org:X}h"
        );
        let end = self.storage.end;
        ensure!(
            end <= STACK_BOTTOM,
            "its variables reach offset {end:X}h, which leaves no room for a stack in one 64K segment"
        );
        let mut image = vec![0; usize::from(org - USUAL_ORG)];
        image.extend(bytes);
        let size = end.saturating_sub(USUAL_ORG.into());
        self.own_entry.get_or_insert(*org);
        self.content = Content::Dos(Program::from_segment(&image, size)?);
        self.description = match self.description {
            ELF => "ELF program, copied to RAM",
            _ => "flat binary, copied to RAM",
        };
        Ok(())
    }

    fn new(content: Content, description: &'static str) -> Input {
        Input {
            content,
            description,
            warnings: Vec::new(),
            map: String::new(),
            storage: Storage::default(),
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
        } else if has_header(&bytes, recipe)
            && org.unwrap_or(0) == 0
            && input_type != Some(InputType::Com)
        {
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
        let assembled = recipe.program.nasm.assemble(path, file, |bytes| {
            let is_whole = has_header(bytes, recipe) || Program::is_exe(bytes);
            if is_whole {
                0
            } else {
                recipe.program.org.unwrap_or(usual_org(recipe))
            }
        })?;
        check_org(assembled.org, recipe)?;
        let storage = Storage::of_source(&assembled);
        // A plain .com program would get no room for its variables, nor zeros in them.
        let is_com = recipe.program.input_type == Some(InputType::Com);
        let needs_room = is_com && storage.has_reserved() && !Program::is_exe(&assembled.bytes);
        let input_type = recipe.program.input_type.filter(|_| !needs_room);
        let mut input = Input {
            warnings: assembled.warnings,
            symbols: assembled.symbols,
            map: assembled.map,
            storage,
            ..Input::from_binary(assembled.bytes, Some(assembled.org), input_type, recipe)?
        };
        if needs_room {
            input.move_to_ram()?;
            input.description = ".com program";
        }
        Ok(input)
    }

    fn from_elf(elf: Linked, recipe: &Recipe) -> Result<Input> {
        check_org(elf.org, recipe)?;
        let can_move =
            elf.org >= USUAL_ORG && !recipe.is_system() && recipe.kind != Some(Kind::Adapter);
        let moves = match recipe.program.input_type {
            Some(InputType::Com) if !can_move => {
                bail!("to run in RAM it must be linked at 100h or above")
            }
            Some(input_type) => input_type == InputType::Com,
            None => can_move && !elf.writable.is_empty(),
        };
        let mut input = Input {
            description: ELF,
            storage: Storage::of_elf(&elf),
            own_entry: Some(elf.entry),
            symbols: elf.symbols,
            ..Input::from_binary(elf.bytes, Some(elf.org), Some(InputType::Flat), recipe)?
        };
        if moves {
            input.move_to_ram()?;
        }
        if elf.is_for_386 {
            input.warnings.push("it has 80386 instructions, as `gcc -m16` makes, which an 8088 cannot run; use a compiler for the 8086, such as ia16-elf-gcc".into());
        }
        Ok(input)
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
            || recipe.program.org.is_some()
            || recipe.program.entry.is_some()
            || !recipe.commands.is_empty();
        let is_basic = recipe.kind == Some(Kind::Basic)
            || is_named("bas")
            || !is_code && pcjr_basic::Program::is_plausible(file);
        is_basic.then_some(InputType::Basic)
    }
}

/// Refuses a finished cartridge and, unless the user has said what it is, anything but code.
fn check_is_program(file: &[u8], recipe: &Recipe) -> Result<()> {
    let is_unsaid = recipe.program.input_type.is_none();
    let image = Image::is_plausible(file)
        .then(|| Image::parse(file).ok())
        .flatten();
    let is_finished = |image: Image| {
        let is_system_rom = image.segment() >= SYSTEM_SEGMENT && !recipe.is_system();
        let is_dump = is_system_rom || file.starts_with(&[0xFF, 0xFF]) && !recipe.is_system();
        image.container() != Container::Raw || is_dump && is_unsaid
    };
    ensure!(
        !image.is_some_and(is_finished),
        "it is a cartridge already; `pcjr cart fix` seals one and `pcjr cart convert` changes its container"
    );
    let is_marked =
        Program::is_exe(file) && Program::parse(file).is_ok() || file.starts_with(&SIGNATURE);
    match pcjr_media::other_than_code(file).filter(|_| is_unsaid && !is_marked) {
        Some(other) => bail!(
            "it is {other}, not a program that a PCjr can run; {}--as flat takes it for machine code all the same",
            advice(other)
        ),
        None => Ok(()),
    }
}

/// The step that would make a program of such a file.
fn advice(other: &str) -> &'static str {
    match other {
        _ if other.starts_with("assembly") => "name a NASM source .asm; ",
        _ if other.starts_with("C source") => "compile and link it for the 8086 first; ",
        _ if other.contains("object file") => "link it to a flat binary, .com, .exe or ELF file; ",
        _ => "",
    }
}

fn has_header(bytes: &[u8], recipe: &Recipe) -> bool {
    bytes.starts_with(&SIGNATURE) && !recipe.is_system()
}

fn usual_org(recipe: &Recipe) -> u16 {
    if recipe.is_system() { 0 } else { USUAL_ORG }
}

fn check_org(own: u16, recipe: &Recipe) -> Result<()> {
    match recipe.program.org {
        Some(org) if org != own => {
            bail!("it is built for offset {own:X}h, but --org says {org:X}h; leave --org out")
        }
        _ => Ok(()),
    }
}
