//! `pcjr cart convert`: the same ROM in another container.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use pcjr_cart::Image;
use serde_json::json;

use super::banks;
use super::input::InputOptions;
use super::output::{Format, OutputOptions};
use super::summary::{self, Hex};
use crate::{Verdict, console, files, values};

/// Convert a cartridge between JRC, raw and Intel HEX, or fit it to an EPROM
///
/// Several cartridges go in the banks of one EPROM, and its jumper table is printed.
/// The status is 1 if a cartridge has a fault, though the file is still written.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  pcjr cart convert dump.bin -o game.jrc --segment D000\n  pcjr cart convert game.jrc -o game.hex --eprom 27256\n  pcjr cart convert one.jrc two.jrc three.jrc -o all.bin --eprom 27C010"
)]
pub struct Arguments {
    /// A JRC, PCJRCART, Intel HEX or raw file
    #[arg(value_name = "IN", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    /// The size of a bank [default: 32K; 64K if a cartridge needs it, or less if the chip would be too small]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    bank_size: Option<usize>,
    #[command(flatten)]
    input: InputOptions,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (paths, bank_size) = (&arguments.files, arguments.bank_size);
    let images = paths.iter().map(|path| arguments.input.read(path));
    let images = images.collect::<Result<Vec<_>>>()?;
    let ([path], [image], None) = (&paths[..], &images[..], bank_size) else {
        return banks::write(paths, &images, &arguments.output, bank_size, arguments.json);
    };
    let written = arguments
        .output
        .write_image(image, &[&files::unplaced(path)])?;
    let dropped = note_losses(image, arguments.output.format());
    // A ROM with no header may be the second half of another cartridge.
    let faults = summary::faults(image, &["no-header"]);
    let outputs: Vec<_> = written
        .iter()
        .map(|path| path.display().to_string())
        .collect();
    if arguments.json {
        console::print_json(
            &json!({ "outputs": outputs, "segment": Hex(image.segment()), "dropped": dropped, "faults": faults }),
        )?;
    } else {
        console::print(format_args!("wrote {}", outputs.join(", ")))?;
    }
    Ok(summary::conclude(path, &faults))
}

/// Says what `format` has to assume or cannot hold, and gives the latter.
pub fn note_losses(image: &Image, format: Format) -> Vec<String> {
    let segment = Hex(image.segment());
    if format == Format::Jrc {
        if !image.states_segment() {
            console::note(format_args!(
                "note: the input has no address, so segment {segment} was assumed; --segment sets another"
            ));
        }
        return Vec::new();
    }
    let facts = [
        (image.states_segment(), format!("segment {segment}")),
        (
            image.mirror_mask() != 0,
            format!("address mask {}", Hex(image.mirror_mask())),
        ),
        (!image.creator().is_empty(), "creator".into()),
        (!image.comment().is_empty(), "comment".into()),
    ];
    let dropped: Vec<_> = facts
        .into_iter()
        .filter_map(|(is_there, fact)| is_there.then_some(fact))
        .collect();
    if !dropped.is_empty() {
        console::note(format_args!(
            "note: dropped what only a JRC file holds: {}",
            dropped.join(", ")
        ));
    }
    dropped
}
