//! What a machine is built with.

use pcjr_cart::Cartridge;
use pcjr_screen::Font;

/// The amount of RAM: 64K on the board, 128K with the display expansion, and sidecars beyond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RamSize(usize);

/// No PCjr has this much RAM.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("a PCjr has 64K of RAM, or 128K to 736K in steps of 16K")]
pub struct RamSizeError;

impl RamSize {
    /// Checks a size in bytes.
    pub fn new(bytes: usize) -> Result<RamSize, RamSizeError> {
        let is_expanded =
            (128 << 10..=736 << 10).contains(&bytes) && bytes.is_multiple_of(16 << 10);
        if bytes == 64 << 10 || is_expanded {
            Ok(RamSize(bytes))
        } else {
            Err(RamSizeError)
        }
    }

    /// The size in bytes.
    pub fn bytes(self) -> usize {
        self.0
    }
}

impl Default for RamSize {
    fn default() -> RamSize {
        RamSize(128 << 10)
    }
}

/// What is plugged into the serial port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SerialDevice {
    /// Another computer, which keeps DSR and CTS on.
    Computer,
    /// The IBM PC Compact Printer, which a BIOS knows by its plug.
    CompactPrinter,
    /// Microsoft's serial mouse.
    Mouse,
}

/// The parts of a machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config<'a> {
    /// The system ROM, at F0000.
    pub bios: &'a [u8; 0x10000],
    /// The character generator of the text modes.
    pub font: &'a Font,
    /// The amount of RAM.
    pub ram: RamSize,
    /// What is in the cartridge slots.
    pub cartridges: &'a [Cartridge],
    /// What is on the serial port.
    pub serial: Option<SerialDevice>,
    /// Fits the Internal Modem, on a line from which only these numbers can be reached.
    /// Each is made of digits, `*` and `#`.
    pub modem: Option<&'a [String]>,
    /// Whether the Parallel Printer Attachment is fitted, with a printer on it.
    pub parallel_printer: bool,
    /// Whether port E9h collects output and port E8h ends the run.
    pub debug_port: bool,
    /// Whether waiting may be skipped over. The run is the same without, only slower.
    pub shortcuts: bool,
}

impl<'a> Config<'a> {
    /// A 128K machine with empty slots.
    pub fn new(bios: &'a [u8; 0x10000], font: &'a Font) -> Config<'a> {
        Config {
            bios,
            font,
            ram: RamSize::default(),
            cartridges: &[],
            serial: None,
            modem: None,
            parallel_printer: false,
            debug_port: false,
            shortcuts: true,
        }
    }
}
