//! What a conversion had to change or leave out.

use std::fmt;

use crate::Place;
use crate::error::{listed, named_colour};

/// Something that a conversion had to change or leave out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// So many pixels were given a colour that is not quite theirs; the first got this one.
    Recoloured(usize, Place, u8),
    /// So many pixels are neither opaque nor transparent.
    PartlyTransparent(usize, Place),
    /// So many pixels of a tile picture are transparent, and became dots of value 0.
    TransparentTiles(usize),
    /// The BIOS's palette lacks a colour of the picture, so this one was chosen.
    OwnPalette(Vec<u8>),
    /// The tune also writes to this chip, so many times.
    ChipLeftOut(String, usize),
    /// The tune sends voices left and right.
    Stereo,
    /// So many periods were too long for the chip after retuning, and were halved until they fitted.
    NotesRaised(usize),
    /// The tune plays notes with the periodic noise of Sega's chip, whose pattern is longer.
    SegaNoise,
    /// So many times, a voice was heard with period 0, and was given period 1.
    SegaPeriodZero(usize),
    /// One frame has so many writes, as tunes with sampled sound do.
    BusyFrame(usize),
    /// The header gives this length, in samples, and the commands add up to the second.
    WrongLength(u32, u64),
    /// It unpacks to so many bytes, which is more than one segment holds.
    BeyondSegment(usize),
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&match self {
            Warning::Recoloured(count, first, colour) => format!(
                "{} got the nearest colour; the first, {first}, became {}",
                counted(*count, "pixel"),
                named_colour(*colour)
            ),
            Warning::PartlyTransparent(count, Place { x, y, .. }) => format!(
                "it is partly transparent in {}, the first at {x},{y}; those that are at least half opaque are drawn",
                counted(*count, "pixel")
            ),
            Warning::TransparentTiles(count) => format!(
                "tiles have no mask, so {} got the palette's first colour",
                counted(*count, "transparent pixel")
            ),
            Warning::OwnPalette(colours) => format!(
                "the BIOS's palette lacks some of its colours, so it needs the palette {}",
                listed(colours)
            ),
            Warning::ChipLeftOut(chip, count) => format!(
                "the {chip} is left out, with its {}",
                counted(*count, "write")
            ),
            Warning::Stereo => "the Game Gear's stereo is left out".into(),
            Warning::NotesRaised(count) => format!(
                "{} went up by octaves, since the PCjr plays nothing below 109 Hz",
                counted(*count, "note")
            ),
            Warning::SegaNoise => {
                "its periodic noise is for Sega's chip, and sounds a semitone higher on a PCjr".into()
            }
            Warning::SegaPeriodZero(count) => format!(
                "a period of 0 is silent on Sega's chip and a low note on the PCjr's, so it became 1 in {}",
                counted(*count, "place")
            ),
            Warning::BusyFrame(count) => format!(
                "one frame has {count} writes, which are played at once; sampled sound is lost so"
            ),
            Warning::WrongLength(stated, found) => format!(
                "its header gives a length of {stated} samples, and its commands last {found}; it may be damaged"
            ),
            Warning::BeyondSegment(size) => format!(
                "it unpacks to {size} bytes, and the 8088's unpacker fills one segment of 64K at most"
            ),
        })
    }
}
