//! Scripts. Their steps are taken, but not their actions, so no file is written.

use pcjr_machine::SECOND;
use pcjr_runner::Run;

use super::machine::booted;
use super::target::{Target, accepted, file, folder_with, paragraphs, seed_file};
use crate::run::script::Plan;

/// A script, beside a cartridge, a diskette and a tape.
pub const SCRIPT: Target = Target {
    dictionary: Some("script"),
    seeds: || paragraphs("script.txt"),
    run: |input| {
        if confined_text(input).is_none() {
            return false;
        }
        let folder = media_folder(input);
        let mut plan = Plan::new(None, None);
        plan.add_script(&folder.path().join("s"));
        let is_valid = accepted(plan.check()).is_some();
        let machine = booted(0);
        let limit = plan.limit().min(machine.now() + SECOND / 4);
        let mut run = Run::new(machine, plan.steps, limit);
        while run.advance().is_none() {}
        is_valid
    },
};

/// The text of a file, if no path in it can lead out of its folder.
pub fn confined_text(file: &[u8]) -> Option<String> {
    let text = accepted(pcjr_text::decode(file))?;
    (is_confined(&text) && is_confined(&pcjr_text::plain(&text).text)).then_some(text)
}

fn is_confined(text: &str) -> bool {
    // Within a word a backslash may be an escape; at its start it would be the root.
    let is_within_word = |(at, _)| text[..at].ends_with(|it: char| it.is_ascii_alphanumeric());
    !text.contains('/') && !text.contains("..") && text.match_indices('\\').all(is_within_word)
}

/// Holds one of each medium, and a script named `s`.
pub fn media_folder(script: &[u8]) -> tempfile::TempDir {
    folder_with(&[
        ("s", script),
        ("a.jrc", &file("tests/guests/echo.jrc")),
        ("a.td0", &seed_file("plain.td0")),
        ("a.wav", &seed_file("audio/float.wav")),
    ])
}
