//! The map of a cartridge that has been built.

use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use super::{Kind, Product};

#[derive(Serialize)]
pub struct Report<'a> {
    files: Vec<String>,
    input: &'a str,
    kind: Option<Kind>,
    segment: u16,
    size: usize,
    used: usize,
    free: usize,
    entries: &'a [Entry],
    map: Vec<Row>,
    ram: Option<Ram>,
    #[serde(flatten)]
    loaded: &'a Loaded,
    warnings: &'a [String],
    faults: &'a [String],
}

/// What became of a program that is behind a loader.
#[derive(Default, Serialize)]
pub struct Loaded {
    pub drive: Vec<DriveFile>,
    pub compression: Option<Compression>,
    #[serde(skip)]
    pub faults: Vec<String>,
}

#[derive(Serialize)]
pub struct DriveFile {
    pub path: String,
    pub size: usize,
}

/// In bytes, for the loader, the program and the files together.
#[derive(Serialize)]
pub struct Compression {
    pub from: usize,
    pub to: usize,
    /// The RAM to which files are unpacked as they are read.
    pub buffer: usize,
}

/// Where start-up copies a program that has variables.
#[derive(Serialize)]
struct Ram {
    segment: usize,
    size: usize,
}

#[derive(Serialize)]
pub struct Entry {
    pub command: Option<String>,
    pub offset: u16,
}

#[derive(Serialize)]
struct Row {
    offset: usize,
    size: usize,
    content: &'static str,
}

impl<'a> Report<'a> {
    pub fn new(product: &'a Product, files: &[PathBuf], faults: &'a [String]) -> Report<'a> {
        let Product { built, .. } = product;
        let size = built.cartridge.rom.len();
        let unused = built.map.iter().filter(|region| region.content.is_none());
        let free = unused.map(|region| region.range.len()).sum();
        let rows = built.map.iter().map(|region| Row {
            offset: region.range.start,
            size: region.range.len(),
            content: region.content.unwrap_or("free"),
        });
        Report {
            files: files
                .iter()
                .map(|path| path.display().to_string())
                .collect(),
            input: product.input,
            kind: product.kind,
            segment: built.cartridge.segment,
            size,
            used: size - free,
            free,
            entries: &product.entries,
            map: rows.collect(),
            ram: built.ram.as_ref().map(|ram| Ram {
                segment: ram.start / 16,
                size: ram.len(),
            }),
            loaded: &product.loaded,
            warnings: &built.warnings,
            faults,
        }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            Some(Kind::Ipl) => "IPL cartridge",
            Some(Kind::Dos) => "DOS command cartridge",
            Some(Kind::Basic) => "BASIC cartridge",
            Some(Kind::System) => "system ROM",
            Some(Kind::Adapter) => "adapter ROM",
            None => "cartridge",
        };
        let (files, kilobytes) = (self.files.join(", "), self.size / 1024);
        writeln!(
            out,
            "{files}: {kilobytes}K {kind} at {:04X} ({})",
            self.segment, self.input
        )?;
        for Row {
            offset,
            size,
            content,
        } in &self.map
        {
            writeln!(
                out,
                "  {offset:04X}-{:04X} {size:6}  {content}",
                offset + size - 1
            )?;
        }
        for Entry { command, offset } in self.entries {
            let name = command.as_deref().unwrap_or("the program");
            writeln!(out, "  {name} starts at {offset:04X}")?;
        }
        if let Some(Ram { segment, size }) = self.ram {
            writeln!(
                out,
                "  it is copied to RAM at segment {segment:04X}: {size} bytes with its variables"
            )?;
        }
        for DriveFile { path, size } in &self.loaded.drive {
            writeln!(out, "  the drive has {path}: {size} bytes")?;
        }
        if let Some(Compression { from, to, buffer }) = self.loaded.compression {
            writeln!(out, "  {from} bytes are compressed to {to}")?;
            if buffer > 0 {
                writeln!(out, "  files are unpacked through {buffer} bytes of RAM")?;
            }
        }
        write!(out, "{} bytes used, {} free", self.used, self.free)
    }
}
