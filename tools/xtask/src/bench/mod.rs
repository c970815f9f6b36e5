//! `cargo xtask bench`: the benchmarks, each of which prints Markdown tables.

mod batch;
mod emulator;
mod meter;
mod players;
mod speed;
mod tape;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    other: Option<Other>,
    #[command(flatten)]
    emulator: emulator::Options,
    /// The command to time, in place of a new release build
    #[arg(long, global = true, value_name = "PATH")]
    pcjr: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Other {
    /// Time `pcjr batch` on booting diskette images
    Batch {
        /// The numbers of images
        #[arg(default_values = ["1000", "10000"])]
        sizes: Vec<usize>,
    },
    /// Time `pcjr tape decode` beside PC-BASIC (needs it)
    Tape,
}

pub fn run(root: &Path, arguments: Arguments) -> Result<()> {
    let pcjr = arguments.pcjr.map_or_else(|| build(root), Ok)?;
    let pcjr = (pcjr.canonicalize()).with_context(|| format!("cannot find {}", pcjr.display()))?;
    match arguments.other {
        None => emulator::run(root, &pcjr, &arguments.emulator),
        Some(Other::Batch { sizes }) => batch::run(root, &pcjr, &sizes),
        Some(Other::Tape) => tape::run(&pcjr),
    }
}

pub fn run_tape(root: &Path) -> Result<()> {
    tape::run(&build(root)?)
}

/// Makes release builds of the command and of the example that renders.
pub fn build(root: &Path) -> Result<PathBuf> {
    let target = root.join("target");
    let status = Command::new(env!("CARGO"))
        .args("build --release -p pcjr -p pcjr-runner --bin pcjr --example render".split(' '))
        .arg("--target-dir")
        .arg(&target)
        .current_dir(root)
        .status()?;
    ensure!(status.success(), "the release build failed");
    Ok(target.join("release/pcjr"))
}

fn print_heading(titles: &[&str]) {
    println!(
        "| {} |\n|{}",
        titles.join(" | "),
        " --- |".repeat(titles.len())
    );
}
