//! The IBM PCjr: its system board and chips, with no files, threads or host clock.
//!
//! The same inputs give the same run, bit for bit, however it is sliced and whether or not
//! anyone watches or listens.
//!
//! ```
//! use pcjr_machine::{Config, Machine, SECOND};
//!
//! // A system ROM that writes 2Ah to the debug port and halts.
//! let mut bios = [0xF4; 0x10000];
//! bios[0xFFF0..0xFFF4].copy_from_slice(&[0xB0, 0x2A, 0xE6, 0xE9]);
//! let mut config = Config::new(&bios, &[0; 2048]);
//! config.debug_port = true;
//! let mut machine = Machine::new(&config);
//! machine.run_until(SECOND / 100);
//! assert_eq!(machine.take_debug_output(), b"*");
//! ```

// Several chips have a method that only a resident calls.
#![cfg_attr(not(feature = "resident"), expect(dead_code))]

mod activity;
mod address;
mod board;
mod cassette;
mod config;
mod debug_port;
mod describe;
mod diskette;
mod display;
pub mod guest;
mod idle;
pub mod inspect;
mod joystick;
mod keyboard;
mod machine;
mod memory;
mod modem;
mod parallel;
mod peripherals;
mod pic;
mod pit;
mod ports;
mod ppi;
mod sound;
mod time;
mod uart;
mod video;
mod vitals;

pub use activity::Activity;
pub use address::Address;
pub use config::{Config, RamSize, RamSizeError, SerialDevice};
pub use joystick::Stick;
pub use machine::Machine;
pub use modem::Party;
pub use peripherals::Jack;
pub use sound::SAMPLE_RATE;
pub use time::{FRAME, SECOND, TIMING_REVISION, Ticks, ticks_in};
pub use uart::MouseAction;
pub use video::{Pen, TextNews, TextRow};
pub use vitals::{Jump, Vitals};
