//! Numbers as they are typed. BASIC ignores blanks inside them, so `1 2` is twelve.

use crate::LineError;
use crate::float::{Decimal, Precision};
use crate::number_token;

/// The highest number that a line can have.
pub const HIGHEST_LINE: u16 = 65529;

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n')
}

/// Takes the next character that is not blank, in upper case, if it is wanted.
fn take(text: &mut &[u8], is_wanted: impl Fn(u8) -> bool) -> Option<u8> {
    let at = text.iter().position(|&byte| !is_blank(byte))?;
    let byte = Some(text[at].to_ascii_uppercase()).filter(|&byte| is_wanted(byte))?;
    *text = &text[at + 1..];
    Some(byte)
}

fn digits(text: &mut &[u8]) -> String {
    std::iter::from_fn(|| take(text, |byte| byte.is_ascii_digit()))
        .map(char::from)
        .collect()
}

/// Takes as many digits as make a valid line number, if there are any.
pub fn line_number(text: &mut &[u8]) -> Option<u16> {
    let mut number = None;
    while number <= Some(HIGHEST_LINE / 10)
        && let Some(digit) = take(text, |byte| byte.is_ascii_digit())
    {
        number = Some(number.unwrap_or(0) * 10 + u16::from(digit - b'0'));
    }
    number
}

/// Takes the constant that starts `text` with a digit, `.` or `&`, and gives its token.
/// A float that overflows becomes the largest, and its spelling comes with it.
pub fn constant(text: &mut &[u8]) -> Result<(Vec<u8>, Option<String>), LineError> {
    let start = *text;
    let spelling = |rest: &[u8]| String::from_utf8_lossy(&start[..start.len() - rest.len()]).into();
    let Some(rest) = text.strip_prefix(b"&") else {
        return Ok(match decimal(text) {
            Ok(code) => (code, None),
            Err(largest) => (largest, Some(spelling(text))),
        });
    };
    *text = rest;
    let code = octal_or_hexadecimal(text).ok_or_else(|| LineError::Overflow(spelling(text)))?;
    Ok((code, None))
}

pub fn with_word(token: u8, word: u16) -> Vec<u8> {
    [token].into_iter().chain(word.to_le_bytes()).collect()
}

fn octal_or_hexadecimal(text: &mut &[u8]) -> Option<Vec<u8>> {
    let (token, radix, digits) = if take(text, |byte| b"HO".contains(&byte)) == Some(b'H') {
        let length = text
            .iter()
            .take_while(|byte| byte.is_ascii_hexdigit())
            .count();
        let digits = text.split_off(..length)?;
        (number_token::HEXADECIMAL, 16, digits.to_vec())
    } else {
        let digits = std::iter::from_fn(|| take(text, |byte| matches!(byte, b'0'..=b'7')));
        let digits = digits.collect();
        // The search for another octal digit uses up any blanks.
        *text = &text[text.iter().take_while(|&&byte| is_blank(byte)).count()..];
        (number_token::OCTAL, 8, digits)
    };
    let value = u16::from_str_radix(&format!("0{}", digits.escape_ascii()), radix).ok()?;
    Some(with_word(token, value))
}

/// After an overflow, `Err` has the largest float's token.
fn decimal(text: &mut &[u8]) -> Result<Vec<u8>, Vec<u8>> {
    let whole = digits(text);
    let fraction = take(text, |byte| byte == b'.').map(|_| digits(text));
    let suffix = suffix(text);
    if fraction.is_none()
        && matches!(suffix, None | Some(b'%'))
        && let Ok(integer) = whole.parse::<i16>()
    {
        return Ok(match u8::try_from(integer) {
            Ok(digit @ 0..=9) => vec![number_token::ZERO + digit],
            Ok(byte) => vec![number_token::BYTE, byte],
            Err(_) => with_word(number_token::INTEGER, integer.cast_unsigned()),
        });
    }
    let fraction = fraction.unwrap_or_default();
    let digits = (whole + &fraction).trim_start_matches('0').to_owned();
    let exponent = if matches!(suffix, Some(b'D' | b'E')) {
        exponent(text)
    } else {
        0
    };
    let (token, precision) = match suffix {
        Some(b'#' | b'D') => (number_token::DOUBLE, Precision::Double),
        Some(b'!') => (number_token::SINGLE, Precision::Single),
        _ if digits.len() > Precision::Single.digits() => (number_token::DOUBLE, Precision::Double),
        _ => (number_token::SINGLE, Precision::Single),
    };
    let point = digits.len() as i64 - fraction.len() as i64 + exponent;
    let float = Decimal { digits, point }.to_float(precision);
    let code = |float| [vec![token], float].concat();
    float.map(code).ok_or_else(|| code(precision.largest()))
}

fn suffix(text: &mut &[u8]) -> Option<u8> {
    let mut rest = *text;
    let suffix = take(&mut rest, |byte| b"!#%DE".contains(&byte))?;
    // The E of ELSE or EQV is no exponent.
    if suffix == b'E' && take(&mut { rest }, |byte| b"LQ".contains(&byte)).is_some() {
        return None;
    }
    *text = rest;
    Some(suffix)
}

fn exponent(text: &mut &[u8]) -> i64 {
    let is_negative = take(text, |byte| b"+-".contains(&byte)) == Some(b'-');
    let magnitude = i64::from(format!("0{}", digits(text)).parse().unwrap_or(u32::MAX));
    if is_negative { -magnitude } else { magnitude }
}
