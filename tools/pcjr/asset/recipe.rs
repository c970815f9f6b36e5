//! How each kind of asset is converted: the options that `pcjr asset` and `%asset` share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use image::RgbaImage;
use pcjr_asset::{Asset, Colouring, Error, Looping, Shifts, Size, Vgm};
use pcjr_screen::Mode;

use crate::files::{self, InFile};
use crate::screen::palette::{self, Registers};

pub trait Recipe {
    fn input(&self) -> &Input;

    fn convert(&self, file: &[u8]) -> Result<Asset>;

    /// Converts the input, which has been found at `path`.
    fn make(&self, path: &Path) -> Result<Asset> {
        self.convert(&files::read(path)?).in_file(path)
    }
}

#[derive(Args)]
pub struct Input {
    /// The file to convert
    #[arg(value_name = "IN")]
    pub path: PathBuf,
    /// The label, with which the constants' names begin too [default: from the input's name]
    #[arg(long, alias = "label", value_parser = name)]
    name: Option<String>,
}

impl Input {
    pub fn name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        (self.name.clone()).unwrap_or_else(|| pcjr_asset::name_from(&stem))
    }
}

#[derive(Args)]
struct Packing {
    /// Compress the result, for the runtime's `unpack`
    #[arg(long)]
    pack: bool,
}

impl Packing {
    fn finish(&self, result: Result<Asset, Error>) -> Result<Asset> {
        let asset = result.map_err(advise)?;
        Ok(if self.pack { asset.packed() } else { asset })
    }
}

#[derive(Args)]
struct Colours {
    /// The BIOS mode: 4 or 5 (320x200x4), 6 (640x200x2), 8 (160x200x16), 9 (320x200x16) or A (640x200x4)
    #[arg(short, long, value_name = "M")]
    mode: Mode,
    /// The colours of the first palette registers, as in 0,2,4,E [default: the BIOS's if they will do, or else the picture's]
    #[arg(long, value_name = "COLOURS")]
    palette: Option<Registers>,
    /// Take this colour for transparent too: RRGGBB, or one of the sixteen from 0 to F
    #[arg(long, value_name = "COLOUR", value_parser = key_colour)]
    transparent: Option<[u8; 3]>,
    /// Give a colour that the mode lacks the nearest that it has, with a warning
    #[arg(long)]
    nearest: bool,
}

impl Colours {
    fn colouring(&self) -> Colouring {
        let mut colouring = Colouring::new(self.mode);
        colouring.palette = self.palette.clone().map(|registers| registers.0);
        (colouring.transparent, colouring.takes_nearest) = (self.transparent, self.nearest);
        colouring
    }
}

#[derive(Args)]
pub struct Sprites {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    colours: Colours,
    /// The size of a frame, if the picture is a sheet of several [default: the whole picture]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// Add a copy of each frame for every place within a byte, so that it can move dot by dot
    #[arg(long, aliases = ["pre-shift", "preshifted", "shifted", "shift"])]
    preshift: bool,
    #[command(flatten)]
    packing: Packing,
}

impl Recipe for Sprites {
    fn input(&self) -> &Input {
        &self.input
    }

    fn convert(&self, file: &[u8]) -> Result<Asset> {
        let shifts = match self.preshift {
            true => Shifts::EveryDot,
            false => Shifts::None,
        };
        let (picture, colouring) = (picture(file)?, self.colours.colouring());
        (self.packing).finish(pcjr_asset::sprites(&picture, &colouring, self.size, shifts))
    }
}

#[derive(Args)]
pub struct Tiles {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    colours: Colours,
    /// The size of a tile
    #[arg(long, value_name = "WxH", value_parser = size, default_value = "8x8")]
    size: Size,
    #[command(flatten)]
    packing: Packing,
}

impl Recipe for Tiles {
    fn input(&self) -> &Input {
        &self.input
    }

    fn convert(&self, file: &[u8]) -> Result<Asset> {
        let (picture, colouring) = (picture(file)?, self.colours.colouring());
        (self.packing).finish(pcjr_asset::tiles(&picture, &colouring, self.size))
    }
}

#[derive(Args)]
pub struct Music {
    #[command(flatten)]
    input: Input,
    /// Repeat from the start, if the file has no loop of its own
    #[arg(long = "loop", conflicts_with = "no_loop")]
    always_loops: bool,
    /// Play once, even if the file has a loop
    #[arg(long)]
    no_loop: bool,
    #[command(flatten)]
    packing: Packing,
}

impl Recipe for Music {
    fn input(&self) -> &Input {
        &self.input
    }

    fn convert(&self, file: &[u8]) -> Result<Asset> {
        let looping = match (self.always_loops, self.no_loop) {
            (true, _) => Looping::Always,
            (_, true) => Looping::Never,
            _ => Looping::AsFile,
        };
        let vgm = Vgm::parse(file);
        if let (Err(Error::NotVgm), Some(other)) = (&vgm, pcjr_media::other_than_code(file)) {
            bail!("it is {other}, not a VGM or VGZ file");
        }
        (self.packing).finish(pcjr_asset::music(&vgm?, looping))
    }
}

#[derive(Args)]
pub struct Pack {
    #[command(flatten)]
    input: Input,
}

impl Recipe for Pack {
    fn input(&self) -> &Input {
        &self.input
    }

    fn convert(&self, file: &[u8]) -> Result<Asset> {
        Ok(pcjr_asset::pack(file))
    }
}

fn picture(file: &[u8]) -> Result<RgbaImage> {
    Ok(pcjr_screen::encode::load(file)?)
}

/// Adds the flag that would help.
fn advise(error: Error) -> anyhow::Error {
    let advice = match error {
        Error::NoSuchColour(..) => {
            "--nearest takes that, and --transparent takes a colour for the background"
        }
        Error::NotInPalette(..) | Error::TooManyColours(..) => {
            "--palette chooses the colours, and --nearest maps the others to them"
        }
        Error::Uneven(..) | Error::CellTooLarge(..) | Error::TileWidth(..) => {
            "--size gives the size of a frame or a tile"
        }
        Error::BadLoop(_) => "--no-loop converts it without",
        _ => return error.into(),
    };
    anyhow!("{error}; {advice}")
}

fn name(text: &str) -> Result<String> {
    ensure!(
        pcjr_asset::is_name(text),
        "a name has letters, digits and underscores, and begins with no digit"
    );
    Ok(text.into())
}

fn size(text: &str) -> Result<Size> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let dots = |text: &str| text.trim().parse().ok().filter(|&dots| dots > 0);
    let (width, height) = (dots(width).zip(dots(height)))
        .context("a size is the dots across and down, as in 16x12")?;
    Ok(Size { width, height })
}

fn key_colour(text: &str) -> Result<[u8; 3]> {
    let digits = text.trim_start_matches('#');
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, red, green, blue]) if digits.len() == "RRGGBB".len() => Ok([red, green, blue]),
        _ => (palette::colour(text).ok().map(pcjr_screen::rgb))
            .context("a colour is RRGGBB, as in FF00FF, or one of the sixteen from 0 to F"),
    }
}
