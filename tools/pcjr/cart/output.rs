//! Where a cartridge is written, and in what form.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use pcjr_cart::{Cartridge, Image};

use crate::files::{self, InFile};
use crate::values;

const CHIP_SIZES: std::ops::RangeInclusive<usize> = 2 << 10..=1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Jrc,
    IntelHex,
    Raw,
}

#[derive(Args)]
pub struct OutputOptions {
    /// The file to write: JRC if it ends in .jrc, Intel HEX for .hex or .ihx, else raw
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Fit a chip (32K, 27256, 28C64...): a small ROM is mirrored, a large one split into OUT-1, OUT-2...
    #[arg(long, value_name = "SIZE|CHIP", value_parser = chip_size)]
    pub eprom: Option<usize>,
}

impl OutputOptions {
    pub fn format(&self) -> Format {
        match files::extension(&self.output).as_str() {
            "jrc" => Format::Jrc,
            "hex" | "ihex" | "ihx" => Format::IntelHex,
            _ => Format::Raw,
        }
    }

    /// Writes every file or none, and gives their names. Refuses to replace any of `inputs`.
    /// A JRC file keeps what the image's own container said.
    pub fn write_image(&self, image: &Image, inputs: &[&Path]) -> Result<Vec<PathBuf>> {
        files::Contents::Cartridge.check_name(&self.output)?;
        let contents = self.contents(image).in_file(&self.output)?;
        let paths: Vec<_> = match contents.len() {
            1 => vec![self.output.clone()],
            count => (1..=count)
                .map(|chip| files::numbered(&self.output, chip))
                .collect(),
        };
        (paths.iter()).try_for_each(|path| files::check_output(path, inputs))?;
        files::write_together(paths.iter().zip(&contents))?;
        Ok(paths)
    }

    /// Writes a whole chip, unless that would replace one of `inputs`.
    pub fn write_chip(&self, chip: &[u8], inputs: &[PathBuf]) -> Result<()> {
        files::Contents::Cartridge.check_name(&self.output)?;
        files::check_output(&self.output, inputs)?;
        let content = self.chip_file(chip).in_file(&self.output)?;
        files::write(&self.output, &content)
    }

    fn chip_file(&self, chip: &[u8]) -> Result<Vec<u8>> {
        match self.format() {
            Format::Jrc => bail!(
                "a chip image cannot have a JRC header; with --eprom, name the output .bin or .hex"
            ),
            Format::IntelHex => Ok(pcjr_cart::to_intel_hex(chip)),
            Format::Raw => Ok(chip.to_vec()),
        }
    }

    /// `image` as it is once written whole in this format.
    pub fn read_back(&self, image: &Image) -> Result<Image> {
        let file = match self.format() {
            Format::Jrc => image.to_jrc(),
            Format::IntelHex => pcjr_cart::to_intel_hex(image.rom()),
            Format::Raw => image.rom().to_vec(),
        };
        Ok(Image::parse_at(&file, Some(image.segment()))?)
    }

    fn contents(&self, image: &Image) -> Result<Vec<Vec<u8>>> {
        let cartridge = Cartridge {
            segment: image.segment(),
            rom: image.rom().to_vec(),
        };
        let chips = match (self.eprom, self.format()) {
            (None, Format::Jrc) => return Ok(vec![image.to_jrc()]),
            (None, _) => vec![cartridge.rom],
            (Some(size), _) => cartridge.to_chips(size),
        };
        chips.iter().map(|chip| self.chip_file(chip)).collect()
    }
}

fn chip_size(text: &str) -> Result<usize> {
    let is_chip = |size: &usize| size.is_power_of_two() && CHIP_SIZES.contains(size);
    (values::size(text).ok().filter(is_chip))
        .or_else(|| part_size(text).filter(is_chip))
        .context(
            "a chip is a power of two from 2K to 1024K, or a part such as 2764, 27C256 or 28C64",
        )
}

/// After its family and process letters, a part's number counts kilobits, or megabits as in 010 and 1001.
fn part_size(part: &str) -> Option<usize> {
    let is_letter = |character: char| character.is_ascii_alphabetic();
    let part = part.trim().split('-').next()?.trim_matches(is_letter);
    let number = ["27", "28", "29", "39"]
        .iter()
        .find_map(|family| part.strip_prefix(family))?
        .trim_start_matches(is_letter);
    match number {
        "010" | "020" | "040" | "080" => Some((number.parse::<usize>().ok()? / 10) << 17),
        "1001" | "2001" | "4001" | "801" | "8001" => Some(number[..1].parse::<usize>().ok()? << 17),
        _ => number.parse::<usize>().ok()?.checked_mul(128),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chips_go_by_size_or_part_number() {
        let chips = [
            ("8K", 8),
            ("2048", 2),
            ("2716", 2),
            ("27256", 32),
            ("AT28C64B-15PU", 8),
            ("w27c512", 64),
            ("SST39SF010A", 128),
            ("M27C2001-10F1", 256),
            ("27C080", 1024),
            ("M27C801", 1024),
        ];
        for (text, kilobytes) in chips {
            assert_eq!(chip_size(text).unwrap(), kilobytes << 10, "{text}");
        }
        for text in ["0", "3K", "27", "27100", "big"] {
            assert!(chip_size(text).is_err(), "{text}");
        }
    }
}
