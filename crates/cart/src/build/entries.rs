//! Reading back from the start-up code where it sends the processor.

use super::stubs::{ADAPTER, CATCH_INT20, COMMAND, HOOK, IPL, LOADER};
use crate::opcode::{JMP, MOV_BX, MOV_CX};

/// The program's entry, as a segment and an offset, if the code at `way_in` is the start-up code of
/// [`Plan::program`](super::Plan::program). There is none if a loader first copies the program to RAM.
pub fn program_entries(rom: &[u8], segment: u16, way_in: u16) -> Option<Vec<(u16, u16)>> {
    let code = |at: u16| rom.get(usize::from(at)..).unwrap_or_default();
    let operand = |at: u16, opcode: u8| match *code(at) {
        [first, low, high, ..] if first == opcode => Some(u16::from_le_bytes([low, high])),
        _ => None,
    };
    let hook = if code(way_in).starts_with(HOOK) {
        HOOK.len()
    } else {
        0
    };
    let start = way_in.wrapping_add(hook as u16);
    let offset = operand(start, MOV_BX)?;
    let shared = operand(start.wrapping_add(3), JMP)?
        .wrapping_add(start)
        .wrapping_add(6);
    let paragraphs = operand(shared, MOV_CX)?;
    let stub = code(shared.wrapping_add(3));
    let in_place = [IPL, ADAPTER, COMMAND, CATCH_INT20];
    if in_place.iter().any(|known| stub.starts_with(known)) {
        Some(vec![(segment.wrapping_add(paragraphs), offset)])
    } else {
        stub.starts_with(LOADER).then(Vec::new)
    }
}
