//! Cartridges that take the place of the system ROM.

use super::canvas::Canvas;
use super::{Built, Error, Plan, check_entry};
use crate::module::byte_sum;
use crate::opcode::JMP_FAR;
use crate::{LARGEST_ROM, RESET_ADDRESS, WINDOW};

const LOWER_CHIP: u16 = 0xF000;
const UPPER_CHIP: u16 = 0xF800;
/// Counted from the reset address.
const MODEL_OFFSET: usize = 14;
const PCJR_MODEL: u8 = 0xFD;

impl Plan {
    /// A replacement for one or both system ROM chips, with `bytes` at offset `org`.
    ///
    /// Where the program leaves room, it gets a jump to `entry` at the reset address, the PCjr's
    /// model byte, and a byte that makes each chip sum to 0.
    pub fn system_rom(self, org: u16, bytes: &[u8], entry: u16) -> Result<Built, Error> {
        check_entry(entry, org, bytes)?;
        let segment = self.segment.unwrap_or(LOWER_CHIP);
        let is_one_chip = segment == UPPER_CHIP || org == 0 && bytes.len() == WINDOW;
        let size = self
            .size
            .unwrap_or(if is_one_chip { WINDOW } else { LARGEST_ROM });
        if !matches!(
            (segment, size),
            (LOWER_CHIP, WINDOW | LARGEST_ROM) | (UPPER_CHIP, WINDOW)
        ) {
            let rule = "a system ROM is 32K at F000 or F800, or 64K at F000";
            return Err(Error::Address {
                segment,
                size,
                rule,
            });
        }
        // Code for the upper chip may be assembled for segment F000.
        let (code_segment, offset) = match usize::from(org).checked_sub(WINDOW) {
            Some(offset) if segment == UPPER_CHIP => (LOWER_CHIP, offset),
            _ => (segment, org.into()),
        };
        let needed = offset + bytes.len();
        if needed > size {
            return Err(Error::TooLarge { needed, size });
        }

        let mut canvas = Canvas::new(segment, size);
        canvas.put(offset, bytes, "program");
        let reset = RESET_ADDRESS - usize::from(segment) * 16;
        if reset < size {
            let jump = [
                &[JMP_FAR],
                &entry.to_le_bytes()[..],
                &code_segment.to_le_bytes(),
            ]
            .concat();
            if canvas.is_free(reset..reset + jump.len()) {
                canvas.put(reset, &jump, "reset jump");
            }
            let model = reset + MODEL_OFFSET;
            if canvas.is_free(model..model + 1) {
                canvas.put(model, &[PCJR_MODEL], "model byte");
            }
        }
        for start in (0..size).step_by(WINDOW) {
            balance_chip(&mut canvas, start);
        }
        Ok(canvas.finish())
    }
}

fn balance_chip(canvas: &mut Canvas, start: usize) {
    let chip = start..start + WINDOW;
    match chip.clone().rfind(|&at| canvas.is_free(at..at + 1)) {
        Some(free) => canvas.balance_sum(chip, free),
        None if byte_sum(&canvas.rom[chip]) == 0 => {}
        None => canvas.warnings.push(format!(
            "the 32K at offset {start:04X} do not sum to 0, as IBM's self-test requires, \
             and no byte of them is free to make it so"
        )),
    }
}
