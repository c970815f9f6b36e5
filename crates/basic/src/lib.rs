//! Program files of the PCjr's Cassette and Cartridge BASIC: text, tokenised and protected.
//!
//! ```
//! let program = pcjr_basic::Program::from_file(b"10 ?1\r\n")?;
//! assert_eq!(program.listing(), "10 PRINT 1\n");
//! assert_eq!(program.to_file(false), b"\xFF\x25\x08\x0A\0\x91\x12\0\0\0\x1A");
//! # Ok::<(), pcjr_basic::Error>(())
//! ```

mod float;
mod image;
mod lexeme;
pub mod line;
mod list;
mod literal;
pub mod number_token;
mod problem;
mod program;
mod protection;
mod source;
mod token;
mod tokenize;

pub use problem::{Error, LineError, Warning};
pub use program::Program;
