//! Working out a dump's mode: read in the right one, it takes the fewest bits to describe.

mod cost;
mod odds;
mod tree;

use crate::{Dump, Frame, Mode};
use cost::Grid;

/// Modes 0, 2 and 5 are 1, 3 and 4 without the colour burst, which memory does not show.
const CANDIDATES: [u8; 7] = [1, 3, 4, 6, 8, 9, 0xA];
const PAGE: usize = 0x4000;
/// A code's bits are far from independent evidence, so the odds go by the ratio of two lengths, to
/// this power: a twentieth shorter is about 8 times as likely.
const SHARPNESS: f64 = 40.0;
/// Added to every length, so that a nearly blank screen proves little.
const FLOOR_BITS: f64 = 400.0;
/// The log odds for a mode whose letters or dither fill the picture.
const SIGN_ODDS: f64 = 20.0;
/// The share of dumps that mislead, such as a picture with every dot doubled.
const DOUBT: f64 = 0.02;

/// A mode that a dump may be in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    /// The mode.
    pub mode: Mode,
    /// About the chance that it is right, from 0 to 1.
    pub confidence: f32,
}

/// Ranks modes 1, 3, 4, 6, 8, 9 and A for a dump, the likeliest first. The confidences add up to 1.
///
/// Modes 0, 2 and 5 cannot be told from 1, 3 and 4, which stand for them.
pub fn guess(dump: &Dump) -> Vec<Guess> {
    let data = telling_part(dump.data());
    let costs: Vec<(Mode, Cost)> = CANDIDATES
        .into_iter()
        .filter_map(Mode::from_number)
        .map(|mode| (mode, cost(mode, dump.page_offset(mode), data)))
        .collect();
    let dither = dither(data, costs.iter().map(|(_, cost)| cost.colours));
    let mut scores: Vec<(Mode, f64)> = costs
        .into_iter()
        .map(|(mode, cost)| {
            let prior = odds::ln_odds(mode, dump, data);
            let ln_bits = (1.0 - dither) * cost.shapes.ln() + dither * cost.colours.ln();
            (mode, prior + SIGN_ODDS * cost.signs - SHARPNESS * ln_bits)
        })
        .collect();
    scores.sort_by(|a, b| b.1.total_cmp(&a.1));
    let odds = |score: f64| (score - scores[0].1).exp();
    let total: f64 = scores.iter().map(|&(_, score)| odds(score)).sum();
    let doubt = DOUBT / CANDIDATES.len() as f64;
    scores
        .iter()
        .map(|&(mode, score)| Guess {
            mode,
            confidence: (odds(score) / total * (1.0 - DOUBT) + doubt) as f32,
        })
        .collect()
}

/// The first 32K, less a second 16K that is unused, or is the first again as a CGA's window has it.
fn telling_part(data: &[u8]) -> &[u8] {
    let data = &data[..data.len().min(2 * PAGE)];
    let is_blank = |bytes: &[u8]| bytes.iter().all(|&byte| byte == bytes[0]);
    match data.split_at_checked(PAGE) {
        Some((first, second))
            if !is_blank(first) && (first.starts_with(second) || is_blank(second)) =>
        {
            first
        }
        _ => data,
    }
}

/// The bits that a dump takes under each of two models.
struct Cost {
    /// The better judge of drawings and lettering.
    shapes: f64,
    /// The better judge of dither. It learns letters by heart, and best in too coarse a mode.
    colours: f64,
    /// How much of the picture is letters or ordered dither of this mode's dots.
    signs: f64,
}

/// How far to trust [`Cost::colours`], from 0 to 1: changes that stay dear in every mode are dither.
fn dither(data: &[u8], costs: impl Iterator<Item = f64>) -> f64 {
    let changes = data.windows(3).filter(|three| three[0] != three[2]).count();
    let bits_a_change = costs.fold(f64::INFINITY, f64::min) / (changes + 100) as f64;
    ((bits_a_change - 3.3) / 1.7).clamp(0.1, 0.85)
}

/// The cost of `data` as pages of `mode`, the first of them from `offset` on.
fn cost(mode: Mode, offset: usize, data: &[u8]) -> Cost {
    let lines_per_row = if mode.is_text() { 8 } else { 1 };
    let rows: Vec<&[u8]> = (0..offset + data.len())
        .step_by(mode.memory_size())
        .flat_map(|page| {
            let lines = (0..Frame::PICTURE_HEIGHT).step_by(lines_per_row);
            lines.map(move |y| page + mode.row_offset(y))
        })
        .filter_map(|start| {
            data.get(start.checked_sub(offset)?..)?
                .get(..mode.row_bytes())
        })
        .collect();
    let shown = rows.concat();
    let (cells, _) = shown.as_chunks::<2>();
    let (shapes, colours, signs) = if mode.is_text() {
        let plane = |half: usize| {
            let bytes: Vec<u8> = cells.iter().map(|cell| cell[half]).collect();
            Grid::new(&bytes, mode.row_bytes() / 2, 8).shape_bits()
        };
        let bits = plane(0) + plane(1);
        (bits, bits, 0.0)
    } else {
        let layout = mode.layout();
        let mut dots = Vec::with_capacity(cells.len() * layout.dots());
        for &cell in cells {
            dots.extend((0..layout.dots()).map(|dot| layout.address(cell, dot)));
        }
        let grid = Grid::new(&dots, mode.width(), mode.colours().ilog2() as usize);
        let height = (8 * rows.len()).div_ceil(Frame::PICTURE_HEIGHT).clamp(1, 8);
        let signs = grid.lettering(height) + 1.5 * grid.ordered_dither();
        (grid.shape_bits(), grid.colour_bits(), signs)
    };
    // Modes leave different bytes undisplayed.
    let for_all = |bits: f64| match shown.len() {
        0 => FLOOR_BITS + 8.0 * data.len() as f64,
        shown => FLOOR_BITS + bits * data.len() as f64 / shown as f64,
    };
    Cost {
        shapes: for_all(shapes),
        colours: for_all(colours),
        signs,
    }
}
