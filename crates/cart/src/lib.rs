//! IBM PCjr cartridge images: their containers, headers and checks.
//!
//! ```
//! let mut rom = vec![0xFF; 8192];
//! rom[..7].copy_from_slice(&[0x55, 0xAA, 16, 0xCB, 0, 0, 0]);
//! pcjr_cart::seal(&mut rom);
//! let file = pcjr_cart::Cartridge { segment: 0xE000, rom }.to_jrc();
//! assert_eq!(pcjr_cart::Image::parse(&file)?.segment(), 0xE000);
//! # Ok::<(), pcjr_cart::Error>(())
//! ```

mod banks;
pub mod build;
mod check;
mod chip;
mod command;
mod container;
mod fix;
mod intel_hex;
mod jrc;
mod module;
mod opcode;
mod slots;

pub use banks::{BankError, Banks};
pub use check::{Finding, Report, Severity, check};
pub use command::Command;
pub use container::{Container, Error, Image};
pub use fix::FixError;
pub use intel_hex::to_intel_hex;
pub use module::{Checksum, Kind, Module, seal};
pub use slots::plug_in;

/// The span of one chip select.
const WINDOW: usize = 0x8000;
const LARGEST_ROM: usize = 2 * WINDOW;
/// The least that a ROM is padded to, unless a size is asked for.
const SMALLEST_DEFAULT: usize = 8 << 10;
/// Where the 8088 starts.
const RESET_ADDRESS: usize = 0xFFFF0;
/// What an erased EPROM reads as, and so does an address that nothing answers.
const ERASED: u8 = 0xFF;

/// ROM as the processor sees it, mirrors included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cartridge {
    /// Where the first byte is.
    pub segment: u16,
    /// The bytes from there up.
    pub rom: Vec<u8>,
}

impl Cartridge {
    /// The addresses that it answers to.
    pub fn addresses(&self) -> std::ops::Range<usize> {
        let start = usize::from(self.segment) * 16;
        start..start + self.rom.len()
    }

    /// The segments of the 32K windows that it takes, each wholly.
    pub fn windows(&self) -> impl Iterator<Item = u16> + use<> {
        let addresses = self.addresses();
        (addresses.start / WINDOW..addresses.end.div_ceil(WINDOW))
            .map(|window| (window * WINDOW / 16) as u16)
    }

    /// Whether the two need the same chip select, so cannot be plugged in together.
    pub fn collides_with(&self, other: &Cartridge) -> bool {
        self.windows()
            .any(|ours| other.windows().any(|theirs| ours == theirs))
    }
}
