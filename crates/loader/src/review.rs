//! What a program that has a drive appears to ask for, and will not get.

use std::collections::BTreeSet;

use pcjr_disk::fat::{Name, path_text};

use crate::calls::{Answer, listed};
use crate::{Call, Drive, Program, Survey};

const CHANGE_DIRECTORY: Call = Call::Function(0x3B);
const UNKNOWN_FUNCTION: Call = Call::Interrupt(0x21);
const LOAD_PROGRAM: Call = Call::Function(0x4B);

/// What a program's author should know.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Review {
    /// What may keep it from working as it does under DOS.
    pub warnings: Vec<String>,
    /// What it needs, and the loader lacks.
    pub faults: Vec<String>,
}

impl Review {
    fn add_calls(&mut self, subject: &str, calls: &BTreeSet<Call>) {
        let with = |answer| {
            let calls = calls.iter().filter(|it| it.answer_with_drive() == answer);
            listed(calls.copied())
        };
        if let Some(calls) = with(Answer::Missing) {
            self.faults.push(format!(
                "{subject} appears to need more of DOS than the loader supplies ({calls})"
            ));
        }
        if let Some(calls) = with(Answer::ReadOnly) {
            self.warnings.push(format!(
                "{subject} appears to write files ({calls}); the drive is read-only, so such calls will fail"
            ));
        }
        if calls.contains(&UNKNOWN_FUNCTION) {
            self.warnings.push(format!(
                "{subject} makes DOS calls whose function cannot be told without running it; try it before you rely on it"
            ));
        }
        if let Some(calls) = with(Answer::LaterDos) {
            self.warnings.push(format!(
                "{subject} appears to use a later DOS than 2.10 ({calls}); such calls will do nothing, as under 2.10"
            ));
        }
    }
}

impl Program {
    /// Surveys it for a loader with this drive, with any programs there that it could start.
    pub(crate) fn review_with(&self, drive: &Drive) -> Review {
        let (mut review, calls) = (Review::default(), Survey::of_program(self).calls);
        review.add_calls("it", &calls);
        for (path, content) in drive.files() {
            let is_program = |name: &Name| matches!(&name.bytes()[8..], b"COM" | b"EXE");
            if calls.contains(&LOAD_PROGRAM)
                && path.last().is_some_and(is_program)
                && let Ok(child) = Program::parse(content)
            {
                let subject = format!("{}, which it may start,", path_text(path));
                review.add_calls(&subject, &Survey::of_program(&child).calls);
            }
        }
        if !calls.contains(&CHANGE_DIRECTORY) {
            review.warnings.extend(self.misplaced_file(drive));
        }
        review
    }

    /// A warning of a file that it names without the directory that the file is in.
    fn misplaced_file(&self, drive: &Drive) -> Option<String> {
        let text = String::from_utf8_lossy(&self.image).to_ascii_uppercase();
        let is_in_root = |name| drive.files().any(|(path, _)| path == [name]);
        drive.files().find_map(|(path, _)| {
            let [directory, .., name] = *path else {
                return None;
            };
            let has_directory = ['\\', '/'].map(|slash| format!("{directory}{slash}"));
            let is_misplaced = text.contains(&format!("{name}\0"))
                && !has_directory.iter().any(|it| text.contains(it))
                && !is_in_root(name);
            is_misplaced.then(|| {
                format!(
                    "it appears to look for {name} in the root, but that file is {}; \
                     FOLDER/. stands for what is in a folder",
                    path_text(path)
                )
            })
        })
    }
}
