//! The ways to break a rule, and what is said of each.

use pcjr_machine::Machine;
use pcjr_machine::inspect::DisketteMisuse::{
    self, FastSteps, HeadMoving, HeadSettling, MotorOff, MotorStarting, UnsensedSeek,
};
use pcjr_machine::inspect::{Access, Step, Transfer};

use crate::DECODED_PORT_BITS;

const ROM_SPACE: u32 = 0xC0000;
const VIDEO_SERVICE: u8 = 0x10;
const HIGH_BANDWIDTH_MODES: [u16; 4] = [0x02, 0x03, 0x09, 0x0A];
const KEEPS_SCREEN: u16 = 0x80;
const LOAD_PALETTE: u16 = 0x1002;
const EXPANSION: u32 = 0x10000;

#[derive(Clone, Copy)]
pub(super) enum Breach {
    RomWrite(u32),
    SoundRead(u32),
    Cga(u32),
    Dma(u32),
    /// With what a later processor takes it for.
    Opcode(u8, &'static str),
    BiosMode(u16),
    Bandwidth,
    /// With DS and ES.
    PaletteSegment(u16, u16),
    ResetFromSharedRam,
    /// An access to this address while the gate array is held in reset.
    RamDuringReset(u32),
    AsynchronousReset,
    Diskette(DisketteMisuse),
}

impl Breach {
    pub fn of_access(access: &Access) -> Option<Breach> {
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

    pub fn of_instruction(step: &Step, machine: &Machine) -> Option<Breach> {
        let mode = step.registers.ax & !KEEPS_SCREEN;
        // Only a 64K machine shows its first bytes again where the expansion would be.
        if step.vector == Some(VIDEO_SERVICE)
            && HIGH_BANDWIDTH_MODES.contains(&mode)
            && machine.resolve(EXPANSION) == 0
        {
            return Some(Breach::BiosMode(mode));
        }
        let (ax, ds, es) = (step.registers.ax, step.registers.ds, step.registers.es);
        if step.vector == Some(VIDEO_SERVICE) && ax == LOAD_PALETTE && ds != es {
            return Some(Breach::PaletteSegment(ds, es));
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

    /// The BIOS probes what it likes, but writes where its caller points and steps as its caller's table says.
    pub fn is_callers_doing(self) -> bool {
        matches!(self, Breach::RomWrite(_) | Breach::Diskette(FastSteps(_)))
    }

    pub fn rule(self) -> &'static str {
        match self {
            Breach::RomWrite(_) => "rom-write",
            Breach::SoundRead(_) => "sound-port-read",
            Breach::Cga(_) => "cga-port",
            Breach::Dma(_) => "dma-port",
            Breach::Opcode(..) => "later-opcode",
            Breach::BiosMode(_) | Breach::Bandwidth => "high-bandwidth",
            Breach::PaletteSegment(..) => "palette-segment",
            Breach::ResetFromSharedRam | Breach::RamDuringReset(_) | Breach::AsynchronousReset => {
                "gate-array-reset"
            }
            Breach::Diskette(MotorOff | MotorStarting(_)) => "motor-start",
            Breach::Diskette(HeadMoving | HeadSettling(_)) => "head-settle",
            Breach::Diskette(UnsensedSeek) => "unsensed-seek",
            Breach::Diskette(FastSteps(_)) => "step-rate",
        }
    }

    pub fn explanation(self) -> String {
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
            Breach::PaletteSegment(ds, es) => format!(
                "calls INT 10h AX=1002h with DS={ds:04X} and ES={es:04X}; IBM's ROM reads the palette at DS:DX, though its manual says ES:DX, so set both"
            ),
            Breach::ResetFromSharedRam => {
                "resets the gate array from shared RAM, which then stops and hangs a PCjr; do it from ROM, or use INT 10h".into()
            }
            Breach::RamDuringReset(address) => format!(
                "uses shared RAM at {address:05X}h while the gate array is in reset, which hangs a PCjr; allow no stack, variable, interrupt or NMI until it is released"
            ),
            Breach::AsynchronousReset => {
                "gives the gate array an asynchronous reset, which can destroy what is in RAM; use bit 1 of register 4, not bit 0".into()
            }
            Breach::Diskette(misuse) => explain(misuse),
        }
    }
}

fn explain(misuse: DisketteMisuse) -> String {
    match misuse {
        MotorOff => "starts a diskette transfer with the motor off; switch it on 500 ms before".into(),
        MotorStarting(time) => format!(
            "starts a diskette transfer when the motor has run for {time} ms; a real drive needs 500 ms to come up to speed"
        ),
        HeadMoving => {
            "starts a diskette transfer during a seek; sense its end, and give the head 21 ms to settle".into()
        }
        HeadSettling(time) => format!(
            "starts a diskette transfer {time} ms after the head's last step; a real head needs 21 ms to settle"
        ),
        UnsensedSeek => {
            "sends the diskette controller a command after an unsensed seek, which a real one refuses; send Sense Interrupt Status (08h) first".into()
        }
        FastSteps(time) => format!(
            "seeks with {time} ms between steps, and a real drive needs 6 ms; give Specify a step rate of Dh or less"
        ),
    }
}

/// Whether it is a write to the diskette controller's data register, at F5h and again at FDh.
pub(super) fn is_diskette_command(access: &Access) -> bool {
    access.transfer == Transfer::Output && matches!(access.address & DECODED_PORT_BITS, 0xF5 | 0xFD)
}
