//! A page as pixels.

use std::collections::BTreeMap;

use png::{BitDepth, ColorType, Encoder, Filter, PixelDimensions, Unit};

use crate::INCH;
use crate::page::{Page, WIDTH};

/// Divisible by the pitch of the wires and of most columns, so that even tones stay even.
const RESOLUTION: i32 = 360;
const PIXEL: i32 = INCH / RESOLUTION;
const PIXELS_PER_METRE: u32 = RESOLUTION as u32 * 10_000 / 254;
const COLUMNS: i32 = WIDTH / PIXEL;
/// Four pixels to a byte, the first in the high bits.
const ROW_BYTES: usize = (COLUMNS as usize).div_ceil(4);
const WHITE: u8 = 3;

pub fn png(page: &Page) -> Vec<u8> {
    let rows = (page.length + PIXEL / 2) / PIXEL;
    let mut pixels = vec![0xFF; ROW_BYTES * rows as usize];
    // A mark looks the same wherever it has the same place within a pixel.
    let mut stamps = BTreeMap::new();
    for mark in &page.marks {
        let (column, row) = (mark.x.div_euclid(PIXEL), mark.y.div_euclid(PIXEL));
        let within = |length: i32| length.rem_euclid(PIXEL) / (PIXEL / 6) * (PIXEL / 6);
        let (left, top) = (within(mark.x), within(mark.y));
        let stamp = (stamps.entry((mark.face, mark.code, left, top))).or_insert_with(|| {
            let dots = mark.face.dots(page.model, mark.code).into_iter();
            stamp(
                dots.map(|(x, y)| (left + x, top + y)),
                page.model.dot_radius(),
            )
        });
        for &(right, down, grey) in stamp.iter() {
            let (x, y) = (column + i32::from(right), row + i32::from(down));
            if (0..COLUMNS).contains(&x) && (0..rows).contains(&y) {
                let byte = &mut pixels[y as usize * ROW_BYTES + x as usize / 4];
                let shift = 6 - x % 4 * 2;
                // Dots that overlap add their ink.
                *byte -= (WHITE - grey).min(*byte >> shift & WHITE) << shift;
            }
        }
    }
    encode(&pixels, rows as u32).expect("a page is a valid picture")
}

/// The column, row and grey of each pixel that the dots darken.
fn stamp(dots: impl Iterator<Item = (i32, i32)>, radius: i32) -> Vec<(i8, i8, u8)> {
    let in_pixels = |length: i32| f64::from(length) / f64::from(PIXEL);
    let span = |centre: i32| (centre - radius).div_euclid(PIXEL)..=(centre + radius) / PIXEL;
    let mut greys = BTreeMap::new();
    for (x, y) in dots {
        for row in span(y) {
            for column in span(x) {
                let across = f64::from(column) + 0.5 - in_pixels(x);
                let down = f64::from(row) + 0.5 - in_pixels(y);
                let outside = (across * across + down * down).sqrt() - in_pixels(radius) + 0.5;
                let grey = (outside.clamp(0.0, 1.0) * f64::from(WHITE)).round() as u8;
                if grey < WHITE {
                    let pixel = greys.entry((row as i8, column as i8)).or_insert(WHITE);
                    *pixel = pixel.saturating_sub(WHITE - grey);
                }
            }
        }
    }
    (greys.into_iter())
        .map(|((row, column), grey)| (column, row, grey))
        .collect()
}

fn encode(pixels: &[u8], rows: u32) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, COLUMNS as u32, rows);
    encoder.set_color(ColorType::Grayscale);
    encoder.set_depth(BitDepth::Two);
    encoder.set_filter(Filter::NoFilter);
    encoder.set_pixel_dims(Some(PixelDimensions {
        xppu: PIXELS_PER_METRE,
        yppu: PIXELS_PER_METRE,
        unit: Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}
