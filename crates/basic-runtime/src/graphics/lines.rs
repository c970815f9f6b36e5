//! PSET, PRESET and LINE.

use super::canvas::{Area, Canvas, Point};
use super::cost;
use crate::basic::Basic;
use crate::error::{Error, Result};

pub const SOLID: u16 = u16::MAX;
/// Time passes after so many dots.
const DOTS_AT_ONCE: i32 = 16;

/// What a line does where two dots are equally near. LINE is as in IBM's ROM, DRAW as in
/// GW-BASIC, and the rest as in PC-BASIC.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tie {
    StepAside,
    GoStraight,
}

/// `PSET (x, y) [,colour]`, and PRESET, which has a colour of its own to fall back on.
pub fn set_dot(basic: &mut Basic, usual: Option<u8>) -> Result<()> {
    let point = basic.coordinates()?;
    let colour = basic.next_argument(Basic::byte)?;
    let canvas = basic.canvas()?;
    let attribute = basic.ink(colour.or(usual));
    basic.graphics.space.last = point;
    canvas.set(basic, point, attribute);
    basic.charge(cost::DOT);
    Ok(())
}

impl Basic<'_> {
    /// `LINE [(x, y)]-(x, y) [,colour] [,B[F]] [,style]`
    pub fn draw_line(&mut self) -> Result<()> {
        let ends @ [from, to] = self.two_points()?;
        let colour = self.next_argument(Basic::byte)?;
        let shape = match self.take(",") && !self.next_is(",") {
            true => Some(self.expect("B").map(|()| self.take("F"))?),
            false => None,
        };
        let style = match self.take(",") {
            true if self.at_end() => return Err(Error::SYNTAX.into()),
            true => self.integer()?.cast_unsigned(),
            false => SOLID,
        };
        let canvas = self.canvas()?;
        self.expect_end()?;
        let attribute = self.ink(colour);
        self.graphics.space.last = to;
        self.charge(cost::LINE);
        match shape {
            None => canvas.styled_line(self, ends, attribute, style, Tie::StepAside),
            Some(false) => canvas.frame(self, ends, attribute, style),
            Some(true) => canvas.fill(self, Area::between(from, to), attribute),
        }
    }
}

impl Canvas {
    /// A point that is off the screen counts as just off it.
    fn rein_in(self, point: Point) -> Point {
        let screen = Area::screen(self.mode);
        Point {
            x: point.x.clamp(-1, screen.right + 1),
            y: point.y.clamp(-1, screen.bottom + 1),
        }
    }

    /// For DRAW, whose lines are LINE's.
    pub fn line(self, basic: &mut Basic, ends: [Point; 2], attribute: u8) -> Result<()> {
        self.styled_line(basic, ends, attribute, SOLID, Tie::StepAside)
    }

    /// From a circle's centre to an end of its arc.
    pub fn spoke(self, basic: &mut Basic, ends: [Point; 2], attribute: u8) -> Result<()> {
        self.styled_line(basic, ends, attribute, SOLID, Tie::GoStraight)
    }

    /// It is drawn from its upper end, or if level from its last.
    fn styled_line(
        self,
        basic: &mut Basic,
        ends: [Point; 2],
        attribute: u8,
        mut style: u16,
        tie: Tie,
    ) -> Result<()> {
        let [a, b] = ends.map(|end| self.rein_in(end));
        let ends = if a.y < b.y { [a, b] } else { [b, a] };
        self.stroke(basic, ends, attribute, &mut style, tie)
    }

    /// The style runs on from side to side.
    pub fn frame(
        self,
        basic: &mut Basic,
        corners: [Point; 2],
        attribute: u8,
        mut style: u16,
    ) -> Result<()> {
        let [a, b] = corners.map(|corner| self.rein_in(corner));
        let Area { top, bottom, .. } = Area::between(a, b);
        let level = [b.y, a.y].map(|y| [b.x, a.x].map(|x| Point { x, y }));
        let upright = [b.x, a.x].map(|x| [top, bottom].map(|y| Point { x, y }));
        let mut sides = level.into_iter().chain(upright);
        sides.try_for_each(|side| self.stroke(basic, side, attribute, &mut style, Tie::GoStraight))
    }

    /// Bresenham's line. Each dot takes the style's top bit, and rotates it.
    fn stroke(
        self,
        basic: &mut Basic,
        [from, to]: [Point; 2],
        attribute: u8,
        style: &mut u16,
        tie: Tie,
    ) -> Result<()> {
        let (across, down) = (to.x - from.x, to.y - from.y);
        let (long, short) = (across.abs().max(down.abs()), across.abs().min(down.abs()));
        let diagonal = (across.signum(), down.signum());
        let straight = if across.abs() == long {
            (diagonal.0, 0)
        } else {
            (0, diagonal.1)
        };
        let (mut point, mut error) = (from, (long - i32::from(tie == Tie::StepAside)) / 2);
        for count in 1..=long + 1 {
            if *style & 0x8000 != 0 {
                self.set(basic, point, attribute);
            }
            *style = style.rotate_left(1);
            error -= short;
            let (x, y) = if error < 0 {
                error += long;
                basic.charge(cost::LINE_SIDESTEP);
                diagonal
            } else {
                straight
            };
            point = point.plus(x, y);
            basic.charge(cost::LINE_DOT);
            if count % DOTS_AT_ONCE == 0 {
                basic.spend(0)?;
            }
        }
        Ok(())
    }
}
