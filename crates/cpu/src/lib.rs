//! A clock-exact Intel 8088.
//!
//! Nothing is ticked. Each instruction adds the clocks of its microcode to a counter, and the bus
//! unit works out where its prefetches fell when an instruction next needs a byte or the bus.
//!
//! ```
//! use pcjr_cpu::{Bus, Clock, Cpu, Signals};
//!
//! /// A megabyte of RAM with no wait states, ports or interrupts.
//! struct Ram(Vec<u8>);
//!
//! impl Bus for Ram {
//!     fn memory_waits(&self, _: u32, _: Clock) -> Clock { 0 }
//!     fn read(&self, address: u32) -> u8 { self.0[address as usize] }
//!     fn write(&mut self, address: u32, value: u8, _: Clock) { self.0[address as usize] = value }
//!     fn input(&mut self, _: u16, _: Clock) -> (u8, Clock) { (0xFF, 0) }
//!     fn output(&mut self, _: u16, _: u8, _: Clock) -> Clock { 0 }
//!     fn acknowledge_interrupt(&mut self, _: Clock) -> u8 { 0 }
//!     fn next_poll(&self) -> Clock { Clock::MAX }
//!     fn poll(&mut self, _: Clock) -> Signals { Signals::default() }
//! }
//!
//! let mut ram = Ram(vec![0; 1 << 20]);
//! ram.0[0xFFFF0..][..3].copy_from_slice(&[0xB8, 0x34, 0x12]); // mov ax, 1234h
//! let mut cpu = Cpu::new();
//! cpu.step(&mut ram);
//! assert_eq!(cpu.registers().ax, 0x1234);
//! ```

mod addressing;
mod alu;
mod arithmetic;
mod blocks;
mod boundary;
mod bus;
mod bus_unit;
mod control;
mod decimal;
mod dispatch;
mod flags;
mod moves;
mod muldiv;
mod registers;
mod shifts;
mod strings;
mod width;

pub use boundary::Next;
pub use bus::{Block, Bus, Clock, Signals, Transfer};
pub use registers::Registers;

use addressing::Prefixes;
use boundary::{Boundary, Phase};
use bus_unit::BusUnit;
use flags::Flags;
use registers::RegisterFile;

/// The whole state of an 8088, as plain data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cpu {
    regs: RegisterFile,
    flags: Flags,
    biu: BusUnit,
    prefixes: Prefixes,
    /// The segment of the current memory operand; its offset is in the bus unit.
    operand_segment: u16,
    boundary: Boundary,
}

impl Default for Cpu {
    fn default() -> Self {
        Self::new()
    }
}

impl Cpu {
    /// A CPU just out of reset at clock 0, about to run FFFF:0000.
    pub fn new() -> Self {
        Self::reset_at(0)
    }

    /// Pulls RESET. The clock carries on.
    pub fn reset(&mut self) {
        *self = Self::reset_at(self.clock());
    }

    fn reset_at(now: Clock) -> Self {
        let mut cpu = Self {
            regs: RegisterFile::default(),
            flags: Flags::default(),
            biu: BusUnit::new(now),
            prefixes: Prefixes::NONE,
            operand_segment: 0,
            boundary: Boundary::default(),
        };
        cpu.set_registers(Registers {
            cs: 0xFFFF,
            ..Registers::default()
        });
        cpu
    }

    /// The clock that the execution unit has reached.
    pub fn clock(&self) -> Clock {
        self.biu.now
    }

    /// Whether the CPU is waiting in `HLT`.
    pub fn is_halted(&self) -> bool {
        self.boundary.phase == Phase::Halted
    }

    /// Whether nothing but the clock tells this CPU from an `earlier` one.
    #[inline]
    pub fn repeats(&self, earlier: &Cpu) -> bool {
        self.biu.ip == earlier.biu.ip && self.clock() >= earlier.clock() && {
            let mut earlier = earlier.clone();
            earlier.postpone(self.clock() - earlier.clock());
            earlier == *self
        }
    }

    /// Moves the clock on, and with it every bus cycle that is under way.
    pub fn postpone(&mut self, clocks: Clock) {
        self.biu.postpone(clocks);
    }

    /// Runs until a poll answers `stop`.
    pub fn run<B: Bus>(&mut self, bus: &mut B) {
        self.drive(bus, false);
    }

    /// Runs one instruction, with its prefixes and repeats, or enters one interrupt.
    /// Returns sooner if a poll answers `stop`.
    pub fn step<B: Bus>(&mut self, bus: &mut B) {
        self.drive(bus, true);
    }

    /// Puts up to four bytes in the queue as if they had been fetched from CS:IP some time ago.
    pub fn set_queue(&mut self, bytes: &[u8]) {
        self.biu.set_queue(bytes);
    }

    /// The clock at which the next byte will leave the queue, and what the queue holds after that
    /// clock. `bus` observes the prefetches that start by then; the CPU does not change.
    pub fn peek_queue<B: Bus>(&self, bus: &mut B) -> (Clock, Vec<u8>) {
        self.biu.clone().take_and_settle(bus)
    }

    /// Spends clocks in microcode that needs neither the queue nor the bus.
    #[inline(always)]
    fn idle(&mut self, clocks: u32) {
        self.biu.now += Clock::from(clocks);
    }
}
