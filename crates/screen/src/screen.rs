//! A page of memory with the settings that make a picture of it.

use crate::{Font, Frame, Mode, Palette, TextScreen, render};

pub(crate) const BLINK: u8 = 0x80;

/// A still screen in one of the BIOS's modes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screen {
    /// The mode.
    pub mode: Mode,
    /// The page. Missing bytes count as zeros.
    pub page: Vec<u8>,
    /// The palette registers.
    pub palette: Palette,
    /// Whether bit 7 of an attribute makes a character blink, in place of brightening its background.
    pub blinks: bool,
    /// The colour of the overscan.
    pub border: u8,
    /// Whether a composite monitor shows colours.
    pub colour_burst: bool,
}

impl Screen {
    /// A page with its mode's usual settings.
    pub fn new(mode: Mode, page: Vec<u8>) -> Screen {
        Screen {
            mode,
            page,
            palette: mode.default_palette(),
            blinks: true,
            border: 0,
            colour_burst: mode.has_colour_burst(),
        }
    }

    /// The picture, with blinking characters lit and no cursor.
    pub fn frame(&self, font: &Font) -> Frame {
        let mut page = self.page.clone();
        if self.mode.is_text() && self.blinks {
            for attribute in page.iter_mut().skip(1).step_by(2) {
                *attribute &= !BLINK;
            }
        }
        let mut frame = render(&page, self.mode, &self.palette, font);
        frame.set_colour_burst(self.colour_burst);
        let (left, top) = Frame::BORDER;
        for y in 0..Frame::HEIGHT {
            let line = frame.line_mut(y);
            if (top..top + Frame::PICTURE_HEIGHT).contains(&y) {
                line[..left].fill(self.border);
                line[left + Frame::PICTURE_WIDTH..].fill(self.border);
            } else {
                line.fill(self.border);
            }
        }
        frame
    }

    /// The characters. In graphics modes they are recognised by their glyphs.
    pub fn text(&self, font: &Font) -> TextScreen {
        let (width, layout) = (self.mode.width(), self.mode.layout());
        if self.mode.is_text() {
            let cells = self.character_rows().flatten();
            return TextScreen::new(width / 8, cells.map(|[code, _]| code).collect());
        }
        let dots: Vec<u8> = (0..Frame::PICTURE_HEIGHT)
            .flat_map(|y| cells(&self.page, self.mode, y))
            .flat_map(|cell| (0..layout.dots()).map(move |dot| layout.address(cell, dot)))
            .collect();
        TextScreen::recognise(&dots, width, &[font])
    }

    /// In a text mode, the code and attribute of each character.
    pub(crate) fn character_rows(&self) -> impl Iterator<Item = impl Iterator<Item = [u8; 2]>> {
        let lines = (0..Frame::PICTURE_HEIGHT).step_by(8);
        lines.map(|y| cells(&self.page, self.mode, y))
    }
}

/// The even and odd bytes along scan line `y`.
pub(crate) fn cells(page: &[u8], mode: Mode, y: usize) -> impl Iterator<Item = [u8; 2]> {
    let byte = |offset: usize| page.get(offset).copied().unwrap_or(0);
    let start = mode.row_offset(y);
    let offsets = (start..start + mode.row_bytes()).step_by(2);
    offsets.map(move |offset| [byte(offset), byte(offset + 1)])
}
