//! `pcjr cart fix`: finishing an image that has its own header.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::convert::note_losses;
use super::input::InputOptions;
use super::output::OutputOptions;
use super::summary::Summary;
use crate::files::InFile;
use crate::report::count;
use crate::{Verdict, console, values};

/// Pad an image that has its own 55 AA header, and set its length and CRC
///
/// The image grows if the CRC would overwrite program bytes.
#[derive(Args)]
#[command(after_help = "Example:\n  pcjr cart fix game.bin -o game.jrc")]
pub struct Arguments {
    /// A raw, JRC, PCJRCART or Intel HEX file
    #[arg(value_name = "IN")]
    file: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    input: InputOptions,
    /// The size to pad to [default: what the header states, or else 8K, 16K, 32K or 64K]
    #[arg(long, value_parser = values::size)]
    size: Option<usize>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Fixed {
    outputs: Vec<String>,
    bytes_changed: usize,
    bytes_added: usize,
    dropped: Vec<String>,
    #[serde(flatten)]
    summary: Summary,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let before = arguments.input.read(&arguments.file)?;
    let after = before.fixed(arguments.size).in_file(&arguments.file)?;
    let written = arguments.output.write_image(&after, &[])?;
    let dropped = note_losses(&after, arguments.output.format());
    let result = arguments.output.read_back(&after)?;
    let fixed = Fixed {
        outputs: written
            .iter()
            .map(|path| path.display().to_string())
            .collect(),
        bytes_changed: (before.rom().iter().zip(after.rom()))
            .filter(|(old, new)| old != new)
            .count(),
        bytes_added: after.rom().len() - before.rom().len(),
        dropped,
        summary: Summary::new(&result, &pcjr_cart::check(std::slice::from_ref(&result))[0]),
    };
    if arguments.json {
        console::print_json(&fixed)?;
    } else {
        console::print(format_args!(
            "{}: {} changed, {} added; {}{}",
            fixed.outputs.join(", "),
            count(fixed.bytes_changed, "byte"),
            fixed.bytes_added,
            fixed.summary.verdict(),
            fixed.summary
        ))?;
    }
    Ok(Verdict::of(fixed.summary.good))
}
