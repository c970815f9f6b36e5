//! `pcjr cart`: making, checking and converting cartridges.

mod banks;
pub mod build;
mod check;
mod convert;
mod fix;
pub mod info;
pub mod input;
mod new;
mod output;
mod summary;

use anyhow::Result;
use clap::Subcommand;

use crate::Verdict;

/// Build, check and convert cartridge ROMs
#[derive(Subcommand)]
#[command(after_help = "Examples:
  pcjr cart new mygame
  pcjr cart build mygame/hello.asm -o hello.jrc
  pcjr cart check hello.jrc")]
pub enum Command {
    Build(Box<build::Arguments>),
    Fix(fix::Arguments),
    Check(check::Arguments),
    Info(info::Arguments),
    Convert(convert::Arguments),
    New(new::Arguments),
}

pub fn run(command: &Command) -> Result<Verdict> {
    match command {
        Command::Build(arguments) => build::run(arguments),
        Command::Fix(arguments) => fix::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Info(arguments) => info::run(arguments),
        Command::Convert(arguments) => convert::run(arguments),
        Command::New(arguments) => new::run(arguments),
    }
}
