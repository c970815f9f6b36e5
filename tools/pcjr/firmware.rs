//! `pcjr firmware`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Subcommand;

use crate::files::{self, InFile};
use crate::{Verdict, console};

/// Export the built-in BIOS and font
#[derive(Subcommand)]
#[command(after_help = "Example:\n  pcjr firmware export roms")]
pub enum Command {
    /// Write bios.rom (64K) and font.rom (2K), for an EPROM or another emulator
    #[command(after_help = "Example:\n  pcjr firmware export roms")]
    Export {
        /// The folder to write to; it is made if need be
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}

pub fn run(command: &Command) -> Result<Verdict> {
    let Command::Export { folder } = command;
    std::fs::create_dir_all(folder)
        .context("cannot make the folder")
        .in_file(folder)?;
    for (name, rom) in [
        ("bios.rom", &pcjr_firmware::BIOS[..]),
        ("font.rom", pcjr_firmware::FONT),
    ] {
        let path = folder.join(name);
        files::write(&path, rom)?;
        console::print(path.display())?;
    }
    Ok(Verdict::Good)
}
