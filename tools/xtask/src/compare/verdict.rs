//! Whether a title runs on IBM's software, and whether it then does the same on ours.

use std::collections::BTreeSet;
use std::fmt;

use super::screen::Screen;

/// What the screen says when PC DOS or IBM's ROM has not got a title going, and the reason to give.
const REFUSALS: [(&str, &str); 9] = [
    ("Program too large", LACKS_MEMORY),
    ("Program too big to fit in memory", LACKS_MEMORY),
    ("Bad command or file name", "PC DOS lacks a command"),
    ("Cartridge Required", "it needs Cartridge BASIC"),
    ("disk with batch file", NEEDS_DISKETTE),
    ("Insert diskette for drive", NEEDS_DISKETTE),
    ("Non-System disk", "it does not boot"),
    ("Version C1.20", "it does not boot"),
    ("pcjr DOS", "it restarts the machine"),
];
const NEEDS_DISKETTE: &str = "PC DOS asks for another diskette";
const LACKS_MEMORY: &str = "it lacks memory under PC DOS";
/// About a tenth of a picture.
const MOVING_CELLS: usize = 100;
const MEMORY: [&str; 2] = ["memory", " ram"];
const SHORTAGE: [&str; 6] = ["insufficient", "enough", "out of", "too ", "requir", "need"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Same,
    /// The reference's own screen changes from run to run, and ours has what does not.
    Alike,
    Different,
    /// It does not run on the reference, for this reason.
    Skipped(&'static str),
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Verdict::Same => write!(formatter, "same"),
            Verdict::Alike => write!(formatter, "alike"),
            Verdict::Different => write!(formatter, "different"),
            Verdict::Skipped(reason) => write!(formatter, "not counted: {reason}"),
        }
    }
}

pub fn reason_to_skip(reference: &Screen) -> Option<&'static str> {
    if reference.message.is_some() {
        return Some("it fails on IBM's software");
    }
    let refusal = REFUSALS.iter().find(|(words, _)| reference.has(words));
    refusal.map(|&(_, reason)| reason)
}

fn tells_of_shortage(screen: &Screen) -> bool {
    screen.rows.iter().any(|row| {
        let has_any = |words: &[&str]| words.iter().any(|it| row.to_lowercase().contains(it));
        has_any(&MEMORY) && has_any(&SHORTAGE)
    })
}

pub fn judge(ours: &Screen, reference: &Screen, is_batch: bool) -> Verdict {
    if ours.message.is_some() {
        Verdict::Different
    } else if ours.is_same_as(reference) {
        Verdict::Same
    } else if tells_of_shortage(reference) && !tells_of_shortage(ours) {
        Verdict::Skipped(LACKS_MEMORY)
    } else if is_batch && reference.asks_for_shell() {
        Verdict::Skipped(NEEDS_DISKETTE)
    } else {
        Verdict::Different
    }
}

/// For a screen that differs, given the reference's at two slightly different times.
pub fn judge_again(ours: &Screen, references: [&Screen; 2]) -> Verdict {
    let [first, later] = references;
    let changes = !first.is_same_as(later) || first.differing_cells(later) > Some(0);
    if changes && ours.message.is_none() && has_what_stays(ours, references) {
        Verdict::Alike
    } else {
        Verdict::Different
    }
}

/// Whether it is in the state and mode of either, and has most of the words that both have, or of the picture.
fn has_what_stays(ours: &Screen, references: [&Screen; 2]) -> bool {
    let state = |screen: &Screen| (screen.format(), screen.is_at_shell());
    let words = |screen: &Screen| {
        BTreeSet::from_iter(
            screen
                .lines()
                .join(" ")
                .split_whitespace()
                .map(String::from),
        )
    };
    let staying = &words(references[0]) & &words(references[1]);
    references.map(state).contains(&state(ours))
        && (2 * (&staying & &words(ours)).len() >= staying.len()
            || ours
                .differing_cells(references[0])
                .is_some_and(|cells| cells <= MOVING_CELLS))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::screen::tests::showing;

    fn verdict(texts: [&str; 3]) -> Verdict {
        let [ours, reference, later] = texts.map(|text| showing("3", text));
        match judge(&ours, &reference, true) {
            Verdict::Different => judge_again(&ours, [&reference, &later]),
            verdict => verdict,
        }
    }

    #[test]
    fn a_difference_is_excused_only_by_the_references_own() {
        assert_eq!(verdict(["Card: ace", "Card: ace", ""]), Verdict::Same);
        assert_eq!(
            verdict(["Card: two", "Card: ace", "Card: ten"]),
            Verdict::Alike
        );
        assert_eq!(
            verdict(["Card: two", "Card: ace", "Card: ace"]),
            Verdict::Different
        );
        assert_eq!(
            verdict(["Error", "Card: ace", "Card: ten"]),
            Verdict::Different
        );
        assert_eq!(
            verdict(["Card:\nA>", "Card: ace", "Card: ten"]),
            Verdict::Different
        );
    }

    #[test]
    fn what_does_not_run_on_the_reference_is_not_counted() {
        let skipped = Verdict::Skipped(LACKS_MEMORY);
        assert_eq!(verdict(["Menu", "Not enough memory", ""]), skipped);
        assert_eq!(
            verdict(["Not enough memory", "Menu", "Menu"]),
            Verdict::Different
        );
        assert!(reason_to_skip(&showing("3", "Bad command or file name")).is_some());
        assert!(reason_to_skip(&showing("3", "Menu")).is_none());
    }
}
