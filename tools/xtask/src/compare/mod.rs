//! `cargo xtask compare`: runs software on the built-in BIOS and DOS and on IBM's, and compares the
//! final screens.

mod command;
mod machines;
mod report;
mod screen;
mod titles;
mod verdict;

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;

use anyhow::{Context, Result, ensure};

use command::Pcjr;
use machines::{Machines, Pace};
use report::Comparison;
use titles::Title;
use verdict::Verdict;

#[derive(clap::Args)]
pub struct Arguments {
    /// Diskette images, archives and DOS programs, or folders of them
    #[arg(required = true, value_name = "FOLDER")]
    paths: Vec<PathBuf>,
    /// IBM's system ROM
    #[arg(long, value_name = "ROM")]
    bios: PathBuf,
    /// The first diskette of PC DOS 2.10, with MODE.COM and ANSI.SYS
    #[arg(long, value_name = "IMAGE")]
    dos: PathBuf,
    /// The memory of both machines, in kilobytes
    #[arg(long, value_name = "SIZE", default_value = "128K", value_parser = kilobytes)]
    ram: u16,
    /// JRCONFIG.SYS, without which PC DOS uses only 128K
    #[arg(long, value_name = "FILE")]
    jrconfig: Option<PathBuf>,
    /// How long each title is left alone, in emulated seconds
    #[arg(long, value_name = "N", default_value_t = 30)]
    seconds: u16,
    /// How often Enter is then pressed
    #[arg(long, value_name = "N", default_value_t = 0)]
    enters: u8,
    /// Take at most this many programs from each diskette or folder
    #[arg(long, value_name = "N")]
    most: Option<NonZero<usize>>,
    /// Where the report, the screenshots and the kept runs of IBM's software go [default: target/compare]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many titles run at once [default: one per core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// The command to judge, in place of a new release build
    #[arg(long, value_name = "PATH")]
    pcjr: Option<PathBuf>,
    /// The command that runs IBM's software [default: the same]
    #[arg(long, value_name = "PATH")]
    reference_pcjr: Option<PathBuf>,
}

fn kilobytes(text: &str) -> Result<u16> {
    Ok(text.trim_end_matches(['K', 'k']).parse()?)
}

pub fn run(root: &Path, arguments: &Arguments) -> Result<()> {
    ensure!(
        arguments.ram <= 128 || arguments.jrconfig.is_some(),
        "PC DOS needs --jrconfig to use more than 128K"
    );
    let out = (arguments.out.clone()).unwrap_or_else(|| root.join("target/compare"));
    fs::create_dir_all(&out).with_context(|| format!("cannot make {}", out.display()))?;
    let ours = Pcjr((arguments.pcjr.clone()).map_or_else(|| crate::bench::build(root), Ok)?);
    let reference = (arguments.reference_pcjr.clone()).map_or_else(|| ours.clone(), Pcjr);
    let scratch = tempfile::tempdir()?;
    let found = titles::find(&reference, &arguments.paths, arguments.most, scratch.path())?;
    ensure!(!found.titles.is_empty(), "there is nothing there to run");
    let machines = Machines::new(arguments, [ours, reference], &out, scratch.path())?;
    let jobs = arguments
        .jobs
        .map_or_else(thread::available_parallelism, Ok)?;
    let comparisons = compare_all(&machines, &found.titles, jobs)?;
    report::write(&out, &comparisons, &found.left_out)
}

fn compare_all<'a>(
    machines: &Machines,
    titles: &'a [Title],
    jobs: NonZero<usize>,
) -> Result<Vec<Comparison<'a>>> {
    let waiting = Mutex::new(titles.iter());
    let next = || waiting.lock().ok()?.next();
    let work = || -> Result<Vec<_>> {
        let each = |title: &'a Title| compare(machines, title).context(title.name.clone());
        std::iter::from_fn(next).map(each).collect()
    };
    let mut all = Vec::new();
    thread::scope(|scope| {
        for worker in Vec::from_iter((0..jobs.get()).map(|_| scope.spawn(work))) {
            all.extend(worker.join().expect("a worker does not panic")?);
        }
        anyhow::Ok(())
    })?;
    all.sort_by_key(|comparison| &comparison.title.name);
    Ok(all)
}

fn compare<'a>(machines: &Machines, title: &'a Title) -> Result<Comparison<'a>> {
    let mut comparison = compare_at(machines, title, Pace::Quick)?;
    if comparison.verdict == Verdict::Different {
        comparison = compare_at(machines, title, Pace::Patient)?;
    }
    if let (Verdict::Different, Some(ours)) = (comparison.verdict, &comparison.ours) {
        let later = machines.run_reference(title, Pace::Later)?;
        comparison.verdict = verdict::judge_again(ours, [&comparison.reference, &later]);
    }
    eprintln!("{}: {}", title.name, comparison.verdict);
    Ok(comparison)
}

fn compare_at<'a>(machines: &Machines, title: &'a Title, pace: Pace) -> Result<Comparison<'a>> {
    let reference = machines.run_reference(title, pace)?;
    let (verdict, ours) = match verdict::reason_to_skip(&reference) {
        Some(reason) => (Verdict::Skipped(reason), None),
        None => {
            let ours = machines.run_ours(title, pace)?;
            let is_batch = title.name.to_uppercase().ends_with(".BAT");
            (verdict::judge(&ours, &reference, is_batch), Some(ours))
        }
    };
    Ok(Comparison {
        title,
        verdict,
        ours,
        reference,
    })
}
