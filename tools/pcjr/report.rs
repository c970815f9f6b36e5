//! Reporting on several files, of which some may be unreadable.

use std::fmt::Display;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::console;

/// One element of the list that `--json` prints.
#[derive(Serialize)]
struct Entry<T> {
    file: String,
    #[serde(flatten)]
    report: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

/// Prints every report and every error, and then fails if there was an error.
pub fn print_each<'a, T: Display + Serialize>(
    reports: impl IntoIterator<Item = (&'a Path, Result<T>)>,
    as_json: bool,
) -> Result<()> {
    let mut entries = Vec::new();
    for (path, result) in reports {
        let file = path.display().to_string();
        let error = result.as_ref().err().map(|error| format!("{error:#}"));
        match &result {
            Ok(_) if as_json => {}
            Ok(report) => console::print(format_args!("{}: {report}", without_controls(&file)))?,
            Err(error) => {
                console::error(without_controls(&format!("{error:#}")));
                crate::asset::vgm::mention(path);
            }
        }
        entries.push(Entry {
            file,
            report: result.ok(),
            error,
        });
    }
    if as_json {
        console::print_json(&entries)?;
    }
    let failures = entries.iter().filter(|entry| entry.error.is_some()).count();
    ensure!(
        failures == 0,
        "{failures} of {} could not be read",
        count(entries.len(), "file")
    );
    Ok(())
}

/// `1 file`, `2 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The names in a downloaded collection are no safer than the contents.
pub fn without_controls(name: &str) -> String {
    name.replace(char::is_control, "?")
}
