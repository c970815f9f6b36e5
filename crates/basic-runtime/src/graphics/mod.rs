//! Screen modes, pages and palettes, and all that draws.

mod canvas;
mod circle;
mod colours;
mod coordinates;
mod cost;
mod display;
mod draw;
mod lines;
mod modes;
mod paint;
mod pictures;

use crate::basic::Basic;
use crate::dispatch::{Function, Statement, Table};
use crate::error::Result;

#[derive(Default)]
pub(crate) struct State {
    display: display::Display,
    colours: colours::Colours,
    space: coordinates::Space,
    pen: draw::Pen,
}

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("SCREEN", modes::screen),
    ("PCOPY", display::copy_page),
    ("PALETTE", colours::palette),
    ("VIEW", coordinates::view),
    ("WINDOW", coordinates::window),
    ("PSET", |basic| lines::set_dot(basic, None)),
    ("PRESET", |basic| lines::set_dot(basic, Some(0))),
    ("CIRCLE", circle::circle),
    ("PAINT", paint::paint),
    ("DRAW", draw::draw),
];

pub(crate) const FUNCTIONS: Table<Function> =
    &[("POINT", coordinates::point), ("PMAP", coordinates::map)];

impl Basic<'_> {
    /// RUN, CLEAR and a new mode.
    pub fn clear_graphics(&mut self) {
        self.graphics.space = coordinates::Space::new(self.graphics.display.mode);
        self.graphics.pen = draw::Pen::default();
    }

    /// For CLS in a graphics mode: centres the pen, and clears only the viewport if there is one, saying so.
    pub fn clear_viewport(&mut self) -> Result<bool> {
        self.graphics.space.centre();
        self.graphics.pen = draw::Pen::default();
        let viewport = self.graphics.space.viewport;
        if let Some(viewport) = viewport {
            self.canvas()?.fill(self, viewport, 0)?;
        }
        Ok(viewport.is_some())
    }
}
