//! The 62 keys by name, and the combinations that stand for the keys a PCjr lacks.

use std::str::FromStr;

use crate::scan_code::{ALT, CTRL, FN, LEFT_SHIFT, RIGHT_SHIFT, UP};

/// The first scan code of each run of keys, and their names. `|` parts a key's several names.
const KEYS: [(u8, &str); 8] = [
    (
        0x01,
        "esc|escape 1 2 3 4 5 6 7 8 9 0 minus|- equals|= backspace",
    ),
    (
        0x0F,
        "tab q w e r t y u i o p leftbracket|[ rightbracket|] enter|return",
    ),
    (
        0x1D,
        "ctrl|control a s d f g h j k l semicolon|; quote|apostrophe",
    ),
    (0x2A, "shift|leftshift"),
    (0x2C, "z x c v b n m comma|, period|. slash|/ rightshift"),
    (0x38, "alt space capslock"),
    (0x48, "up _ _ left _ right _ _ down"),
    (0x52, "ins|insert del|delete fn"),
];
const MODIFIERS: [u8; 5] = [CTRL, LEFT_SHIFT, RIGHT_SHIFT, ALT, FN];
const NO_KEY: &str = "_";

const COMBINATIONS: [(&str, &str); 28] = [
    ("f1", "fn+1"),
    ("f2", "fn+2"),
    ("f3", "fn+3"),
    ("f4", "fn+4"),
    ("f5", "fn+5"),
    ("f6", "fn+6"),
    ("f7", "fn+7"),
    ("f8", "fn+8"),
    ("f9", "fn+9"),
    ("f10", "fn+0"),
    ("home", "fn+up"),
    ("end", "fn+down"),
    ("pgup|pageup", "fn+left"),
    ("pgdn|pagedown", "fn+right"),
    ("break", "fn+b"),
    ("pause", "fn+q"),
    ("echo", "fn+e"),
    ("prtsc|printscreen", "fn+p"),
    ("scrolllock", "fn+s"),
    ("numlock", "alt+fn+n"),
    ("fnlock", "shift+fn+esc"),
    ("keypadminus", "fn+minus"),
    ("keypadplus", "fn+equals"),
    ("keypadstar", "alt+period"),
    ("backslash|\\", "alt+slash"),
    ("backquote|`", "alt+quote"),
    ("bar", "alt+leftbracket"),
    ("tilde|~", "alt+rightbracket"),
];

/// A name that no key has.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no key called `{0}`")]
pub struct UnknownKey(pub String);

/// Keys that go down in order and come up in reverse, as in `ctrl+alt+del` or `F1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chord(Vec<u8>);

fn keys() -> impl Iterator<Item = (u8, &'static str)> {
    let runs = KEYS.into_iter();
    runs.flat_map(|(first, names)| (first..).zip(names.split(' ')))
        .filter(|&(_, names)| names != NO_KEY)
}

impl Chord {
    /// Every name that a key or combination goes by.
    pub fn names() -> impl Iterator<Item = &'static str> {
        (keys().map(|(_, names)| names))
            .chain(COMBINATIONS.map(|(names, _)| names))
            .flat_map(|names| names.split('|'))
    }

    /// The scan codes of pressing it.
    pub fn down(&self) -> impl Iterator<Item = u8> {
        self.0.iter().copied()
    }

    /// The scan codes of letting it go.
    pub fn up(&self) -> impl Iterator<Item = u8> {
        self.0.iter().rev().map(|key| key | UP)
    }

    /// Whether it is only Shift, Ctrl, Alt or Fn.
    pub fn is_modifier(&self) -> bool {
        self.0.iter().all(|key| MODIFIERS.contains(key))
    }

    /// Whether it is meant for a guest that is busy, and so must not wait to be asked for.
    pub(crate) fn interrupts(&self) -> bool {
        let holds = |other: Chord| other.down().all(|key| self.0.contains(&key));
        ["break", "pause", "ctrl+alt+del"]
            .into_iter()
            .any(|name| name.parse().is_ok_and(holds))
    }
}

impl FromStr for Chord {
    type Err = UnknownKey;

    fn from_str(text: &str) -> Result<Chord, UnknownKey> {
        let mut chord = Vec::new();
        for name in text.split('+') {
            let is_meant = |names: &str| names.split('|').any(|it| it.eq_ignore_ascii_case(name));
            let codes = if let Some((code, _)) = keys().find(|(_, names)| is_meant(names)) {
                vec![code]
            } else if let Some((_, keys)) = COMBINATIONS.iter().find(|(names, _)| is_meant(names)) {
                keys.parse::<Chord>()?.0
            } else {
                let shown = if name.is_empty() { text } else { name };
                return Err(UnknownKey(shown.to_owned()));
            };
            for code in codes {
                if !chord.contains(&code) {
                    chord.push(code);
                }
            }
        }
        Ok(Chord(chord))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_62_keys_have_names() {
        assert_eq!(keys().count(), 62);
        assert!(Chord::names().all(|name| name.parse::<Chord>().is_ok()));
        for (name, codes) in [
            ("Ctrl+Alt+DEL", &[0x1D, 0x38, 0x53][..]),
            ("shift+F10", &[0x2A, 0x54, 0x0B]),
            ("up+left+right+down", &[0x48, 0x4B, 0x4D, 0x50]),
            ("quote+rightshift+capslock+enter", &[0x28, 0x36, 0x3A, 0x1C]),
        ] {
            assert_eq!(name.parse::<Chord>().unwrap().0, codes, "{name}");
        }
    }
}
