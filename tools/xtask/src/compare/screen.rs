//! A run's final screen, and whether two are the same for a user.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;

// The files in a run's folder.
pub const REPORT: &str = "report.json";
pub const DUMP: &str = "screen.bin";
pub const PICTURE: &str = "screen.png";

const ROWS: usize = 25;
const CELL_LINES: usize = 8;
/// The lines of a picture take turns among banks of this size.
const BANK: usize = 0x2000;
/// What a row of cells takes of each bank.
const ROW_BYTES: usize = 320;
/// What PC DOS prints when a program has overwritten its shell, and the diskette has no copy.
const SHELL_REQUESTS: [&str; 3] = [
    "Insert COMMAND.COM disk",
    "and strike any key when ready",
    "Invalid COMMAND.COM",
];
/// What those take of the screen, with the prompts that Enter adds.
const MOST_SHELL_ROWS: usize = 12;
/// A cursor or a pointer may blink in this many cells of a picture.
const BLINKING_CELLS: usize = 4;

/// What `pcjr run --json` says, and the displayed memory.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Screen {
    #[serde(rename = "screen")]
    pub rows: Vec<String>,
    pub video_mode: Option<String>,
    /// Why the run failed.
    pub message: Option<String>,
    #[serde(skip)]
    pub memory: Vec<u8>,
    #[serde(skip)]
    pub folder: PathBuf,
}

fn is_prompt(row: &str) -> bool {
    matches!(row.as_bytes(), [b'A'..=b'Z', b'>'])
}

fn is_shell_request(row: &str) -> bool {
    SHELL_REQUESTS.iter().any(|words| row.starts_with(words))
}

/// Times and sizes of memory differ by right, so any number stands for any other.
fn mask_digit(character: char) -> char {
    if character.is_ascii_digit() {
        '0'
    } else {
        character
    }
}

fn words_of(row: &str) -> String {
    let mask = |word: &str| {
        let mut word = Vec::from_iter(word.chars().map(mask_digit));
        word.dedup_by(|one, other| one == other && *one == '0');
        String::from_iter(word)
    };
    Vec::from_iter(row.split_whitespace().map(mask)).join(" ")
}

impl Screen {
    pub fn load(folder: &Path) -> Result<Screen> {
        Ok(Screen {
            memory: fs::read(folder.join(DUMP)).unwrap_or_default(),
            folder: folder.into(),
            ..serde_json::from_slice(&fs::read(folder.join(REPORT))?)?
        })
    }

    /// The columns of its text, and the colours of its dots if it has any. Colour burst does not count.
    pub fn format(&self) -> Option<(usize, Option<u8>)> {
        Some(match self.video_mode.as_deref()? {
            "0" | "1" => (40, None),
            "2" | "3" => (80, None),
            "4" | "5" => (40, Some(4)),
            "6" => (80, Some(2)),
            "8" => (20, Some(16)),
            "9" => (40, Some(16)),
            _ => (80, Some(4)),
        })
    }

    pub fn has(&self, words: &str) -> bool {
        self.rows.iter().any(|row| row.contains(words))
    }

    fn last_row(&self) -> Option<&str> {
        self.rows
            .iter()
            .map(|row| row.trim())
            .rfind(|row| !row.is_empty())
    }

    /// Whether the program has ended.
    pub fn is_at_shell(&self) -> bool {
        self.last_row()
            .is_some_and(|row| is_prompt(row) || is_shell_request(row))
    }

    pub fn asks_for_shell(&self) -> bool {
        self.last_row().is_some_and(is_shell_request)
    }

    /// The rows that the program wrote.
    pub fn lines(&self) -> Vec<String> {
        let is_programs = |row: &&str| !row.is_empty() && !is_prompt(row) && !is_shell_request(row);
        let rows = self.rows.iter().map(|row| row.trim()).filter(is_programs);
        rows.map(words_of).collect()
    }

    fn may_have_scrolled(&self) -> bool {
        self.rows
            .iter()
            .skip(ROWS - 2)
            .any(|row| !row.trim().is_empty())
    }

    pub fn is_same_as(&self, other: &Screen) -> bool {
        if self.format() != other.format() || self.is_at_shell() != other.is_at_shell() {
            return false;
        }
        let (mine, theirs) = (self.lines(), other.lines());
        // The shells print different numbers of lines, which push as many off the top.
        let has_scrolled =
            self.is_at_shell() && (self.may_have_scrolled() || other.may_have_scrolled());
        if has_scrolled {
            return mine.len().abs_diff(theirs.len()) <= MOST_SHELL_ROWS
                && (mine.ends_with(&theirs) || theirs.ends_with(&mine));
        }
        match self.differing_cells(other) {
            Some(cells) => cells <= BLINKING_CELLS,
            None => mine == theirs,
        }
    }

    /// How many cells differ, if it is a picture. The fonts differ, so a character matches its like.
    pub fn differing_cells(&self, other: &Screen) -> Option<usize> {
        let Some((columns, Some(_))) = self.format() else {
            return None;
        };
        let banks = self.memory.len().div_ceil(BANK).max(1);
        let line_bytes = ROW_BYTES * banks / CELL_LINES;
        let width = line_bytes / columns;
        let differs = |&(row, column): &(usize, usize)| {
            let character = |screen: &Screen| {
                let character = screen.rows.get(row)?.chars().nth(column);
                character.filter(|&it| it != ' ').map(mask_digit)
            };
            let line_differs = |line: usize| {
                let start = line % banks * BANK
                    + row * ROW_BYTES
                    + line / banks * line_bytes
                    + column * width;
                self.memory.get(start..start + width) != other.memory.get(start..start + width)
            };
            character(self).is_none_or(|it| Some(it) != character(other))
                && (0..CELL_LINES).any(line_differs)
        };
        let cells = (0..ROWS).flat_map(|row| (0..columns).map(move |column| (row, column)));
        Some(cells.filter(differs).count())
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn showing(mode: &str, text: &str) -> Screen {
        Screen {
            rows: text.lines().map(String::from).collect(),
            video_mode: Some(mode.into()),
            memory: vec![0; 0x4000],
            ..Screen::default()
        }
    }

    #[test]
    fn numbers_spacing_and_the_shells_lines_do_not_count() {
        let ours = showing("3", "A>X\n 104 K free\n\nA>");
        let asking = "A>X\n  88 K free\nInsert COMMAND.COM disk in drive A";
        assert!(ours.is_same_as(&showing("2", asking)));
        for (mode, text) in [
            ("1", asking),
            ("3", "A>X\n88 K used\nA>"),
            ("3", "A>X\n88 K free"),
        ] {
            assert!(!ours.is_same_as(&showing(mode, text)), "{mode} {text}");
        }
    }

    #[test]
    fn rows_may_be_missing_from_the_top_only_after_scrolling() {
        let ending = "same\n".repeat(23) + "A>";
        let longer = showing("3", &format!("top\n{ending}"));
        assert!(longer.is_same_as(&showing("3", &ending)));
        assert!(!showing("3", "top\nsame\nA>").is_same_as(&showing("3", "same\nA>")));
    }

    #[test]
    fn dots_count_except_in_characters() {
        for (text, is_same) in [("SCORE", true), ("", false)] {
            let mut drawn = showing("4", text);
            drawn.memory[..10].fill(0xFF);
            assert_eq!(drawn.is_same_as(&showing("4", text)), is_same);
        }
    }
}
