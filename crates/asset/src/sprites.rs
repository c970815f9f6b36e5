//! Frames with masks.
//!
//! Each frame has a header of six bytes: its bytes across and its rows, then a word each for the
//! size of a mask and for the distance between its shifted copies, or 0. A copy is a mask, whose bits
//! are set where the screen shows through, and then as many bytes of dots.

use image::{Rgba, RgbaImage};

use crate::asset::word;
use crate::dots::{bytes_across, dots_in_unit, packed_row, pixel, value_in};
use crate::warning::counted;
use crate::{Asset, Colouring, Error, Size};

const HEADER_BYTES: usize = 6;
/// A value with every bit set, in any mode.
const SEE_THROUGH: u8 = 0x0F;

/// Where a sprite can be drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shifts {
    /// Only with its left edge at that of a byte.
    #[default]
    None,
    /// At any dot: each frame has a copy for each place within a byte.
    EveryDot,
}

/// Cuts a sheet into frames of `size` in reading order, or with none takes it as one frame.
pub fn sprites(
    picture: &RgbaImage,
    colouring: &Colouring,
    size: Option<Size>,
    shifts: Shifts,
) -> Result<Asset, Error> {
    let (mode, layout) = (colouring.mode, colouring.mode.layout());
    let cell = size.unwrap_or(Size::of(picture));
    let grid = Size::of(picture).in_cells(cell, mode)?;
    let copies = match shifts {
        Shifts::None => 1,
        Shifts::EveryDot => dots_in_unit(layout),
    };
    let across = bytes_across(cell.width as usize + copies - 1, layout);
    let mask_size = across * cell.height as usize;
    let frame_size = HEADER_BYTES + copies * 2 * mask_size;
    word(grid.area().saturating_mul(frame_size))?;
    let coloured = colouring.apply(picture)?;

    let mut bytes = Vec::new();
    for corner in grid.corners(cell) {
        bytes.extend([across as u8, cell.height as u8]);
        bytes.extend(word(mask_size)?);
        bytes.extend(word(if copies > 1 { 2 * mask_size } else { 0 })?);
        for shift in 0..copies {
            let planes: [fn(Option<u8>) -> u8; 2] =
                [|dot| dot.map_or(SEE_THROUGH, |_| 0), |dot| dot.unwrap_or(0)];
            for plane in planes {
                for row in coloured.dots.rows(corner, cell) {
                    let dot = |x: usize| *row.get(x.checked_sub(shift)?)?;
                    bytes.extend(packed_row(layout, across, |x| plane(dot(x))));
                }
            }
        }
    }

    let preview = RgbaImage::from_fn(picture.width(), picture.height(), |x, y| {
        let frame = (y / cell.height * grid.width + x / cell.width) as usize;
        let row = frame * frame_size + HEADER_BYTES + (y % cell.height) as usize * across;
        let value = |start: usize| value_in(&bytes[start..][..across], layout, x % cell.width);
        match value(row) {
            0 => pixel(value(row + mask_size), &coloured.palette),
            _ => Rgba([0; 4]),
        }
    });
    let frames = grid.area();
    Ok(Asset {
        description: format!(
            "{} of {cell} dots for mode {mode}{}",
            counted(frames, "sprite frame"),
            if copies > 1 { ", pre-shifted" } else { "" }
        ),
        constants: vec![
            ("mode", mode.number().into()),
            ("width", cell.width as usize),
            ("height", cell.height as usize),
            ("frames", frames),
            ("shifts", copies),
            ("frame_size", frame_size),
        ],
        bytes,
        mode: Some(mode),
        palette: coloured.palette,
        preview: Some(preview),
        warnings: coloured.warnings,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// White, transparent and black.
    fn three_dots() -> RgbaImage {
        let pixels = [[0xFF; 4], [0; 4], [0, 0, 0, 0xFF]];
        RgbaImage::from_raw(3, 1, pixels.concat()).unwrap()
    }

    fn convert(mode: &str, size: Option<(u32, u32)>, shifts: Shifts) -> Result<Asset, Error> {
        let size = size.map(|(width, height)| Size { width, height });
        let colouring = Colouring::new(mode.parse().unwrap());
        sprites(&three_dots(), &colouring, size, shifts)
    }

    #[test]
    fn every_mode_has_its_own_bits() {
        for (mode, bytes) in [
            ("4", &[1, 1, 1, 0, 0, 0, 0x33, 0xC0][..]),
            ("6", &[1, 1, 1, 0, 0, 0, 0x5F, 0x80]),
            ("9", &[2, 1, 2, 0, 0, 0, 0x0F, 0x0F, 0xF0, 0]),
            ("A", &[2, 1, 2, 0, 0, 0, 0x5F, 0x5F, 0x80, 0x80]),
        ] {
            let asset = convert(mode, None, Shifts::None).unwrap();
            assert_eq!(asset.bytes(), bytes, "mode {mode}");
            assert_eq!(asset.preview(), Some(&three_dots()), "mode {mode}");
        }
    }

    #[test]
    fn shifted_copies_follow_the_first() {
        assert_eq!(
            convert("8", None, Shifts::EveryDot).unwrap().bytes(),
            [2, 1, 2, 0, 4, 0, 0x0F, 0x0F, 0xF0, 0, 0xF0, 0xF0, 0x0F, 0]
        );
    }

    #[test]
    fn a_sheet_must_be_whole_frames() {
        let sheet = convert("8", Some((1, 1)), Shifts::None).unwrap();
        assert_eq!(sheet.bytes().len(), 3 * 8);
        assert_eq!(sheet.bytes()[14..16], [0xFF, 0], "the empty frame stays");
        for size in [(2, 1), (0, 1), (3, 2)] {
            let result = convert("8", Some(size), Shifts::None);
            assert!(matches!(result, Err(Error::Uneven(..))), "{size:?}");
        }
        assert!(matches!(
            convert("3", None, Shifts::None),
            Err(Error::TextMode(_))
        ));
    }
}
