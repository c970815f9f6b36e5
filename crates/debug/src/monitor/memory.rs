//! The commands that look at memory and change it.

use pcjr_machine::{Address, Machine};

use crate::words::{Range, Words};
use crate::{Instruction, Result, Symbols, invalid, listing};

const ROW: u16 = 16;
/// The bytes from CS:IP on that may be in the prefetch queue.
const QUEUE: i16 = 4;

pub fn read(machine: &Machine, range: Range) -> Vec<u8> {
    range
        .places()
        .map(|place| machine.peek(place.linear()))
        .collect()
}

pub fn dump(machine: &Machine, range: Range) -> String {
    let first = u32::from(range.start.offset);
    let shown = first..first + range.length;
    let mut text = String::new();
    for row in (first - first % u32::from(ROW)..shown.end).step_by(ROW.into()) {
        let start = Address::new(range.start.segment, row as u16);
        let (mut digits, mut letters) = (String::new(), String::new());
        for column in 0..ROW {
            let byte = machine.peek(start.plus(column as i16).linear());
            if shown.contains(&(row + u32::from(column))) {
                let gap = if column == ROW / 2 && row + u32::from(column) > first {
                    '-'
                } else {
                    ' '
                };
                digits += &format!("{gap}{byte:02X}");
                letters.push(if (b' '..=b'~').contains(&byte) {
                    byte.into()
                } else {
                    '.'
                });
            } else {
                digits += "   ";
                letters.push(' ');
            }
        }
        text += format!("{start} {digits}   {letters}").trim_end();
        text.push('\n');
    }
    text
}

/// Gives the listing, and the place after it.
pub fn unassemble(machine: &Machine, range: Range, symbols: &Symbols) -> (String, Address) {
    let (mut text, mut place, mut done) = (String::new(), range.start, 0);
    while done < range.length {
        let instruction = Instruction::at(machine, place);
        text += &listing::label(place, symbols);
        text += &listing::instruction(&instruction, &machine.registers(), symbols);
        text.push('\n');
        done += instruction.bytes().len() as u32;
        place = instruction.end();
    }
    (text, place)
}

pub fn search(machine: &Machine, range: Range, wanted: &[u8]) -> String {
    let bytes = read(machine, range);
    let found = range
        .places()
        .zip(bytes.windows(wanted.len()))
        .filter(|(_, bytes)| *bytes == wanted);
    found.map(|(place, _)| format!("{place}\n")).collect()
}

/// The offset wraps within the segment.
pub fn write(machine: &mut Machine, start: Address, bytes: &[u8]) -> Result<()> {
    let next = machine.next_instruction();
    let ahead = |machine: &Machine| {
        (0..QUEUE)
            .map(|index| machine.peek(next.plus(index).linear()))
            .collect::<Vec<_>>()
    };
    let (queued, mut refused) = (ahead(machine), None);
    for (index, &byte) in bytes.iter().enumerate() {
        let place = start.plus(index as i16);
        machine.poke(place.linear(), byte);
        refused = refused.or((machine.peek(place.linear()) != byte).then_some(place));
    }
    // What is shown as next must be what runs.
    if ahead(machine) != queued && !machine.is_halted() {
        machine.set_registers(machine.registers());
    }
    refused.map_or(Ok(()), |place| {
        invalid(format!("{place} is not RAM, so it is unchanged"))
    })
}

/// Takes a line as the keys of DEBUG's E: digits replace the byte, a space moves on and `-` moves back.
pub fn edit(machine: &mut Machine, mut place: Address, keys: &str) -> Result<()> {
    let mut changes = Vec::new();
    for part in keys.trim_end().split_inclusive([' ', '-']) {
        let digits = part.trim_end_matches([' ', '-']);
        if !digits.is_empty() {
            let symbols = Symbols::default();
            let mut words = Words::new(digits, machine.registers(), &symbols);
            changes.push((place, words.byte()?));
            words.finish()?;
        }
        place = place.plus(if part.ends_with('-') { -1 } else { 1 });
    }
    changes
        .into_iter()
        .try_for_each(|(place, byte)| write(machine, place, &[byte]))
}
