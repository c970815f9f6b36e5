//! DRAW's language.

use std::ops::RangeInclusive;

use super::canvas::{Canvas, Point};
use super::cost;
use super::paint::Pattern;
use crate::basic::Basic;
use crate::error::{Error, Result, legal};
use crate::macros::Macro;

const DISTANCES: RangeInclusive<i32> = -99999..=99999;
const COORDINATES: RangeInclusive<i32> = -9999..=9999;
const COLOURS: RangeInclusive<i32> = 0..=9999;
/// The scale at which a step is a dot.
const FULL_SIZE: i32 = 4;
/// At a slant, Microsoft's BASIC takes a dot's width to its height in 256ths.
const SHAPE_UNITS: f64 = 256.0;

/// What lasts from one DRAW to the next.
pub struct Pen {
    /// The last that anything was drawn with.
    pub attribute: Option<u8>,
    scale: i32,
    /// In degrees, anticlockwise.
    angle: i32,
}

impl Default for Pen {
    fn default() -> Pen {
        Pen {
            attribute: None,
            scale: FULL_SIZE,
            angle: 0,
        }
    }
}

impl Pen {
    /// A move in dots. Turning allows for their shape, so that a figure keeps its own.
    fn transform(&self, x: i32, y: i32, dot_shape: f64) -> (i32, i32) {
        let [x, y] = [x, y].map(|steps| f64::from(steps * self.scale / FULL_SIZE));
        let (x, y) = match self.angle {
            0 | 360 => (x, y),
            90 => (y * dot_shape, -(x / dot_shape).floor()),
            180 => (-x, -y),
            270 => (-y * dot_shape, (x / dot_shape).floor()),
            angle => {
                let (sine, cosine) = f64::from(angle).to_radians().sin_cos();
                let dot_shape = SHAPE_UNITS / (SHAPE_UNITS / dot_shape).round();
                let y = y * dot_shape;
                (
                    (x * cosine + y * sine).round(),
                    ((y * cosine - x * sine) / dot_shape).round(),
                )
            }
        };
        (x as i32, y as i32)
    }
}

struct Drawing {
    canvas: Canvas,
    text: Macro,
    /// B and N, which hold for the next move.
    is_blind: bool,
    comes_back: bool,
}

pub fn draw(basic: &mut Basic) -> Result<()> {
    let mut drawing = Drawing {
        canvas: basic.canvas()?,
        text: Macro::new(basic.string()?),
        is_blind: false,
        comes_back: false,
    };
    while let Some(letter) = drawing.text.command(basic)? {
        drawing.obey(basic, letter)?;
        basic.spend(cost::DRAW_COMMAND)?;
    }
    Ok(())
}

impl Drawing {
    fn obey(&mut self, basic: &mut Basic, letter: u8) -> Result<()> {
        match letter {
            b'B' => self.is_blind = true,
            b'N' => self.comes_back = true,
            b'S' => basic.graphics.pen.scale = self.text.number_in(basic, 1..=255)?,
            b'A' => basic.graphics.pen.angle = 90 * self.setting(basic, 0..=3)?,
            b'T' => {
                legal(self.text.take(b'A'))?;
                basic.graphics.pen.angle = self.setting(basic, -360..=360)?;
            }
            b'C' => {
                let colour = self.setting(basic, DISTANCES)?;
                basic.ink(Some(to_colour(colour)));
            }
            b'P' => {
                let (colour, border) = self.two_numbers(basic, COLOURS)?;
                let pattern = Pattern::solid(basic.ink(Some(to_colour(colour))));
                let (seed, border) = (
                    basic.graphics.space.last,
                    basic.attribute(to_colour(border)),
                );
                self.canvas.flood(basic, seed, &pattern, border)?;
            }
            b'M' => {
                let is_relative = matches!(self.text.peek(), Some(b'+' | b'-'));
                let (x, y) = self.two_numbers(basic, COORDINATES)?;
                if is_relative {
                    self.move_by(basic, x, y)?;
                } else {
                    self.move_to(basic, basic.graphics.space.origin.plus(x, y))?;
                }
            }
            _ => {
                let (x, y) = direction(letter).ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
                let steps = self.text.number(basic)?.unwrap_or(1);
                legal(DISTANCES.contains(&steps))?;
                self.move_by(basic, x * steps, y * steps)?;
            }
        }
        Ok(())
    }

    /// A semicolon in place of the number means 0.
    fn setting(&mut self, basic: &mut Basic, range: RangeInclusive<i32>) -> Result<i32> {
        if self.text.take(b';') {
            Ok(0)
        } else {
            self.text.number_in(basic, range)
        }
    }

    fn two_numbers(&mut self, basic: &mut Basic, range: RangeInclusive<i32>) -> Result<(i32, i32)> {
        let first = self.text.number_in(basic, range.clone())?;
        legal(self.text.take(b','))?;
        Ok((first, self.text.number_in(basic, range)?))
    }

    fn move_by(&mut self, basic: &mut Basic, x: i32, y: i32) -> Result<()> {
        let (x, y) = basic.graphics.pen.transform(x, y, self.canvas.dot_shape());
        let to = basic.graphics.space.last.plus(x, y);
        let [x, y] = [to.x, to.y].map(|coordinate| i32::from(coordinate as i16));
        self.move_to(basic, Point { x, y })
    }

    fn move_to(&mut self, basic: &mut Basic, to: Point) -> Result<()> {
        let from = basic.graphics.space.last;
        if !std::mem::take(&mut self.comes_back) {
            basic.graphics.space.last = to;
        }
        if std::mem::take(&mut self.is_blind) {
            return Ok(());
        }
        let attribute = basic
            .graphics
            .pen
            .attribute
            .unwrap_or(basic.graphics.colours.foreground);
        self.canvas.line(basic, [from, to], attribute)
    }
}

fn to_colour(number: i32) -> u8 {
    u8::try_from(number).unwrap_or(u8::MAX)
}

fn direction(letter: u8) -> Option<(i32, i32)> {
    Some(match letter {
        b'U' => (0, -1),
        b'D' => (0, 1),
        b'L' => (-1, 0),
        b'R' => (1, 0),
        b'E' => (1, -1),
        b'F' => (1, 1),
        b'G' => (-1, 1),
        b'H' => (-1, -1),
        _ => return None,
    })
}
