//! Cutting a picture into cells, and rows of dots as display memory has them.

use std::fmt;

use image::{Rgba, RgbaImage};
use pcjr_screen::{Layout, Mode, rgb};

use crate::Error;

const SCREEN_HEIGHT: u32 = 200;
/// Bounds the memory that a preview takes.
const MOST_DOTS: usize = 16_000_000;

/// A width and a height, in dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Dots across.
    pub width: u32,
    /// Dots down.
    pub height: u32,
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}x{}", self.width, self.height)
    }
}

impl Size {
    pub(crate) fn of(picture: &RgbaImage) -> Size {
        let (width, height) = picture.dimensions();
        Size { width, height }
    }

    /// How many cells it has across and down, if they suit the mode.
    pub(crate) fn in_cells(self, cell: Size, mode: Mode) -> Result<Size, Error> {
        let divides = |whole: u32, part| whole > 0 && whole.is_multiple_of(part);
        if mode.is_text() {
            Err(Error::TextMode(mode))
        } else if self.area() > MOST_DOTS {
            Err(Error::TooManyDots(self))
        } else if !divides(self.width, cell.width) || !divides(self.height, cell.height) {
            Err(Error::Uneven(self, cell))
        } else if cell.width as usize > mode.width() || cell.height > SCREEN_HEIGHT {
            Err(Error::CellTooLarge(cell, mode))
        } else {
            Ok(Size {
                width: self.width / cell.width,
                height: self.height / cell.height,
            })
        }
    }

    pub(crate) fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The corner of each of these cells, in reading order.
    pub(crate) fn corners(self, cell: Size) -> impl Iterator<Item = (u32, u32)> {
        (0..self.height).flat_map(move |row| {
            (0..self.width).map(move |column| (column * cell.width, row * cell.height))
        })
    }
}

/// The value of each dot of a picture, or none where it is transparent.
pub(crate) struct Dots {
    pub size: Size,
    pub values: Vec<Option<u8>>,
}

impl Dots {
    pub fn rows(&self, (left, top): (u32, u32), cell: Size) -> impl Iterator<Item = &[Option<u8>]> {
        let rows = self.values.chunks(self.size.width as usize);
        (rows.skip(top as usize).take(cell.height as usize))
            .map(move |row| &row[left as usize..][..cell.width as usize])
    }
}

/// The fewest dots that fill whole bytes: those of one byte, or in mode A of two.
pub(crate) fn dots_in_unit(layout: Layout) -> usize {
    match layout {
        Layout::FourColourPlanar => layout.dots(),
        _ => layout.dots() / 2,
    }
}

/// The bytes that hold so many dots.
pub(crate) fn bytes_across(dots: usize, layout: Layout) -> usize {
    dots.next_multiple_of(dots_in_unit(layout)) * 2 / layout.dots()
}

/// A row of `length` bytes, with the value of each of its dots from `value_at`.
pub(crate) fn packed_row(layout: Layout, length: usize, value_at: impl Fn(usize) -> u8) -> Vec<u8> {
    let pair = |index: usize| {
        (0..layout.dots()).fold([0; 2], |pair, dot| {
            layout.with_address(pair, dot, value_at(index * layout.dots() + dot))
        })
    };
    (0..).flat_map(pair).take(length).collect()
}

/// The value of dot `x` in a packed row.
pub(crate) fn value_in(row: &[u8], layout: Layout, x: u32) -> u8 {
    let (index, dot) = (x as usize / layout.dots(), x as usize % layout.dots());
    let pair = [0, 1].map(|byte| row.get(2 * index + byte).copied().unwrap_or(0));
    layout.address(pair, dot)
}

/// How a dot's value looks.
pub(crate) fn pixel(value: u8, palette: &[u8]) -> Rgba<u8> {
    let [red, green, blue] = rgb(palette[usize::from(value)]);
    Rgba([red, green, blue, 0xFF])
}
