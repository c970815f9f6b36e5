//! The notations that arguments share.

use anyhow::Result;
use pcjr_machine::{RamSize, Ticks};
use pcjr_text::notation;
pub use pcjr_text::notation::{hex, long_hex, size, unescape};

pub fn ram(text: &str) -> Result<RamSize> {
    Ok(RamSize::new(size(text)?)?)
}

/// A number of seconds, or of frames as in `30frames`.
pub fn seconds(text: &str) -> Result<Ticks> {
    if let Some(ticks) = pcjr_session::script::frames(text) {
        return Ok(ticks);
    }
    Ok(pcjr_machine::ticks_in(notation::seconds(text)?))
}
