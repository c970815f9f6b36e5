//! One frame as a monitor receives it.

mod view;

pub use view::View;

/// A whole frame, overscan included, as RGBI colours: a sample per crystal tick, a row per scan line.
///
/// A cycle of the colour carrier begins at every fourth sample of a row, wherever the picture is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    samples: Vec<u8>,
    /// The top left of the part that is shown without the border.
    picture_at: (usize, usize),
    samples_per_dot: usize,
    colour_bursts: [bool; Frame::HEIGHT],
}

impl Frame {
    /// Samples across the standard picture.
    pub const PICTURE_WIDTH: usize = 640;
    /// Scan lines of the standard picture.
    pub const PICTURE_HEIGHT: usize = 200;
    /// The overscan to the left of the standard picture and above it; as much follows.
    pub const BORDER: (usize, usize) = (48, 15);
    /// Samples across a frame.
    pub const WIDTH: usize = Self::PICTURE_WIDTH + 2 * Self::BORDER.0;
    /// Scan lines in a frame.
    pub const HEIGHT: usize = Self::PICTURE_HEIGHT + 2 * Self::BORDER.1;

    /// A frame of one colour.
    pub fn filled(colour: u8) -> Frame {
        Frame {
            samples: vec![colour; Self::WIDTH * Self::HEIGHT],
            picture_at: Self::BORDER,
            samples_per_dot: 1,
            colour_bursts: [true; Self::HEIGHT],
        }
    }

    fn line(&self, y: usize) -> &[u8] {
        &self.samples[y * Self::WIDTH..][..Self::WIDTH]
    }

    /// The samples of a scan line below [`Frame::HEIGHT`].
    pub fn line_mut(&mut self, y: usize) -> &mut [u8] {
        &mut self.samples[y * Self::WIDTH..][..Self::WIDTH]
    }

    /// Says where the picture's top left is, and how wide its narrowest dots are.
    pub fn locate_picture(&mut self, (x, y): (usize, usize), samples_per_dot: usize) {
        self.picture_at = (x.min(2 * Self::BORDER.0), y.min(2 * Self::BORDER.1));
        self.samples_per_dot = samples_per_dot.clamp(1, 4);
    }

    /// Where the picture's top left is.
    pub fn picture_at(&self) -> (usize, usize) {
        self.picture_at
    }

    /// Says whether the lines carry a colour burst, as they do at first. Without one a composite monitor shows greys.
    pub fn set_colour_burst(&mut self, on: bool) {
        self.colour_bursts.fill(on);
    }

    /// [`Frame::set_colour_burst`] for one scan line below [`Frame::HEIGHT`].
    pub fn set_line_colour_burst(&mut self, y: usize, on: bool) {
        self.colour_bursts[y] = on;
    }
}
