//! PAINT: filling up to a border, with a colour or with tiles.

use pcjr_screen::Layout;

use super::canvas::{Canvas, Point};
use super::cost;
use crate::basic::Basic;
use crate::error::{Result, legal};
use crate::value::Value;

/// Rows of attributes, repeated across and down from the screen's corner.
pub struct Pattern {
    rows: Vec<Vec<u8>>,
    /// For each row, whether painting goes on through dots that already look like it.
    passes: Vec<bool>,
}

impl Pattern {
    pub fn solid(attribute: u8) -> Pattern {
        Pattern {
            rows: vec![vec![attribute]],
            passes: vec![false],
        }
    }

    fn tiled(layout: Layout, tile: &[u8], background: &[u8]) -> Result<Pattern> {
        let rows = tile_rows(layout, tile);
        let background = tile_rows(layout, background).into_iter().next();
        let is_background = |row: &Vec<u8>| Some(row) == background.as_ref();
        legal(!rows.is_empty())?;
        legal(
            !rows
                .windows(rows.len().min(3))
                .any(|rows| rows.iter().all(is_background)),
        )?;
        let is_blank = |row: &Vec<u8>| row.iter().all(|&attribute| attribute == 0);
        let passes = rows
            .iter()
            .map(|row| is_background(row) || is_blank(row))
            .collect();
        Ok(Pattern { rows, passes })
    }

    fn at(&self, point: Point) -> u8 {
        let row = &self.rows[point.y as usize % self.rows.len()];
        row[point.x as usize % row.len()]
    }
}

/// A row is a byte as video memory would hold it, or two where the mode has two planes.
fn tile_rows(layout: Layout, tile: &[u8]) -> Vec<Vec<u8>> {
    let size = if layout == Layout::FourColourPlanar {
        2
    } else {
        1
    };
    let row = |bytes: &[u8]| {
        let cell = [bytes[0], bytes.get(1).copied().unwrap_or(0)];
        Vec::from_iter((0..layout.dots() * size / 2).map(|dot| layout.address(cell, dot)))
    };
    tile.chunks(size).map(row).collect()
}

/// `PAINT (x, y) [,colour or tile] [,border] [,background tile]`
pub fn paint(basic: &mut Basic) -> Result<()> {
    let canvas = basic.canvas()?;
    let seed = basic.coordinates()?;
    let (colour, tile) = match basic.next_argument(Basic::expression)? {
        Some(Value::Number(number)) => (Some(basic.byte_of(number)?), None),
        Some(Value::Text(tile)) => (None, Some(tile)),
        None => (None, None),
    };
    let border = basic.next_argument(Basic::byte)?;
    let background = match basic.next_argument(Basic::expression)? {
        Some(Value::Text(background)) => background,
        other => legal(other.is_none()).map(|()| Vec::new())?,
    };
    let attribute = basic.ink(colour);
    let pattern = match tile {
        Some(tile) => Pattern::tiled(canvas.mode.layout(), &tile, &background)?,
        None => Pattern::solid(attribute),
    };
    if canvas.clip.contains(seed) {
        basic.graphics.space.last = seed;
    }
    let border = border.map_or(attribute, |border| basic.attribute(border));
    canvas.flood(basic, seed, &pattern, border)
}

impl Canvas {
    /// Paints span by span. It does not spread into a stretch that looks painted already.
    pub fn flood(
        self,
        basic: &mut Basic,
        seed: Point,
        pattern: &Pattern,
        border: u8,
    ) -> Result<()> {
        let width = self.mode.width();
        let index = |point: Point| point.y as usize * width + point.x as usize;
        let mut is_painted = vec![false; (self.clip.bottom as usize + 1) * width];
        let mut seeds = vec![seed];
        while let Some(seed) = seeds.pop() {
            let open = |point| {
                self.get(basic, point)
                    .filter(|&found| found != border && !is_painted[index(point)])
            };
            if open(seed).is_none() {
                continue;
            }
            let reach = |step: i32| {
                (1..)
                    .take_while(|count| open(seed.plus(count * step, 0)).is_some())
                    .count()
            };
            let (left, right) = (reach(-1), reach(1));
            let (start, count) = (seed.plus(-(left as i32), 0), left + 1 + right);
            for next in [start.plus(0, 1), start.plus(0, -1)] {
                let passes = pattern.passes[next.y.max(0) as usize % pattern.passes.len()];
                let mut has_seed = false;
                for point in (0..count as i32).map(|x| next.plus(x, 0)) {
                    match open(point) {
                        None => has_seed = false,
                        Some(found) if !has_seed && (passes || found != pattern.at(point)) => {
                            seeds.push(point);
                            has_seed = true;
                        }
                        Some(_) => {}
                    }
                }
            }
            is_painted[index(start)..][..count].fill(true);
            self.change_row(basic, start, count, |x, _| {
                pattern.at(start.plus(x as i32, 0))
            });
            basic.spend(cost::PAINTED_SPAN + count as u64 * cost::PAINTED_DOT)?;
            basic.check_break()?;
        }
        Ok(())
    }
}
