//! Scripts: lines become steps, with every file that they need already read.

/// Fails a line with a message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err(format!($($message)+))
    };
}

/// Fails a line with a message, unless a condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            refuse!($($message)+);
        }
    };
}

mod budget;
mod compare;
mod file_steps;
mod memory;
mod mouse;
mod parse;
mod words;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use image::RgbImage;
use pcjr_machine::{SECOND, TIMING_REVISION, Ticks};
use pcjr_runner::{Location, Pattern, Step, Task};
use pcjr_screen::View;

use crate::{Files, Input};
use budget::Budget;
use compare::Comparison;
use parse::Line;
pub use words::frames;

/// The version of the language.
pub(crate) const VERSION: u32 = 1;
/// Later than any run lasts, yet safe to add to.
pub(crate) const NO_LIMIT: Ticks = Ticks::MAX / 2;
/// The limit of a run, and the timeout of a wait, where nothing says otherwise.
const USUAL_TIME: Ticks = 60 * SECOND;
const MOST_FAULTS: usize = 20;

/// The error is what is wrong with a line.
type Result<T, E = String> = std::result::Result<T, E>;

/// The faults in a script, each with its file and line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", faults.join("\n"))]
#[non_exhaustive]
pub struct ScriptError {
    /// In order.
    pub faults: Vec<String>,
}

/// A step that the session takes itself, in no time.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    Apply(Input),
    /// Without a view of its own, it has the session's.
    Screenshot {
        path: PathBuf,
        view: Option<View>,
    },
    Compare(Rc<Comparison>),
    Dump {
        location: Location,
        length: u32,
        path: PathBuf,
    },
    SaveDiskette(PathBuf),
}

impl From<Action> for Task<Action> {
    fn from(action: Action) -> Task<Action> {
        let outlasts_guest = match &action {
            Action::Apply(input) => matches!(input, Input::Diskette { .. } | Input::EjectDiskette),
            _ => true,
        };
        Task::Action {
            action,
            outlasts_guest,
        }
    }
}

/// A line of a script's file.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub file: String,
    pub line: usize,
}

/// A step as it was given, for messages.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub text: String,
    pub place: Option<Place>,
    /// It is a [`Step::Wait`], which a guest that exits with 0 excuses.
    pub waits_for_text: bool,
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Place { file, line }) = &self.place {
            write!(formatter, "{file}:{line}: ")?;
        }
        formatter.write_str(&self.text)
    }
}

/// What the lines of one file share.
#[derive(Clone, Default)]
struct Scope {
    folder: PathBuf,
    /// What a `timeout` line has set.
    timeout: Option<Ticks>,
    has_begun: bool,
    is_too_new: bool,
    /// The revision that a `timing` line has named.
    timing: Option<u32>,
    /// A step is tied to a tick, as only a recording's are.
    is_recording: bool,
}

/// The steps of a run. The default has none, and the usual limit.
#[derive(Default)]
pub struct Script {
    pub(crate) tasks: Vec<Task<Action>>,
    pub(crate) labels: Vec<Label>,
    pub(crate) given_limit: Option<Ticks>,
    /// DOS shows its prompt after a program, as when a person is attending.
    pub(crate) goes_on_to_prompt: bool,
    /// The time that the steps may take.
    allowance: Ticks,
    output_folder: Option<PathBuf>,
    files_read: BTreeSet<PathBuf>,
    files_written: BTreeMap<PathBuf, String>,
    /// That of the lines that are in no file.
    loose_scope: Scope,
    /// Files that are named again are not read again.
    media: HashMap<(&'static str, Vec<PathBuf>), Input>,
    diskettes_counted: BTreeSet<PathBuf>,
    pictures: HashMap<PathBuf, Rc<RgbImage>>,
    patterns: HashMap<String, Pattern>,
    /// As the steps so far leave them.
    mouse_buttons: [bool; 2],
    budget: Budget,
    warnings: Vec<String>,
    faults: Vec<String>,
}

impl Script {
    /// A `limit` replaces the usual one, and the usual timeouts. With `output_folder`, the files
    /// that steps write go there, and not beside their script.
    pub fn new(limit: Option<Ticks>, output_folder: Option<&Path>) -> Script {
        Script {
            given_limit: limit,
            output_folder: output_folder.map(Path::to_owned),
            ..Script::default()
        }
    }

    /// Adds a wait, a check or some typing. `text` stands for it in reports.
    ///
    /// A step that acts on the machine at once is not recorded; [`Script::add_line`] has those.
    pub fn add_step(&mut self, step: Step, text: String) {
        if let Step::Sleep(time) = step {
            self.allow(time);
        }
        self.push(Task::Step(step), text, None);
    }

    /// Adds a line that is in no file. A fault in it is kept for [`Script::check`].
    pub fn add_line(&mut self, text: &str, files: &mut dyn Files) {
        let mut scope = std::mem::take(&mut self.loose_scope);
        self.read_line(text, None, &mut scope, files);
        self.loose_scope = scope;
    }

    /// Adds the lines of a file, whose paths start from its folder. Faults are kept for [`Script::check`].
    pub fn add_file(&mut self, path: &Path, text: &str, files: &mut dyn Files) {
        let mut scope = Scope {
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
            ..Scope::default()
        };
        let file = path.display().to_string();
        for (line, text) in (1..).zip(text.lines()) {
            let file = file.clone();
            self.read_line(text, Some(Place { file, line }), &mut scope, files);
        }
        let doubt = match scope.timing {
            None if scope.is_recording => "has no `timing` line, so was recorded when shared RAM \
                 was faster than a real PCjr's"
                .into(),
            Some(timing) if timing != TIMING_REVISION => {
                format!(
                    "was recorded with timing {timing}, and this pcjr has timing {TIMING_REVISION}"
                )
            }
            _ => return,
        };
        (self.warnings).push(format!("{file}: it {doubt}; it may not replay exactly"));
    }

    /// Adds a fault that the caller has found, such as a file that cannot be read.
    pub fn add_fault(&mut self, fault: String) {
        self.faults.push(fault);
    }

    /// Gives every fault so far, or else the warnings.
    pub fn check(&self) -> Result<&[String], ScriptError> {
        let mut faults = Vec::from_iter(self.faults.iter().take(MOST_FAULTS).cloned());
        if self.faults.len() > MOST_FAULTS {
            faults.push("there are more errors".into());
        }
        if faults.is_empty() {
            Ok(&self.warnings)
        } else {
            Err(ScriptError { faults })
        }
    }

    /// When a run that nobody attends ends at the latest.
    pub fn limit(&self) -> Ticks {
        (self.given_limit).unwrap_or(USUAL_TIME.saturating_add(self.allowance).min(NO_LIMIT))
    }

    /// How many steps there are.
    pub fn step_count(&self) -> usize {
        self.tasks.len()
    }

    /// What the steps do to the machine, apart from typing.
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.tasks.iter().filter_map(|task| match task {
            Task::Action {
                action: Action::Apply(input),
                ..
            } => Some(input),
            _ => None,
        })
    }

    /// The files that steps write, each with the line that first names it.
    pub fn files_written(&self) -> &BTreeMap<PathBuf, String> {
        &self.files_written
    }

    /// Makes the usual limit longer.
    fn allow(&mut self, time: Ticks) {
        self.allowance = self.allowance.saturating_add(time);
    }

    fn push(&mut self, task: Task<Action>, text: String, place: Option<Place>) {
        let waits_for_text = matches!(task, Task::Step(Step::Wait(_)));
        self.tasks.push(task);
        self.labels.push(Label {
            text,
            place,
            waits_for_text,
        });
    }

    fn read_line(
        &mut self,
        text: &str,
        place: Option<Place>,
        scope: &mut Scope,
        files: &mut dyn Files,
    ) {
        if scope.is_too_new || self.budget.is_spent() || self.faults.len() > MOST_FAULTS {
            return;
        }
        let origin = match &place {
            Some(Place { file, line }) => format!("{file}:{line}"),
            None => format!("step `{text}`"),
        };
        let read = words::Words::split(text).and_then(|words| {
            let line = Line {
                script: self,
                scope,
                files,
                words,
                origin: &origin,
            };
            line.read(place)
        });
        if let Err(fault) = read {
            self.faults.push(format!("{origin}: {fault}"));
        }
    }
}
