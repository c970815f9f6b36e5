//! Text files as people save them.

use crate::code_of;
use crate::code_page::{self, CodePage};

const END_OF_FILE: char = '\x1A';

/// Why a file is not text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// It has NULs, or more control codes than text would.
    #[error("it is binary data, not text")]
    Binary,
    /// It does not keep to the encoding that its byte-order mark names.
    #[error("it is marked as {0} but is not valid {0}; save it again as UTF-8")]
    Malformed(&'static str),
}

/// A character that code page 437 lacks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: the PC's character set has no {character:?} (U+{:04X})", u32::from(*character))]
pub struct EncodeError {
    /// The character.
    pub character: char,
    /// Its line, counted from 1.
    pub line: usize,
}

/// A guess that [`decode`] had to make, for the user to check.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "it is not UTF-8, so was read as {}, in which line {line} has {character:?}; if that is wrong, save it as UTF-8",
    code_page.name()
)]
pub struct Doubt {
    code_page: CodePage,
    line: usize,
    character: char,
}

/// The guess about a text file that is neither Unicode nor plainly in code page 437.
pub fn doubt(bytes: &[u8]) -> Option<Doubt> {
    if unicode(bytes) != Ok(None) {
        return None;
    }
    let (code_page, at) = code_page::guess(bytes);
    let start = code_page.decode(&bytes[..=at?]);
    decode(bytes).ok()?;
    Some(Doubt {
        code_page,
        line: start.replace("\r\n", "\n").split(['\r', '\n']).count(),
        character: start.chars().next_back()?,
    })
}

/// Reads UTF-8, UTF-16 or UTF-32; failing those, Windows-1252 if the words show it to be that,
/// and else code page 437. Lines end in LF alone, and the byte-order mark and DOS's closing
/// Ctrl-Z are dropped.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = decode_keeping_line_ends(bytes)?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Like [`decode`], for formats in which CR and LF differ in meaning.
pub fn decode_keeping_line_ends(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = unicode(bytes)?.unwrap_or_else(|| code_page::guess(bytes).0.decode(bytes));
    let mut text = text.trim_start_matches('\u{FEFF}');
    // Early DOS pads a file's last record after the Ctrl-Z, with NULs or with leftovers.
    if let Some((before, after)) = text.split_once(END_OF_FILE)
        && (before.ends_with(['\r', '\n']) || after.chars().all(|c| "\0\x1A\r\n".contains(c)))
    {
        text = before;
    }
    let unpadded = text.trim_end_matches('\0');
    if unpadded.ends_with(['\r', '\n']) {
        text = unpadded;
    }
    let is_odd = |c: &char| c.is_ascii_control() && !"\t\n\r\x0C\x1B".contains(*c);
    let odd = text.chars().filter(is_odd).count();
    if text.contains('\0') || odd > 8 && odd * 12 > text.chars().count() {
        return Err(DecodeError::Binary);
    }
    Ok(text.to_owned())
}

/// Converts to code page 437, leaving line ends as they are.
pub fn encode(text: &str) -> Result<Vec<u8>, EncodeError> {
    let mut line = 1;
    text.chars()
        .map(|character| {
            line += usize::from(character == '\n');
            code_of(character).ok_or(EncodeError { character, line })
        })
        .collect()
}

/// `None` if the file is in a code page.
fn unicode(bytes: &[u8]) -> Result<Option<String>, DecodeError> {
    let marked = |name, text: Option<String>| text.map(Some).ok_or(DecodeError::Malformed(name));
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => marked("UTF-32", utf32(bytes, u32::from_le_bytes)),
        [0, 0, 0xFE, 0xFF, ..] => marked("UTF-32", utf32(bytes, u32::from_be_bytes)),
        [0xFF, 0xFE, ..] => marked("UTF-16", utf16(bytes, u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => marked("UTF-16", utf16(bytes, u16::from_be_bytes)),
        [0xEF, 0xBB, 0xBF, ..] => marked("UTF-8", utf8(bytes)),
        _ => Ok(unmarked_wide(bytes).or_else(|| utf8(bytes))),
    }
}

/// Wide text shows itself by the NULs beside its ASCII characters.
fn unmarked_wide(bytes: &[u8]) -> Option<String> {
    if !bytes.contains(&0) {
        return None;
    }
    let ascii = |text: &String| {
        text.chars()
            .filter(|c| matches!(c, ' '..='~' | '\n' | '\r'))
            .count()
    };
    [
        utf32(bytes, u32::from_le_bytes),
        utf32(bytes, u32::from_be_bytes),
        utf16(bytes, u16::from_le_bytes),
        utf16(bytes, u16::from_be_bytes),
    ]
    .into_iter()
    .flatten()
    .filter(|text| !text.contains('\0') && ascii(text) * 4 > text.chars().count())
    .max_by_key(ascii)
}

fn utf8(bytes: &[u8]) -> Option<String> {
    str::from_utf8(bytes).ok().map(str::to_owned)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, [] | [0x1A]) = bytes.as_chunks() else {
        return None;
    };
    char::decode_utf16(units.iter().copied().map(unit))
        .map(Result::ok)
        .collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, [] | [0x1A]) = bytes.as_chunks() else {
        return None;
    };
    units
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in ["café ░\r\nb\rc\n\x1A", "\u{FEFF}café ░\nb\nc\n"] {
            let (short, long) = (text.encode_utf16(), text.chars().map(u32::from));
            for file in [
                text.as_bytes().to_vec(),
                short.clone().flat_map(u16::to_le_bytes).collect(),
                short.flat_map(u16::to_be_bytes).collect(),
                long.clone().flat_map(u32::to_le_bytes).collect(),
                long.flat_map(u32::to_be_bytes).collect(),
                b"caf\x82 \xB0\r\nb\r\nc\r\n\x1A\0\0junk".to_vec(),
            ] {
                assert_eq!(decode(&file).unwrap(), "café ░\nb\nc\n", "{file:02X?}");
            }
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(&[0; 64]), Err(DecodeError::Binary));
        assert_eq!(decode(b"\xB8\x00\x4C\xCD\x21"), Err(DecodeError::Binary));
        assert_eq!(decode(b"\xFF\xFEa"), Err(DecodeError::Malformed("UTF-16")));
    }

    #[test]
    fn encoding_names_a_character_without_a_code() {
        assert_eq!(encode("é☺\n").unwrap(), b"\x82\x01\n");
        assert_eq!(
            encode("a\n€"),
            Err(EncodeError {
                character: '€',
                line: 2
            })
        );
    }
}
