//! Making a ROM acceptable to the scans of the BIOS and of DOS.

use super::Error;
use super::canvas::Canvas;

pub(super) const STEP: usize = 2048;
pub(super) const CRC_SIZE: usize = 2;
/// Bit 7 of the length is dropped, and the scan keeps step only with multiples of 2K.
pub(super) const LONGEST_MODULE: usize = 0x7C * BLOCK;
pub(super) const BLOCK: usize = 512;
pub(super) const LENGTH_OFFSET: usize = 2;
const POLYNOMIAL: u16 = 0x1021;
const ADAPTER_SPACE: std::ops::Range<usize> = 0xC0000..0xD0000;
const CARTRIDGE_SPACE: std::ops::Range<usize> = 0xD0000..0xF0000;

pub(super) fn is_adapter(segment: u16) -> bool {
    ADAPTER_SPACE.contains(&(usize::from(segment) * 16))
}

pub(super) fn check_address(segment: u16, size: usize) -> Result<(), Error> {
    let start = usize::from(segment) * 16;
    let mut spaces = [ADAPTER_SPACE, CARTRIDGE_SPACE].into_iter();
    let rule = match spaces.find(|space| space.contains(&start)) {
        None => "the BIOS looks for ROMs from C000 to EF80",
        Some(_) if !start.is_multiple_of(STEP) => "the BIOS looks only at multiples of 80h",
        Some(space) if start + size <= space.end => return Ok(()),
        Some(ADAPTER_SPACE) => "an adapter ROM must end by D000",
        Some(_) => "a cartridge must end by F000, where the system ROM starts",
    };
    Err(Error::Address {
        segment,
        size,
        rule,
    })
}

/// States the length and makes the check come to 0: in the last bytes of that length or, if the
/// program is there, in the word at `spare`.
pub(super) fn seal(canvas: &mut Canvas, spare: usize) {
    let length = stated_length(canvas);
    canvas.rom[LENGTH_OFFSET] = (length / BLOCK) as u8;
    let is_adapter = is_adapter(canvas.segment);
    let last = length - if is_adapter { 1 } else { CRC_SIZE };
    let offset = if canvas.is_free(last..length) {
        last
    } else {
        spare
    };
    if is_adapter {
        canvas.balance_sum(0..length, offset);
    } else {
        let word = balancing_word(&canvas.rom[..length], offset);
        canvas.put(offset, &word.to_be_bytes(), "CRC");
    }
    if let Some(offset) = false_header(&canvas.rom) {
        canvas.warnings.push(format!(
            "the bytes 55 AA at offset {offset:04X} look like a header to DOS, which may hang \
             when it searches for a command; move them off the 2K boundary"
        ));
    }
}

/// The first place within the ROM where DOS, which skips only an eighth of it, sees a header.
pub(super) fn false_header(rom: &[u8]) -> Option<usize> {
    let skipped = (usize::from(rom[LENGTH_OFFSET]) * BLOCK / 8).next_multiple_of(STEP);
    (skipped..rom.len())
        .step_by(STEP)
        .find(|&offset| is_header(rom, offset))
}

fn is_header(rom: &[u8], offset: usize) -> bool {
    rom[offset..].starts_with(&[0x55, 0xAA])
}

/// The scan resumes at the stated length, so that must not be where the program has 55 AA.
fn stated_length(canvas: &mut Canvas) -> usize {
    let rom = &canvas.rom;
    if rom.len() <= LONGEST_MODULE {
        return rom.len();
    }
    let length = (LONGEST_MODULE..rom.len())
        .step_by(BLOCK)
        .find(|&length| !is_header(rom, length));
    if length != Some(LONGEST_MODULE) {
        let outcome = match length {
            Some(_) => {
                "so the stated length reaches past them, and the BIOS will miss any later cartridge"
            }
            None => "and the BIOS will report a bad cartridge there",
        };
        canvas.warnings.push(format!(
            "the bytes 55 AA at offset {LONGEST_MODULE:04X} look like a header, {outcome}"
        ));
    }
    length.unwrap_or(LONGEST_MODULE)
}

/// The word to put at `offset` so that the CRC of `module` is 0.
///
/// A word is XORed into the register as it enters. So it is the difference between the register
/// that the earlier bytes give and the one that the later bytes need, found by running backwards.
fn balancing_word(module: &[u8], offset: usize) -> u16 {
    let given = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740).checksum(&module[..offset]);
    let later = module[offset + CRC_SIZE..]
        .iter()
        .rev()
        .chain(&[0; CRC_SIZE]);
    let needed = later.fold(0, |register: u16, &byte| {
        let unshifted = (0..8).fold(register, |register, _| match register & 1 {
            0 => register >> 1,
            _ => (register ^ POLYNOMIAL) >> 1 | 0x8000,
        });
        unshifted ^ u16::from(byte) << 8
    });
    given ^ needed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_anywhere_can_balance_the_crc() {
        assert_eq!(balancing_word(b"123456789??", 9), 0x29B1);
        for offset in 0..8 {
            let mut module = *b"123456789";
            let word = balancing_word(&module, offset);
            module[offset..][..2].copy_from_slice(&word.to_be_bytes());
            let crc = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
            assert_eq!(crc.checksum(&module), 0);
        }
    }
}
