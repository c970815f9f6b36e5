//! Why an input cannot be converted.

use std::fmt;

use pcjr_screen::Mode;

use crate::Size;

/// A pixel of a picture: its colour, and where it is, counting from 0 at the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Red, green and blue.
    pub rgb: [u8; 3],
    /// Its column.
    pub x: u32,
    /// Its row.
    pub y: u32,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Place { rgb, x, y } = *self;
        write!(formatter, "{} at {x},{y}", web_colour(rgb))
    }
}

fn web_colour([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// One of the sixteen colours, as in `E (#FFFF55)`.
pub(crate) fn named_colour(colour: u8) -> String {
    format!("{colour:X} ({})", web_colour(pcjr_screen::rgb(colour)))
}

/// Colours' numbers, as in `0,3,5,F`.
pub(crate) fn listed(colours: &[u8]) -> String {
    Vec::from_iter(colours.iter().map(|colour| format!("{colour:X}"))).join(",")
}

/// Why an input cannot be converted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The mode has no dots.
    #[error("mode {0} is a text mode; the graphics modes are 4, 5, 6, 8, 9 and A")]
    TextMode(Mode),
    /// More colours were given than the mode has.
    #[error("mode {0} has {colours} colours, and the palette has {1}", colours = .0.colours())]
    PaletteTooLong(Mode, usize),
    /// A pixel is far from all sixteen colours. The second value is the nearest.
    #[error("the colour {0} is not one of the PCjr's sixteen; the nearest is {nearest}", nearest = named_colour(*.1))]
    NoSuchColour(Place, u8),
    /// A pixel has one of the sixteen colours, but not one of this palette.
    #[error("the colour {0} is not in the palette {palette}", palette = listed(.1))]
    NotInPalette(Place, Vec<u8>),
    /// The picture has more colours than the mode. These are its commonest.
    #[error("the colour {0} is too many for mode {1}, which shows {count} at once; the commonest are {palette}", count = .1.colours(), palette = listed(.2))]
    TooManyColours(Place, Mode, Vec<u8>),
    /// The picture, of the first size, is no whole number of cells of the second.
    #[error("its {0} dots do not divide into cells of {1}")]
    Uneven(Size, Size),
    /// A frame or a tile is larger than the mode's screen.
    #[error("a cell of {0} dots is larger than the screen of mode {1}, which is {width}x200", width = .1.width())]
    CellTooLarge(Size, Mode),
    /// A tile does not end where a byte does. The number is what its width must be a multiple of.
    #[error("a tile in mode {0} must be a multiple of {1} dots wide")]
    TileWidth(Mode, u32),
    /// The picture, of this size, has more dots than any map needs.
    #[error("its {0} dots are past the limit of 16 million")]
    TooManyDots(Size),
    /// No segment could hold the result.
    #[error("the result would be larger than a segment of 64K")]
    TooLarge,
    /// It has no VGM header.
    #[error("it is not a VGM or VGZ file")]
    NotVgm,
    /// It is gzip data that cannot be unpacked.
    #[error("its gzip compression cannot be undone: {0}")]
    Gzip(String),
    /// It ends too soon, at this offset of the unpacked file.
    #[error("it is cut short at offset {0:X}h")]
    CutShort(usize),
    /// This byte, at this offset, begins no command.
    #[error("it is damaged: {0:02X}h at offset {1:X}h is no VGM command")]
    UnknownCommand(u8, usize),
    /// The header's loop offset leads to this offset, where no command begins.
    #[error("it is damaged: its loop leads to offset {0:X}h, where no command begins")]
    BadLoop(usize),
    /// The header gives the SN76489 this clock, in hertz, which none has.
    #[error("it is damaged: it writes to an SN76489, and gives its clock as {0} Hz")]
    BadClock(u32),
    /// It never writes to the PCjr's chip. These are the chips that it does write to.
    #[error("it has no music for the SN76489, the PCjr's sound chip{}", if .0.is_empty() { String::new() } else { format!("; it is for the {}", .0.join(", the ")) })]
    NoMusic(Vec<String>),
}
