//! The `pcjr` command: arguments and printing, with the work left to the libraries.
//!
//! It is a library only so that tests can read the definition of its arguments.

mod archives;
mod asset;
mod basic;
mod batch;
mod cart;
mod completions;
mod console;
mod dates;
mod debug;
mod disk;
mod emulator;
mod files;
mod firmware;
mod info;
mod kinds;
mod man;
mod nasm;
mod picture;
mod report;
mod run;
mod screen;
mod signals;
mod stdin;
mod tape;
mod values;
mod wav;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// An IBM PCjr emulator and toolkit that needs no ROMs.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  pcjr run                          # a PCjr at BASIC's Ok prompt; F12 then Q quits
  pcjr run game.jrc                 # play a cartridge, diskette, tape or program
  pcjr info mystery.bin             # what is this file?
  pcjr cart new mygame              # start writing a cartridge
  pcjr help tape decode             # every command has its own help and examples

Exit status:
  0  all good
  1  it ran and found a fault, such as a bad CRC or an unmet expectation
  2  wrong usage, or input that cannot be read"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(Box<emulator::Arguments>),
    Debug(Box<debug::Arguments>),
    Batch(Box<batch::Arguments>),
    Info(info::Arguments),
    #[command(subcommand)]
    Cart(cart::Command),
    #[command(subcommand)]
    Disk(disk::Command),
    #[command(subcommand)]
    Tape(tape::Command),
    #[command(subcommand)]
    Basic(basic::Command),
    #[command(subcommand)]
    Screen(screen::Command),
    #[command(subcommand)]
    Asset(asset::Command),
    #[command(subcommand)]
    Firmware(firmware::Command),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

/// How a command that could do its work came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Good = 0,
    Fault = 1,
}

impl Verdict {
    fn of(is_good: bool) -> Verdict {
        if is_good {
            Verdict::Good
        } else {
            Verdict::Fault
        }
    }
}

const CANNOT_RUN: u8 = 2;

/// The command line's definition: every subcommand, with its options and help.
pub fn command() -> clap::Command {
    Arguments::command()
}

/// Does what the process's arguments ask.
pub fn main() -> ExitCode {
    // Without the handlers everything still works, if less tidily.
    let _ = signals::handle();
    let command = Arguments::parse().command;
    let reads_vgm = matches!(command, Command::Asset(asset::Command::Music(_)));
    let outcome = match command {
        Command::Run(arguments) => run::run(arguments.into()),
        Command::Debug(arguments) => debug::run(*arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Cart(command) => cart::run(&command),
        Command::Disk(command) => disk::run(&command),
        Command::Tape(command) => tape::run(&command),
        Command::Basic(command) => basic::run(&command),
        Command::Screen(command) => screen::run(&command),
        Command::Asset(command) => asset::run(&command),
        Command::Firmware(command) => firmware::run(&command),
        Command::Completions(arguments) => completions::run(&arguments),
        Command::Man(arguments) => man::run(&arguments),
    };
    match outcome {
        Ok(verdict) => ExitCode::from(verdict as u8),
        Err(error) => {
            let error = format!("{error:#}");
            console::error(&error);
            if !reads_vgm {
                asset::vgm::mention_subject(&error, std::env::args_os());
            }
            ExitCode::from(CANNOT_RUN)
        }
    }
}
