//! An emulated IBM PCjr with its media: everything that `pcjr run` does, with no host attached.
//!
//! A [`Config`], [`Media`] and a [`Script`] go in. The session decides what boots: a cartridge, a
//! diskette, or the built-in DOS or BASIC. Every later key, movement and change of media is an
//! [`Input`], which can be recorded. Each slice of time gives [`News`], and the end a [`RunReport`].
//!
//! ```
//! use pcjr_session::{Config, Media, MemoryFiles, Script, Session};
//!
//! let mut media = Media::default();
//! media.add("hello.bas", b"10 PRINT 6*7")?;
//! let mut session = Session::new(Config::default(), media, Script::default());
//! let news = session.run_to_end(&mut MemoryFiles::new());
//! assert_eq!(news.output.trim_ascii(), b"42");
//! assert!(session.conclude().has_passed());
//! # Ok::<(), pcjr_session::MediumError>(())
//! ```

mod archive;
mod boot;
mod config;
mod diskette_program;
mod diskettes;
mod files;
mod input;
mod media;
mod recording;
mod report;
pub mod script;
mod session;
mod vgm;

pub use config::{ArgumentError, Config, HostClock};
pub use diskette_program::ProgramError;
pub use diskettes::{Diskettes, HeldDiskette};
pub use files::{Capture, CaptureKind, Files, HostError, MemoryFiles, Symbol};
pub use input::Input;
pub use media::{Cartridges, DisketteFile, Media, MediumError, Program, Start, Tape};
pub use report::{RunReport, StepReport};
pub use script::Script;
pub use session::{News, Session};
pub use vgm::Vgm;
