//! From a program's coordinates to the screen's: VIEW, WINDOW, STEP, PMAP and POINT.

use pcjr_screen::Mode;

use super::canvas::{Area, Point};
use super::cost;
use super::lines::SOLID;
use crate::basic::Basic;
use crate::error::{Error, Result, legal};
use crate::value::Value;

/// An x and a y.
type Pair = [f64; 2];

#[derive(Default)]
pub struct Space {
    screen: Area,
    pub viewport: Option<Area>,
    /// The place on the screen that physical coordinates count from.
    pub origin: Point,
    /// WINDOW's coordinates of the viewport's top left and bottom right.
    window: Option<[Pair; 2]>,
    /// The last point referred to, on the screen.
    pub last: Point,
}

impl Space {
    pub fn new(mode: Mode) -> Space {
        let mut space = Space {
            screen: Area::screen(mode),
            ..Space::default()
        };
        if !mode.is_text() {
            space.centre();
        }
        space
    }

    pub fn bounds(&self) -> Area {
        self.viewport.unwrap_or(self.screen)
    }

    pub fn centre(&mut self) {
        let area = self.bounds();
        self.last = Point {
            x: (area.left + area.right) / 2 + 1,
            y: (area.top + area.bottom) / 2 + 1,
        };
    }

    /// Dots to a unit along an axis, and the physical coordinate of 0.
    pub fn mapping(&self, axis: usize) -> (f64, f64) {
        let Some([first, last]) = self.window else {
            return (1.0, 0.0);
        };
        let area = self.bounds();
        let size = [area.right - area.left, area.bottom - area.top][axis];
        let scale = f64::from(size) / (last[axis] - first[axis]);
        let start = [area.left - self.origin.x, area.top - self.origin.y][axis];
        (scale, f64::from(start) - first[axis] * scale)
    }

    fn to_physical(&self, axis: usize, logical: f64) -> f64 {
        let (scale, offset) = self.mapping(axis);
        offset + logical * scale
    }

    fn to_logical(&self, axis: usize, physical: f64) -> f64 {
        let (scale, offset) = self.mapping(axis);
        (physical - offset) / scale
    }

    fn last_physical(&self, axis: usize) -> f64 {
        [self.last.x - self.origin.x, self.last.y - self.origin.y][axis].into()
    }

    fn locate(&self, pair: Pair, is_step: bool) -> Result<Point> {
        let [x, y] = [0, 1].map(|axis| {
            whole(if is_step {
                self.last_physical(axis) + (pair[axis] * self.mapping(axis).0).round()
            } else {
                self.to_physical(axis, pair[axis])
            })
        });
        Ok(self.origin.plus(x?, y?))
    }
}

/// The nearest integer, which must be one of BASIC's.
pub fn whole(value: f64) -> Result<i32> {
    let value = value.round();
    let fits = (f64::from(i16::MIN)..=f64::from(i16::MAX)).contains(&value);
    fits.then_some(value as i32).ok_or(Error::OVERFLOW.into())
}

fn pair(basic: &mut Basic) -> Result<Pair> {
    basic.bracketed(|basic| {
        let x = basic.real()?;
        basic.expect(",")?;
        Ok([x, basic.real()?])
    })
}

fn corners(basic: &mut Basic) -> Result<[Pair; 2]> {
    let first = pair(basic)?;
    basic.expect("-")?;
    Ok([first, pair(basic)?])
}

impl Basic<'_> {
    /// `[STEP] (x, y)`. The caller decides when it becomes the last point.
    pub(super) fn coordinates(&mut self) -> Result<Point> {
        let is_step = self.take("STEP");
        let pair = pair(self)?;
        self.locate_point(pair, is_step)
    }

    /// `[[STEP] (x, y)] - [STEP] (x, y)`, the second step being from the first point.
    pub(super) fn two_points(&mut self) -> Result<[Point; 2]> {
        let first = if self.next_is("-") {
            self.graphics.space.last
        } else {
            self.coordinates()?
        };
        self.expect("-")?;
        self.graphics.space.last = first;
        Ok([first, self.coordinates()?])
    }

    fn locate_point(&mut self, pair: Pair, is_step: bool) -> Result<Point> {
        self.charge(cost::COORDINATES);
        if self.graphics.space.window.is_some() {
            self.charge(cost::WINDOW_MAPPING);
        }
        self.graphics.space.locate(pair, is_step)
    }
}

/// `VIEW [[SCREEN] (x, y)-(x, y) [,fill] [,border]]`
pub fn view(basic: &mut Basic) -> Result<()> {
    if basic.take("PRINT") {
        return basic.view_print();
    }
    let mut canvas = basic.canvas()?;
    canvas.clip = Area::screen(canvas.mode);
    let is_absolute = basic.take("SCREEN");
    let mut viewport = None;
    if is_absolute || !basic.at_end() {
        let [a, b] = corners(basic)?.map(|[x, y]| {
            Result::Ok(Point {
                x: whole(x)?,
                y: whole(y)?,
            })
        });
        let (a, b) = (a?, b?);
        legal(canvas.clip.contains(a) && canvas.clip.contains(b) && a.x != b.x && a.y != b.y)?;
        let area = Area::between(a, b);
        let fill = basic.next_argument(Basic::byte)?;
        let border = basic.next_argument(Basic::byte)?;
        if let Some(fill) = fill {
            canvas.fill(basic, area, basic.attribute(fill))?;
        }
        if let Some(border) = border {
            let outside = [
                area.top_left().plus(-1, -1),
                Point {
                    x: area.right + 1,
                    y: area.bottom + 1,
                },
            ];
            canvas.frame(basic, outside, basic.attribute(border), SOLID)?;
        }
        viewport = Some(area);
    }
    let space = &mut basic.graphics.space;
    space.viewport = viewport;
    space.origin = viewport
        .filter(|_| !is_absolute)
        .unwrap_or_default()
        .top_left();
    space.centre();
    Ok(())
}

/// `WINDOW [[SCREEN] (x, y)-(x, y)]`. Without SCREEN, y grows upwards.
pub fn window(basic: &mut Basic) -> Result<()> {
    basic.canvas()?;
    let grows_downwards = basic.take("SCREEN");
    basic.graphics.space.window = if !grows_downwards && basic.at_end() {
        None
    } else {
        let [[x0, y0], [x1, y1]] = corners(basic)?;
        legal(x0 != x1 && y0 != y1)?;
        let (low, high) = (y0.min(y1), y0.max(y1));
        let (top, bottom) = if grows_downwards {
            (low, high)
        } else {
            (high, low)
        };
        Some([[x0.min(x1), top], [x0.max(x1), bottom]])
    };
    Ok(())
}

/// `POINT(x, y)` is a dot's attribute, and `POINT(n)` a coordinate of the last point.
pub fn point(basic: &mut Basic) -> Result<Value> {
    let (first, second) = basic.bracketed(|basic| {
        let first = basic.real()?;
        if basic.graphics.space.window.is_none() && basic.screen_mode() != 0 {
            whole(first)?;
        }
        Ok((first, basic.next_argument(Basic::real)?))
    })?;
    if let Some(y) = second {
        let canvas = basic.canvas()?;
        let point = basic.locate_point([first, y], false)?;
        return Ok(canvas.get(basic, point).map_or(-1, i16::from).into());
    }
    let space = &basic.graphics.space;
    Ok(Value::single(match whole(first)? as usize {
        axis @ 0..2 => space.last_physical(axis),
        which @ 2..4 => space.to_logical(which - 2, space.last_physical(which - 2)),
        _ => return Err(Error::ILLEGAL_FUNCTION_CALL.into()),
    }))
}

/// `PMAP(coordinate, n)`
pub fn map(basic: &mut Basic) -> Result<Value> {
    let (value, which) = basic.bracketed(|basic| {
        let value = basic.real()?;
        basic.expect(",")?;
        Ok((value, usize::from(basic.byte()?)))
    })?;
    legal(which <= 3)?;
    if which >= 2 {
        whole(value)?;
    }
    let space = &basic.graphics.space;
    Ok(Value::single(match which {
        _ if basic.screen_mode() == 0 => 0.0,
        0 | 1 => whole(space.to_physical(which, value))?.into(),
        _ => space.to_logical(which - 2, whole(value)?.into()),
    }))
}
