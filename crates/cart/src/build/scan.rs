//! Making a ROM acceptable to the scans of the BIOS and of DOS.

use super::Error;
use super::canvas::Canvas;
use crate::Checksum;
use crate::module::{
    ADAPTER_SPACE, CARTRIDGE_SPACE, CRC, CRC_BYTES, LENGTH, LENGTH_UNIT, LONGEST_MODULE, SCAN_STEP,
    SIGNATURE,
};

pub(super) fn check_address(segment: u16, size: usize) -> Result<(), Error> {
    let start = usize::from(segment) * 16;
    let mut spaces = [ADAPTER_SPACE, CARTRIDGE_SPACE].into_iter();
    let rule = match spaces.find(|space| space.contains(&start)) {
        None => "the BIOS looks for ROMs from C000 to EF80",
        Some(_) if !start.is_multiple_of(SCAN_STEP) => "the BIOS looks only at multiples of 80h",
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
    let length = choose_length(canvas);
    canvas.rom[LENGTH] = (length / LENGTH_UNIT) as u8;
    let last = length - canvas.checksum().size();
    let offset = if canvas.is_free(last..length) {
        last
    } else {
        spare
    };
    if canvas.checksum() == Checksum::Sum {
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
    let skipped = (usize::from(rom[LENGTH]) * LENGTH_UNIT / 8).next_multiple_of(SCAN_STEP);
    (skipped..rom.len())
        .step_by(SCAN_STEP)
        .find(|&offset| is_header(rom, offset))
}

fn is_header(rom: &[u8], offset: usize) -> bool {
    rom[offset..].starts_with(&SIGNATURE)
}

/// The scan resumes at the stated length, so that must not be where the program has 55 AA.
fn choose_length(canvas: &mut Canvas) -> usize {
    let rom = &canvas.rom;
    if rom.len() <= LONGEST_MODULE {
        return rom.len();
    }
    let length = (LONGEST_MODULE..rom.len())
        .step_by(LENGTH_UNIT)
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
    let given = CRC.checksum(&module[..offset]);
    let later = module[offset + CRC_BYTES..]
        .iter()
        .rev()
        .chain(&[0; CRC_BYTES]);
    let needed = later.fold(0, |register: u16, &byte| {
        let unshifted = (0..8).fold(register, |register, _| match register & 1 {
            0 => register >> 1,
            _ => (register ^ CRC.algorithm.poly) >> 1 | 0x8000,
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
            assert_eq!(CRC.checksum(&module), 0);
        }
    }
}
