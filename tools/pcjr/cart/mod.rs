//! `pcjr cart`: making, checking and converting cartridges.

mod convert;
mod output;

use anyhow::Result;
use clap::Subcommand;

use crate::Verdict;

/// Build, check and convert cartridge ROMs
#[derive(Subcommand)]
pub enum Command {
    Convert(convert::Arguments),
}

pub fn run(command: &Command) -> Result<Verdict> {
    match command {
        Command::Convert(arguments) => convert::run(arguments),
    }
}
