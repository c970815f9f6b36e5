//! Cartridges that take the place of the system ROM.

use super::scan::RomSpace;
use super::{Findings, Severity};
use crate::module::{SCAN, byte_sum};
use crate::opcode::JMP_FAR;
use crate::{Cartridge, RESET_ADDRESS, WINDOW};

const UPPER_HALF: usize = SCAN.end + WINDOW;
/// Where the upper half of IBM's ROM jumps after a reset.
const SELF_TEST: usize = 0xF0043;

pub(super) fn check(cartridge: &Cartridge, space: &RomSpace, findings: &mut Findings) {
    let has_upper_half = space.has_rom(UPPER_HALF) || cartridge.addresses().end > UPPER_HALF;
    let start = if has_upper_half {
        RESET_ADDRESS
    } else {
        SELF_TEST
    };
    if space.is_blank(start) {
        findings.fault("no-reset-code", format!("it replaces the system ROM, but has no code at {start:05X}, where the machine starts"));
    }
    // A ROM that starts the machine by itself need not test any sum.
    let severity = if enters_ibm_self_test(space) {
        Severity::Fault
    } else {
        Severity::Warning
    };
    for window in cartridge.windows() {
        let address = usize::from(window) * 16;
        let sum = byte_sum(&space.at(address)[..WINDOW]);
        if address >= SCAN.end && sum != 0 {
            findings.segment = Some(window);
            findings.add(severity, "system-sum", format!("this half of the system ROM sums to {sum:02X}h, not 0; IBM's self-test, if it runs, beeps twice and halts"));
        }
    }
}

fn enters_ibm_self_test(space: &RomSpace) -> bool {
    let word = |at: usize| usize::from(u16::from_le_bytes([space.at(at)[0], space.at(at)[1]]));
    let target = word(RESET_ADDRESS + 3) * 16 + word(RESET_ADDRESS + 1);
    space.at(RESET_ADDRESS)[0] == JMP_FAR && target == SELF_TEST && !space.has_rom(SELF_TEST)
}
