//! `pcjr debug`.

mod debugger;
mod line_editor;
mod lines;

use std::rc::Rc;

use anyhow::{Result, ensure};
use clap::Args;

use crate::run::{self, Session};
use crate::{Verdict, play};
pub use debugger::Debugger;

/// Run under a monitor in the style of DEBUG, stopped at reset; ? lists its commands
#[derive(Args)]
#[group(skip)]
#[command(
    mut_arg("terminal", |flag| flag.hide(true)),
    mut_arg("watch", |flag| flag.hide(true)),
    mut_arg("classify", |flag| flag.hide(true)),
    after_help = "Examples:
  pcjr debug game.asm --entry
  pcjr debug game.jrc --symbols game.elf
  pcjr debug game.jrc --headless < commands.txt"
)]
pub struct Arguments {
    /// Go at once to where the cartridge or the DOS program gets control
    #[arg(long)]
    entry: bool,
    #[command(flatten)]
    run: run::Arguments,
}

pub fn run(Arguments { entry, mut run }: Arguments) -> Result<Verdict> {
    ensure!(
        !run.play.terminal,
        "the monitor needs the terminal, so leave out --terminal; its SCREEN command shows the screen's text"
    );
    ensure!(
        !run.play.watch && !run.classify,
        "--watch and --classify are only for pcjr run"
    );
    run.is_debugged = true;
    let arguments = Rc::new(run);
    run::conclude(
        &arguments,
        Session::start(arguments.clone()),
        |mut session| match Debugger::new(&mut session, entry) {
            Ok(debugger) => play::debug(session, &arguments.play, debugger),
            Err(error) => (session, Err(error)),
        },
    )
}
