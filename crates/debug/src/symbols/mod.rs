//! Names for places in the guest's code.

mod elf;
mod nasm_map;

use std::ops::Range;

use pcjr_machine::Address;

use crate::{Error, Result, invalid};
pub use nasm_map::{NasmMap, NasmSection};

const SEGMENT_BYTES: u32 = 0x10000;

/// The symbols of one file, as offsets in one segment.
#[derive(Clone, Debug, Default)]
struct Table {
    /// By offset.
    labels: Vec<(u16, String)>,
    constants: Vec<(u16, String)>,
    /// The offset after the last section, if the file says.
    end: Option<u32>,
    /// The offsets of the sections that the program writes.
    variables: Vec<Range<u32>>,
    segment: Option<u16>,
    follows_program: bool,
}

impl Table {
    /// The labels at `place` and before it, if it is within the program.
    fn labels_up_to(&self, place: Address) -> Option<(u16, &[(u16, String)])> {
        let offset = place.linear().checked_sub(u32::from(self.segment?) * 16)?;
        let offset = u16::try_from(offset)
            .ok()
            .filter(|_| offset < self.end.unwrap_or(SEGMENT_BYTES))?;
        Some((
            offset,
            &self.labels[..self.labels.partition_point(|label| label.0 <= offset)],
        ))
    }
}

/// NASM names a local label after the one before it, as in `print.done`.
fn is_local(name: &str) -> bool {
    name.contains('.')
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// With the offset at which the next routine begins.
    Label(Address, u32),
    Constant(u16),
}

/// The symbols of any number of files.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    tables: Vec<Table>,
}

impl Symbols {
    /// Reads a linked ELF file or a NASM map. With no `segment`, the offsets are in the program's own.
    pub fn add(&mut self, file: &[u8], segment: Option<u16>) -> Result<()> {
        let mut table = if pcjr_cart::build::Linked::is_plausible(file) {
            elf::read(file)?
        } else {
            nasm_map::read(file)?
        };
        if table.labels.is_empty() && table.constants.is_empty() {
            return invalid(
                "it has no symbols; leave an ELF file unstripped, and give NASM [map all FILE]",
            );
        }
        table
            .labels
            .sort_by_key(|(offset, name)| (*offset, !is_local(name)));
        (table.segment, table.follows_program) = (segment, segment.is_none());
        self.tables.push(table);
        Ok(())
    }

    /// The program has been found to run in this segment.
    pub(crate) fn place_program(&mut self, segment: u16) {
        for table in self.tables.iter_mut().filter(|table| table.follows_program) {
            table.segment = Some(segment);
        }
    }

    /// The program's variables are in this segment, apart from its code.
    pub(crate) fn place_variables(&mut self, segment: u16) {
        let mut moved = Vec::new();
        for table in self.tables.iter_mut().filter(|table| table.follows_program) {
            let is_variable = |label: &mut (u16, String)| {
                table
                    .variables
                    .iter()
                    .any(|it| it.contains(&label.0.into()))
            };
            moved.push(Table {
                labels: table.labels.extract_if(.., is_variable).collect(),
                end: table.end,
                segment: Some(segment),
                ..Table::default()
            });
        }
        self.tables.extend(moved);
    }

    /// Whether there are none at all.
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// Every label and constant, with its offset or value.
    pub fn values(&self) -> impl Iterator<Item = (&str, u16)> {
        let symbols = (self.tables.iter()).flat_map(|it| it.constants.iter().chain(&it.labels));
        symbols.map(|(value, name)| (name.as_str(), *value))
    }

    /// Whether `place` is within a program that has symbols.
    pub(crate) fn covers(&self, place: Address) -> bool {
        (self.tables.iter()).any(|table| table.labels_up_to(place).is_some())
    }

    /// A name that differs only in letter case will do if there is no better.
    pub(crate) fn find(&self, name: &str) -> Option<Result<Meaning>> {
        let find_by = |is_same: fn(&str, &str) -> bool| {
            self.tables.iter().find_map(|table| {
                let is_it = |(_, other): &&(u16, String)| is_same(name, other);
                if let Some(&(value, _)) = table.constants.iter().find(is_it) {
                    return Some(Ok(Meaning::Constant(value)));
                }
                let &(offset, _) = table.labels.iter().find(is_it)?;
                let ends_it = |(at, other): &&(u16, String)| {
                    *at > offset && (is_local(name) || !is_local(other))
                };
                let next = table
                    .labels
                    .iter()
                    .find(ends_it)
                    .map(|label| label.0.into());
                let end = next.or(table.end).unwrap_or(SEGMENT_BYTES);
                let label = table
                    .segment
                    .map(|segment| Meaning::Label(Address::new(segment, offset), end));
                Some(label.ok_or_else(|| Error::NotLoaded(name.to_owned())))
            })
        };
        find_by(|a, b| a == b).or_else(|| find_by(str::eq_ignore_ascii_case))
    }

    pub(crate) fn label_at(&self, place: Address) -> Option<&str> {
        self.tables.iter().find_map(|table| {
            let (offset, labels) = table.labels_up_to(place)?;
            labels
                .last()
                .filter(|label| label.0 == offset)
                .map(|label| label.1.as_str())
        })
    }

    /// The last label that is not local, and how far `place` is past it.
    pub(crate) fn routine_at(&self, place: Address) -> Option<(&str, u16)> {
        self.tables.iter().find_map(|table| {
            let (offset, labels) = table.labels_up_to(place)?;
            let (start, name) = labels.iter().rfind(|label| !is_local(&label.1))?;
            Some((name.as_str(), offset - start))
        })
    }

    /// `E000:0123 (print+3)`.
    pub(crate) fn describe(&self, place: Address) -> String {
        match (self.label_at(place), self.routine_at(place)) {
            (Some(name), _) => format!("{place} ({name})"),
            (None, Some((name, past))) => format!("{place} ({name}+{past:X})"),
            (None, None) => place.to_string(),
        }
    }

    /// A line for each label whose name has `part` in it.
    pub(crate) fn list(&self, part: &str) -> String {
        let mut list = String::new();
        for table in &self.tables {
            let segment = table
                .segment
                .map_or("????".into(), |segment| format!("{segment:04X}"));
            for (offset, name) in &table.labels {
                if name.to_lowercase().contains(&part.to_lowercase()) {
                    list += &format!("{segment}:{offset:04X} {name}\n");
                }
            }
        }
        list
    }
}

/// Names are printed, so none may drive a terminal.
fn harmless(name: &str) -> String {
    name.replace(char::is_control, "?")
}
