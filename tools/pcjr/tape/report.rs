//! Telling what a tape holds.

use anyhow::Result;

use super::manifest::{Manifest, Status};
use crate::report::count;
use crate::{Verdict, console};

pub fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}

fn word(value: &impl serde::Serialize) -> Result<String> {
    Ok(serde_json::to_value(value)?
        .as_str()
        .unwrap_or_default()
        .to_owned())
}

/// Prints each file with its blocks that are not good.
pub fn print(manifest: &Manifest, as_json: bool) -> Result<Verdict> {
    if as_json {
        console::print_json(manifest)?;
    }
    for entry in manifest.files.iter().filter(|_| !as_json) {
        let blocks: Vec<_> = entry
            .records
            .iter()
            .flat_map(|record| &record.blocks)
            .collect();
        console::print(format_args!(
            "{:>8}  {:8}  {:9} {:>6} bytes  {:>10}  {:8}  {}",
            clock(blocks.first().map_or(0.0, |block| block.time)),
            entry.name.as_deref().unwrap_or("-"),
            word(&entry.kind)?,
            entry.size,
            count(blocks.len(), "block"),
            word(&entry.status)?,
            entry.file
        ))?;
        for (number, block) in (1..)
            .zip(blocks)
            .filter(|(_, block)| block.status != Status::Good)
        {
            console::print(format_args!(
                "{:>8}    block {number}: {}",
                clock(block.time),
                word(&block.status)?
            ))?;
        }
    }
    if manifest.files.is_empty() {
        console::error("no PCjr or IBM PC cassette record was found");
    }
    for entry in &manifest.files {
        if let [first, others @ ..] = &entry.faults[..] {
            let more = if others.is_empty() {
                String::new()
            } else {
                format!(", and {} more", count(others.len(), "fault"))
            };
            console::error(format_args!("{} is damaged: {first}{more}", entry.file));
        }
    }
    let is_good = !manifest.files.is_empty()
        && manifest
            .files
            .iter()
            .all(|entry| entry.status != Status::Bad);
    Ok(Verdict::of(is_good))
}
