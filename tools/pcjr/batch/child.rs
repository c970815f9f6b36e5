//! Runs one job as a process of its own, so that whatever befalls it befalls nothing else.

use std::fs;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Map, Value};
use walkdir::WalkDir;

use super::job::Job;
use super::result::{ERROR, JobResult, PANICKED, TIMEOUT};
use super::schedule::STACK;
use super::store::{self, SCREEN_TEXT, SCREENSHOT};
use crate::CANNOT_RUN;
use crate::files::{InFile, Temporary};

const POLL: Duration = Duration::from_millis(50);
const STDERR_LIMIT: u64 = 1 << 16;

/// What `pcjr run --json` prints.
#[derive(Deserialize)]
struct Report {
    outcome: String,
    message: Option<String>,
    seconds: f64,
    steps: Vec<Value>,
    screen: Vec<String>,
    #[serde(flatten)]
    details: Map<String, Value>,
}

struct Exit {
    /// `None` if the process had to be killed.
    status: Option<ExitStatus>,
    stdout: String,
    stderr: String,
}

pub struct Launcher<'a> {
    pub program: &'a Path,
    pub out: &'a Path,
    pub workshop: &'a Path,
    pub stop: &'a AtomicBool,
}

impl Launcher<'_> {
    /// Gives `None` if the batch was stopped first. An error is the host's, and not the job's.
    pub fn run(&self, job: &Job) -> Result<Option<JobResult>> {
        let mut result = JobResult {
            index: job.index,
            name: job.name.clone(),
            media: Vec::from_iter(job.all_media().map(|path| path.display().to_string())),
            folder: job.folder(),
            fingerprint: job.fingerprint(),
            ..JobResult::default()
        };
        let bench = Temporary::folder_in(self.workshop).in_file(self.workshop)?;
        let bench = bench.path();
        let allowed = job.settings.time_allowed();
        let exit = supervise(self.command(job, bench), allowed, self.stop);
        if self.stop.load(Ordering::Relaxed) {
            return Ok(None);
        }
        judge(
            exit.context("cannot start a job")?,
            allowed,
            bench,
            &mut result,
        );
        ensure!(
            result.passed || !tells_of_no_room(&result.message),
            "{}: there is no room for the files of {}: {}",
            self.out.display(),
            job.name,
            result.message
        );
        expect(&job.settings.expected, &mut result);

        fs::write(bench.join(SCREEN_TEXT), &result.screen).in_file(bench)?;
        result.files = files_in(bench);
        let screenshot = job.settings.screenshot();
        result.screenshot = (result.files.iter().any(|file| file == screenshot))
            .then(|| format!("{}/{screenshot}", result.folder));
        store::keep(self.out, &result, bench)?;
        Ok(Some(result))
    }

    fn command(&self, job: &Job, bench: &Path) -> Command {
        let settings = &job.settings;
        let mut command = Command::new(self.program);
        command.args(["run", "--headless", "--json"]);
        command.args(settings.flags.iter().map(|flag| flag.argument(bench)));
        command.arg("--script-output").arg(bench);
        if settings.value("screenshot").is_none() {
            command.arg("--screenshot").arg(bench.join(SCREENSHOT));
        }
        if !settings.has_steps() && settings.value("classify").is_none() {
            command.arg("--classify");
        }
        for path in job.all_media() {
            let is_dashed = path.as_os_str().as_encoded_bytes().starts_with(b"-");
            command.arg(Path::new(if is_dashed { "." } else { "" }).join(path));
        }
        command
    }
}

fn supervise(mut command: Command, allowed: Duration, stop: &AtomicBool) -> io::Result<Exit> {
    let mut log = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::piped());
    let mut child = command.stderr(log.try_clone()?).spawn()?;
    let start = Instant::now();
    let (sender, receiver) = mpsc::channel();
    let pipe = child.stdout.take();
    let read = move || sender.send(pipe.and_then(|pipe| io::read_to_string(pipe).ok()));
    thread::Builder::new().stack_size(STACK).spawn(read)?;
    let stdout = loop {
        let left = allowed.saturating_sub(start.elapsed());
        if left.is_zero() || stop.load(Ordering::Relaxed) {
            child.kill()?;
            break None;
        }
        match receiver.recv_timeout(left.min(POLL)) {
            Err(RecvTimeoutError::Timeout) => {}
            received => break Some(received.ok().flatten().unwrap_or_default()),
        }
    };
    let status = child.wait()?;
    if stdout.is_some() && status.code().is_none() {
        // Ctrl-C reaches the jobs too, and one may die before the batch hears of it.
        thread::sleep(10 * POLL);
    }
    let mut stderr = Vec::new();
    log.rewind()?;
    log.take(STDERR_LIMIT).read_to_end(&mut stderr)?;
    Ok(Exit {
        status: stdout.is_some().then_some(status),
        stdout: stdout.unwrap_or_default(),
        stderr: String::from_utf8_lossy(&stderr).into(),
    })
}

fn judge(exit: Exit, allowed: Duration, bench: &Path, result: &mut JobResult) {
    let Some(status) = exit.status else {
        result.outcome = TIMEOUT.into();
        let seconds = allowed.as_secs_f64();
        result.message = format!("stopped after {seconds} seconds of real time; see --timeout");
        return;
    };
    // The temporary folder's name must not reach the results, which are the same on every run.
    let prefix = Value::from(bench.join("").to_string_lossy()).to_string();
    let stdout = exit.stdout.replace(prefix.trim_matches('"'), "");
    let could_not_run = status.code() == Some(CANNOT_RUN.into());
    match serde_json::from_str::<Report>(&stdout) {
        Ok(report) if could_not_run || matches!(status.code(), Some(0 | 1)) => {
            result.outcome = if could_not_run {
                ERROR.into()
            } else {
                report.outcome
            };
            result.passed = status.success();
            result.message = report.message.unwrap_or_default();
            result.screen = report.screen.into_iter().map(|row| row + "\n").collect();
            (result.seconds, result.steps) = (report.seconds, report.steps);
            result.details = report.details;
            let warnings = exit
                .stderr
                .lines()
                .filter_map(|line| line.strip_prefix("warning: "));
            result.warnings = warnings.map(str::to_owned).collect();
        }
        _ if could_not_run => {
            result.outcome = ERROR.into();
            result.message = exit.stderr.trim().trim_start_matches("error: ").into();
        }
        _ => {
            result.outcome = PANICKED.into();
            let message = format!("the emulator died ({status}) {}", exit.stderr.trim());
            result.message = message.trim_end().into();
        }
    }
}

/// A full disk is no result of a job, and must not replace an earlier one.
fn tells_of_no_room(message: &str) -> bool {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    let code = (message.rsplit_once("(os error "))
        .and_then(|(_, code)| code.strip_suffix(')')?.parse().ok());
    let kind = code.map(|code| io::Error::from_raw_os_error(code).kind());
    matches!(kind, Some(FileTooLarge | QuotaExceeded | StorageFull))
}

fn expect(expected: &[String], result: &mut JobResult) {
    if expected.is_empty() {
        return;
    }
    result.passed = expected.contains(&result.outcome);
    if !result.passed {
        let (wanted, outcome) = (expected.join(" or "), &result.outcome);
        let colon = if result.message.is_empty() { "" } else { ": " };
        result.message = format!(
            "expected {wanted}, but got {outcome}{colon}{}",
            result.message
        );
    }
}

/// Without the halves of files that a killed job leaves.
fn files_in(bench: &Path) -> Vec<String> {
    let entries = WalkDir::new(bench)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    entries
        .filter(|entry| entry.file_type().is_file())
        .filter(|entry| !Temporary::is_named_as_one(entry.path()))
        .filter_map(|entry| {
            let path = entry.path().strip_prefix(bench).ok()?.to_str()?;
            Some(path.replace(std::path::MAIN_SEPARATOR, "/"))
        })
        .collect()
}
