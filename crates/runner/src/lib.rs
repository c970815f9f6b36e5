//! Runs an emulated IBM PCjr: media and steps go in, an ending comes out.
//!
//! ```
//! use pcjr_machine::SECOND;
//! use pcjr_runner::{Ending, Run, Setup, Step};
//!
//! let steps = vec![Step::Wait("No cartridge".into())];
//! let mut run = Run::new(Setup::default().build(), steps, 5 * SECOND);
//! let ending = loop {
//!     if let Some(ending) = run.advance() {
//!         break ending;
//!     }
//! };
//! assert_eq!(ending, Ending::StepsDone);
//! ```

mod bios_keyboard;
mod chord;
mod classify;
mod held;
mod keys;
mod live;
mod memory_check;
mod run;
mod scan_code;
mod setup;
mod step;
mod stillness;
mod text_watcher;
mod transcript;
mod typist;

pub use chord::{Chord, UnknownKey};
pub use classify::{Class, Classifier, DosMedium, Fault, Finding, Roms};
pub use keys::{Keystrokes, UntypableError};
pub use live::LiveKeys;
pub use memory_check::{Location, MemoryCheck};
pub use run::{Due, Ending, Input, Run, Task};
pub use setup::{Setup, SetupError};
pub use step::{Condition, Pattern, PatternError, Step};
