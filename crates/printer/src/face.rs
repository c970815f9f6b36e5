//! Where the dots of a byte fall, in each type style and bit-image density.

use crate::{INCH, Model, STEP, font};

pub const LINE_WIDTH: i32 = 8 * INCH;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Script {
    Super,
    Sub,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Style {
    pub compressed: bool,
    pub wide: bool,
    pub emphasized: bool,
    pub double_strike: bool,
    pub underline: bool,
    pub script: Option<Script>,
}

/// Columns to the line of eight inches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u16)]
pub enum Density {
    Single = 480,
    Compact = 660,
    Double = 960,
    Quadruple = 1920,
}

/// A way to turn a byte into dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Face {
    Text(Style),
    Image(Density),
}

impl Face {
    /// How far the head moves for each byte.
    pub fn advance(self, model: Model) -> i32 {
        match self {
            Face::Text(style) => style.narrow_width(model) * if style.wide { 2 } else { 1 },
            Face::Image(density) => LINE_WIDTH / density as i32,
        }
    }

    pub fn right_margin(self, model: Model) -> i32 {
        match self {
            Face::Text(style) if style.compressed && model == Model::Compact => {
                136 * style.narrow_width(model)
            }
            _ => LINE_WIDTH,
        }
    }

    pub fn has_ink(self, code: u8) -> bool {
        match self {
            Face::Text(style) => style.underline || !matches!(code, b' ' | 0xFF),
            Face::Image(_) => code != 0,
        }
    }

    /// The centres of the dots, right of the head and below its top wire.
    pub fn dots(self, model: Model, code: u8) -> Vec<(i32, i32)> {
        match self {
            Face::Text(style) => style.dots(model, code),
            Face::Image(_) => (0..8)
                .filter(|wire| code << wire & 0x80 != 0)
                .map(|wire| (0, wire * model.wire_pitch()))
                .collect(),
        }
    }
}

impl Style {
    /// Without the modes that cannot be combined with the others.
    pub fn legal(mut self) -> Style {
        self.compressed &= !self.emphasized;
        self.double_strike &= self.script.is_none();
        self
    }

    fn narrow_width(self, model: Model) -> i32 {
        match (self.compressed, model) {
            (false, _) => INCH / 10,
            (true, Model::Graphics) => INCH * 2 / 33,
            (true, Model::Compact) => INCH * 2 / 35,
        }
    }

    fn dots(self, model: Model, code: u8) -> Vec<(i32, i32)> {
        let width = self.narrow_width(model);
        let (column_pitch, dot_pitch, lowest_wire) = match model {
            Model::Graphics => (width / 12, width / 6, 8),
            Model::Compact => (width / 7, width / 7, 7),
        };
        let mut dots = Vec::new();
        let mut put = |x, y, pitch| {
            if self.wide {
                dots.extend([(2 * x, y), (2 * x + pitch, y)]);
            } else {
                dots.push((x, y));
            }
        };
        for &(column, row) in font::letter(model, code) {
            let y = match self.script {
                None => row * model.wire_pitch(),
                Some(Script::Super) => row * 2 * STEP,
                Some(Script::Sub) => 3 * model.wire_pitch() + row * 2 * STEP,
            };
            put((column + 1) * column_pitch, y, dot_pitch);
        }
        for &(column, row) in font::joining(code) {
            put(column * width / 12, row * (INCH / 72), width / 12);
        }
        if self.underline {
            for dot in 0..width / dot_pitch {
                put(dot * dot_pitch, lowest_wire * model.wire_pitch(), dot_pitch);
            }
        }
        for (is_on, right, down) in [
            (self.emphasized, INCH / 120, 0),
            (self.double_strike, 0, STEP),
        ] {
            if is_on {
                let again: Vec<_> = dots.iter().map(|(x, y)| (x + right, y + down)).collect();
                dots.extend(again);
            }
        }
        dots.sort_unstable();
        dots.dedup();
        dots
    }
}
