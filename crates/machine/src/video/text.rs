//! Reading the screen as text, from what the video registers display.

use pcjr_screen::{Font, Layout, TextScreen};

use super::Video;
use super::crtc::{ADDRESS_MASK, Geometry};
use crate::memory::Memory;

/// The vectors through which the BIOS finds the two halves of its graphics font.
const FONT_VECTORS: [u8; 2] = [0x44, 0x1F];

impl Video {
    pub fn text(&self, memory: &Memory) -> TextScreen {
        let geometry = self.crtc.geometry();
        match self.gate_array.layout() {
            Layout::Text => {
                let code = |cell| self.fetch_cell(&geometry, cell, 0, memory)[0];
                let codes = (0..geometry.columns * geometry.rows).map(code).collect();
                TextScreen::new(geometry.columns, codes)
            }
            layout => self.recognise(layout, &geometry, memory),
        }
    }

    pub(super) fn fetch_cell(
        &self,
        geometry: &Geometry,
        cell: usize,
        scan_line: usize,
        memory: &Memory,
    ) -> [u8; 2] {
        let address = geometry.start.wrapping_add(cell as u16) & ADDRESS_MASK;
        self.gate_array.fetch(address, scan_line as u8, memory)
    }

    /// Matches each 8x8 block of two colours against the guest's font and the character ROM.
    fn recognise(&self, layout: Layout, geometry: &Geometry, memory: &Memory) -> TextScreen {
        let width = geometry.columns * layout.dots();
        let mut dots = Vec::with_capacity(width * geometry.rows * geometry.row_lines);
        for y in 0..geometry.rows * geometry.row_lines {
            for column in 0..geometry.columns {
                let cell = y / geometry.row_lines * geometry.columns + column;
                let bytes = self.fetch_cell(geometry, cell, y % geometry.row_lines, memory);
                dots.extend((0..layout.dots()).map(|dot| layout.address(bytes, dot)));
            }
        }
        TextScreen::recognise(&dots, width, &[&self.font, &guest_font(memory)])
    }
}

pub(super) fn guest_font(memory: &Memory) -> Font {
    let halves = FONT_VECTORS.map(|vector| memory.vector(vector).linear());
    std::array::from_fn(|at| memory.read(halves[at / 1024] + at as u32 % 1024))
}
