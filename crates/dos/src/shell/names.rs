//! File names as commands take them: with a folder, and with wildcards.

use super::line::split_where;
use crate::files::{Name, STEM, filled, packed};

/// The drive and folders, with their last separator, and the name.
pub(super) fn split(path: &[u8]) -> (&[u8], &[u8]) {
    let last = path.iter().rposition(|byte| b"\\:".contains(byte));
    path.split_at(last.map_or(0, |index| index + 1))
}

/// `folder` ready for a name to be added.
pub(super) fn as_prefix(folder: &[u8]) -> Vec<u8> {
    match split(folder).1 {
        [] => folder.to_vec(),
        _ => [folder, b"\\"].concat(),
    }
}

/// The drive that a path names, with 0 for A:.
pub(super) fn drive(path: &[u8]) -> Option<u8> {
    match path {
        [letter, b':', ..] => Some(letter.to_ascii_uppercase().wrapping_sub(b'A')),
        _ => None,
    }
}

pub(super) fn is_device(path: &[u8]) -> bool {
    let name = split(path.strip_suffix(b":").unwrap_or(path)).1;
    str::from_utf8(stem_and_extension(name).0).is_ok_and(pcjr_text::is_device_name)
}

/// A device may be typed as `CON:`.
pub(super) fn without_colon(path: &[u8]) -> &[u8] {
    let bare = path.strip_suffix(b":");
    bare.filter(|_| is_device(path)).unwrap_or(path)
}

pub(super) fn is_wild(name: &[u8]) -> bool {
    name.iter().any(|byte| b"*?".contains(byte))
}

pub(super) fn stem_and_extension(name: &[u8]) -> (&[u8], &[u8]) {
    if name.iter().all(|&byte| byte == b'.') {
        return (name, &[]);
    }
    let (stem, rest) = split_where(name, |byte| byte == b'.');
    (stem, rest.get(1..).unwrap_or_default())
}

/// A name as a directory has it, with `*` spelt out as `?`s.
pub(super) fn padded(name: &[u8]) -> Name {
    let (stem, extension) = stem_and_extension(name);
    let byte_of = |field: &[u8], index: usize| {
        let (start, star) = split_where(field, |byte| byte == b'*');
        let filler = if star.is_empty() { b' ' } else { b'?' };
        start.get(index).copied().unwrap_or(filler)
    };
    std::array::from_fn(|index| match index {
        ..STEM => byte_of(stem, index),
        _ => byte_of(extension, index - STEM),
    })
}

/// A name in the two columns of a listing.
pub(super) fn in_columns(name: &[u8]) -> Vec<u8> {
    let mut columns = padded(name).to_vec();
    columns.insert(STEM, b' ');
    columns
}

/// `pattern`, with its wildcards taken from the same places in `name`.
pub(super) fn fill(pattern: &[u8], name: &[u8]) -> Vec<u8> {
    packed(&filled(&padded(pattern), &padded(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_are_filled_by_position() {
        assert_eq!(fill(b"*.BAK", b"NOTES.TXT"), b"NOTES.BAK");
        assert_eq!(fill(b"X?Z*", b"NOTES.TXT"), b"XOZES");
        assert_eq!(fill(b"LONGERNAME.*", b"A.B"), b"LONGERNA.B");
    }
}
