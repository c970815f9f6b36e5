//! Reading a cartridge file.

use std::path::Path;

use anyhow::{Result, anyhow};
use clap::Args;
use pcjr_cart::{Error, Image};

use crate::files::{self, InFile};
use crate::values;

#[derive(Args)]
pub struct InputOptions {
    /// The segment at which the ROM appears, in hexadecimal [default: as the file says, or else E000]
    #[arg(long, value_parser = values::hex)]
    segment: Option<u16>,
}

impl InputOptions {
    pub fn read(&self, path: &Path) -> Result<Image> {
        let file = with_plain_hex(files::read(path)?);
        Image::parse_at(&file, self.segment)
            .map_err(|error| match error {
                Error::NoHeader => {
                    anyhow!("{error}; if it is a ROM without a header, give its --segment")
                }
                _ => error.into(),
            })
            .in_file(path)
    }
}

/// Intel HEX is text, so may come with a byte-order mark or as UTF-16. Other files stay as they are.
pub fn with_plain_hex(file: Vec<u8>) -> Vec<u8> {
    match pcjr_text::decode(&file) {
        Ok(text) if text.trim_start().starts_with(':') && Image::is_plausible(text.as_bytes()) => {
            text.into_bytes()
        }
        _ => file,
    }
}
