//! `pcjr tape decode`, `ls` and `restore`.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use pcjr_basic::Program;
use pcjr_tape::{Item, Record};

use super::content::Kind;
use super::manifest::{self, Entry, Manifest, Status};
use super::recording::{self, Destination};
use super::report;
use crate::Verdict;
use crate::files::{self, InFile};

#[derive(Args)]
struct Source {
    /// WAV, FLAC, MP3 or .cas, or - for standard input. Several are takes of one tape
    #[arg(value_name = "IN", required = true)]
    takes: Vec<PathBuf>,
    /// Take each record as it is, in whole blocks, and look for no BASIC files
    #[arg(long)]
    raw: bool,
    /// Report as JSON, with every block
    #[arg(long)]
    json: bool,
}

/// The manifest of a tape, and each file's name and content.
fn unpack(records: &[Record], is_raw: bool) -> (Manifest, Vec<(String, Vec<u8>)>) {
    let items = if is_raw {
        records.iter().map(Item::bare).collect()
    } else {
        pcjr_tape::items_of(records)
    };
    let (mut entries, mut outputs, mut taken) = (Vec::new(), Vec::new(), HashSet::new());
    for (number, item) in (1..).zip(&items) {
        let (mut entry, file) = Entry::of(item);
        let name = entry.name.as_deref().filter(|name| !name.is_empty());
        let name = name.map_or_else(
            || format!("{number:03}"),
            |name| files::safe_name(&name.replace('.', "_")),
        );
        let mut stem = name.clone();
        for copy in 2.. {
            if taken.insert(stem.to_uppercase()) {
                break;
            }
            stem = format!("{name}-{copy}");
        }
        if entry.status == Status::Bad && !is_raw {
            stem.push_str(".partial");
        }
        entry.file = format!("{stem}.{}", entry.kind.extension());
        let program = match entry.kind {
            Kind::Tokenised | Kind::Protected => {
                Some(Program::from_body(&item.content(), entry.kind == Kind::Protected).listing())
            }
            Kind::Ascii => Some(
                file.split(|&byte| byte == b'\n')
                    .map(|line| crate::console::harmless(line.trim_ascii_end()))
                    .collect::<Vec<_>>()
                    .join("\n"),
            ),
            _ => None,
        };
        outputs.push((entry.file.clone(), file));
        if let Some(listing) = program {
            outputs.push((
                entry.listing.insert(format!("{stem}.txt")).clone(),
                listing.into_bytes(),
            ));
        }
        entries.push(entry);
    }
    (Manifest::new(entries), outputs)
}

/// Recover the files of a tape, with listings and a manifest
#[derive(Args)]
#[command(after_help = "Example:\n  pcjr tape decode side-a.wav side-a-again.flac -o side-a")]
pub struct Decode {
    #[command(flatten)]
    source: Source,
    /// The folder to write to; it is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

impl Decode {
    pub fn run(&self) -> Result<Verdict> {
        // Standard input cannot be read twice, so a folder that is no use must show first.
        let is_new = !self.output.exists();
        std::fs::create_dir_all(&self.output)
            .context("cannot make the folder")
            .in_file(&self.output)?;
        files::check_output(&self.output.join(manifest::NAME), &self.source.takes)?;
        let records = recording::recover_all(&self.source.takes).inspect_err(|_| {
            if is_new {
                let _ = std::fs::remove_dir(&self.output);
            }
        })?;
        let (manifest, mut outputs) = unpack(&records, self.source.raw);
        outputs.push((manifest::NAME.into(), serde_json::to_vec_pretty(&manifest)?));
        for (name, content) in outputs {
            let path = self.output.join(name);
            files::refuse_link(&path)?;
            files::check_output(&path, &self.source.takes)?;
            files::write(&path, &content)?;
        }
        report::print(&manifest, self.source.json)
    }
}

/// List the files of a tape, and their health
#[derive(Args)]
#[command(after_help = "Example:\n  pcjr tape ls side-a.wav")]
pub struct List {
    #[command(flatten)]
    source: Source,
}

impl List {
    pub fn run(&self) -> Result<Verdict> {
        let records = recording::recover_all(&self.source.takes)?;
        report::print(&unpack(&records, self.source.raw).0, self.source.json)
    }
}

/// Write a clean master of a worn tape; blocks that are bad stay bad
#[derive(Args)]
#[command(after_help = "Example:\n  pcjr tape restore worn.wav -o master.wav")]
pub struct Restore {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
}

impl Restore {
    pub fn run(&self) -> Result<Verdict> {
        let Destination { output, rate } = &self.destination;
        recording::check_output(output, &self.source.takes)?;
        let records = recording::recover_all(&self.source.takes)?;
        if !records.is_empty() {
            recording::write(pcjr_tape::spans_of(&records), output, *rate)?;
        }
        report::print(&unpack(&records, self.source.raw).0, self.source.json)
    }
}
