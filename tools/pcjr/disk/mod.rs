//! `pcjr disk`.

mod attributes;
mod check;
mod create;
pub mod description;
mod edit;
pub mod flux;
mod get;
pub mod host_files;
pub mod image;
mod list;
mod map;
mod paths;

use anyhow::Result;
use clap::Subcommand;
use pcjr_disk::fat;

use crate::{Verdict, console};

/// Make, read, edit, check and convert diskette images
#[derive(Subcommand)]
#[command(after_help = "Examples:
  pcjr disk create work.img readme.txt games
  pcjr disk ls work.img
  pcjr disk get work.img -o files")]
pub enum Command {
    Create(create::Arguments),
    Ls(list::Arguments),
    Get(get::Arguments),
    Put(edit::Put),
    Rm(edit::Remove),
    Mkdir(edit::MakeDirectory),
    Check(check::Arguments),
    Convert(image::Convert),
}

pub fn run(command: &Command) -> Result<Verdict> {
    let outcome = match command {
        Command::Create(arguments) => create::run(arguments),
        Command::Ls(arguments) => list::run(arguments),
        Command::Get(arguments) => get::run(arguments),
        Command::Put(arguments) => arguments.run(),
        Command::Rm(arguments) => arguments.run(),
        Command::Mkdir(arguments) => arguments.run(),
        Command::Check(arguments) => check::run(arguments),
        Command::Convert(arguments) => arguments.run(),
    };
    outcome.or_else(report_fault)
}

/// What the disk itself stands in the way of is a fault found, not wrong usage.
fn report_fault(error: anyhow::Error) -> Result<Verdict> {
    use fat::Error::{Damaged, DiskFull, Exists, NotFound, RootFull};
    use pcjr_disk::Error::{Ambiguous, WouldBeAmbiguous};
    let advice = match (error.downcast_ref(), error.downcast_ref()) {
        (Some(Damaged(_) | DiskFull { .. } | RootFull { .. } | Exists(_) | NotFound(_)), _) => "",
        (_, Some(Ambiguous(ambiguity))) if ambiguity.stated.is_some() => {
            ". Nothing was changed; correct the one that is wrong in a copy"
        }
        (_, Some(Ambiguous(_) | WouldBeAmbiguous(_))) => {
            ". Nothing was changed; `pcjr disk convert --geometry` makes an image of the one that you name"
        }
        _ => return Err(error),
    };
    console::error(format_args!("{error:#}{advice}"));
    Ok(Verdict::Fault)
}
