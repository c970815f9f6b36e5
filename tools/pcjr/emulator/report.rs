//! How a run came out, in words for people and as JSON for programs.

use std::io::{self, ErrorKind};

use pcjr_session::RunReport;
use serde::Serialize;

use super::inspection;
use crate::{Verdict, console};

/// What `--json` prints.
#[derive(Default, Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub run: RunReport,
    pub debug_output: String,
    /// What a DOS program wrote to standard output.
    pub output: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lint: Option<Vec<inspection::Finding>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<inspection::Frames>,
    /// What `pcjr debug` printed.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub monitor: String,
    /// A file could not be written for a full disk or a quota, which is no fault of the guest's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lacks_room: bool,
    /// The warnings that went to standard error, without their label.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

pub fn is_lack_of_room(error: &anyhow::Error) -> bool {
    use ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    let mut causes = error
        .chain()
        .filter_map(|cause| match cause.downcast_ref() {
            // hound does not give this as its error's source.
            Some(hound::Error::IoError(cause)) => Some(cause),
            _ => cause.downcast_ref::<io::Error>(),
        });
    causes.any(|cause| matches!(cause.kind(), FileTooLarge | QuotaExceeded | StorageFull))
}

impl Report {
    /// Notes that the run could not start, or that its results could not be kept.
    pub fn set_error(&mut self, error: &anyhow::Error) {
        self.run.ending = "error";
        self.run.fail(format!("{error:#}"));
        self.lacks_room |= is_lack_of_room(error);
    }

    /// For a run that was classified.
    pub fn class_line(&self) -> Option<String> {
        let (class, evidence) = self.run.class.zip(self.run.message.as_ref())?;
        Some(format!(
            "{} after {:.1} s: {evidence}\n",
            class.name(),
            self.run.seconds
        ))
    }

    /// Says on standard error what went wrong, if anything did.
    pub fn verdict(&self) -> Verdict {
        let run = &self.run;
        match run.message.as_ref().filter(|_| run.class.is_none()) {
            Some(message) if run.needs_screen => {
                console::error(format_args!("{message}; the screen shows:"));
                console::note(run.screen.join("\n").trim_end());
            }
            Some(message) => console::error(message),
            None => {}
        }
        Verdict::of(run.has_passed())
    }
}

/// UTF-8 if the bytes are that, and else code page 437.
pub fn text_of_output(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| console::with_controls(bytes), str::to_owned)
}
