//! `pcjr cart convert`: the same ROM in another container.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use pcjr_cart::Image;

use super::output::OutputOptions;
use crate::files::{self, InFile};
use crate::{Verdict, console, values};

/// Put a cartridge into another container, or fit it to an EPROM
#[derive(Args)]
#[command(after_help = "Example:\n  pcjr cart convert dump.bin -o game.jrc --segment D000")]
pub struct Arguments {
    /// A JRC, PCJRCART or raw file
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    /// Where the ROM belongs, if the file does not say
    #[arg(long, value_parser = values::hex)]
    segment: Option<u16>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let image = Image::parse(&files::read(&arguments.input)?).in_file(&arguments.input)?;
    let mut cartridge = image.to_cartridge();
    cartridge.segment = arguments.segment.unwrap_or(cartridge.segment);
    let written = arguments.output.write(&cartridge)?;
    if arguments.json {
        console::print_json(&written)?;
    }
    Ok(Verdict::Good)
}
