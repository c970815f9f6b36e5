//! Single lines and their tokens, for an interpreter. Text is in code page 437.

use crate::lexeme::lexemes;
use crate::program::Line;
use crate::token::Keyword;
use crate::{LineError, Warning, list, tokenize};

pub use crate::literal::HIGHEST_LINE;
pub use crate::source::of_text_file;
pub use crate::tokenize::split_number;

/// The tokens of a line's statements.
pub fn tokenize(text: &[u8]) -> Result<Vec<u8>, LineError> {
    Ok(tokenize_counting_overflows(text)?.0)
}

/// The same, and how many constants were too large and became the largest number.
pub fn tokenize_counting_overflows(text: &[u8]) -> Result<(Vec<u8>, usize), LineError> {
    let mut warnings = Vec::new();
    let code = tokenize::line(0, text, &mut warnings)?.code;
    warnings.retain(|warning| matches!(warning, Warning::Overflow(..)));
    Ok((code, warnings.len()))
}

/// A line just as LIST shows it, which may round its floats.
pub fn show(number: u16, code: &[u8]) -> Vec<u8> {
    let code = code.to_vec();
    list::line_as_shown(&Line { number, code })
}

/// A line as LIST shows it, but with all the digits that its floats need.
pub fn list(number: u16, code: &[u8]) -> Vec<u8> {
    let code = code.to_vec();
    list::line(&Line { number, code })
}

/// The keyword or operator whose token starts `code`, and that token's length.
pub fn keyword(code: &[u8]) -> Option<(&'static str, usize)> {
    Keyword::stored_at(code).map(|keyword| (keyword.name, keyword.code.len()))
}

/// The length of the keyword with any remark or data, the number, the string or the character that starts `code`.
pub fn piece_length(code: &[u8]) -> Option<usize> {
    lexemes(code).next().map(|(_, bytes)| bytes.len())
}
