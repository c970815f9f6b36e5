//! A monitor, a tracer, a profiler and a linter for an emulated IBM PCjr. None changes the run.
//!
//! ```
//! use pcjr_debug::{Inspector, Monitor, Symbols};
//! use pcjr_machine::{Config, Machine};
//!
//! let mut machine = Machine::new(&Config::new(pcjr_firmware::BIOS, pcjr_firmware::FONT));
//! let inspector = Inspector::attach(&mut machine, &[], Symbols::default());
//! let mut monitor = Monitor::new(inspector);
//! monitor.obey("E 0:600 B8 34 12", &mut machine)?;
//! monitor.obey("U 0:600 L 1", &mut machine)?;
//! assert_eq!(monitor.take_output(), "0000:0600 B83412        MOV     AX,1234\n");
//! # Ok::<(), pcjr_debug::Error>(())
//! ```

mod data_segments;
mod disassemble;
mod entries;
mod inspector;
mod lint;
mod listing;
mod monitor;
mod profile;
mod symbols;
mod trace;
mod words;

pub use disassemble::Instruction;
pub use inspector::Inspector;
pub use lint::Finding;
pub use monitor::{Monitor, Request};
pub use profile::{FrameLoad, ProfileStart};
pub use symbols::{NasmMap, NasmSection, Symbols};

/// What is wrong with a command, a range or a file of symbols.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The cause, in words.
    #[error("{0}")]
    Invalid(String),
    /// This symbol is in a program that has yet to be given its place in RAM.
    #[error("{0} is in a program that has not been loaded yet; ENTRY runs to its start")]
    NotLoaded(String),
}

/// The board ignores the other bits of a port.
const DECODED_PORT_BITS: u32 = 0x3FF;

type Result<T> = std::result::Result<T, Error>;

fn invalid<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(cause.into()))
}
