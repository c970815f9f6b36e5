//! Things that other machines and emulators allow, and that fail on a real PCjr.

use std::collections::HashMap;

use pcjr_machine::inspect::{Access, Action, Step, Transfer};
use pcjr_machine::{Address, Machine};

use crate::{DECODED_PORT_BITS, Symbols, listing};

/// A guest that has run wild breaks rules everywhere.
const MOST_FINDINGS: usize = 200;
const ROM_SPACE: u32 = 0xC0000;
const VIDEO_SERVICE: u8 = 0x10;
const HIGH_BANDWIDTH_MODES: [u16; 4] = [0x02, 0x03, 0x09, 0x0A];
const KEEPS_SCREEN: u16 = 0x80;
const EXPANSION: u32 = 0x10000;

/// One place where the guest breaks one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// `rom-write`, `sound-port-read`, `cga-port`, `dma-port`, `later-opcode` or `high-bandwidth`.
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
        for breach in broken {
            self.record(breach, step, machine, symbols);
        }
    }

    fn record(&mut self, breach: Breach, step: &Step, machine: &Machine, symbols: &Symbols) {
        let mut place = listing::place(&step.registers);
        let mut through = "";
        if machine.is_system_rom(place) {
            // The BIOS probes what it likes, but writes wherever its caller points.
            let caller = machine.vitals().last_caller;
            let Some(caller) = caller.filter(|_| matches!(breach, Breach::RomWrite(_))) else {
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

#[derive(Clone, Copy)]
enum Breach {
    RomWrite(u32),
    SoundRead(u32),
    Cga(u32),
    Dma(u32),
    /// With what a later processor takes it for.
    Opcode(u8, &'static str),
    BiosMode(u16),
    Bandwidth,
}

impl Breach {
    fn of_access(access: &Access) -> Option<Breach> {
        let port = access.address & DECODED_PORT_BITS;
        match (access.transfer, port) {
            (Transfer::Write, _) if access.address >= ROM_SPACE => {
                Some(Breach::RomWrite(access.address))
            }
            (Transfer::Input, 0xC0..=0xC7) => Some(Breach::SoundRead(port)),
            (Transfer::Input | Transfer::Output, 0x3D8 | 0x3D9) => Some(Breach::Cga(port)),
            (Transfer::Input | Transfer::Output, 0x00..=0x0F | 0x81..=0x83 | 0x87) => {
                Some(Breach::Dma(port))
            }
            _ => None,
        }
    }

    fn of_instruction(step: &Step, machine: &Machine) -> Option<Breach> {
        let mode = step.registers.ax & !KEEPS_SCREEN;
        // Only a 64K machine shows its first bytes again where the expansion would be.
        if step.vector == Some(VIDEO_SERVICE)
            && HIGH_BANDWIDTH_MODES.contains(&mode)
            && machine.resolve(EXPANSION) == 0
        {
            return Some(Breach::BiosMode(mode));
        }
        let opcode = crate::disassemble::opcode_in(&step.code);
        let meaning = match opcode {
            0x0F => "the start of a 286 or 386 instruction",
            0x60 => "the 186's PUSHA",
            0x61 => "the 186's POPA",
            0x62 => "the 186's BOUND",
            0x63 => "the 286's ARPL",
            0x64..=0x67 => "a prefix of the 386",
            0x68 | 0x6A => "the 186's PUSH of an immediate",
            0x69 | 0x6B => "the 186's IMUL by an immediate",
            0x6C | 0x6D => "the 186's INS",
            0x6E | 0x6F => "the 186's OUTS",
            0xC0 | 0xC1 => "the 186's shift by an immediate count",
            0xC8 => "the 186's ENTER",
            0xC9 => "the 186's LEAVE",
            _ => return None,
        };
        Some(Breach::Opcode(opcode, meaning))
    }

    fn rule(self) -> &'static str {
        match self {
            Breach::RomWrite(_) => "rom-write",
            Breach::SoundRead(_) => "sound-port-read",
            Breach::Cga(_) => "cga-port",
            Breach::Dma(_) => "dma-port",
            Breach::Opcode(..) => "later-opcode",
            Breach::BiosMode(_) | Breach::Bandwidth => "high-bandwidth",
        }
    }

    fn explanation(self) -> String {
        match self {
            Breach::RomWrite(address) => {
                format!(
                    "writes to ROM at {address:05X}h, which has no effect; keep variables and the stack in RAM"
                )
            }
            Breach::SoundRead(port) => {
                format!("reads the sound chip's port {port:X}h, which hangs a PCjr")
            }
            Breach::Cga(port) => format!(
                "uses CGA's port {port:X}h, which a PCjr lacks; use INT 10h, or the gate array at 3DAh"
            ),
            Breach::Dma(port) => {
                format!("uses the DMA port {port:02X}h, but a PCjr has no DMA controller")
            }
            Breach::Opcode(opcode, meaning) => {
                let instead = match opcode {
                    0x0F => "POP CS",
                    0xC0 | 0xC1 => "RET",
                    0xC8 | 0xC9 => "RETF",
                    _ => "a conditional jump",
                };
                format!(
                    "runs opcode {opcode:02X}h, {meaning}, which an 8088 takes for {instead}; assemble with `cpu 8086`"
                )
            }
            Breach::BiosMode(mode) => {
                format!(
                    "asks for the high-bandwidth mode {mode:X}, which needs 128K; at 64K the BIOS gives mode 0"
                )
            }
            Breach::Bandwidth => {
                "sets a high-bandwidth mode, which needs 128K; at 64K every other byte is missing"
                    .into()
            }
        }
    }
}
