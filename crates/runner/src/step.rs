//! What a run can do, and what it can wait for.

use std::str::FromStr;
use std::sync::Arc;

use pcjr_cart::Cartridge;
use pcjr_machine::{Pen, Stick, Ticks};
use pcjr_screen::TextScreen;
use regex::{Regex, RegexBuilder};

use crate::{Chord, Keystrokes, MemoryCheck};

/// Something to do or wait for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Waits until the text is on the screen.
    Wait(String),
    /// Types, at the guest's pace.
    Type(Keystrokes),
    /// Lets time pass.
    Sleep(Ticks),
    /// Waits until the condition holds, and fails if it has not in this long.
    Until(Condition, Ticks),
    /// Fails unless the condition holds now.
    Expect(Condition),
    /// Strikes keys, at the guest's pace unless they are meant to interrupt it.
    Press(Chord),
    /// Puts keys down, and leaves the last one repeating.
    Hold(Chord),
    /// Lets these keys go, or with `None` all that are held.
    Release(Option<Chord>),
    /// Waits for the first instruction boundary from this time on.
    At(Ticks),
    /// Has the keyboard send these at once, whether or not the guest can hear.
    ScanCodes(Vec<u8>),
    /// Holds joystick 0 or 1 like this.
    Joystick(usize, Stick),
    /// Replaces what is in the slots, which resets the machine.
    Cartridges(Arc<[Cartridge]>),
    /// Replaces the tape; see [`Machine::insert_tape`](pcjr_machine::Machine::insert_tape).
    Tape(Arc<[u32]>),
    /// Resets the machine.
    Reset,
    /// Done by the caller of [`Run::advance_with`](crate::Run::advance_with), in no time.
    Call,
    /// Holds the light pen like this, or takes it away.
    Pen(Option<Pen>),
}

impl Step {
    /// Whether it waits for, or expects, text that is part of this line.
    pub(crate) fn looks_for(&self, line: &str) -> bool {
        match self {
            Step::Wait(text) => line.contains(text),
            Step::Until(condition, _) | Step::Expect(condition) => match condition {
                Condition::Text(text) => line.contains(text),
                Condition::Matches(pattern) => pattern.0.is_match(line),
                _ => false,
            },
            _ => false,
        }
    }

    /// Whether it is other than a wait, a check or work for the typist.
    pub(crate) fn acts_at_once(&self) -> bool {
        use Step::{At, Expect, Hold, Press, Release, Sleep, Type, Until, Wait};
        let waits = matches!(self, Wait(_) | Sleep(_) | Until(..) | At(_) | Expect(_));
        !waits && !matches!(self, Type(_) | Press(_) | Hold(_) | Release(_))
    }
}

/// A state of the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// The text is shown.
    Text(String),
    /// Some of the text shown matches.
    Matches(Pattern),
    /// The picture has not changed for this long, blinking apart.
    Still(Ticks),
    /// Memory holds these bytes, from this linear address on.
    Memory(u32, Vec<u8>),
    /// The guest has written to the exit port.
    Exited,
    /// The condition does not hold.
    Not(Box<Condition>),
    /// A number in memory passes the check. While it has no place, neither this nor its negation holds.
    Number(MemoryCheck),
}

impl Condition {
    /// Whether it asks for text that is on this screen.
    pub(crate) fn is_on(&self, screen: &TextScreen) -> bool {
        match self {
            Condition::Text(text) => screen.contains(text),
            Condition::Matches(pattern) => pattern.0.is_match(&screen.to_string()),
            _ => false,
        }
    }
}

/// A regular expression in which `^` and `$` match at the ends of each row.
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

/// What is wrong with a regular expression.
#[derive(Debug, thiserror::Error)]
#[error("not a regular expression: {0}")]
pub struct PatternError(String);

impl FromStr for Pattern {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Pattern, PatternError> {
        let regex = RegexBuilder::new(text).multi_line(true).build();
        regex.map(Pattern).map_err(|error| {
            // The lines before the last quote the expression.
            let message = error.to_string();
            let cause = message.lines().last().unwrap_or_default();
            PatternError(cause.trim_start_matches("error: ").to_owned())
        })
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Eq for Pattern {}

#[cfg(test)]
mod pattern_tests {
    use super::Pattern;

    #[test]
    fn a_pattern_may_name_unicode_classes() {
        let pattern: Pattern = r"^\p{Greek}\p{Lu}$".parse().unwrap();
        assert!(pattern.0.is_match("πÉ") && !pattern.0.is_match("pÉ"));
    }
}
