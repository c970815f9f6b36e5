//! A PNG as RGBI colour numbers.

use std::collections::BTreeSet;
use std::path::Path;

use image::RgbImage;

pub const RGBI: [u32; 16] = [
    0x000000, 0x0000AA, 0x00AA00, 0x00AAAA, 0xAA0000, 0xAA00AA, 0xAA5500, 0xAAAAAA, 0x555555,
    0x5555FF, 0x55FF55, 0x55FFFF, 0xFF5555, 0xFF55FF, 0xFFFF55, 0xFFFFFF,
];

pub struct Picture(RgbImage);

impl Picture {
    pub fn load(path: impl AsRef<Path>) -> Picture {
        Picture(image::open(path).unwrap().into_rgb8())
    }

    pub fn size(&self) -> (u32, u32) {
        self.0.dimensions()
    }

    /// The pixel's colour, which must be exactly one of the sixteen.
    pub fn at(&self, x: u32, y: u32) -> u8 {
        let [red, green, blue] = self.0.get_pixel(x, y).0;
        let rgb = u32::from_be_bytes([0, red, green, blue]);
        let colour = RGBI.iter().position(|&known| known == rgb);
        colour.unwrap_or_else(|| panic!("{rgb:06X} at {x},{y} is not RGBI")) as u8
    }

    /// The first `length` pixels of a row.
    pub fn row(&self, y: u32, length: usize) -> Vec<u8> {
        (0..length as u32).map(|x| self.at(x, y)).collect()
    }

    fn places(&self) -> impl Iterator<Item = (u32, u32)> {
        self.0.enumerate_pixels().map(|(x, y, _)| (x, y))
    }

    pub fn colours(&self) -> BTreeSet<u8> {
        self.places().map(|(x, y)| self.at(x, y)).collect()
    }

    /// The first and last pixels of a colour, in reading order.
    pub fn extent(&self, colour: u8) -> Option<[(u32, u32); 2]> {
        let mut places = self.places().filter(|&(x, y)| self.at(x, y) == colour);
        let first = places.next()?;
        Some([first, places.last().unwrap_or(first)])
    }
}
