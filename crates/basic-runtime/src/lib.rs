//! A BASIC interpreter, compatible with PCjr Cartridge BASIC, that lives in an emulated IBM PCjr.
//!
//! ```
//! use pcjr_machine::guest::{Resident, Service};
//! use pcjr_machine::{Config, Machine, SECOND};
//!
//! let mut machine = Machine::new(&Config::new(pcjr_firmware::BIOS, pcjr_firmware::FONT));
//! let mut resident = Resident::new(|mut guest| {
//!     guest.run(); // until the bootstrap
//!     let mut options = pcjr_basic_runtime::Options::default();
//!     options.command = Some(b"PRINT 6*7".to_vec());
//!     let _ = pcjr_basic_runtime::run(&mut guest, &options);
//! });
//! resident.run_until(&mut machine, 3 * SECOND);
//! assert!(machine.screen_text().contains(" 42"));
//! ```

mod arrays;
mod assignment;
mod basic;
mod bios;
mod console;
mod cost;
mod cursor;
mod data;
mod direct;
mod dispatch;
mod editing;
mod error;
mod events;
mod expression;
mod files;
mod flow;
mod graphics;
mod loops;
mod machine_code;
mod macros;
mod numbers;
mod program;
mod sound;
mod string_space;
mod strings;
mod trapping;
mod user_functions;
mod value;
mod variables;

use std::cell::RefCell;
use std::io::{Read, Write};
use std::rc::Rc;

use pcjr_basic::Program;
use pcjr_machine::guest::{Service, Stop};

/// What the interpreter starts with.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The start of its data segment.
    pub segment: u16,
    /// How much it may use from there, in paragraphs. By default, all up to the display's memory.
    pub paragraphs: Option<u16>,
    /// Whether INT 21h leads to a DOS.
    pub has_dos: bool,
    /// How many files can be open. With no DOS it is at least 4.
    pub files: u8,
    /// The longest record of a random file.
    pub record_size: u16,
    /// Lines to show first.
    pub notices: Vec<String>,
    /// A program to run.
    pub program: Option<Program>,
    /// Or statements, such as `RUN "GAME"`.
    pub command: Option<Vec<u8>>,
    /// Whether it returns once those have ended, where it would say `Ok`.
    pub exits: bool,
    /// Takes the keyboard's place, as UTF-8. `WouldBlock` means that no key is ready.
    pub input: Option<Rc<RefCell<dyn Read>>>,
    /// Gets what is printed on the screen, as UTF-8.
    pub output: Option<Rc<RefCell<dyn Write>>>,
    /// Gets the message of an error that ends the program or command that it starts with.
    pub error: Rc<RefCell<Option<String>>>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            segment: 0x60,
            paragraphs: None,
            has_dos: false,
            files: 3,
            record_size: 128,
            notices: Vec::new(),
            program: None,
            command: None,
            exits: false,
            input: None,
            output: None,
            error: Rc::default(),
        }
    }
}

impl Options {
    fn file_count(&self) -> u8 {
        const WITHOUT_DOS: u8 = 4;
        self.files.max(if self.has_dos { 0 } else { WITHOUT_DOS })
    }
}

/// Runs BASIC until SYSTEM, or until it [exits](Options::exits). Gives 1 after an error, else 0.
pub fn run(host: &mut dyn Service, options: &Options) -> Result<u8, Stop> {
    basic::Basic::new(host, options).converse()
}
