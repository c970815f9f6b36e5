//! The BIOS's video modes, and where each keeps its rows.

use std::fmt;
use std::str::FromStr;

use crate::{Layout, Palette};

/// Graphics modes deal their rows out to banks of this size.
pub(crate) const BANK: usize = 0x2000;

/// One of the ten video modes of the BIOS. It parses from, and displays as, its hexadecimal number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mode(u8);

/// Text that names no [`Mode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the BIOS modes are 0 and 1 (40x25 text), 2 and 3 (80x25 text), 4 and 5 (320x200x4), \
     6 (640x200x2), 8 (160x200x16), 9 (320x200x16) and A (640x200x4)"
)]
#[non_exhaustive]
pub struct UnknownMode;

impl Mode {
    /// Every mode, by number.
    pub const ALL: [Mode; 10] = [
        Mode(0),
        Mode(1),
        Mode(2),
        Mode(3),
        Mode(4),
        Mode(5),
        Mode(6),
        Mode(8),
        Mode(9),
        Mode(0xA),
    ];

    /// The mode that INT 10h knows by this number.
    pub const fn from_number(number: u8) -> Option<Mode> {
        match number {
            0..=6 | 8..=0xA => Some(Mode(number)),
            _ => None,
        }
    }

    /// Its number for INT 10h.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// How its bytes become dots.
    pub const fn layout(self) -> Layout {
        match self.0 {
            0..=3 => Layout::Text,
            4 | 5 => Layout::FourColour,
            6 => Layout::TwoColour,
            8 | 9 => Layout::SixteenColour,
            _ => Layout::FourColourPlanar,
        }
    }

    /// Whether memory holds characters and attributes.
    pub const fn is_text(self) -> bool {
        matches!(self.layout(), Layout::Text)
    }

    /// Dots across the picture.
    pub const fn width(self) -> usize {
        self.row_bytes() / 2 * self.layout().dots()
    }

    /// How many colours it shows at once.
    pub const fn colours(self) -> usize {
        match self.layout() {
            Layout::TwoColour => 2,
            Layout::FourColour | Layout::FourColourPlanar => 4,
            Layout::Text | Layout::SixteenColour => 16,
        }
    }

    /// The bytes that make one scan line, which in text are those of a row of characters.
    pub const fn row_bytes(self) -> usize {
        match self.0 {
            2 | 3 | 9 | 0xA => 160,
            _ => 80,
        }
    }

    /// Where the bytes of scan line `y`, below 200, start. In text eight lines share them.
    pub const fn row_offset(self, y: usize) -> usize {
        if self.is_text() {
            return y / 8 * self.row_bytes();
        }
        let banks = self.memory_size() / BANK;
        y % banks * BANK + y / banks * self.row_bytes()
    }

    /// The length of a page: 2K or 4K of text, 16K or 32K of graphics.
    pub const fn memory_size(self) -> usize {
        match self.0 {
            0 | 1 => 0x800,
            2 | 3 => 0x1000,
            9 | 0xA => 0x8000,
            _ => 0x4000,
        }
    }

    /// The length of a page up to the last byte that is displayed.
    pub const fn displayed_size(self) -> usize {
        self.row_offset(199) + self.row_bytes()
    }

    /// The palette that the BIOS sets with the mode.
    pub fn default_palette(self) -> Palette {
        match self.colours() {
            2 => Palette::IDENTITY.with(&[0, 0xF, 0, 0]),
            4 => Palette::IDENTITY.with(&[0, 3, 5, 0xF]),
            _ => Palette::IDENTITY,
        }
    }

    /// Whether its pictures are drawn with a colour burst.
    ///
    /// The BIOS turns the burst off in mode 6 too, but pictures made for a television turn it back on.
    pub const fn has_colour_burst(self) -> bool {
        !matches!(self.0, 0 | 2 | 5)
    }

    /// Its picture in short, as `80x25 text` or `320x200x16`.
    pub fn description(self) -> String {
        if self.is_text() {
            format!("{}x25 text", self.width() / 8)
        } else {
            format!("{}x200x{}", self.width(), self.colours())
        }
    }
}

impl FromStr for Mode {
    type Err = UnknownMode;

    fn from_str(text: &str) -> Result<Mode, UnknownMode> {
        let lower = text.trim().to_ascii_lowercase();
        let digits = lower.strip_prefix("0x").or(lower.strip_suffix('h'));
        Some(digits.unwrap_or(&lower))
            .filter(|digits| !digits.starts_with('+'))
            .and_then(|digits| u8::from_str_radix(digits, 16).ok())
            .and_then(Mode::from_number)
            .ok_or(UnknownMode)
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:X}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modes_are_named_in_hexadecimal() {
        for text in ["A", "a", "0A", "0xA", "0Ah"] {
            assert_eq!(text.parse(), Ok(Mode(10)));
        }
        for text in ["", "7", "B", "10", "+1", "text"] {
            assert_eq!(text.parse::<Mode>(), Err(UnknownMode), "{text}");
        }
    }

    #[test]
    fn sizes_are_the_technical_references() {
        assert_eq!(
            Mode::ALL.map(Mode::width),
            [320, 320, 640, 640, 320, 320, 640, 160, 320, 640]
        );
        assert_eq!(
            Mode::ALL.map(Mode::displayed_size),
            [
                2000, 2000, 4000, 4000, 16192, 16192, 16192, 16192, 32576, 32576
            ]
        );
    }
}
