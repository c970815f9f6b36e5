//! The files that hold a cartridge: JRC, PCJRCART and raw dumps.

use crate::module::SIGNATURE;
use crate::{Cartridge, WINDOW};

const JRC_SIGNATURE: &[u8] = b"PCjr Cartridge image file";
const JRC_HEADER: usize = 512;
const JRC_VERSION: usize = 460;
const JRC_SEGMENT: usize = 462;
const JRC_UNDECODED: usize = 464;

const PCJRCART_SIGNATURE: &[u8] = b"Filename: ";
const PCJRCART_HEADER: usize = 128;
const PCJRCART_SEGMENT: usize = 0x61;

const LARGEST_ROM: usize = 2 * WINDOW;
const ROM_SPACE: std::ops::Range<usize> = 0xC0000..0x100000;

/// Why a file is no cartridge.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file ends before any ROM.
    #[error("the file ends before any ROM data")]
    NoData,
    /// There is more ROM than two chip selects reach.
    #[error("it has {0} bytes of ROM, but a cartridge holds at most 65536")]
    TooLarge(usize),
    /// A PCJRCART header's segment is not a number.
    #[error("the PCJRCART header has no hexadecimal segment at offset 61h")]
    UnreadableSegment,
    /// The header puts the ROM where there is none.
    #[error("its header puts {length} bytes at segment {segment:04X}, outside C000 to FFFF")]
    OutOfRange {
        /// The segment that the header gives.
        segment: u16,
        /// The bytes of ROM.
        length: usize,
    },
    /// A raw file is neither a module nor a system ROM.
    #[error("it neither begins with 55 AA nor is a system ROM, so a PCjr would ignore it")]
    NoHeader,
}

/// The content of a cartridge file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    stated_segment: Option<u16>,
    /// Address bits that the cartridge ignores, so that its ROM repeats.
    undecoded: u16,
    rom: Vec<u8>,
}

impl Image {
    /// Whether the bytes begin as a cartridge file does, or are a raw system ROM.
    pub fn is_plausible(file: &[u8]) -> bool {
        file.starts_with(JRC_SIGNATURE)
            || is_pcjrcart(file)
            || file.len() <= LARGEST_ROM && (file.starts_with(&SIGNATURE) || is_system_rom(file))
    }

    /// Reads any of the three containers.
    pub fn parse(file: &[u8]) -> Result<Image, Error> {
        let image = if file.starts_with(JRC_SIGNATURE) {
            let (header, rom) = file.split_at_checked(JRC_HEADER).ok_or(Error::NoData)?;
            let word = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
            Image::new(Some(word(JRC_SEGMENT)), word(JRC_UNDECODED), rom)
        } else if is_pcjrcart(file) {
            let (header, rom) = file
                .split_at_checked(PCJRCART_HEADER)
                .ok_or(Error::NoData)?;
            let segment = str::from_utf8(&header[PCJRCART_SEGMENT..][..4])
                .ok()
                .and_then(|digits| u16::from_str_radix(digits, 16).ok())
                .ok_or(Error::UnreadableSegment)?;
            Image::new(Some(segment), 0, rom)
        } else {
            Image::new(None, 0, file)
        };
        image.validate()?;
        Ok(image)
    }

    fn new(stated_segment: Option<u16>, undecoded: u16, rom: &[u8]) -> Image {
        Image {
            stated_segment,
            undecoded,
            rom: rom.to_vec(),
        }
    }

    fn validate(&self) -> Result<(), Error> {
        let length = self.rom.len();
        if length == 0 {
            return Err(Error::NoData);
        }
        if length > LARGEST_ROM {
            return Err(Error::TooLarge(length));
        }
        if self.stated_segment.is_none() && !Image::is_plausible(&self.rom) {
            return Err(Error::NoHeader);
        }
        let segment = self.segment();
        let start = usize::from(segment) * 16;
        if start < ROM_SPACE.start || start + length > ROM_SPACE.end {
            return Err(Error::OutOfRange { segment, length });
        }
        Ok(())
    }

    /// Where the ROM belongs: as the container says, or else as its content suggests.
    pub fn segment(&self) -> u16 {
        self.stated_segment.unwrap_or_else(|| {
            if !self.rom.starts_with(&SIGNATURE) {
                ((ROM_SPACE.end - self.rom.len()) / 16) as u16
            } else if self.rom.get(3..6) == Some(&[0xCB, 0xAA, 0x55]) {
                0xD000
            } else {
                0xE000
            }
        })
    }

    /// Whether the container says where the ROM belongs. A raw dump does not.
    pub fn states_segment(&self) -> bool {
        self.stated_segment.is_some()
    }

    /// The cartridge that the file describes.
    pub fn to_cartridge(&self) -> Cartridge {
        let segment = self.segment();
        let chip = self.rom.len().next_power_of_two();
        // Bits within the chip are always decoded, whatever the header says.
        let undecoded = usize::from(self.undecoded) & (WINDOW - 1) & !(chip - 1);
        let room = WINDOW - usize::from(segment) * 16 % WINDOW;
        let length = (undecoded + self.rom.len()).min(room.max(self.rom.len()));
        let rom = (0..length)
            .map(|offset| self.rom.get(offset & !undecoded).copied().unwrap_or(0xFF))
            .collect();
        Cartridge { segment, rom }
    }
}

impl Cartridge {
    /// The cartridge as a JRC file.
    pub fn to_jrc(&self) -> Vec<u8> {
        let mut file = JRC_SIGNATURE.to_vec();
        file.extend(format!("\r\n{:30}\r\n", "pcjr").bytes());
        file.resize(JRC_VERSION, 0x1A);
        file.extend([1, 0]);
        file.extend(self.segment.to_le_bytes());
        file.resize(JRC_HEADER, 0);
        file.extend(&self.rom);
        file
    }
}

fn is_pcjrcart(file: &[u8]) -> bool {
    file.starts_with(PCJRCART_SIGNATURE) && file.get(56..60) == Some(b"PCJR")
}

/// A system ROM has no header, but a far jump into itself where the 8088 starts.
fn is_system_rom(rom: &[u8]) -> bool {
    [WINDOW, LARGEST_ROM].contains(&rom.len())
        && matches!(rom[rom.len() - 16..], [0xEA, _, _, _, 0xF0..=0xFF, ..])
}
