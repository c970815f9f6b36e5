//! Rebuilds the assembled files that the repository keeps.

mod assemble;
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
}

fn main() -> Result<()> {
    let Task::Assemble { check, paths } = Task::parse();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .context("xtask is not inside the repository")?;
    assemble::run(root, &paths, check)
}
