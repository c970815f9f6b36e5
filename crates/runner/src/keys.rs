//! Text as strokes on the PCjr's 62 keys.

use crate::scan_code::{ALT, BACKSPACE, CTRL, ENTER, ESCAPE, FN, LEFT_SHIFT, N, SPACE, TAB, UP};

/// Each row's first scan code, then its characters without and with Shift.
const ROWS: [(u8, &str, &str); 4] = [
    (0x02, "1234567890-=", "!@#$%^&*()_+"),
    (0x10, "qwertyuiop[]", "QWERTYUIOP{}"),
    (0x1E, "asdfghjkl;'", "ASDFGHJKL:\""),
    (0x2C, "zxcvbnm,./", "ZXCVBNM<>?"),
];
/// The characters that have no key of their own, and the key that gives each with Alt.
const WITH_ALT: [(char, char); 4] = [('\\', '/'), ('`', '\''), ('|', '['), ('~', ']')];

/// A character that no keys give.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} cannot be typed on a PCjr, which has only the characters of code page 437")]
pub struct UntypableError(char);

/// Text to type, as the scan codes of each character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keystrokes(pub(crate) Vec<Vec<u8>>);

impl Keystrokes {
    /// The keys for `text`, in which any kind of line end is Enter.
    pub fn for_text(text: &str) -> Result<Keystrokes, UntypableError> {
        let stroke = |character| stroke(character).ok_or(UntypableError(character));
        let strokes = text
            .replace("\r\n", "\n")
            .chars()
            .map(stroke)
            .collect::<Result<_, _>>()?;
        Ok(Keystrokes(strokes))
    }

    /// Like [`Keystrokes::for_text`], but leaves out what no keys give, and says how much that was.
    pub fn for_typable(text: &str) -> (Keystrokes, usize) {
        let text = text.replace("\r\n", "\n");
        let strokes: Vec<_> = text.chars().filter_map(stroke).collect();
        let dropped = text.chars().count() - strokes.len();
        (Keystrokes(strokes), dropped)
    }
}

fn tap(key: u8) -> Vec<u8> {
    vec![key, key | UP]
}

fn holding(key: u8, codes: Vec<u8>) -> Vec<u8> {
    [vec![key], codes, vec![key | UP]].concat()
}

fn stroke(character: char) -> Option<Vec<u8>> {
    for (first, plain, shifted) in ROWS {
        if let Some(place) = plain.find(character) {
            return Some(tap(first + place as u8));
        }
        if let Some(place) = shifted.find(character) {
            return Some(holding(LEFT_SHIFT, tap(first + place as u8)));
        }
    }
    if let Some(&(_, key)) = WITH_ALT
        .iter()
        .find(|&&(with_alt, _)| with_alt == character)
    {
        return Some(holding(ALT, stroke(key)?));
    }
    Some(match character {
        ' ' => tap(SPACE),
        '\n' | '\r' => tap(ENTER),
        '\t' => tap(TAB),
        '\x08' => tap(BACKSPACE),
        '\x1B' => tap(ESCAPE),
        '\x7F' => holding(CTRL, tap(BACKSPACE)),
        '\0' => holding(CTRL, stroke('2')?),
        '\x01'..='\x1A' => holding(CTRL, stroke(char::from(character as u8 | 0x60))?),
        _ => by_number(pcjr_text::code_of(character)?)?,
    })
}

/// Alt and a decimal code, with Num Lock on for the while so that the digits count as a keypad.
fn by_number(code: u8) -> Option<Vec<u8>> {
    let num_lock = holding(FN, tap(N));
    let digits = code
        .to_string()
        .chars()
        .map(stroke)
        .collect::<Option<Vec<_>>>()?;
    Some(
        [
            holding(ALT, [num_lock.clone(), digits.concat()].concat()),
            holding(ALT, num_lock),
        ]
        .concat(),
    )
}
