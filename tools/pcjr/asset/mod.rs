//! `pcjr asset`: a game's pictures and tunes, in the forms that its runtime takes.

pub mod recipe;
pub mod vgm;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use image::{ImageFormat, RgbaImage};
use pcjr_asset::Asset;
use pcjr_screen::Mode;
use serde_json::{Value, json};

use crate::files::{self, Contents};
use crate::report::count;
use crate::{Verdict, console};
use recipe::{Music, Pack, Recipe, Sprites, Tiles};

/// A screenshot has so many pixels across, and this many for each row.
const SCREENSHOT_WIDTH: u32 = 640;
const PIXELS_A_ROW: u32 = 2;

/// Convert pictures and tunes for a game, and compress files
///
/// A NASM source can also name its assets, as in `%asset sprites hero.png --mode 8`.
#[derive(Subcommand)]
#[command(after_help = "Examples:
  pcjr asset sprites hero.png -o hero.inc --mode 8
  pcjr asset music tune.vgm -o tune.inc")]
pub enum Command {
    /// Convert a picture or a sheet to frames, with masks from its transparency
    #[command(after_help = "Examples:
  pcjr asset sprites hero.png -o hero.inc --mode 8
  pcjr asset sprites walk.png -o walk.h --mode 4 --size 16x24 --preshift --preview check.png")]
    Sprites(PictureArguments<Sprites>),
    /// Convert a picture to its distinct tiles and a map
    #[command(after_help = "Example:\n  pcjr asset tiles level.png -o level.inc --mode 8")]
    Tiles(PictureArguments<Tiles>),
    /// Convert a VGM or VGZ tune for the SN76489 to the runtime's music
    #[command(after_help = "Example:\n  pcjr asset music tune.vgm -o tune.inc --loop")]
    Music(Arguments<Music>),
    /// Compress any file, so that an 8088 unpacks it quickly
    #[command(after_help = "Example:\n  pcjr asset pack title.bin -o title.inc")]
    Pack(Arguments<Pack>),
}

#[derive(Args)]
pub struct Arguments<R: Args> {
    #[command(flatten)]
    recipe: R,
    /// The file to write: NASM source if it ends in .inc or .asm, a C header for .h, else the bare bytes
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
pub struct PictureArguments<R: Args> {
    #[command(flatten)]
    arguments: Arguments<R>,
    #[command(flatten)]
    preview: Preview,
}

#[derive(Args, Default)]
struct Preview {
    /// Also write a PNG of the result, with dots shaped as in a screenshot
    #[arg(id = "preview", long = "preview", value_name = "F.png")]
    path: Option<PathBuf>,
    /// Give the preview one pixel per dot
    #[arg(long, requires = "preview")]
    native: bool,
}

pub fn run(command: &Command) -> Result<Verdict> {
    match command {
        Command::Sprites(it) => it.arguments.run(&it.preview),
        Command::Tiles(it) => it.arguments.run(&it.preview),
        Command::Music(it) => it.run(&Preview::default()),
        Command::Pack(it) => it.run(&Preview::default()),
    }
}

impl<R: Args + Recipe> Arguments<R> {
    fn run(&self, preview: &Preview) -> Result<Verdict> {
        let (input, output) = (&self.recipe.input().path, &self.output);
        Contents::Asset.check_name(output)?;
        files::check_output(output, &[input])?;
        preview.check(input, output)?;
        let (asset, name) = (self.recipe.make(input)?, self.recipe.input().name());
        let (format, bytes) = match files::extension(output).as_str() {
            "inc" | "asm" | "nasm" => ("nasm", asset.nasm(&name).into_bytes()),
            "h" => ("c", asset.c_header(&name).into_bytes()),
            _ => ("binary", asset.bytes().to_vec()),
        };
        let picture = preview.path.as_ref().zip(preview.png(&asset)?);
        files::write_together([(output, bytes)].into_iter().chain(picture))?;
        let warnings = Vec::from_iter(asset.warnings().iter().map(ToString::to_string));
        (warnings.iter()).for_each(|warning| console::warn_of(input, warning));
        if self.json {
            let mut report = json!({
                "output": output.display().to_string(), "format": format, "name": name,
                "description": asset.description(), "warnings": warnings,
            });
            add_facts(&mut report, &asset);
            console::print_json(&report)?;
        } else {
            console::print(format_args!(
                "wrote {}: {}; {}",
                output.display(),
                asset.description(),
                count(asset.bytes().len(), "byte")
            ))?;
        }
        Ok(Verdict::Good)
    }
}

fn add_facts(report: &mut Value, asset: &Asset) {
    for (constant, value) in asset.constants() {
        report[constant] = value.into();
    }
    if let Some(mode) = asset.mode() {
        // Every report gives a mode as its hexadecimal digit.
        report["mode"] = mode.to_string().into();
        report["palette"] = asset.palette().into();
    }
}

impl Preview {
    fn check(&self, input: &Path, output: &Path) -> Result<()> {
        if let Some(path) = &self.path {
            Contents::Picture.check_name(path)?;
            files::check_output(path, &[input])?;
            ensure!(
                files::resolved(path)? != files::resolved(output)?,
                "{}: the output and the preview need different names",
                path.display()
            );
        }
        Ok(())
    }

    fn png(&self, asset: &Asset) -> Result<Option<Vec<u8>>> {
        let (Some(_), Some(dots), Some(mode)) = (&self.path, asset.preview(), asset.mode()) else {
            return Ok(None);
        };
        let mut png = std::io::Cursor::new(Vec::new());
        match self.native {
            true => dots.write_to(&mut png, ImageFormat::Png)?,
            false => as_in_screenshot(dots, mode).write_to(&mut png, ImageFormat::Png)?,
        }
        Ok(Some(png.into_inner()))
    }
}

fn as_in_screenshot(dots: &RgbaImage, mode: Mode) -> RgbaImage {
    let across = SCREENSHOT_WIDTH / mode.width() as u32;
    RgbaImage::from_fn(
        dots.width() * across,
        dots.height() * PIXELS_A_ROW,
        |x, y| *dots.get_pixel(x / across, y / PIXELS_A_ROW),
    )
}
