//! A printed page.

use crate::face::Face;
use crate::{INCH, Model, inches, raster};

pub const WIDTH: i32 = INCH * 17 / 2;
/// Centres the line of eight inches.
pub const LEFT_MARGIN: i32 = INCH / 4;
/// Keeps the dots of the top wire on the page.
pub const TOP_MARGIN: i32 = INCH / 120;

/// A character, or a column of a bit image. On a page, it is placed from the top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub x: i32,
    pub y: i32,
    pub face: Face,
    pub code: u8,
}

/// One form of the paper, and what was printed on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    pub(crate) model: Model,
    pub(crate) length: i32,
    pub(crate) marks: Vec<Mark>,
    pub(crate) is_overfull: bool,
}

impl Page {
    /// The width and length in inches.
    pub fn size(&self) -> (f64, f64) {
        (inches(WIDTH), inches(self.length))
    }

    /// The centre of each dot, in inches from the left and top edges.
    ///
    /// The head starts 1/4 inch from the left, with its top wire 1/120 inch from the top.
    pub fn dots(&self) -> impl Iterator<Item = (f64, f64)> {
        (self.marks.iter())
            .flat_map(|mark| {
                let dots = mark.face.dots(self.model, mark.code).into_iter();
                dots.map(|(x, y)| (mark.x + x, mark.y + y))
            })
            .filter(|(_, y)| (0..self.length).contains(y))
            .map(|(x, y)| (inches(x), inches(y)))
    }

    /// Whether lines were left out, because the page already had 100,000 characters or two million
    /// columns of bit images. It takes endless overprinting.
    pub fn is_overfull(&self) -> bool {
        self.is_overfull
    }

    /// A PNG file in four greys, at 360 pixels to the inch.
    pub fn to_png(&self) -> Vec<u8> {
        raster::png(self)
    }
}
