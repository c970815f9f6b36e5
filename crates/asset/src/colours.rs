//! A picture's pixels as the values of a mode's dots.

use std::cmp::Reverse;

use image::RgbaImage;
use pcjr_screen::{Mode, rgb};

use crate::dots::Dots;
use crate::{Error, Place, Size, Warning};

/// Editors and colour profiles move the levels a little: to 54, A8 and FC, for one. The sixteen
/// colours' own levels are 85 apart.
const TOLERANCE: u8 = 8;
const HALF_OPAQUE: u8 = 0x80;
const OPAQUE: u8 = 0xFF;

/// How a picture's colours become a mode's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Colouring {
    /// A graphics mode.
    pub mode: Mode,
    /// The colours of the first palette registers. With none, the BIOS's palette is used if it has
    /// all the picture's colours, and otherwise one is made of them.
    pub palette: Option<Vec<u8>>,
    /// Pixels of exactly this colour count as transparent.
    pub transparent: Option<[u8; 3]>,
    /// Whether a colour that the palette lacks becomes the nearest that it has, and is no error.
    pub takes_nearest: bool,
}

/// A picture in a mode's terms.
pub(crate) struct Coloured {
    pub dots: Dots,
    pub palette: Vec<u8>,
    pub warnings: Vec<Warning>,
}

/// The place in `colours` of the one that is nearest to a pixel.
fn nearest(pixel: [u8; 3], colours: impl Iterator<Item = u8>) -> usize {
    let distance = |colour| -> u32 {
        let levels = pixel.into_iter().zip(rgb(colour));
        levels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    let best = colours.enumerate().min_by_key(|&(_, it)| distance(it));
    best.map_or(0, |(index, _)| index)
}

fn is_near(pixel: [u8; 3], colour: u8) -> bool {
    (pixel.into_iter().zip(rgb(colour))).all(|(a, b)| a.abs_diff(b) <= TOLERANCE)
}

/// Remembers the last answer, since neighbouring pixels mostly agree.
fn remembering<T: Copy>(work: impl Fn([u8; 3]) -> T) -> impl FnMut([u8; 3]) -> T {
    let mut last = None;
    move |pixel| match last {
        Some((known, answer)) if known == pixel => answer,
        _ => last.insert((pixel, work(pixel))).1,
    }
}

impl Colouring {
    /// Exact colours, in the BIOS's palette if it has them.
    pub fn new(mode: Mode) -> Colouring {
        Colouring {
            mode,
            palette: None,
            transparent: None,
            takes_nearest: false,
        }
    }

    /// Each pixel in reading order, if it is to be drawn.
    fn pixels(&self, picture: &RgbaImage) -> impl Iterator<Item = Option<Place>> {
        picture.enumerate_pixels().map(|(x, y, pixel)| {
            let [red, green, blue, alpha] = pixel.0;
            let rgb = [red, green, blue];
            (alpha >= HALF_OPAQUE && self.transparent != Some(rgb)).then_some(Place { rgb, x, y })
        })
    }

    fn usual_palette(&self) -> Vec<u8> {
        self.mode.default_palette().0[..self.mode.colours()].to_vec()
    }

    fn choose_palette(&self, picture: &RgbaImage) -> Result<Vec<u8>, Error> {
        let mut palette = self.usual_palette();
        if let Some(given) = &self.palette {
            let registers = palette.get_mut(..given.len());
            let registers = registers.ok_or(Error::PaletteTooLong(self.mode, given.len()))?;
            (registers.iter_mut().zip(given)).for_each(|(it, colour)| *it = colour & 0x0F);
            return Ok(palette);
        }
        let mut counts = [0_usize; 16];
        let mut colour_of = remembering(|pixel| nearest(pixel, 0..16));
        for place in self.pixels(picture).flatten() {
            counts[colour_of(place.rgb)] += 1;
        }
        let mut used = Vec::from_iter((0..16).filter(|&it| counts[usize::from(it)] > 0));
        if used.iter().any(|colour| !palette.contains(colour)) {
            used.sort_by_key(|&colour| Reverse(counts[usize::from(colour)]));
            // Spare registers keep the BIOS's colours, black first.
            palette.retain(|colour| !used.contains(colour));
            palette.splice(..0, used);
            palette.truncate(self.mode.colours());
            palette.sort_unstable();
        }
        Ok(palette)
    }

    fn refusal(&self, place: Place, palette: &[u8]) -> Error {
        let colour = nearest(place.rgb, 0..16) as u8;
        if !is_near(place.rgb, colour) {
            Error::NoSuchColour(place, colour)
        } else if self.palette.is_some() {
            Error::NotInPalette(place, palette.to_vec())
        } else {
            Error::TooManyColours(place, self.mode, palette.to_vec())
        }
    }

    pub(crate) fn apply(&self, picture: &RgbaImage) -> Result<Coloured, Error> {
        let palette = self.choose_palette(picture)?;
        let colours = palette.clone();
        let mut value_of = remembering(move |pixel| nearest(pixel, colours.iter().copied()));
        let (mut values, mut recoloured, mut first) = (Vec::new(), 0, None);
        for place in self.pixels(picture) {
            let Some(place) = place else {
                values.push(None);
                continue;
            };
            let value = value_of(place.rgb);
            let colour = palette[value];
            if rgb(colour) != place.rgb {
                if !self.takes_nearest && !is_near(place.rgb, colour) {
                    return Err(self.refusal(place, &palette));
                }
                recoloured += 1;
                first.get_or_insert((place, colour));
            }
            values.push(Some(value as u8));
        }
        let is_own = self.palette.is_none() && palette != self.usual_palette();
        let warnings = [
            first.map(|(place, colour)| Warning::Recoloured(recoloured, place, colour)),
            partial_transparency(picture),
            is_own.then(|| Warning::OwnPalette(palette.clone())),
        ];
        Ok(Coloured {
            dots: Dots {
                size: Size::of(picture),
                values,
            },
            palette,
            warnings: warnings.into_iter().flatten().collect(),
        })
    }
}

fn partial_transparency(picture: &RgbaImage) -> Option<Warning> {
    let mut partial = (picture.enumerate_pixels()).filter(|(.., it)| !matches!(it[3], 0 | OPAQUE));
    let (x, y, pixel) = partial.next()?;
    let rgb = [pixel[0], pixel[1], pixel[2]];
    Some(Warning::PartlyTransparent(
        1 + partial.count(),
        Place { rgb, x, y },
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Colours a row of pixels, each written as RRGGBBAA.
    fn row(colouring: &Colouring, pixels: &[u32]) -> Result<Coloured, Error> {
        let bytes = pixels.iter().flat_map(|it| it.to_be_bytes()).collect();
        colouring.apply(&RgbaImage::from_raw(pixels.len() as u32, 1, bytes).unwrap())
    }

    fn in_mode(mode: &str) -> Colouring {
        Colouring::new(mode.parse().unwrap())
    }

    fn refusal(colouring: &Colouring, pixels: &[u32]) -> String {
        row(colouring, pixels).err().unwrap().to_string()
    }

    #[test]
    fn a_near_miss_is_taken_and_a_far_one_is_named() {
        let coloured = row(&in_mode("8"), &[0xAA5500FF, 0xFCFC54FF, 0x12345600]).unwrap();
        assert_eq!(coloured.dots.values, [Some(6), Some(14), None]);
        assert_eq!(
            coloured.warnings[0].to_string(),
            "1 pixel got the nearest colour; the first, #FCFC54 at 1,0, became E (#FFFF55)"
        );
        assert_eq!(
            refusal(&in_mode("9"), &[0xFF, 0xFF, 0xFF6A55FF]),
            "the colour #FF6A55 at 2,0 is not one of the PCjr's sixteen; the nearest is C (#FF5555)"
        );
    }

    #[test]
    fn half_opaque_is_drawn_and_a_key_colour_is_not() {
        let mut colouring = in_mode("8");
        colouring.transparent = Some([0xFF, 0, 0xFF]);
        let coloured = row(&colouring, &[0xFF00FFFF, 0xFFFFFF7F, 0xFFFFFF80]).unwrap();
        assert_eq!(coloured.dots.values, [None, None, Some(15)]);
        assert!(matches!(
            coloured.warnings[..],
            [Warning::PartlyTransparent(2, Place { x: 1, .. })]
        ));
    }

    #[test]
    fn four_colours_are_the_bioses_or_the_pictures_own() {
        let usual = row(&in_mode("4"), &[0xFFFFFFFF, 0x00AAAAFF]).unwrap();
        assert_eq!(usual.dots.values, [Some(3), Some(1)]);
        assert_eq!((usual.palette, usual.warnings), (vec![0, 3, 5, 15], vec![]));
        let own = row(&in_mode("4"), &[0xFFFF55FF, 0xAA0000FF, 0x00AA00FF]).unwrap();
        assert_eq!(own.dots.values, [Some(3), Some(2), Some(1)]);
        assert_eq!(own.warnings, [Warning::OwnPalette(vec![0, 2, 4, 14])]);
    }

    #[test]
    fn a_colour_beyond_the_palette_is_named_or_replaced() {
        let pixels = [0xFF, 0xFF, 0xFFFF55FF, 0xFFFFFFFF, 0xFFFFFFFF];
        let mut colouring = in_mode("6");
        assert!(refusal(&colouring, &pixels).starts_with("the colour #FFFF55 at 2,0 is too many"));
        colouring.palette = Some(vec![0, 14]);
        assert_eq!(
            refusal(&colouring, &pixels),
            "the colour #FFFFFF at 3,0 is not in the palette 0,E"
        );
        colouring.takes_nearest = true;
        assert_eq!(row(&colouring, &pixels).unwrap().dots.values[4], Some(1));
        colouring.palette = Some(vec![0, 1, 2]);
        assert!(refusal(&colouring, &pixels).contains("has 2 colours"));
    }
}
