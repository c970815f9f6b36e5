//! The flags that fit devices, and say where they lead.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use pcjr_machine::SerialDevice;
use pcjr_runner::Setup;

use super::endpoint::{Endpoint, Listing};
use crate::emulator::Arguments;
use crate::files::quoted;

#[derive(Args)]
#[command(next_help_heading = "Ports")]
pub struct PortOptions {
    /// Connect the serial port to file:PATH, stdio, pty, listen:[HOST:]PORT or connect:HOST:PORT, or to a Compact Printer with printer:F
    #[arg(long, value_name = "ENDPOINT", value_parser = Endpoint::parse)]
    pub(super) serial: Option<Endpoint>,
    /// Plug a Microsoft mouse into the serial port
    #[arg(long)]
    pub mouse: bool,
    /// Fit the Internal Modem, which becomes COM1
    #[arg(long)]
    modem: bool,
    /// Fit the modem, and let it reach an endpoint by this number, as in 555-1234=connect:HOST:PORT; may be repeated
    #[arg(long, value_name = "NUMBER=ENDPOINT", value_parser = Listing::parse)]
    pub(super) dial: Vec<Listing>,
    /// Fit the modem, and make it ring for each connection to this port
    #[arg(long, value_name = "listen:[HOST:]PORT", value_parser = Endpoint::parse_listener)]
    pub(super) answer: Option<Endpoint>,
    /// Fit a parallel printer, and keep its pages as .png or .pdf, or else its raw bytes
    #[arg(long, value_name = "F", help_heading = "What to keep")]
    pub(super) printer: Option<PathBuf>,
}

impl PortOptions {
    pub fn fit(&self, setup: &mut Setup) {
        setup.serial = self.serial.as_ref().map(|endpoint| match endpoint {
            Endpoint::Printer(_) => SerialDevice::CompactPrinter,
            _ => SerialDevice::Computer,
        });
        if self.mouse {
            setup.serial = Some(SerialDevice::Mouse);
        }
        let numbers = self.dial.iter().map(|listing| listing.number.clone());
        let has_modem = self.modem || !self.dial.is_empty() || self.answer.is_some();
        setup.modem = has_modem.then(|| numbers.collect());
        setup.parallel_printer = self.printer.is_some();
    }

    /// The flags again, each after a space. `word` spells a path.
    pub fn flags(&self, word: impl Fn(&Path) -> String) -> String {
        let plain = |text: &str| quoted(Path::new(text));
        let spelt = |endpoint: &Endpoint| endpoint.spelt(&word, plain);
        let dial = |it: &Listing| format!(" --dial {}={}", plain(&it.number), spelt(&it.endpoint));
        let flags = [
            (self.serial.as_ref()).map(|it| format!(" --serial {}", spelt(it))),
            self.mouse.then(|| " --mouse".into()),
            self.modem.then(|| " --modem".into()),
            Some(self.dial.iter().map(dial).collect()),
            (self.answer.as_ref()).map(|it| format!(" --answer {}", spelt(it))),
            (self.printer.as_deref()).map(|path| format!(" --printer {}", word(path))),
        ];
        flags.into_iter().flatten().collect()
    }

    fn endpoints(&self) -> impl Iterator<Item = &Endpoint> {
        (self.serial.iter()).chain(self.dial.iter().map(|listing| &listing.endpoint))
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        (self.endpoints().filter_map(Endpoint::file)).chain(self.printer.as_deref())
    }

    pub fn leads_anywhere(&self) -> bool {
        self.endpoints().next().is_some() || self.answer.is_some() || self.printer.is_some()
    }

    pub fn uses_stdio(&self) -> bool {
        self.endpoints().any(|it| *it == Endpoint::Stdio)
    }

    pub(super) fn check(&self, arguments: &Arguments) -> Result<()> {
        if self.mouse && self.serial.is_some() {
            bail!(
                "--mouse and --serial both need the PCjr's one serial port; leave one out, or \
                 reach the other end through the modem with --dial"
            );
        }
        let mut numbers = HashSet::new();
        if let Some(twice) = self.dial.iter().find(|it| !numbers.insert(&it.number)) {
            bail!("--dial gives the number {} twice", twice.number);
        }
        if let Some(path) = self.files().find(|path| *path == Path::new("-")) {
            bail!(
                "{}: a port's file cannot be standard output by that name; use stdio or /dev/stdout",
                path.display()
            );
        }
        let users = self
            .endpoints()
            .filter(|it| **it == Endpoint::Stdio)
            .count();
        let captures = &arguments.captures;
        let rival = match users {
            0 => return Ok(()),
            2.. => "a second stdio",
            _ if arguments.is_debugged => "the monitor",
            _ if arguments.inspect.uses_stdout() => "--trace - or --profile -",
            _ if arguments.json => "--json",
            _ if arguments.classify => "--classify",
            _ if captures.print_screen => "--print-screen",
            _ if captures.recordings.uses_stdout() => "--transcript -",
            _ if arguments.takes_terminal() => "playing in the terminal (without --headless)",
            _ => return Ok(()),
        };
        bail!(
            "stdio and {rival} both need standard output; leave one out, or use file:PATH, pty or \
             listen:PORT"
        )
    }
}
