//! A DOS 2.1-compatible system that lives in an emulated IBM PCjr.
//!
//! ```
//! use pcjr_machine::guest::{Resident, Service};
//! use pcjr_machine::{Config, Machine, SECOND};
//!
//! let mut machine = Machine::new(&Config::new(pcjr_firmware::BIOS, pcjr_firmware::FONT));
//! let mut resident = Resident::new(|mut guest| {
//!     guest.run(); // until the bootstrap
//!     pcjr_dos::run(guest, &pcjr_dos::Options::default());
//! });
//! resident.run_until(&mut machine, 3 * SECOND);
//! assert!(machine.screen_text().contains("A>"));
//! ```

mod basic;
mod calls;
mod clock;
mod console;
mod critical;
mod drive;
mod error;
mod exec;
mod files;
mod gates;
mod image;
mod kernel;
mod memory;
mod mouse;
mod ports;
mod process;
mod ram;
mod registers;
mod shell;
mod stack;
mod system_call;
mod tables;

use std::cell::RefCell;
use std::io::{Read, Write};
use std::rc::Rc;

use pcjr_disk::fat::Stamp;
use pcjr_machine::guest::{Guest, Stop};

pub use drive::{Change, Folder, FolderError, Item};

/// What the system starts with.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Drive C:, which is then the current drive.
    pub folder: Option<Rc<RefCell<Folder>>>,
    /// A directory of the current drive, in code page 437, that is made current first.
    pub directory: Option<Vec<u8>>,
    /// A command line, in code page 437, to run in place of AUTOEXEC.BAT.
    pub command: Option<Vec<u8>>,
    /// A `.COM`, `.EXE` or `.BAT` file to run, whatever the shell or a cartridge would make of
    /// its name. `command` then has only its arguments.
    pub program: Option<Vec<u8>>,
    /// Starts BASIC with these at once. `command` then has only its switches, and the diskette,
    /// if there is one, is the current drive.
    pub basic: Option<pcjr_basic_runtime::Options>,
    /// Whether the system ROM may hold the BASIC that IBM's BASIC.COM and BASICA.COM need.
    pub has_rom_basic: bool,
    /// Whether the machine exits with that command's return code, where it would show the prompt.
    pub exits: bool,
    /// Takes the keyboard's place for the console, as UTF-8. `WouldBlock` means that no key is ready.
    pub input: Option<Rc<RefCell<dyn Read>>>,
    /// Gets what is written to the console, as UTF-8.
    pub output: Option<Rc<RefCell<dyn Write>>>,
    /// Told once of each call, and each line of CONFIG.SYS, that is not supported.
    pub warn: Option<Warn>,
    /// The date and time at the start.
    pub start: Stamp,
}

/// Takes a warning.
pub type Warn = Rc<dyn Fn(&str)>;

/// Takes over a machine that has reached its bootstrap, until it boots again.
pub fn run(guest: &mut dyn Guest, options: &Options) -> Stop {
    let mut dos = kernel::Dos::new(guest, options);
    match dos
        .start()
        .and_then(|()| shell::Shell::new(&mut dos).boot())
    {
        Ok(status) => dos.guest.exit(status),
        Err(stop) => {
            // What boots next will not keep clear of the display.
            dos.sizes_at_boot.store(dos.guest);
            dos.remove_mouse();
            stop
        }
    }
}
