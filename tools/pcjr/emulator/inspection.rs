//! `--trace`, `--profile` and `--lint`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use pcjr_debug::{Inspector, ProfileStart};
use pcjr_machine::Machine;
use pcjr_session::Cartridges;
use serde::Serialize;

use super::report::Report;
use super::symbols::RunSymbols;
use super::text_file::TextFile;
use crate::{console, files, values};

/// About six million instructions.
const TRACE_LIMIT: usize = 1 << 30;

#[derive(Args)]
#[command(next_help_heading = "Inspecting")]
pub struct InspectOptions {
    /// Write a line for each instruction that runs; - is standard output
    #[arg(long, value_name = "F", help_heading = "What to keep")]
    trace: Option<PathBuf>,
    /// Write where the clocks went, by frame, symbol and address; - is standard output
    #[arg(long, value_name = "F", help_heading = "What to keep")]
    profile: Option<PathBuf>,
    /// Leave start-up out of the profile: begin at a label, at the program's `entry`, or at a time such as 2 or 120frames
    #[arg(long, value_name = "WHEN", requires = "profile", value_parser = profile_start)]
    profile_from: Option<ProfileStart>,
    /// Trace only here: E000:0100-01FF, E0000-EFFFF or a label; may be repeated
    #[arg(long, value_name = "RANGE", requires = "trace")]
    trace_range: Vec<String>,
    /// Name what the guest does that fails on a real PCjr; any finding is status 1
    #[arg(long)]
    pub lint: bool,
    /// Labels from an ELF file, a NASM map or a NASM source, in the program's segment or this one; may be repeated
    #[arg(long, value_name = "F[@SEGMENT]")]
    pub symbols: Vec<PathBuf>,
}

fn profile_start(text: &str) -> Result<ProfileStart> {
    Ok(if text.starts_with(|it: char| it.is_ascii_digit()) {
        ProfileStart::Time(values::seconds(text)?)
    } else if text.eq_ignore_ascii_case("entry") {
        ProfileStart::Entry
    } else {
        ProfileStart::Label(text.to_owned())
    })
}

impl InspectOptions {
    pub fn uses_stdout(&self) -> bool {
        (self.trace.iter().chain(&self.profile)).any(|path| TextFile::is_stdout(path))
    }

    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        self.symbols.iter().map(|path| files::unplaced(path))
    }

    pub fn check(&self, json: bool) -> Result<()> {
        TextFile::check("--trace", self.trace.as_deref(), json)?;
        TextFile::check("--profile", self.profile.as_deref(), json)
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let paths = self
            .trace
            .as_deref()
            .into_iter()
            .chain(self.profile.as_deref());
        paths.filter(|path| !TextFile::is_stdout(path))
    }

    pub fn is_asked_for(&self) -> bool {
        self.lint || self.trace.is_some() || self.profile.is_some()
    }

    /// Leaves the machine at full speed unless something is asked for.
    pub fn start(
        &self,
        machine: &mut Machine,
        cartridges: &Cartridges,
        symbols: &mut RunSymbols,
        is_debugged: bool,
    ) -> Result<Option<Inspection>> {
        if !(is_debugged || self.is_asked_for() || symbols.are_followed()) {
            ensure!(
                self.symbols.is_empty() || symbols.have_been_read(),
                "--symbols is for --trace, --profile, --lint, pcjr debug, and steps that name a symbol"
            );
            return Ok(None);
        }
        let inspector = Inspector::attach(machine, &cartridges.placed(), symbols.all()?.clone());
        symbols.follow_with(&inspector);
        if self.trace.is_some() {
            inspector
                .start_trace(&self.trace_range)
                .context("--trace-range")?;
        }
        if let Some(start) = self.profile_from.clone() {
            inspector
                .start_profile_at(start)
                .context("--profile-from")?;
        } else if self.profile.is_some() {
            inspector.start_profile();
        }
        if self.lint {
            inspector.start_lint();
        }
        Ok(Some(Inspection {
            inspector,
            trace: self.trace.as_deref().map(TextFile::create).transpose()?,
            traced: 0,
            profile: self.profile.as_deref().map(TextFile::create).transpose()?,
            has_ranges: !self.trace_range.is_empty(),
            lints: self.lint,
        }))
    }
}

pub struct Inspection {
    pub inspector: Inspector,
    trace: Option<TextFile>,
    traced: usize,
    profile: Option<TextFile>,
    has_ranges: bool,
    lints: bool,
}

/// One of `--lint`'s findings, as `--json` gives it.
#[derive(Serialize)]
pub struct Finding {
    rule: &'static str,
    address: String,
    message: String,
    count: u64,
}

/// The work in each frame of a `--profile`, in clocks, as `--json` gives it.
#[derive(Serialize)]
pub struct Frames {
    frames: u64,
    budget: u64,
    mean: u64,
    worst: u64,
    over: u64,
    waiting: u64,
}

impl Inspection {
    pub fn record(&mut self) -> Result<()> {
        let (Some(trace), lines) = (&mut self.trace, self.inspector.take_trace()) else {
            return Ok(());
        };
        self.traced += lines.len();
        if self.traced > TRACE_LIMIT && !lines.is_empty() {
            self.inspector.stop_trace();
            console::warn(format_args!(
                "the trace ends at its limit of {} GB; --trace-range narrows it",
                TRACE_LIMIT >> 30
            ));
        }
        trace.write(&lines)
    }

    /// Each file is tried even if the other fails.
    pub fn finish(mut self, report: &mut Report) -> Result<()> {
        let recorded = self.record();
        if self.trace.is_some() && self.traced == 0 && self.has_ranges {
            console::warn("nothing ran within --trace-range; an address with no segment is linear");
        }
        if self.lints {
            self.report_findings(report);
        }
        report.profile = self.inspector.frame_load().map(|load| Frames {
            frames: load.frames,
            budget: load.budget,
            mean: load.mean(),
            worst: load.worst,
            over: load.over,
            waiting: load.waiting,
        });
        if self.profile.is_some() && report.profile.is_none() && report.run.message.is_none() {
            let message = "the profile is empty, since the run ended before --profile-from came";
            report.run.fail(message.into());
        }
        let trace = self.trace.map(|file| file.finish(""));
        let profile = self
            .profile
            .map(|file| file.finish(&self.inspector.profile()));
        [recorded].into_iter().chain(trace).chain(profile).collect()
    }

    fn report_findings(&self, report: &mut Report) {
        let mut findings = Vec::new();
        // What follows a crash is mostly caused by it.
        if let Some((fault, message)) = report.run.fault.as_ref().zip(report.run.crash()) {
            console::warn(format_args!("{message} [crash]"));
            findings.push(Finding {
                rule: "crash",
                address: fault.origin.to_string(),
                message,
                count: 1,
            });
        }
        for pcjr_debug::Finding {
            rule,
            place,
            message,
            count,
            ..
        } in self.inspector.findings()
        {
            let times = if count > 1 {
                format!(", {count} times")
            } else {
                String::new()
            };
            console::warn(format_args!("{message} [{rule}{times}]"));
            findings.push(Finding {
                rule,
                address: place.to_string(),
                message,
                count,
            });
        }
        if let (Some(first), None) = (findings.first(), &report.run.message) {
            let more = if findings.len() > 1 {
                format!(" and {} more", findings.len() - 1)
            } else {
                String::new()
            };
            report.run.fail(format!(
                "the guest does what fails on a real PCjr: {} at {}{more}",
                first.rule, first.address
            ));
        }
        report.lint = Some(findings);
    }
}
