//! Things that other machines and emulators allow, and that fail on a real PCjr.

mod breach;
mod gate_array;

use std::collections::HashMap;

use pcjr_machine::inspect::{Action, Step};
use pcjr_machine::{Address, Machine};

use crate::{Symbols, listing};
use breach::Breach;
use gate_array::ResetWatcher;

/// A guest that has run wild breaks rules everywhere.
const MOST_FINDINGS: usize = 200;

/// One place where the guest breaks one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// `rom-write`, `sound-port-read`, `cga-port`, `dma-port`, `later-opcode`, `high-bandwidth`,
    /// `palette-segment`, `gate-array-reset`, `motor-start`, `head-settle`, `unsensed-seek` or `step-rate`.
    pub rule: &'static str,
    /// The instruction, or the call that led to it.
    pub place: Address,
    /// Where and what, as it first happened.
    pub message: String,
    /// How often it happened.
    pub count: u64,
}

#[derive(Debug, Default)]
pub struct Lint {
    pub findings: Vec<Finding>,
    known: HashMap<(&'static str, u32), usize>,
    lacked_memory: bool,
    resets: ResetWatcher,
}

impl Lint {
    pub fn note(&mut self, step: &Step, machine: &Machine, symbols: &Symbols) {
        let lacked_memory = std::mem::replace(&mut self.lacked_memory, machine.mode_lacks_memory());
        let mut broken: Vec<_> = step.accesses.iter().filter_map(Breach::of_access).collect();
        if step.action != Action::Resident {
            broken.dedup_by_key(|breach| breach.rule());
        }
        if self.lacked_memory && !lacked_memory {
            broken.push(Breach::Bandwidth);
        }
        if step.action == Action::Instruction {
            broken.extend(Breach::of_instruction(step, machine));
        }
        broken.extend(self.resets.note(step, machine));
        if step.accesses.iter().any(breach::is_diskette_command) {
            broken.extend(machine.diskette_misuses().into_iter().map(Breach::Diskette));
        }
        for breach in broken {
            self.record(breach, step, machine, symbols);
        }
    }

    fn record(&mut self, breach: Breach, step: &Step, machine: &Machine, symbols: &Symbols) {
        let mut place = listing::place(&step.registers);
        let mut through = "";
        if machine.is_system_rom(place) {
            let caller = machine.vitals().last_caller;
            let Some(caller) = caller.filter(|_| breach.is_callers_doing()) else {
                return;
            };
            (place, through) = (caller, "through the BIOS, it ");
        }
        let is_resident = step.action == Action::Resident || place.is_in_gates();
        // All that a resident does is at one place, so there the ports tell findings apart.
        let key = match breach {
            Breach::Cga(port) | Breach::Dma(port) if is_resident => (breach.rule(), port),
            _ => (breach.rule(), place.linear()),
        };
        if let Some(&index) = self.known.get(&key) {
            self.findings[index].count += 1;
        } else if self.findings.len() < MOST_FINDINGS {
            let who = if is_resident {
                "in the built-in DOS or BASIC".into()
            } else {
                symbols.describe(place)
            };
            self.known.insert(key, self.findings.len());
            self.findings.push(Finding {
                rule: key.0,
                place,
                message: format!("{who}: {through}{}", breach.explanation()),
                count: 1,
            });
        }
    }
}
