//! A program as it lies in memory. Each line is the address of the next, its number, its code
//! and a NUL; an address of 0 ends the program.

use std::collections::HashMap;

use crate::lexeme::{Lexeme, lexemes};
use crate::program::Line;
use crate::{Warning, literal, number_token};

/// Where Cassette BASIC keeps a program. Every BASIC links the lines anew when it loads a file.
const LOAD_ADDRESS: u16 = 0x081E;
pub const SIZE_LIMIT: usize = (u16::MAX - LOAD_ADDRESS) as usize;
pub const END_OF_FILE: u8 = 0x1A;
const HEADER: usize = 4;
/// DOS 1 pads files to a multiple of this with whatever was in its buffer.
const RECORD: usize = 128;

pub fn write(lines: &[Line]) -> Vec<u8> {
    let mut body = Vec::new();
    for line in lines {
        let end = body.len() + HEADER + line.code.len() + 1;
        // A damaged file can run past 64K, and its links must still not read as the end.
        let link = LOAD_ADDRESS.wrapping_add(end as u16).max(1);
        body.extend(link.to_le_bytes());
        body.extend(line.number.to_le_bytes());
        body.extend(&line.code);
        body.push(0);
    }
    body.extend([0, 0]);
    body
}

/// A line as it was found.
struct Stored<'a> {
    link: u16,
    number: u16,
    code: &'a [u8],
}

impl Stored<'_> {
    fn at(bytes: &[u8]) -> Option<Stored<'_>> {
        let (&[a, b, c, d], rest) = bytes.split_first_chunk::<HEADER>()?;
        let length = lexemes(rest).map(|(_, bytes)| bytes.len()).sum();
        let stored = Stored {
            link: u16::from_le_bytes([a, b]),
            number: u16::from_le_bytes([c, d]),
            code: &rest[..length],
        };
        (stored.link != 0).then_some(stored)
    }

    fn size(&self) -> usize {
        HEADER + self.code.len() + 1
    }

    /// Where the line lay, if its link is right.
    fn address(&self) -> u16 {
        self.link.wrapping_sub(self.size() as u16)
    }
}

/// Reads all that is there, and says what is wrong with it.
pub fn read(body: &[u8], warnings: &mut Vec<Warning>) -> Vec<Line> {
    let mut stored: Vec<Stored> = Vec::new();
    let mut rest = body;
    while let Some(line) = Stored::at(rest) {
        let stated = stored
            .last()
            .map(|previous| usize::from(line.link.wrapping_sub(previous.link)));
        let size = match stated {
            Some(size) if size != line.size() && is_next_line(rest, size, line.link) => size,
            _ => line.size(),
        };
        rest = rest.get(size..).unwrap_or_default();
        stored.push(line);
        rest = after_gap(body, rest, stored[0].address()).unwrap_or(rest);
    }
    check_links(&stored, warnings);
    match rest {
        [0, 0, tail @ ..] => {
            let unused = tail
                .iter()
                .rev()
                .take_while(|byte| matches!(**byte, 0 | END_OF_FILE | 0xFF))
                .count();
            if tail.len() - unused > RECORD {
                warnings.push(Warning::TrailingBytes(tail.len()));
            }
        }
        _ => warnings.push(Warning::Truncated(stored.last().map(|line| line.number))),
    }
    resolve_pointers(&stored, warnings)
}

/// Where lines go on after a run of zeros, which is what a lost sector or tape block leaves.
fn after_gap<'a>(body: &'a [u8], rest: &[u8], start: u16) -> Option<&'a [u8]> {
    if !rest.starts_with(&[0; 8]) {
        return None;
    }
    let offset = (body.len() - rest.len()..body.len().min(SIZE_LIMIT)).find(|&offset| {
        let (address, bytes) = (start.wrapping_add(offset as u16), &body[offset..]);
        body[offset - 1] == 0 && Stored::at(bytes).is_some_and(|line| line.address() == address)
    })?;
    Some(&body[offset..])
}

/// Whether a line ends at `offset` and the one after it confirms that it lay at `address`.
fn is_next_line(bytes: &[u8], offset: usize, address: u16) -> bool {
    offset > HEADER
        && bytes
            .get(offset..)
            .is_some_and(|next| match Stored::at(next) {
                Some(line) => line.address() == address,
                None => bytes[offset - 1..].starts_with(&[0; 3]) && next.len() <= RECORD,
            })
}

/// Some tools write no real links, so a wrong one shows damage only among right ones,
/// or when the line numbers are wrong as well.
fn check_links(stored: &[Stored], warnings: &mut Vec<Warning>) {
    let pairs = || stored.iter().zip(stored.iter().skip(1));
    let linked = pairs().filter(|(a, b)| a.link == b.address()).count();
    let has_links = linked * 4 > stored.len();
    for (previous, line) in pairs() {
        let is_ordered = previous.number < line.number;
        if previous.link != line.address() && (has_links || !is_ordered) {
            warnings.push(Warning::Damaged(line.number));
        } else if !is_ordered {
            warnings.push(Warning::Misplaced(line.number));
        }
    }
}

fn resolve_pointers(stored: &[Stored], warnings: &mut Vec<Warning>) -> Vec<Line> {
    let numbers: HashMap<u16, u16> = stored
        .iter()
        .map(|line| (line.address().wrapping_sub(1), line.number))
        .collect();
    let mut resolve = |line: &Stored| {
        let mut code = Vec::new();
        for (lexeme, bytes) in lexemes(line.code) {
            match lexeme {
                Lexeme::Pointer(address) if numbers.contains_key(&address) => {
                    code.extend(literal::with_word(
                        number_token::LINE_NUMBER,
                        numbers[&address],
                    ));
                    continue;
                }
                Lexeme::Pointer(_) => warnings.push(Warning::Damaged(line.number)),
                _ => {}
            }
            code.extend(bytes);
        }
        Line {
            number: line.number,
            code,
        }
    };
    stored.iter().map(&mut resolve).collect()
}
