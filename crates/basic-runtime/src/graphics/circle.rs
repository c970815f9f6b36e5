//! CIRCLE: circles and ellipses, their arcs, and spokes to the ends of those.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use super::canvas::Point;
use super::coordinates::whole;
use super::cost;
use crate::basic::Basic;
use crate::error::{Result, legal};

/// Programs write 2π with few digits, or get it by rounded sums.
const FULL_TURN: f64 = TAU + 1e-4;

/// How far round a dot is, anticlockwise from the right: its sector, then its order in that.
type Bearing = (usize, i32, i32);

/// A dot, as offsets right and up from the centre.
type Offset = (i32, i32);

#[derive(Clone, Copy)]
enum Shape {
    /// Eight mirrored sectors.
    Circle(i32),
    /// Four, with these radii across and up.
    Ellipse(i32, i32),
}

impl Shape {
    fn sectors(self) -> usize {
        match self {
            Shape::Circle(_) => 8,
            Shape::Ellipse(..) => 4,
        }
    }

    /// The dots of the first sector.
    fn outline(self) -> Vec<Offset> {
        match self {
            Shape::Circle(radius) => octant(radius),
            Shape::Ellipse(across, up) => quadrant(across, up),
        }
    }

    fn mirror(self, sector: usize, (x, y): Offset) -> Offset {
        let (quadrant, (x, y)) = match self {
            Shape::Circle(_) if matches!(sector % 4, 1 | 2) => (sector / 2, (y, x)),
            Shape::Circle(_) => (sector / 2, (x, y)),
            Shape::Ellipse(..) => (sector, (x, y)),
        };
        [(x, y), (-x, y), (-x, -y), (x, -y)][quadrant % 4]
    }

    /// Every other sector is a mirror image, and so runs backwards.
    fn bearing(self, sector: usize, (x, y): Offset) -> Bearing {
        let sign = if sector.is_multiple_of(2) { 1 } else { -1 };
        match self {
            Shape::Circle(_) => (sector, sign * y, 0),
            Shape::Ellipse(..) => (sector, sign * y, -sign * x),
        }
    }

    /// The sector that an angle is in, and the dot of the first sector that mirrors its end.
    fn at_angle(self, angle: f64, outline: &[Offset]) -> (usize, Offset) {
        let part = |radius: i32, share: f64| (f64::from(radius) * share.abs()).round() as i32;
        match self {
            Shape::Circle(radius) => {
                let y = part(radius, angle.sin()).min(part(radius, angle.cos()));
                let (x, _) = outline[(y as usize).min(outline.len() - 1)];
                ((angle / FRAC_PI_4) as usize, (x, y))
            }
            Shape::Ellipse(across, up) => {
                let dot = (part(across, angle.cos()), part(up, angle.sin()));
                ((angle / FRAC_PI_2) as usize, dot)
            }
        }
    }
}

/// The midpoint circle.
fn octant(radius: i32) -> Vec<Offset> {
    let (mut x, mut y, mut error) = (radius, 0, 1 - radius);
    let mut dots = Vec::new();
    while x >= y {
        dots.push((x, y));
        y += 1;
        if error < 0 {
            error += 2 * y + 1;
        } else {
            x -= 1;
            error += 2 * (y - x + 1);
        }
    }
    dots
}

/// Each step is to whichever neighbour strays least from the ellipse's equation.
fn quadrant(across: i32, up: i32) -> Vec<Offset> {
    let (a, b) = (i128::from(across).pow(2), i128::from(up).pow(2));
    let stray = |x: i32, y: i32| b * i128::from(x).pow(2) + a * i128::from(y).pow(2) - a * b;
    let (mut x, mut y) = (across, 0);
    let mut dots = Vec::new();
    while x >= 0 {
        dots.push((x, y));
        let diagonal = stray(x - 1, y + 1);
        let rises = diagonal + stray(x - 1, y) <= 0;
        if diagonal + stray(x, y + 1) >= 0 || !rises {
            x -= 1;
        }
        if rises {
            y += 1;
        }
    }
    // A thin one reaches its axis before its tip.
    let reached = dots.last().map_or(0, |&(_, y)| y);
    dots.extend((reached + 1..up).map(|y| (0, y)));
    dots
}

fn shape(basic: &Basic, radius: f64, aspect: f64) -> Result<Shape> {
    let space = &basic.graphics.space;
    let [across, up] = [0, 1].map(|axis| whole(radius * space.mapping(axis).0.abs()));
    let scaled = |length: f64| whole(length.abs().round_ties_even());
    Ok(if aspect == 1.0 {
        Shape::Circle(across?)
    } else if aspect > 1.0 {
        Shape::Ellipse(scaled(f64::from(up?) / aspect)?, up?)
    } else {
        Shape::Ellipse(across?, scaled(f64::from(across?) * aspect)?)
    })
}

/// `CIRCLE (x, y), radius [,colour] [,start] [,end] [,aspect]`. A negative angle asks for a spoke.
pub fn circle(basic: &mut Basic) -> Result<()> {
    let canvas = basic.canvas()?;
    let centre = basic.coordinates()?;
    basic.expect(",")?;
    let radius = basic.real()?;
    let colour = basic.next_argument(Basic::byte)?;
    let angles = [
        basic.next_argument(Basic::real)?,
        basic.next_argument(Basic::real)?,
    ];
    let aspect = basic.next_argument(Basic::real)?;
    legal(
        radius >= 0.0
            && angles
                .iter()
                .flatten()
                .all(|angle| angle.abs() <= FULL_TURN),
    )?;
    let shape = shape(basic, radius, aspect.unwrap_or(1.0 / canvas.dot_shape()))?;
    let attribute = basic.ink(colour);
    basic.graphics.space.last = centre;
    basic.charge(cost::CIRCLE);

    let outline = shape.outline();
    let place = |sector, dot| -> Point {
        let (x, y) = shape.mirror(sector, dot);
        centre.plus(x, -y)
    };
    let ends = angles.map(|angle| angle.map(|angle| shape.at_angle(angle.abs(), &outline)));
    let [start, end] = ends.map(|end| end.map(|(sector, dot)| shape.bearing(sector, dot)));
    let (start, end) = (
        start.unwrap_or((0, i32::MIN, 0)),
        end.unwrap_or((usize::MAX, 0, 0)),
    );
    for &dot in &outline {
        for sector in 0..shape.sectors() {
            let bearing = shape.bearing(sector, dot);
            let is_on_arc = if start <= end {
                start <= bearing && bearing <= end
            } else {
                start <= bearing || bearing <= end
            };
            if is_on_arc {
                canvas.set(basic, place(sector, dot), attribute);
            }
        }
        basic.spend(shape.sectors() as u64 * cost::CIRCLE_DOT)?;
        basic.check_break()?;
    }
    for (angle, end) in angles.into_iter().zip(ends) {
        if let (Some(..0.0), Some((sector, dot))) = (angle, end) {
            canvas.spoke(basic, [centre, place(sector, dot)], attribute)?;
        }
    }
    Ok(())
}
