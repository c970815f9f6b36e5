//! `pcjr disk check`.

use std::fmt;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::description::Description;
use super::image;
use crate::Verdict;
use crate::report::{self, count};

/// Check the file systems of diskette images, changing nothing
#[derive(Args)]
#[command(after_help = "Example:\n  pcjr disk check *.img")]
pub struct Arguments {
    /// Raw, zipped, ImageDisk or Teledisk images
    #[arg(value_name = "IMAGE", required = true)]
    images: Vec<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    good: bool,
    #[serde(flatten)]
    disk: Description,
    faults: Vec<Fault>,
}

#[derive(Serialize)]
struct Fault {
    kind: &'static str,
    path: Option<String>,
    message: String,
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let verdict = if self.good {
            "good".into()
        } else {
            count(self.faults.len(), "fault")
        };
        write!(formatter, "{verdict}\n  {}", self.disk)?;
        self.faults
            .iter()
            .try_for_each(|fault| write!(formatter, "\n  fault  {}", fault.message))
    }
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let mut verdict = Verdict::Good;
    let reports = arguments.images.iter().map(|path| {
        let report = image::open(path).map(|image| {
            let (disk, volume) = Description::of(&image);
            let findings = volume
                .map(|volume| volume.check())
                .unwrap_or_default()
                .into_iter();
            let faults: Vec<_> = findings
                .map(|finding| Fault {
                    message: finding.to_string(),
                    kind: finding.kind,
                    path: finding.path,
                })
                .collect();
            if !faults.is_empty() {
                verdict = Verdict::Fault;
            }
            Report {
                good: faults.is_empty(),
                disk,
                faults,
            }
        });
        (path.as_path(), report)
    });
    report::print_each(reports, arguments.json)?;
    Ok(verdict)
}
