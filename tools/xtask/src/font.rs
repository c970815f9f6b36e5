//! Turns the font's text art into eight bytes a glyph, top row first, leftmost dot in bit 7.

use anyhow::{Context, Result, bail, ensure};

const GLYPHS: usize = 256;
const HEIGHT: usize = 8;
const WIDTH: usize = 8;

/// Reads blocks of glyphs drawn side by side, each block under a line of their codes.
pub fn parse(art: &str) -> Result<Vec<u8>> {
    let mut lines = (1..)
        .zip(art.trim_start_matches('\u{FEFF}').lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with(';'));
    let mut glyphs: Vec<[u8; HEIGHT]> = Vec::new();
    while let Some((number, codes)) = lines.next() {
        let first = glyphs.len();
        for code in codes.split_whitespace() {
            let expected = glyphs.len();
            ensure!(
                usize::from_str_radix(code, 16) == Ok(expected),
                "line {number}: expected the code {expected:02X}, found `{code}`"
            );
            glyphs.push([0; HEIGHT]);
        }
        for row in 0..HEIGHT {
            let (number, line) = lines.next().context("the last block is cut short")?;
            read_row(line, row, &mut glyphs[first..]).with_context(|| format!("line {number}"))?;
        }
    }
    let count = glyphs.len();
    ensure!(count == GLYPHS, "there are {count} glyphs, not {GLYPHS}");
    Ok(glyphs.into_flattened())
}

fn read_row(line: &str, row: usize, glyphs: &mut [[u8; HEIGHT]]) -> Result<()> {
    let count = glyphs.len();
    ensure!(
        line.split_whitespace().count() == count,
        "expected {count} glyphs"
    );
    for (glyph, dots) in glyphs.iter_mut().zip(line.split_whitespace()) {
        ensure!(
            dots.chars().count() == WIDTH,
            "`{dots}` is not {WIDTH} dots wide"
        );
        for dot in dots.chars() {
            let bit = match dot {
                '#' => 1,
                '.' => 0,
                _ => bail!("`{dot}` is neither # nor ."),
            };
            glyph[row] = (glyph[row] << 1) | bit;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn art(glyphs: usize) -> String {
        let rows = format!("##.....#\n{}", "........\n".repeat(7));
        let blocks: Vec<_> = (0..glyphs)
            .map(|code| format!("{code:02X}\n{rows}"))
            .collect();
        blocks.join("\n")
    }

    #[test]
    fn the_top_left_dot_is_bit_7_of_the_first_byte() {
        let font = parse(&art(256).replace('\n', "\r\n")).unwrap();
        assert_eq!(font, [0xC1, 0, 0, 0, 0, 0, 0, 0].repeat(256));
    }

    #[test]
    fn mistakes_are_located() {
        let error = |art: &str| format!("{:#}", parse(art).unwrap_err());
        assert_eq!(error(&art(255)), "there are 255 glyphs, not 256");
        assert_eq!(
            error("; note\n01"),
            "line 2: expected the code 00, found `01`"
        );
        assert_eq!(error("00\n###"), "line 2: `###` is not 8 dots wide");
        assert_eq!(error("00\n#######x"), "line 2: `x` is neither # nor .");
        assert_eq!(error("00 01\n########"), "line 2: expected 2 glyphs");
        assert_eq!(error("00\n########"), "the last block is cut short");
    }
}
