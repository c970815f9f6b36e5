//! The text of a source: the files that it names, and the form in which NASM gets it.

use std::path::{Component, Path, PathBuf};

use super::WORKING_FOLDER;

/// The file in an `%include` or `incbin`, or in a complaint about one.
pub fn named_file(line: &str) -> Option<PathBuf> {
    let lower = line.to_ascii_lowercase();
    let at = lower.find("include").or(lower.find("incbin"))?;
    let rest = &line[at..];
    let rest = rest
        .split_once(" file '")
        .map_or(rest, |(words, _)| &rest[words.len()..]);
    rest.split(['"', '\'', '`']).nth(1).map(PathBuf::from)
}

/// The file of an `%include`, if a copy by that name would stay within the temporary folder.
pub fn included_name(line: &str) -> Option<&Path> {
    let (directive, rest) = line.trim_start().split_at_checked("%include".len())?;
    let name = Path::new(rest.split(['"', '\'', '“', '”', '‘', '’']).nth(1)?);
    let parts = || name.components().filter(|&part| part != Component::CurDir);
    let ups = parts().take_while(|&it| it == Component::ParentDir).count();
    let stays = ups <= Path::new(WORKING_FOLDER).components().count()
        && (parts().skip(ups)).all(|part| matches!(part, Component::Normal(_)));
    (directive.eq_ignore_ascii_case("%include") && stays).then_some(name)
}

/// Strings come out as the PCjr shows them, however the source was saved. File names stay UTF-8.
/// Also tells of the first character outside a comment that the PC lacks.
pub fn in_code_page_437(text: &str) -> (Vec<u8>, Option<String>) {
    let (mut bytes, mut oddity) = (Vec::new(), None);
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let code = if line.is_ascii() {
            line
        } else {
            &without_comment(line)
        };
        if code.is_ascii() || names_file(code) {
            bytes.extend(code.bytes());
            continue;
        }
        let plain = pcjr_text::plain(code);
        if let Some(mark) = plain.replaced {
            oddity.get_or_insert_with(|| {
                format!(
                    "line {number} has {mark:?}, which the PC lacks; its punctuation was made plain"
                )
            });
        }
        for character in plain.text.chars() {
            if let Some(code) = pcjr_text::code_of(character).filter(|&code| code >= 0x80) {
                bytes.push(code);
                continue;
            }
            if !character.is_ascii() {
                oddity.get_or_insert_with(|| {
                    format!("line {number} has {character:?}, which stays in UTF-8")
                });
            }
            bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
        }
    }
    (bytes, oddity)
}

fn names_file(line: &str) -> bool {
    let lower = line.to_ascii_lowercase();
    lower.contains("%include") || lower.contains("incbin")
}

/// Also straightens the quotes around strings, and makes every blank between words a space.
fn without_comment(line: &str) -> String {
    let (mut code, mut closers) = (String::new(), "");
    let is_from_web = !line.contains(' ');
    let mut characters = line.chars().map(|it| match it {
        '\u{A0}' if is_from_web => ' ',
        _ => it,
    });
    while let Some(character) = characters.next() {
        let straight = match character {
            '“' | '”' => '"',
            '‘' | '’' => '\'',
            _ => character,
        };
        if closers.contains(character) {
            closers = "";
        } else if !closers.is_empty() {
            code.push(character);
            code.extend(
                (closers == "`" && character == '\\')
                    .then(|| characters.next())
                    .flatten(),
            );
            continue;
        } else {
            closers = match character {
                // A backslash continues even a comment on the next line.
                ';' if line.trim_end_matches('\n').ends_with('\\') => return code + ";\\\n",
                ';' => return code + "\n",
                '"' => "\"",
                '\'' => "'",
                '`' => "`",
                '“' | '”' => "“”\"",
                '‘' | '’' => "’'",
                _ => "",
            };
        }
        code.push(if character == '\u{A0}' { ' ' } else { straight });
    }
    code
}
