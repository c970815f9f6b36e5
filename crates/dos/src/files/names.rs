//! Names as directories hold them, and how they are read from text.

/// Eight characters and three, padded with spaces.
pub(crate) type Name = [u8; 11];

const BLANK: Name = [b' '; 11];
pub(super) const DOT: Name = *b".          ";
pub(super) const DOT_DOT: Name = *b"..         ";
pub(crate) const STEM: usize = 8;

const SKIP_SEPARATOR: u8 = 0x01;
const KEEP_DRIVE: u8 = 0x02;
const KEEP_STEM: u8 = 0x04;
const KEEP_EXTENSION: u8 = 0x08;

/// `NAME.EXT`.
pub(crate) fn packed(name: &Name) -> Vec<u8> {
    let mut text = name[..STEM].trim_ascii_end().to_vec();
    let extension = name[STEM..].trim_ascii_end();
    if !extension.is_empty() {
        text.push(b'.');
        text.extend(extension);
    }
    text
}

pub(super) fn is_wild(name: &Name) -> bool {
    name.contains(&b'?')
}

pub(super) fn matches(pattern: &Name, name: &Name) -> bool {
    let agree = |(wanted, found): (&u8, &u8)| *wanted == b'?' || wanted == found;
    pattern.iter().zip(name).all(agree)
}

/// `pattern`, with each `?` taken from the same place in `name`.
pub(crate) fn filled(pattern: &Name, name: &Name) -> Name {
    std::array::from_fn(|index| match pattern[index] {
        b'?' => name[index],
        byte => byte,
    })
}

/// A space ends a name in a command, but not in a path.
fn ends_name(byte: u8) -> bool {
    byte < b' ' || b".\"/\\[]:|<>+=;,".contains(&byte)
}

/// Fills a field from the start of `text`, dropping what does not fit.
fn take_field(text: &mut &[u8], field: &mut [u8], ends: impl Fn(u8) -> bool) {
    let length = text.iter().position(|&byte| ends(byte));
    let (word, rest) = text.split_at(length.unwrap_or(text.len()));
    *text = rest;
    field.fill(b' ');
    for (index, &byte) in word.iter().enumerate().take(field.len()) {
        if byte == b'*' {
            return field[index..].fill(b'?');
        }
        field[index] = byte.to_ascii_uppercase();
    }
}

/// One part of a path; `None` if it holds more than a name.
pub(super) fn component(mut text: &[u8]) -> Option<Name> {
    let mut name = BLANK;
    match text {
        b"." => return Some(DOT),
        b".." => return Some(DOT_DOT),
        _ => take_field(&mut text, &mut name[..STEM], ends_name),
    }
    if let [b'.', rest @ ..] = text {
        text = rest;
        take_field(&mut text, &mut name[STEM..], ends_name);
    }
    text.is_empty().then_some(name)
}

/// Function 29h: reads a drive and a name into the start of an FCB, and says how much text it took.
pub(super) fn parse_name(whole: &[u8], flags: u8, fcb: &mut [u8; 12]) -> usize {
    fn skip_blanks(text: &[u8]) -> &[u8] {
        let blanks = text.iter().take_while(|byte| b" \t".contains(byte));
        &text[blanks.count()..]
    }
    let ends = |byte| byte == b' ' || ends_name(byte);
    let (drive, name) = fcb.split_at_mut(1);
    let (stem, extension) = name.split_at_mut(STEM);
    for (keep, field, filler) in [
        (KEEP_DRIVE, &mut *drive, 0),
        (KEEP_STEM, &mut *stem, b' '),
        (KEEP_EXTENSION, &mut *extension, b' '),
    ] {
        if flags & keep == 0 {
            field.fill(filler);
        }
    }

    let mut text = skip_blanks(whole);
    if let [b':' | b';' | b',' | b'=' | b'+', rest @ ..] = text
        && flags & SKIP_SEPARATOR != 0
    {
        text = skip_blanks(rest);
    }
    if let [letter, b':', rest @ ..] = text
        && !ends(*letter)
    {
        drive[0] = letter.to_ascii_uppercase().wrapping_sub(b'@');
        text = rest;
    }
    if text.first().is_some_and(|&byte| !ends(byte)) {
        take_field(&mut text, stem, ends);
    }
    if let [b'.', rest @ ..] = text {
        text = rest;
        take_field(&mut text, extension, ends);
    }
    whole.len() - text.len()
}

/// The drive and name of a command tail's first two words.
pub(crate) fn default_fcbs(mut tail: &[u8]) -> [[u8; 12]; 2] {
    [(); 2].map(|()| {
        let mut fcb = [0; 12];
        let rest = &tail[parse_name(tail, SKIP_SEPARATOR, &mut fcb)..];
        let end = rest.iter().position(|byte| b" \t,;=".contains(byte));
        tail = &rest[end.unwrap_or(rest.len())..];
        fcb
    })
}

/// Whether a name from an FCB, which nothing has parsed, may go into a directory.
pub(super) fn is_storable(name: &Name) -> bool {
    let is_barred = |byte: &u8| *byte < b' ' || b"./\\:?*".contains(byte);
    name[0] != b' ' && !name.iter().any(is_barred)
}

/// Functions 4Eh and 4Fh show each part of a name only as far as its first space.
pub(super) fn cut_at_spaces(mut name: Name) -> Name {
    let (stem, extension) = name.split_at_mut(STEM);
    for field in [stem, extension] {
        let rest = field.iter_mut().skip_while(|byte| **byte != b' ');
        rest.for_each(|byte| *byte = b' ');
    }
    name
}
