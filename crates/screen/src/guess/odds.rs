//! What a dump's size, address and spaces say about its mode.

use super::PAGE;
use super::tree::Tree;
use crate::mode::BANK;
use crate::{Dump, Mode};

/// The log odds for `mode`, before `data`, the part of `dump` that counts, is read as a picture.
pub(super) fn ln_odds(mode: Mode, dump: &Dump, data: &[u8]) -> f64 {
    let offset = dump.page_offset(mode);
    let mut odds = size_odds(mode, offset, data.len());
    if mode.is_text() {
        let (cells, _) = data[(offset % 2).min(data.len())..].as_chunks();
        let columns = mode.row_bytes() / 2;
        odds += space_odds(cells) + margin_odds(cells, columns);
        // The monochrome adapter has 80 columns of text and nothing else.
        if columns == 80 && matches!(dump.address(), Some((0xB000, _))) {
            odds += 2.0;
        }
    }
    odds
}

/// The log odds of saving so many bytes of a screen in `mode`, from `offset` in its page.
fn size_odds(mode: Mode, offset: usize, length: usize) -> f64 {
    let page = mode.memory_size();
    // From the bytes that are displayed, without the gaps, to a page and a little more.
    let whole = page / 128 * 125..=page + page / 16;
    let fit = match length {
        _ if whole.contains(&length) => 0.0,
        _ if length > page && length < 4 * page && mode.is_text() => -7.0,
        _ if length > page => -3.0,
        _ if length > page / 2 + page / 16 => -1.5,
        _ if page <= PAGE => -3.0,
        _ => -6.0,
    };
    let starts_a_row = (offset % BANK).is_multiple_of(mode.row_bytes());
    // Among modes of one size, programs used these less.
    let is_rarer = matches!(mode.number(), 1 | 6 | 8 | 0xA);
    fit - if starts_a_row { 0.0 } else { 1.0 } - if is_rarer { 0.5 } else { 0.0 }
}

/// The log odds for text, which has many more spaces in its even bytes than in its odd ones.
fn space_odds(cells: &[[u8; 2]]) -> f64 {
    let spaces = |half: usize| cells.iter().filter(|cell| cell[half] == b' ').count() as f64;
    let used = cells.iter().filter(|&&cell| cell != [0, 0]).count();
    let share = (spaces(0) - spaces(1)) / (used + 1) as f64;
    (80.0 * share).clamp(0.0, 16.0) - 8.0
}

/// The log odds against a width of text whose columns predict the spaces worse than the other's.
fn margin_odds(cells: &[[u8; 2]], columns: usize) -> f64 {
    let bits = |columns: usize| {
        let mut tree = Tree::new(vec![columns / 8, 2, 2, 2], 2);
        for (i, cell) in cells.iter().take(40 * 25).enumerate() {
            tree.count((i % columns) as u16, u8::from(matches!(cell[0], 0 | b' ')));
        }
        tree.bits()
    };
    ((bits(40).min(bits(80)) - bits(columns)) / 10.0).max(-4.0)
}
