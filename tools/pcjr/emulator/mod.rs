//! The host's side of a session, which `run`, `debug` and `batch` share: its arguments, the files
//! that it reads and writes, its ports, and where it is shown.

mod arguments;
mod audio;
mod cartridges;
mod diskette;
mod diskette_program;
mod display;
mod dump;
mod folder;
mod hosted;
mod in_batch;
mod inspection;
mod machine;
mod media;
#[cfg(test)]
mod play_tests;
pub mod ports;
mod recorder;
mod recordings;
mod report;
mod saved_game;
mod script_files;
mod standard_input;
mod steps;
mod symbols;
mod tape;
mod text_file;
mod video;
mod watch;

use anyhow::Result;

use crate::{Verdict, console};
pub use arguments::Arguments;
pub use hosted::{Debugger, HostedRun};
pub use in_batch::InBatch;
use report::Report;
pub use watch::Watcher;

/// Takes a run to its end, then writes its captures and its report.
pub fn complete(arguments: &Arguments, run: Result<HostedRun>) -> Result<Verdict> {
    let mut report = Report::default();
    let result = run.and_then(|run| {
        let (run, shown) = display::show(run, arguments);
        run.finish(&mut report).and(shown)
    });
    let verdict = report.verdict();
    if let Err(error) = &result {
        report.set_error(error);
    }
    report.warnings = console::take_warnings();
    if arguments.json {
        console::print_json(&report)?;
    }
    result.map(|()| verdict)
}
