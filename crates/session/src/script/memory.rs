//! The steps that name memory: addresses, symbols and comparisons.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use pcjr_runner::{Condition, Location, MemoryCheck};
use pcjr_text::notation;

use super::parse::Line;
use super::{Action, Result};
use crate::{CaptureKind, Symbol};

pub const ADDRESS_SPACE: u32 = 1 << 20;
/// Each comes before any that it begins with.
pub const COMPARISONS: [(&str, &[Ordering]); 7] = [
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<=", &[Less, Equal]),
    ("<", &[Less]),
    (">=", &[Greater, Equal]),
    (">", &[Greater]),
];

/// Hexadecimal, or decimal after `#`, as in the debugger.
fn number(word: &str) -> Option<u32> {
    match word.strip_prefix('#') {
        Some(digits) => digits.parse().ok(),
        None => notation::long_hex(word),
    }
}

fn linear(segment: u16, offset: u16) -> u32 {
    (u32::from(segment) * 16 + u32::from(offset)) % ADDRESS_SPACE
}

impl Line<'_> {
    pub(super) fn memory_condition(&mut self) -> Result<Condition> {
        let location = self.location()?;
        let is_word = self.words.choose("a size", &["byte", "word"])? == "word";
        let (what, most) = [("a byte", 0xFF), ("a word", 0xFFFF)][usize::from(is_word)];
        let (mut word, mut accepted) = (self.words.any(what)?, COMPARISONS[0].1);
        if let Some((sign, orderings)) = COMPARISONS.iter().find(|it| word.starts_with(it.0)) {
            accepted = orderings;
            word = match &word[sign.len()..] {
                "" => self.words.any(what)?,
                value => value.to_owned(),
            };
        }
        let fault = format!("{what} is hexadecimal, from 0 to {most:X}, not `{word}`");
        let value = match number(&word) {
            Some(value) => self.mention_symbol(&word, value),
            None => (self.files.symbol(&word).map(|symbol| symbol.value.into()))
                .map_err(|cause| format!("{fault}, and {cause}"))?,
        };
        require!(value <= most, "{fault}");
        Ok(Condition::Number(MemoryCheck {
            location,
            is_word,
            accepted,
            value: value as u16,
        }))
    }

    pub(super) fn dump(&mut self) -> Result<Action> {
        let location = self.location()?;
        let length = self.words.length(location.address().unwrap_or(0))?;
        Ok(Action::Dump {
            location,
            length,
            path: self.output(CaptureKind::Memory)?,
        })
    }

    fn location(&mut self) -> Result<Location> {
        let word = self.words.any("the address")?;
        let fault = format!("`{word}` is not an address, such as 0040:006C, 46C or score+1");
        let explained = |cause: String| format!("{fault}{cause}");
        if let Some((segment, offset)) = word.split_once(':') {
            let segment = notation::hex(segment).map_err(|_| fault.clone())?;
            let offset = match notation::hex(offset) {
                Ok(value) => self.mention_symbol(offset, value),
                Err(_) => self.symbol(offset).map_err(explained)?.value,
            };
            Ok(linear(segment, offset).into())
        } else if let Some(address) = notation::long_hex(&word) {
            require!(address < ADDRESS_SPACE, "{fault}");
            Ok(self.mention_symbol(&word, address).into())
        } else {
            Ok(self.symbol(&word).map_err(explained)?.location)
        }
    }

    /// Gives back `value`, which `word` was read as, with a warning if the word is also a name.
    fn mention_symbol<T>(&mut self, word: &str, value: T) -> T {
        if word.starts_with(char::is_alphabetic) && self.files.symbol(word).is_ok() {
            self.script.warnings.push(format!(
                "{}: `{word}` is read as a hexadecimal number; write {word}+0 for the symbol",
                self.origin
            ));
        }
        value
    }

    /// A name, with any numbers and constants that are added or taken away. The error goes on
    /// from a sentence that says what the word is not.
    fn symbol(&mut self, word: &str) -> Result<Symbol> {
        let mut terms = word.split(['+', '-']);
        let name = terms.next().unwrap_or_default();
        let is_name = name.starts_with(|it: char| !it.is_ascii_digit() && it != '#');
        require!(is_name, "");
        let mut find = |name| (self.files.symbol(name)).map_err(|cause| format!(", and {cause}"));
        let Symbol { value, location } = find(name)?;
        let mut past = 0i32;
        for (sign, term) in word.matches(['+', '-']).zip(terms) {
            require!(!term.is_empty(), "; a sum has no spaces in it");
            let term = match number(term) {
                Some(number) => u16::try_from(number).map_err(|_| "; an offset is at most FFFF")?,
                None => find(term)?.value,
            };
            past = past.wrapping_add(i32::from(term) * if sign == "-" { -1 } else { 1 });
        }
        let find = move || Ok(location.address()?.wrapping_add_signed(past) % ADDRESS_SPACE);
        Ok(Symbol {
            value: value.wrapping_add(past as u16),
            location: Location::found_by(find),
        })
    }
}
