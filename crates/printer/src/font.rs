//! The shapes of the characters, read from the text art in `fonts`.

use std::sync::LazyLock;

use crate::Model;

/// The column and row of each dot.
type Glyph = Vec<(i32, i32)>;

static GRAPHICS: LazyLock<Vec<Glyph>> =
    LazyLock::new(|| parse(include_str!("../fonts/graphics.txt")));
static COMPACT: LazyLock<Vec<Glyph>> =
    LazyLock::new(|| parse(include_str!("../fonts/compact.txt")));
static JOINING: LazyLock<Vec<Glyph>> =
    LazyLock::new(|| parse(include_str!("../fonts/joining.txt")));

/// Empty for a space, and for a joining character.
pub fn letter(model: Model, code: u8) -> &'static [(i32, i32)] {
    match model {
        Model::Graphics => &GRAPHICS[usize::from(code)],
        Model::Compact => &COMPACT[usize::from(code)],
    }
}

/// Empty but for lines, shades and blocks, which are twelve dots each way.
pub fn joining(code: u8) -> &'static [(i32, i32)] {
    &JOINING[usize::from(code)]
}

fn parse(art: &str) -> Vec<Glyph> {
    let mut glyphs = vec![Glyph::new(); 256];
    let mut codes = Vec::new();
    let mut row = 0;
    for line in art.lines().filter(|line| !line.starts_with(';')) {
        let words = line.split_whitespace();
        if line.starts_with(['.', '#']) {
            for (&code, dots) in codes.iter().zip(words) {
                let inked = (0..).zip(dots.bytes()).filter(|&(_, dot)| dot == b'#');
                let glyph: &mut Glyph = &mut glyphs[code];
                glyph.extend(inked.map(|(column, _)| (column, row)));
            }
            row += 1;
        } else {
            let code = |word| usize::from_str_radix(word, 16).expect("a code in the font");
            (codes, row) = (words.map(code).collect(), 0);
        }
    }
    glyphs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_wire_fires_in_neighbouring_half_columns() {
        for (code, glyph) in GRAPHICS.iter().enumerate() {
            for &(column, row) in glyph {
                assert!(!glyph.contains(&(column + 1, row)), "{code:02X}");
            }
        }
    }

    #[test]
    fn every_character_has_a_shape_of_its_own() {
        for model in [Model::Graphics, Model::Compact] {
            let mut seen = std::collections::BTreeSet::from([Vec::new()]);
            for code in (3..=6).chain([21]).chain(33..127).chain(128..255) {
                let shape = [letter(model, code), joining(code)].concat();
                assert!(seen.insert(shape), "{model:?} {code:02X}");
            }
        }
    }
}
