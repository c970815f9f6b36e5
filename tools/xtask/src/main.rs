//! Rebuilds the assembled files that the repository keeps, and runs benchmarks.

mod assemble;
mod basic;
mod bench;
mod compare;
mod font;
mod product;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

/// Maintenance tasks for this repository.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Rebuild the font, the BIOS, the samples and the test guests (needs NASM)
    Assemble {
        /// Change nothing; fail if a built file differs from what its source gives
        #[arg(long)]
        check: bool,
        /// Sources, built files or directories to limit the work to [default: everything]
        paths: Vec<PathBuf>,
    },
    /// Compare the built-in BASIC with IBM's ROM and PC-BASIC, on generated cases
    Basic(basic::Arguments),
    /// Time the emulator beside MAME, or batches, or tapes (needs bash and GNU time)
    Bench(bench::Arguments),
    /// Run software on the built-in BIOS and DOS and on IBM's, and compare the screens
    Compare(compare::Arguments),
    /// Another name for `bench tape`
    #[command(hide = true)]
    BenchTape,
}

fn main() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .context("xtask is not inside the repository")?;
    match Task::parse() {
        Task::Assemble { check, paths } => assemble::run(root, &paths, check),
        Task::Basic(arguments) => basic::run(arguments),
        Task::Bench(arguments) => bench::run(root, arguments),
        Task::Compare(arguments) => compare::run(root, &arguments),
        Task::BenchTape => bench::run_tape(root),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_documented_tasks_parse() {
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
        let pages = fs::read_dir(docs).unwrap();
        let text: String = pages
            .filter_map(|page| fs::read_to_string(page.unwrap().path()).ok())
            .collect();
        let uses: Vec<_> = text.split("cargo xtask ").skip(1).collect();
        assert!(!uses.is_empty());
        for rest in uses {
            let line = rest.split(['`', '#', '\n']).next().unwrap();
            let words = shlex::split(&format!("xtask {line}")).unwrap();
            assert!(Task::try_parse_from(words).is_ok(), "cargo xtask {line}");
        }
    }
}
