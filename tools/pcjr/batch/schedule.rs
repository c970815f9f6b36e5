//! Works through a shard's jobs on several threads, recording each as it finishes.

use std::collections::HashMap;
use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::child::Launcher;
use super::job::Job;
use super::journal::{self, Journal};
use super::result::{JobResult, PANICKED, TIMEOUT};
use super::store::{self, Part};
use crate::console;
use crate::files::InFile;

const MOST_AT_ONCE: usize = 1024;
/// The usual stack, a thousand times over, is more than a small address space has.
pub const STACK: usize = 256 << 10;

static STOP: AtomicBool = AtomicBool::new(false);

/// The value of `--jobs`.
pub fn width(text: &str) -> Result<NonZeroUsize> {
    let width = text.parse().ok();
    (width.filter(|width: &NonZeroUsize| width.get() <= MOST_AT_ONCE))
        .with_context(|| format!("the jobs at once are from 1 to the limit of {MOST_AT_ONCE}"))
}

pub fn progress_bar(length: usize) -> Result<ProgressBar> {
    let template = "{wide_bar} {pos}/{len} {msg} {eta} left";
    Ok(ProgressBar::new(length as u64)
        .with_style(ProgressStyle::with_template(template)?)
        .with_finish(ProgressFinish::AndClear))
}

/// Copies into `journal` the earlier results that still hold, however the work was split then.
pub fn resume(jobs: &[&Job], out: &Path, journal: &mut Journal) -> Result<()> {
    let by_name: HashMap<_, _> = jobs.iter().map(|job| (job.name.as_str(), job)).collect();
    let bar = progress_bar(jobs.len())?.with_message("checked");
    let parts = Part::all_in(out);
    for mut result in parts
        .iter()
        .flat_map(|part| journal::read(&part.results(out)))
    {
        let Some(job) = (by_name.get(result.name.as_str())).filter(|job| !journal.has(job.index))
        else {
            continue;
        };
        let folder = out.join(job.folder());
        if still_holds(&result, job, &folder) {
            if result.index != job.index {
                result.index = job.index;
                store::write_result(&folder, &result)?;
            }
            journal.add(&result)?;
        }
        bar.inc(1);
    }
    Ok(())
}

fn still_holds(result: &JobResult, job: &Job, folder: &Path) -> bool {
    // These two may have been the host's doing.
    (result.passed || ![TIMEOUT, PANICKED].contains(&result.outcome.as_str()))
        && store::read_result(folder).is_some_and(|kept| kept.fingerprint == result.fingerprint)
        && result.files.iter().all(|file| folder.join(file).is_file())
        && result.fingerprint == job.fingerprint()
}

pub struct Schedule<'a> {
    pub jobs: &'a [&'a Job],
    pub threads: usize,
    pub prints_json: bool,
}

impl Schedule<'_> {
    /// Runs the jobs that `journal` lacks, until they are done or the batch is stopped.
    pub fn run(&self, out: &Path, workshop: &Path, journal: &mut Journal) -> Result<()> {
        crate::signals::listen(|_| STOP.store(true, Ordering::Relaxed))?;
        let program = std::env::current_exe().context("cannot find the pcjr command")?;
        let _ = fs::remove_dir_all(workshop);
        fs::create_dir_all(workshop).in_file(workshop)?;
        let launcher = Launcher {
            program: &program,
            out,
            workshop,
            stop: &STOP,
        };
        let left = Vec::from_iter(self.jobs.iter().filter(|job| !journal.has(job.index)));
        let next = AtomicUsize::new(0);
        let (sender, receiver) = mpsc::sync_channel(0);
        let recorded = thread::scope(|scope| {
            for sender in vec![sender; self.threads.min(left.len())] {
                let (left, next, launcher) = (&left, &next, &launcher);
                let work = move || {
                    while !STOP.load(Ordering::Relaxed)
                        && let Some(job) = left.get(next.fetch_add(1, Ordering::Relaxed))
                        && let Some(result) = launcher.run(job).transpose()
                        && sender.send(result).is_ok()
                    {}
                };
                let thread = thread::Builder::new().stack_size(STACK);
                if let Err(error) = thread.spawn_scoped(scope, work) {
                    STOP.store(true, Ordering::Relaxed);
                    drop(receiver);
                    return Err(error).context("cannot run so many jobs at once; lower --jobs");
                }
            }
            let recorded = self.record(receiver.into_iter(), left.len(), journal);
            STOP.store(true, Ordering::Relaxed);
            recorded
        });
        let _ = fs::remove_dir_all(workshop);
        recorded
    }

    fn record(
        &self,
        results: impl Iterator<Item = Result<JobResult>>,
        count: usize,
        journal: &mut Journal,
    ) -> Result<()> {
        let bar = progress_bar(count)?;
        let mut unprinted = if self.prints_json { self.jobs } else { &[] };
        let mut failures = 0;
        for result in results {
            let result = result?;
            journal.add(&result)?;
            if !result.passed {
                failures += 1;
                bar.set_message(format!("({failures} failed)"));
            }
            bar.inc(1);
            // Lines wait their turn, so that the output does not depend on --jobs.
            while let [job, rest @ ..] = unprinted
                && let Some(line) = journal.line(job.index)?
            {
                bar.suspend(|| console::write(line))?;
                unprinted = rest;
            }
            if console::is_closed() {
                STOP.store(true, Ordering::Relaxed);
            }
        }
        (unprinted.iter())
            .try_for_each(|job| console::write(journal.line(job.index)?.unwrap_or_default()))
    }
}
