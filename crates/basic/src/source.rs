//! A text file to lines, with the effect of typing it in.

use std::collections::BTreeMap;

use crate::image::END_OF_FILE;
use crate::literal::is_blank;
use crate::program::{Line, is_tokenised};
use crate::{Error, Warning, tokenize};

const LONGEST_LINE: usize = 255;

pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Vec<Line>, Error> {
    let mut lines = BTreeMap::new();
    let mut previous = None;
    for (position, text) in logical_lines(text) {
        let error = |number, cause| Error::Line {
            line: position,
            number,
            cause,
        };
        let (text, dropped) = split_at_nul(&text);
        let plain = pcjr_text::plain(text);
        let text = in_code_page(&plain.text);
        let (number, statements) =
            tokenize::split_number(&text).map_err(|cause| error(None, cause))?;
        if statements.iter().copied().all(is_blank) {
            warnings.push(Warning::Deleted(number));
            lines.remove(&number);
            continue;
        }
        warnings.extend(
            plain
                .replaced
                .map(|mark| Warning::Punctuation(number, mark)),
        );
        let missing = (plain.text.chars()).find(|&it| pcjr_text::code_of(it).is_none());
        warnings.extend(missing.map(|it| Warning::NoSuchCharacter(number, it)));
        if dropped.contains(|character| character != '\0') {
            warnings.push(Warning::Nul(number));
        }
        if text.len() > LONGEST_LINE {
            warnings.push(Warning::LongLine(number));
        }
        let line = tokenize::line(number, statements, warnings)
            .map_err(|cause| error(Some(number), cause))?;
        if lines.insert(number, line).is_some() {
            warnings.push(Warning::Replaced(number));
        } else if Some(number) < previous {
            warnings.push(Warning::Moved(number));
        }
        previous = Some(number);
    }
    Ok(lines.into_values().collect())
}

fn in_code_page(text: &str) -> Vec<u8> {
    let code = |character| pcjr_text::code_of(character).unwrap_or(b'?');
    text.chars().map(code).collect()
}

fn split_at_nul(line: &str) -> (&str, &str) {
    line.split_once('\0').unwrap_or((line, ""))
}

/// A file as BASIC itself reads it: code page 437, whatever control codes it has, as far as any Ctrl-Z.
pub fn as_basic_reads(bytes: &[u8], warnings: &mut Vec<Warning>) -> String {
    let length = bytes
        .iter()
        .take_while(|&&byte| byte != END_OF_FILE)
        .count();
    if bytes.len() > length + 1 {
        warnings.push(Warning::TrailingBytes(bytes.len() - length - 1));
    }
    let character = |&code: &u8| match code {
        ..0x80 => char::from(code),
        _ => pcjr_text::glyph(code),
    };
    bytes[..length].iter().map(character).collect()
}

/// The lines of a text file in any usual encoding, however odd they are; `None` if it is tokenised.
pub fn of_text_file(bytes: &[u8]) -> Option<Vec<Vec<u8>>> {
    if is_tokenised(bytes) {
        return None;
    }
    // A few box-drawing characters can pass for UTF-8, but not for characters that the PC has.
    let is_plausible = |text: &String| {
        let mut others = text.chars().filter(|character| !character.is_ascii());
        text.as_bytes() != &bytes[..text.len().min(bytes.len())]
            || others.any(|other| other.len_utf8() > 2 || pcjr_text::code_of(other).is_some())
            || pcjr_text::plain(text).text != *text
    };
    let decoded = pcjr_text::decode_keeping_line_ends(bytes).ok();
    let codes = match decoded.filter(is_plausible) {
        Some(text) => in_code_page(&pcjr_text::plain(&text).text),
        None => bytes.to_vec(),
    };
    let codes = codes.into_iter().take_while(|&code| code != END_OF_FILE);
    let text = String::from_iter(codes.map(char::from));
    let lines = logical_lines(&text).into_iter();
    Some(Vec::from_iter(lines.map(|(_, line)| {
        Vec::from_iter(split_at_nul(&line).0.chars().map(|code| code as u8))
    })))
}

/// The lines that are not blank, each with the line of the file that it starts on.
///
/// BASIC ends a line with CR, and keeps an LF inside it, which it saves as LF CR. Other systems
/// end lines with LF, so an LF continues a line only in a file that also has BASIC's line ends.
fn logical_lines(text: &str) -> Vec<(usize, String)> {
    let physical = physical_lines(text);
    let has_basic_ends = physical.iter().any(|(_, end)| end.starts_with('\r'));
    let mut lines: Vec<(usize, String)> = Vec::new();
    let mut previous_end = "";
    for (index, (text, end)) in physical.into_iter().enumerate() {
        let content = text.trim_start_matches(|first: char| first.is_whitespace() || first == '\0');
        let is_unnumbered = content.starts_with(|first: char| !first.is_ascii_digit());
        let continues =
            has_basic_ends && (previous_end == "\n\r" || previous_end == "\n" && is_unnumbered);
        match lines.last_mut() {
            Some((_, line)) if continues => line.extend(["\n", text]),
            _ if content.is_empty() => {}
            _ => lines.push((index + 1, content.to_owned())),
        }
        previous_end = end;
    }
    lines
}

fn physical_lines(mut text: &str) -> Vec<(&str, &str)> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let end = match rest.as_bytes() {
            // An LF, then an empty line that ends in CR LF.
            [b'\n', b'\r', b'\n', after @ ..] if after.first() != Some(&b'\r') => "\n",
            _ => ["\r\n", "\n\r", "\r", "\n"]
                .into_iter()
                .find(|end| rest.starts_with(end))
                .unwrap_or_default(),
        };
        lines.push((line, end));
        text = &rest[end.len()..];
    }
    lines
}
