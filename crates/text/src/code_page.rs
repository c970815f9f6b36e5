//! Telling Windows-1252 from code page 437, neither of which marks its files.
//!
//! Each has its letters where the other has symbols, so a byte's neighbours show which was meant.

use crate::{code_of, glyph, plain};

const END_OF_FILE: u8 = 0x1A;
const UNUSED_BY_WINDOWS: [u8; 5] = [0x81, 0x8D, 0x8F, 0x90, 0x9D];
const DRAWING: std::ops::RangeInclusive<u8> = 0xB0..=0xDF;
/// How far a closing quote may be from its opening one.
const LONGEST_QUOTATION: usize = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CodePage {
    Pc,
    Windows,
    /// UTF-8, with bytes that an editor for Windows-1252 has added.
    Mixed,
}

impl CodePage {
    pub fn decode(self, bytes: &[u8]) -> String {
        let narrow = |&code: &u8| match code {
            ..0x80 => char::from(code),
            _ => glyph(code),
        };
        match self {
            CodePage::Pc => bytes.iter().map(narrow).collect(),
            CodePage::Windows => (encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes))
                .0
                .into_owned(),
            CodePage::Mixed => (bytes.utf8_chunks())
                .map(|it| it.valid().to_owned() + &CodePage::Windows.decode(it.invalid()))
                .collect(),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            CodePage::Pc => "code page 437",
            CodePage::Windows => "Windows-1252",
            CodePage::Mixed => "a mix of UTF-8 and Windows-1252",
        }
    }
}

/// The likelier code page and, unless it is plainly the PC's, the place of a byte that depends on it.
pub(crate) fn guess(bytes: &[u8]) -> (CodePage, Option<usize>) {
    if bytes.contains(&END_OF_FILE) {
        return (CodePage::Pc, None);
    }
    if let Some(at) = stray_in_utf8(bytes) {
        return (CodePage::Mixed, Some(at));
    }
    if bytes.iter().any(|byte| UNUSED_BY_WINDOWS.contains(byte)) {
        return (CodePage::Pc, None);
    }
    let sites = || {
        let places = (0..bytes.len()).filter(|&at| !bytes[at].is_ascii());
        places.map(|at| Site { bytes, at })
    };
    let for_windows = || sites().filter(Site::suits_windows);
    let is_for_pc = |site: &Site| site.suits_pc() && !site.suits_windows();
    match (for_windows().count(), sites().filter(is_for_pc).count()) {
        (windows, pc) if windows > 2 * pc => {
            (CodePage::Windows, for_windows().next().map(|site| site.at))
        }
        (windows, pc) if pc > windows => (CodePage::Pc, None),
        _ => {
            let is_drawing = |site: &Site| DRAWING.contains(&site.near(0));
            let in_word = sites().find(|site| site.letters() != (0, 0) && !is_drawing(site));
            (CodePage::Pc, in_word.map(|site| site.at))
        }
    }
}

/// The first byte that is not UTF-8, if those are outnumbered by letters and marks that are.
fn stray_in_utf8(bytes: &[u8]) -> Option<usize> {
    let (mut known, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        // The PC's corners and lines, such as ├┤ for ô, pass for UTF-8, but not within words.
        for word in chunk.valid().split(' ').filter(|word| !word.is_ascii()) {
            let is_known = plain(word).text.chars().all(|it| code_of(it).is_some());
            if is_known && word.bytes().any(|byte| byte.is_ascii_alphabetic()) {
                known += word.chars().filter(|it| !it.is_ascii()).count();
            }
        }
        strays += chunk.invalid().len();
    }
    let first = str::from_utf8(bytes).err()?.valid_up_to();
    (known >= strays).then_some(first)
}

/// A byte above ASCII, in its text.
struct Site<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Site<'_> {
    /// The byte so many places on; a line feed outside the text.
    fn near(&self, offset: isize) -> u8 {
        let at = self.at.checked_add_signed(offset);
        at.and_then(|at| self.bytes.get(at)).map_or(b'\n', |&it| it)
    }

    /// How many of the two bytes before it, and of the two after, are letters of its word.
    fn letters(&self) -> (usize, usize) {
        let count = |offsets: [isize; 2]| {
            let bytes = offsets.into_iter().map(|offset| self.near(offset));
            bytes.take_while(u8::is_ascii_alphabetic).count()
        };
        (count([-1, -2]), count([1, 2]))
    }

    fn suits_windows(&self) -> bool {
        let (before, after) = (self.near(-1), self.near(1));
        let (left, right) = self.letters();
        let is_inside = left > 0 && right > 0 && left + right > 2;
        let ends_small_word = left == 2 && before.is_ascii_lowercase();
        let starts_small_word = right == 2 && after.is_ascii_lowercase();
        match self.near(0) {
            0x91 => self.opens_quotation(0x92),
            0x93 => self.opens_quotation(0x94),
            0x92 => {
                before.is_ascii_lowercase()
                    || left == 2 && (after.is_ascii_lowercase() || [before, after] == *b"NT")
            }
            // Dashes between words, €5 and £5, © 1984, and 20°C.
            0x96 | 0x97 => [before, after] == *b"  " && self.near(-2).is_ascii_alphanumeric(),
            0x80 | 0xA3 => left == 0 && before.is_ascii() && after.is_ascii_digit(),
            0xA9 => after == b' ' && self.near(2).is_ascii_digit(),
            0xB0 => before.is_ascii_digit() && b"CF".contains(&after),
            // The PC's ß, its dots and its blank stand inside words too.
            0xE1 | 0xF9 | 0xFA | 0xFF | 0xD7 | 0xF7 => false,
            // Capitals with accents, where the PC has corners and lines.
            0xC9 => left == 2 && after.is_ascii() || right == 2 && before.is_ascii(),
            0xC4 | 0xC5 | 0xD6 | 0xDC if starts_small_word => before.is_ascii(),
            0xDF if ends_small_word => after.is_ascii(),
            0xC0..=0xDF => is_inside,
            // Small letters with accents, where the PC has Greek and mathematics.
            0xE0 | 0xE4 | 0xE5 | 0xE7..=0xE9 | 0xED | 0xF3 => {
                is_inside || ends_small_word || starts_small_word
            }
            0xFC => is_inside || starts_small_word,
            0xE0.. => is_inside && after.is_ascii_lowercase(),
            _ => false,
        }
    }

    /// On the PC the quotes are letters, and few words begin and end with just those.
    fn opens_quotation(&self, close: u8) -> bool {
        let rest = self.bytes[self.at + 1..].iter().take(LONGEST_QUOTATION);
        let mut line = rest.take_while(|&&byte| ![b'\r', b'\n', self.near(0)].contains(&byte));
        let before = self.near(-1);
        before.is_ascii()
            && !before.is_ascii_lowercase()
            && line.position(|&byte| byte == close).is_some_and(|length| {
                let beyond = self.near(length as isize + 2);
                beyond.is_ascii() && !beyond.is_ascii_lowercase()
            })
    }

    fn suits_pc(&self) -> bool {
        let is_drawing = |byte| DRAWING.contains(&byte);
        let (code, after) = (self.near(0), self.near(1));
        let (left, right) = self.letters();
        match code {
            // In Windows, these close a phrase or stand between words.
            0x85 | 0x92 | 0x94 => left > 0 && right > 0,
            0x96 | 0x97 | 0xA0 => false,
            0x80..=0xA5 => left + right > 0,
            0xB3 | 0xBA => true,
            _ => is_drawing(code) && is_drawing(after) && left + right == 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_quotes_show_windows() {
        for text in [
            "PRINT “HELLO”",
            "PRINT \"café\"",
            "PRINT \"CAFÉ\"",
            "Don’t",
            "DON’T",
            "Grüße aus Köln",
            "mañana",
            "one – two",
            "It costs £5",
            "20°C",
        ] {
            let bytes = encoding_rs::WINDOWS_1252.encode(text).0;
            assert_eq!(guess(&bytes).0.decode(&bytes), text);
        }
    }

    #[test]
    fn words_boxes_and_formulas_stay_on_the_pc() {
        for text in [
            "PRINT \"café\"",
            "Grüße aus Köln",
            "hôtel schön",
            "BLÆS på",
            "╔══Title══╗",
            "Name│Street",
            "──Menu──",
            "5 µsec, 10 cm², 20°C, 2πr",
            "■Start",
            "æÆôöòûù",
            "Θ",
        ] {
            let bytes = crate::encode(text).unwrap();
            assert_eq!(guess(&bytes).0.decode(&bytes), text);
        }
    }

    #[test]
    fn only_a_plain_case_for_the_pc_leaves_no_doubt() {
        assert_eq!(guess(b"caf\x82"), (CodePage::Pc, None));
        assert_eq!(guess(b"caf\xE9"), (CodePage::Windows, Some(3)));
        assert_eq!(guess(b"caf\xE9\r\n\x1A"), (CodePage::Pc, None));
        assert_eq!(guess(b"caf\xC3\xA9 No\xEBl"), (CodePage::Mixed, Some(8)));
        assert_eq!(guess(b"m\xE1s"), (CodePage::Pc, Some(1)));
    }
}
