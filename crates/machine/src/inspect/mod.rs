//! What a debugger needs: every step of the processor, a pause between any two, and the chips' state.
//!
//! An observed machine goes the same way as any other, clock for clock, only more slowly.

mod chips;
mod tap;

use std::sync::{Arc, Mutex};

pub use chips::Chip;
use pcjr_cpu::{Bus, Clock};
pub use pcjr_cpu::{Registers, Transfer};
use pcjr_screen::Frame;
pub(crate) use tap::Tap;

use crate::Machine;
pub use crate::diskette::DisketteMisuse;
use crate::time::CPU_CLOCK;

/// Code that is told of everything that the processor does.
pub trait Observer: Send {
    /// Whether the machine should pause here. Asked before each step.
    fn pauses(&mut self, machine: &Machine, is_at_instruction: bool) -> bool;

    /// Whether it must be asked every few clocks during `HLT` and repeats too, which is slow.
    fn is_timing(&self) -> bool;

    /// Tells of a step that has just ended.
    fn note(&mut self, step: &Step, machine: &Machine);
}

/// What a step was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Action {
    /// An instruction, with its prefixes and repeats.
    #[default]
    Instruction,
    /// The entry to a hardware interrupt or a trap.
    Interrupt,
    /// Some time in `HLT`.
    Wait,
    /// What a [resident](crate::guest) did to memory and ports, in no time.
    Resident,
}

/// A byte that went to or from memory or a port. Prefetches are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    /// Which way it went.
    pub transfer: Transfer,
    /// The 20-bit address, or the port.
    pub address: u32,
    /// The byte.
    pub value: u8,
}

/// One thing that the processor did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// What it was.
    pub action: Action,
    /// The registers before it.
    pub registers: Registers,
    /// The bytes that were then at CS:IP.
    pub code: [u8; 12],
    /// The processor's clock at its start.
    pub start: Clock,
    /// The clocks that it took.
    pub clocks: Clock,
    /// The interrupt that it entered, for whatever cause.
    pub vector: Option<u8>,
    /// In order.
    pub accesses: Vec<Access>,
}

impl Machine {
    /// Tells `observer` of every step from now on. Copies of the machine are not observed.
    pub fn observe(&mut self, observer: Arc<Mutex<dyn Observer>>) {
        self.skipper.forget();
        self.tap = Tap::new(observer);
    }

    /// Whether the observer has paused the machine, so that no time passes.
    pub fn is_paused(&self) -> bool {
        self.tap.is_paused()
    }

    /// Ends a pause.
    pub fn resume(&mut self) {
        self.tap.resume();
    }

    /// Takes back the guest's exit, so that a reset can start it again.
    pub fn revive(&mut self) {
        self.board.debug_port.exit_code = None;
    }

    /// The processor's clocks since power-on.
    pub fn clock(&self) -> Clock {
        self.now() / CPU_CLOCK
    }

    /// The scan line that the beam is on, counted from the first that is displayed.
    pub fn scan_line(&self) -> u16 {
        self.board.video.line()
    }

    /// The processor's clock when the next vertical retrace begins, or 40 ms from now if none will by then.
    pub fn next_retrace(&self) -> Clock {
        (self.board.video.next_retrace_change(true)).div_ceil(CPU_CLOCK)
    }

    /// Whether the video mode takes bytes from a display expansion that is not fitted.
    pub fn mode_lacks_memory(&self) -> bool {
        self.board.video.is_high_bandwidth() && !self.board.memory.has_expansion()
    }

    /// What a real drive would not allow in the byte just written to the diskette controller's data register.
    pub fn diskette_misuses(&self) -> Vec<DisketteMisuse> {
        self.board.diskette.misuses()
    }

    /// The gate array's reset register: bit 0 holds it in asynchronous reset, and bit 1 in synchronous.
    pub fn gate_array_resets(&self) -> u8 {
        self.board.video.resets()
    }

    /// Whether `address` leads to the RAM that the gate array times and refreshes.
    pub fn is_shared_ram(&self, address: u32) -> bool {
        self.board.memory.read_source(address) < self.board.memory.shared_ram().len()
    }

    /// Where the byte at `address` really is: the window at B8000 and the mirror at 64K lead elsewhere.
    pub fn resolve(&self, address: u32) -> u32 {
        self.board.memory.read_source(address) as u32
    }

    /// What memory and the palette hold now, as a picture. [`Machine::screenshot`] looks ahead instead.
    pub fn still_frame(&self) -> Frame {
        self.screen().frame(self.board.video.font())
    }

    /// Loads every register. The processor goes on from CS:IP, even if it was halted.
    pub fn set_registers(&mut self, registers: Registers) {
        self.skipper.forget();
        self.cpu.set_registers(registers);
    }

    /// Writes memory as the processor would, but in no time.
    pub fn poke(&mut self, address: u32, value: u8) {
        self.skipper.forget();
        self.board.write(address, value, self.cpu.clock());
    }

    /// Reads a port in no time, with whatever effect that has on its chip.
    pub fn input(&mut self, port: u16) -> u8 {
        self.skipper.forget();
        self.board.input(port, self.cpu.clock()).0
    }

    /// Writes a port in no time.
    pub fn output(&mut self, port: u16, value: u8) {
        self.skipper.forget();
        self.board.output(port, value, self.cpu.clock());
    }
}
