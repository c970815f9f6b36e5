//! The pieces of a tokenised line.

use crate::float::Precision;
use crate::number_token;
use crate::token::{self, Keyword};

pub enum Lexeme<'a> {
    /// A keyword, and the remark or data that it introduces.
    Keyword(&'static Keyword, &'a [u8]),
    /// A string with its quotes, or one character of anything else.
    Text(&'a [u8]),
    Integer(i16),
    Octal(u16),
    Hexadecimal(u16),
    LineNumber(u16),
    Pointer(u16),
    Float(&'a [u8], Precision),
}

/// Each piece and its bytes, up to the NUL that ends the line or a number that is cut short.
pub fn lexemes(mut code: &[u8]) -> impl Iterator<Item = (Lexeme<'_>, &[u8])> {
    std::iter::from_fn(move || {
        let (lexeme, length) = first(code)?;
        Some((lexeme, code.split_off(..length)?))
    })
}

fn first(code: &[u8]) -> Option<(Lexeme<'_>, usize)> {
    if let Some(keyword) = Keyword::stored_at(code) {
        let rest = &code[keyword.code.len()..];
        let verbatim = &rest[..keyword.verbatim_length(rest)];
        return Some((
            Lexeme::Keyword(keyword, verbatim),
            keyword.code.len() + verbatim.len(),
        ));
    }
    let (&lead, rest) = code.split_first()?;
    let word = || rest.first_chunk().copied().map(u16::from_le_bytes);
    let float = |precision: Precision| {
        Some((
            Lexeme::Float(rest.get(..precision.size())?, precision),
            1 + precision.size(),
        ))
    };
    let text = |length| (Lexeme::Text(&code[..length]), length);
    Some(match lead {
        0 => return None,
        number_token::OCTAL => (Lexeme::Octal(word()?), 3),
        number_token::HEXADECIMAL => (Lexeme::Hexadecimal(word()?), 3),
        number_token::POINTER => (Lexeme::Pointer(word()?), 3),
        number_token::LINE_NUMBER => (Lexeme::LineNumber(word()?), 3),
        number_token::BYTE => (Lexeme::Integer((*rest.first()?).into()), 2),
        number_token::ZERO..=number_token::TEN => {
            (Lexeme::Integer((lead - number_token::ZERO).into()), 1)
        }
        number_token::INTEGER => (Lexeme::Integer(word()?.cast_signed()), 3),
        number_token::SINGLE => float(Precision::Single)?,
        number_token::DOUBLE => float(Precision::Double)?,
        b'"' => text(token::string_length(code)),
        _ => text(1),
    })
}
