//! Reading the screen as text, from what the video registers display.

use std::collections::HashMap;

use pcjr_screen::{Layout, TextScreen};

use super::Video;
use super::crtc::{ADDRESS_MASK, Geometry};
use crate::memory::Memory;

/// The vectors through which the BIOS finds the two halves of its graphics font.
const FONT_VECTORS: [u32; 2] = [0x44, 0x1F];

/// A glyph's eight rows, the top one in the high byte.
type Glyph = u64;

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

    fn fetch_cell(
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
        let glyphs = self.known_glyphs(memory);
        let width = geometry.columns * layout.dots();
        let mut dots = Vec::with_capacity(width * geometry.rows * geometry.row_lines);
        for y in 0..geometry.rows * geometry.row_lines {
            for column in 0..geometry.columns {
                let cell = y / geometry.row_lines * geometry.columns + column;
                let bytes = self.fetch_cell(geometry, cell, y % geometry.row_lines, memory);
                dots.extend((0..layout.dots()).map(|dot| layout.address(bytes, dot)));
            }
        }
        let blocks = dots.chunks_exact((width * 8).max(1)).flat_map(|band| {
            (0..width / 8).map(move |column| {
                std::array::from_fn(|dot| band[dot / 8 * width + column * 8 + dot % 8])
            })
        });
        TextScreen::new(
            width / 8,
            blocks.map(|block| match_block(&block, &glyphs)).collect(),
        )
    }

    fn known_glyphs(&self, memory: &Memory) -> HashMap<Glyph, u8> {
        let word = |at: u32| u32::from(u16::from_le_bytes([memory.read(at), memory.read(at + 1)]));
        let guest_font = FONT_VECTORS.into_iter().flat_map(|vector| {
            let start = word(vector * 4 + 2) * 16 + word(vector * 4);
            (start..start + 1024).map(|address| memory.read(address))
        });
        let fonts: Vec<u8> = self.font.iter().copied().chain(guest_font).collect();
        let mut glyphs = HashMap::new();
        // Where two codes look alike, the guest's font wins, and then the lower code.
        for font in fonts.chunks(self.font.len()) {
            for (code, rows) in font.as_chunks::<8>().0.iter().enumerate().rev() {
                glyphs.insert(Glyph::from_be_bytes(*rows), code as u8);
            }
        }
        glyphs
    }
}

fn match_block(dots: &[u8; 64], glyphs: &HashMap<Glyph, u8>) -> u8 {
    let shape_of = |colour: u8| {
        dots.iter()
            .fold(0, |shape, &dot| shape << 1 | Glyph::from(dot == colour))
    };
    let (low, high) = dots.iter().fold((u8::MAX, 0), |(low, high), &dot| {
        (low.min(dot), high.max(dot))
    });
    let shapes = [shape_of(high), shape_of(low)];
    if low == high || shapes[0] != !shapes[1] {
        return b' ';
    }
    shapes
        .iter()
        .find_map(|shape| glyphs.get(shape).copied())
        .unwrap_or(b' ')
}
