//! A tokenised line to text, spaced as LIST spaces it.

use crate::float;
use crate::lexeme::{Lexeme, lexemes};
use crate::program::Line;
use crate::token::{is_name_character, starts_with_name};

/// The line with its number, in code page 437, so that it tokenises to the same floats.
pub fn line(line: &Line) -> Vec<u8> {
    spell(line, true)
}

/// The same with LIST's own 7 or 16 digits, and its space after a type's sign.
pub fn line_as_shown(line: &Line) -> Vec<u8> {
    spell(line, false)
}

fn spell(line: &Line, is_exact: bool) -> Vec<u8> {
    let mut text = line.number.to_string().into_bytes();
    text.extend((!line.code.starts_with(b"\t")).then_some(b' '));
    let mut follows_word = false;
    let mut follows_number = false;
    for (lexeme, bytes) in lexemes(&line.code) {
        let spelling = spelling(&lexeme, is_exact);
        let keyword = match lexeme {
            Lexeme::Keyword(keyword, _) => Some(keyword),
            _ => None,
        };
        let follows_name =
            text.last().copied().is_some_and(is_name_character) || follows_number && !is_exact;
        let needs_space = match keyword {
            // LIST leaves `1ELSE` so, which reads back; `AELSE` would not.
            Some(keyword)
                if keyword.name == "ELSE"
                    && follows_number
                    && text.last().is_some_and(u8::is_ascii_digit) =>
            {
                false
            }
            Some(keyword) => keyword.is_word() && (follows_name || follows_word),
            None => follows_word && (starts_with_name(&spelling) || spelling.starts_with(b"&")),
        };
        if needs_space {
            text.push(b' ');
        }
        text.extend(spelling);
        follows_word =
            keyword.is_some_and(|keyword| !keyword.may_touch_a_name() && bytes == keyword.code);
        follows_number = !matches!(
            lexeme,
            Lexeme::Keyword(..) | Lexeme::Text(_) | Lexeme::Hexadecimal(_)
        );
    }
    text
}

fn spelling(lexeme: &Lexeme, is_exact: bool) -> Vec<u8> {
    match *lexeme {
        Lexeme::Keyword(keyword, verbatim) => {
            let gap: &[u8] = if keyword.is_word() && starts_with_name(verbatim) {
                b" "
            } else {
                b""
            };
            [keyword.name.as_bytes(), gap, verbatim].concat()
        }
        Lexeme::Text(text) => text.to_vec(),
        Lexeme::Integer(value) => value.to_string().into(),
        Lexeme::Octal(value) => format!("&O{value:o}").into(),
        Lexeme::Hexadecimal(value) => format!("&H{value:X}").into(),
        Lexeme::LineNumber(value) | Lexeme::Pointer(value) => value.to_string().into(),
        Lexeme::Float(bytes, precision) => float::list(bytes, precision, is_exact).into(),
    }
}
