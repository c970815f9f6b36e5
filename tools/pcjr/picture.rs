//! The options that shape a picture, and writing one.

use std::io::Cursor;
use std::path::Path;

use anyhow::Result;
use clap::Args;
use image::ImageFormat;
use pcjr_screen::{Frame, View};

use crate::files;

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub struct PictureOptions {
    /// One pixel per dot (160, 320 or 640 by 200) in place of 640x400
    #[arg(long, conflicts_with = "aspect")]
    native: bool,
    /// Stretch to 4:3
    #[arg(long)]
    aspect: bool,
    /// Include the border
    #[arg(long)]
    border: bool,
}

impl PictureOptions {
    pub fn write(&self, frame: &Frame, path: &Path) -> Result<()> {
        let mut view = View::default();
        (view.native, view.aspect, view.border) = (self.native, self.aspect, self.border);
        let mut png = Cursor::new(Vec::new());
        frame.to_image(view).write_to(&mut png, ImageFormat::Png)?;
        files::write(path, png.get_ref())
    }
}
