//! Whether a program has variables, and how each kind of cartridge gives them RAM.

use std::ops::Range;

use anyhow::{Result, bail};
use pcjr_cart::build::{Linked, Variables};
use pcjr_loader::Survey;

use super::input::{Content, Input, InputType, USUAL_ORG};
use super::{Kind, Recipe};
use crate::nasm::Assembled;

/// A wider gap before a section is no alignment: its author has given it an address.
const WIDEST_ALIGNMENT: usize = 0x100;
/// The constant by which a source keeps its code in ROM, as `--as flat` does.
const RUN_FROM_ROM: &str = "RUN_FROM_ROM";

/// What a source or an ELF file says of its variables.
#[derive(Default)]
pub struct Storage {
    /// The offset after the last section.
    pub end: usize,
    /// The sections that are meant to be written.
    writable: Vec<String>,
    /// Whether any of those only reserves room, as `.bss` does.
    is_reserved: bool,
    /// Whether the author gave that room an address, perhaps for another segment.
    is_placed: bool,
    /// NASM's `.data`, which as often holds only constants.
    data: Range<usize>,
    /// Whether the source defines [`RUN_FROM_ROM`].
    asks_for_rom: bool,
}

impl Storage {
    pub fn of_elf(elf: &Linked) -> Storage {
        Storage {
            end: elf.end,
            writable: elf.writable.clone(),
            is_reserved: !elf.writable.is_empty()
                && elf.end > usize::from(elf.org) + elf.bytes.len(),
            ..Storage::default()
        }
    }

    /// Room that overlaps the program's own offsets can only be meant for another segment.
    pub fn of_source(assembled: &Assembled) -> Storage {
        let program =
            usize::from(assembled.org)..usize::from(assembled.org) + assembled.bytes.len();
        let mut storage = Storage {
            end: program.end,
            asks_for_rom: assembled.symbols.get(RUN_FROM_ROM) > Some(&0),
            ..Storage::default()
        };
        for section in &assembled.sections {
            let offsets = &section.offsets;
            let lies_within = program.start < offsets.start && offsets.end < program.end;
            let is_gap = lies_within
                && !assembled
                    .sections
                    .iter()
                    .any(|it| !it.is_reserved && it.offsets.contains(&offsets.start));
            if section.is_reserved
                && (offsets.start >= program.end || offsets.end <= program.start || is_gap)
            {
                storage.is_placed |= offsets.start < program.start
                    || offsets.start >= storage.end + WIDEST_ALIGNMENT;
                storage.is_reserved = true;
                storage.end = storage.end.max(offsets.end);
                storage.writable.push(section.name.clone());
            } else if section.name == ".data" {
                storage.data = offsets.clone();
            }
        }
        storage
    }

    pub fn has_reserved(&self) -> bool {
        self.is_reserved
    }
}

impl Input {
    /// Decides where the variables go. Gives them if a cartridge's start-up code is to copy the
    /// program; a DOS command's program is moved behind a loader here.
    pub fn settle_variables(
        &mut self,
        kind: Kind,
        entries: &[u16],
        recipe: &Recipe,
    ) -> Result<Option<Variables>> {
        let storage = &mut self.storage;
        let (org, survey) = match &self.content {
            Content::Flat { org, bytes } => (Some(*org), Survey::of(bytes, *org, entries)),
            Content::Headed(_) => (None, Survey::default()),
            _ => return Ok(None),
        };
        let through_ds = survey.data_stores.iter().filter(|_| !survey.loads_ds);
        if through_ds
            .chain(&survey.code_stores)
            .any(|&it| storage.data.contains(&it.into()))
        {
            storage.writable.insert(0, ".data".into());
        }
        if storage.writable.is_empty() {
            return Ok(None);
        }
        let (names, end) = (storage.writable.join(" and "), storage.end);
        let asks_for_rom = storage.asks_for_rom && kind == Kind::Ipl && org.is_some();
        let runs_in_rom = recipe.program.input_type == Some(InputType::Flat) || asks_for_rom;
        let is_left_to_program = storage.is_placed && (survey.loads_ds || kind != Kind::Ipl);
        let obstacle = match (org, kind) {
            _ if is_left_to_program => {
                self.warnings.push(format!("{names} has an address of its own, so gets no RAM from the build; the program must point a segment at RAM, and `absolute` says so without this warning"));
                return Ok(None);
            }
            (None, _) => "an image with its own header",
            (_, Kind::Ipl) => return Ok(Some(Variables { end, runs_in_rom })),
            (Some(USUAL_ORG..), Kind::Dos) if !runs_in_rom => {
                return self.move_to_ram().map(|()| None);
            }
            (_, Kind::Dos) => "a command with an org below 100h",
            (_, Kind::Adapter) => "an adapter ROM",
            _ => "a system ROM",
        };
        if storage.is_reserved && !runs_in_rom {
            bail!(
                "{names} would be in ROM, since the build can give no RAM to {obstacle}; lay the variables out with `absolute` and point a segment at RAM, or give --as flat if the program does so already"
            );
        }
        self.warnings
            .push(format!("it runs from ROM, where {names} cannot be written"));
        Ok(None)
    }
}
