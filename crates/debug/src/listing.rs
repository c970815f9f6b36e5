//! Instructions and registers as lines of text.

use pcjr_machine::inspect::{Action, Registers, Step};
use pcjr_machine::{Address, Machine};

use crate::{Instruction, Symbols};

/// Each flag's bit, and its names when set and when clear.
pub const FLAGS: [(u16, &str, &str); 8] = [
    (0x0800, "OV", "NV"),
    (0x0400, "DN", "UP"),
    (0x0200, "EI", "DI"),
    (0x0080, "NG", "PL"),
    (0x0040, "ZR", "NZ"),
    (0x0010, "AC", "NA"),
    (0x0004, "PE", "PO"),
    (0x0001, "CY", "NC"),
];

pub fn flags(word: u16) -> String {
    FLAGS
        .map(|(bit, set, clear)| if word & bit == 0 { clear } else { set })
        .join(" ")
}

pub fn place(registers: &Registers) -> Address {
    Address::new(registers.cs, registers.ip)
}

pub fn executed(step: &Step) -> Instruction {
    Instruction::decode(&step.code, place(&step.registers))
}

/// A line of its own for the label at `place`, if there is one.
pub fn label(place: Address, symbols: &Symbols) -> String {
    symbols
        .label_at(place)
        .map_or_else(String::new, |name| format!("{name}:\n"))
}

/// With the name of its target or its variable.
pub fn instruction(instruction: &Instruction, registers: &Registers, symbols: &Symbols) -> String {
    let bytes: String = instruction
        .bytes()
        .iter()
        .map(|byte| format!("{byte:02X}"))
        .collect();
    let line = format!("{} {bytes:13} {instruction}", instruction.place);
    let registers = Registers {
        cs: instruction.place.segment,
        ..*registers
    };
    let variable = instruction.memory().filter(|memory| memory.base.is_none());
    let named = instruction
        .target()
        .or(variable.map(|memory| memory.locate(&registers).1));
    match named.and_then(|place| symbols.label_at(place)) {
        Some(name) => format!("{line} ; {name}"),
        None => line,
    }
}

/// The registers, and the next instruction with what its memory operand holds.
pub fn state(machine: &Machine, symbols: &Symbols) -> String {
    let registers = machine.registers();
    let Registers {
        ax,
        bx,
        cx,
        dx,
        sp,
        bp,
        si,
        di,
        cs,
        ds,
        es,
        ss,
        ip,
        flags: word,
    } = registers;
    let next = Instruction::at(machine, place(&registers));
    let mut line = instruction(&next, &registers, symbols);
    if let Some(memory) = next.memory() {
        let (segment, at) = memory.locate(&registers);
        let byte = |index: u8| format!("{:02X}", machine.peek(at.plus(index.into()).linear()));
        let value: String = (0..memory.bytes).rev().map(byte).collect();
        line = format!("{line:62} {segment}:{:04X}={value}", at.offset);
    }
    format!(
        "AX={ax:04X}  BX={bx:04X}  CX={cx:04X}  DX={dx:04X}  SP={sp:04X}  BP={bp:04X}  SI={si:04X}  DI={di:04X}\n\
         DS={ds:04X}  ES={es:04X}  SS={ss:04X}  CS={cs:04X}  IP={ip:04X}   {}{}\n{}{line}\n",
        flags(word),
        if machine.is_halted() { "  halted" } else { "" },
        label(next.place, symbols),
    )
}

/// A step that is past: when it began, its clocks, what it was, and the registers before it.
pub fn past(step: &Step, symbols: &Symbols) -> String {
    let Registers {
        ax,
        bx,
        cx,
        dx,
        sp,
        bp,
        si,
        di,
        ds,
        es,
        ss,
        flags,
        ..
    } = step.registers;
    let place = place(&step.registers);
    let (label, what) = match step.vector {
        Some(vector) if step.action == Action::Interrupt => (
            String::new(),
            format!("{place} {:13} interrupt {vector:02X}", ""),
        ),
        _ => (
            label(place, symbols),
            instruction(&executed(step), &step.registers, symbols),
        ),
    };
    format!(
        "{label}{:>10} {:>4} {what:58} AX={ax:04X} BX={bx:04X} CX={cx:04X} DX={dx:04X} SP={sp:04X} BP={bp:04X} \
         SI={si:04X} DI={di:04X} DS={ds:04X} ES={es:04X} SS={ss:04X} FL={flags:04X}\n",
        step.start, step.clocks
    )
}

/// Whether `past` has a line for it.
pub fn is_listed(step: &Step) -> bool {
    matches!(step.action, Action::Instruction | Action::Interrupt)
}
