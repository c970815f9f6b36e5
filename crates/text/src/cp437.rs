//! Code page 437 to Unicode and back.

use std::sync::LazyLock;

const BELOW_SPACE: &str = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";
const FROM_DELETE: &str = "⌂\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ\
    áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
    αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

static GLYPHS: LazyLock<Vec<char>> = LazyLock::new(|| {
    BELOW_SPACE
        .chars()
        .chain(' '..='~')
        .chain(FROM_DELETE.chars())
        .collect()
});

/// What the screen shows for a code: control codes are their pictures, and 0 is a space.
pub fn glyph(code: u8) -> char {
    GLYPHS[usize::from(code)]
}

/// The code of a character, if it has one. All of ASCII stands for itself.
pub fn code_of(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    (0..=u8::MAX).find(|&code| glyph(code) == character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn landmarks_are_where_the_code_page_has_them() {
        assert_eq!(GLYPHS.len(), 256);
        for (code, character) in [(1, '☺'), (0x41, 'A'), (0x9C, '£'), (0xDB, '█'), (0xFE, '■')]
        {
            assert_eq!(glyph(code), character);
            assert_eq!(code_of(character), Some(code));
        }
        assert_eq!(code_of('€'), None);
    }
}
