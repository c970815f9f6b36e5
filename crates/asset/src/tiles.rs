//! A picture's distinct tiles, and its map.
//!
//! The header has a tile's bytes across and its rows, then a word each for the size of a tile, the
//! offset of the first, their number, and the map's columns and rows. The map and the tiles follow.

use std::collections::HashMap;

use image::RgbaImage;

use crate::asset::word;
use crate::dots::{bytes_across, dots_in_unit, packed_row, pixel, value_in};
use crate::warning::counted;
use crate::{Asset, Colouring, Error, Size, Warning};

const HEADER_BYTES: usize = 12;
/// With more, each entry of the map is a word.
const MOST_TILES_IN_A_BYTE: usize = 256;

/// Cuts a picture into tiles of `size`, which are numbered as they first appear in reading order.
pub fn tiles(picture: &RgbaImage, colouring: &Colouring, size: Size) -> Result<Asset, Error> {
    let (mode, layout) = (colouring.mode, colouring.mode.layout());
    let grid = Size::of(picture).in_cells(size, mode)?;
    let unit = dots_in_unit(layout) as u32;
    if !size.width.is_multiple_of(unit) {
        return Err(Error::TileWidth(mode, unit));
    }
    word(grid.area())?;
    let mut coloured = colouring.apply(picture)?;
    let across = bytes_across(size.width as usize, layout);
    let tile_size = across * size.height as usize;

    let (mut numbers, mut tiles, mut map) = (HashMap::new(), Vec::new(), Vec::new());
    for corner in grid.corners(size) {
        let tile = Vec::from_iter(coloured.dots.rows(corner, size).flat_map(|row| {
            packed_row(layout, across, |x| {
                row.get(x).copied().flatten().unwrap_or(0)
            })
        }));
        let next = numbers.len();
        map.push(*numbers.entry(tile).or_insert_with_key(|tile| {
            tiles.extend_from_slice(tile);
            next
        }));
        word(tiles.len())?;
    }
    let count = numbers.len();
    let entry_size = if count > MOST_TILES_IN_A_BYTE { 2 } else { 1 };
    let tiles_offset = HEADER_BYTES + map.len() * entry_size;
    word(tiles_offset + tiles.len())?;
    let (columns, rows) = (grid.width as usize, grid.height as usize);
    let mut bytes = vec![across as u8, size.height as u8];
    for number in [tile_size, tiles_offset, count, columns, rows] {
        bytes.extend(word(number)?);
    }
    for &number in &map {
        bytes.extend(&word(number)?[..entry_size]);
    }
    bytes.extend(&tiles);

    let preview = RgbaImage::from_fn(picture.width(), picture.height(), |x, y| {
        let number = map[(y / size.height * grid.width + x / size.width) as usize];
        let row = &tiles[number * tile_size + (y % size.height) as usize * across..][..across];
        pixel(value_in(row, layout, x % size.width), &coloured.palette)
    });
    let holes = coloured
        .dots
        .values
        .iter()
        .filter(|it| it.is_none())
        .count();
    (coloured.warnings).extend((holes > 0).then_some(Warning::TransparentTiles(holes)));
    Ok(Asset {
        description: format!(
            "{} of {size} dots and a map of {grid} for mode {mode}",
            counted(count, "tile")
        ),
        constants: vec![
            ("mode", mode.number().into()),
            ("width", size.width as usize),
            ("height", size.height as usize),
            ("tiles", count),
            ("tile_size", tile_size),
            ("tiles_offset", tiles_offset),
            ("columns", columns),
            ("rows", rows),
            ("entry_size", entry_size),
            ("map_offset", HEADER_BYTES),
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

    /// A row of tiles that are one dot high.
    fn convert(colours: &[u8], width: u32) -> Result<Asset, Error> {
        let palette = Vec::from_iter(0..16);
        let picture = RgbaImage::from_fn(colours.len() as u32, 1, |x, _| {
            pixel(colours[x as usize], &palette)
        });
        let colouring = Colouring::new("8".parse().unwrap());
        let asset = tiles(&picture, &colouring, Size { width, height: 1 })?;
        assert_eq!(asset.preview(), Some(&picture));
        Ok(asset)
    }

    #[test]
    fn equal_tiles_are_kept_once() {
        let header = [1, 1, 1, 0, 15, 0, 2, 0, 3, 0, 1, 0];
        assert_eq!(
            convert(&[1, 2, 3, 4, 1, 2], 2).unwrap().bytes(),
            [&header[..], &[0, 1, 0], &[0x12, 0x34]].concat()
        );
        assert!(matches!(
            convert(&[1, 2, 3], 3),
            Err(Error::TileWidth(_, 2))
        ));
    }

    #[test]
    fn the_257th_tile_makes_the_map_words() {
        let counting = |count: u16| {
            let digits = |number: u16| [12, 8, 4, 0].map(|shift| (number >> shift & 15) as u8);
            convert(&Vec::from_iter((0..count).flat_map(digits)), 4).unwrap()
        };
        assert_eq!(counting(256).bytes()[HEADER_BYTES + 254..][..2], [254, 255]);
        assert_eq!(
            counting(257).bytes()[HEADER_BYTES + 510..][..4],
            [255, 0, 0, 1]
        );
    }
}
