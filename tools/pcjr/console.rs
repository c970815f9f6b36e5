//! Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Writes to standard output. A reader that has gone away is no error.
pub fn write(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(bytes.as_ref())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            IS_CLOSED.store(true, Ordering::Relaxed);
            Ok(())
        }
        result => result.context("cannot write to standard output"),
    }
}

pub fn print(line: impl Display) -> Result<()> {
    write(format!("{line}\n"))
}

/// Prints the whole result of a command that was given `--json`.
pub fn print_json(report: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(report)?)
}

/// Code page 437 text from a file, with pictures for the control codes that would drive a terminal.
pub fn harmless(text: &[u8]) -> String {
    text.iter().copied().map(pcjr_text::glyph).collect()
}

/// Whether a write has found that nobody reads standard output any more.
pub fn is_closed() -> bool {
    IS_CLOSED.load(Ordering::Relaxed)
}

pub fn note(message: impl Display) {
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

pub fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}
