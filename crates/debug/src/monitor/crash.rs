//! Signs that the guest has crashed.

use pcjr_machine::Machine;
use pcjr_machine::inspect::{Action, Step};

use crate::{Symbols, listing};

const RESET_VECTOR: u32 = 0xFFFF0;
const DIVIDE_ERROR: u8 = 0;
const JUMPS: [u8; 3] = [0xE9, 0xEA, 0xEB];

#[derive(Debug, Default)]
pub struct CrashSigns {
    has_met_empty_memory: bool,
}

impl CrashSigns {
    pub fn find(&mut self, step: &Step, machine: &Machine, symbols: &Symbols) -> Option<String> {
        if step.action != Action::Instruction {
            return None;
        }
        let (place, next) = (listing::place(&step.registers), machine.next_instruction());
        let empty_memory = machine.vitals().empty_memory;
        let is_news = !std::mem::replace(&mut self.has_met_empty_memory, empty_memory.is_some());
        let is_deaf = !machine.interrupts_are_enabled();
        let is_handled = next.segment == place.segment;
        let what = match empty_memory {
            Some((_, filler)) if is_news => &format!("executing empty memory ({filler:02X} bytes)"),
            _ if is_deaf && machine.is_halted() => "HLT with interrupts off",
            _ if is_deaf && next == place && JUMPS.contains(&step.code[0]) => {
                "a jump to itself with interrupts off"
            }
            _ if step.vector == Some(DIVIDE_ERROR)
                && !is_handled
                && !listing::executed(step).is_interrupt() =>
            {
                "divide error"
            }
            _ if next.linear() == RESET_VECTOR => "a jump to the reset vector",
            _ => return None,
        };
        Some(format!("{what} at {}", symbols.describe(place)))
    }
}
