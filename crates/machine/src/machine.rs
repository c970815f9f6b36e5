//! The whole computer, as its user handles it.

use std::sync::Arc;

use pcjr_cart::Cartridge;
use pcjr_cpu::Cpu;
use pcjr_disk::Diskette;

use crate::Address;
use crate::activity::Activity;
use crate::board::{Board, Source};
use crate::config::Config;
use crate::idle::Skipper;
use crate::inspect::Tap;
use crate::joystick::Stick;
use crate::time::{CPU_CLOCK, Ticks};
use crate::vitals::Vitals;

/// An IBM PCjr with a diskette drive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine {
    pub(crate) cpu: Cpu,
    pub(crate) board: Board,
    pub(crate) skipper: Skipper,
    pub(crate) tap: Tap,
}

impl Machine {
    /// A machine that has just been switched on.
    pub fn new(config: &Config) -> Machine {
        Machine {
            cpu: Cpu::new(),
            board: Board::new(config),
            skipper: Skipper::new(config.shortcuts),
            tap: Tap::default(),
        }
    }

    /// The time since power-on.
    pub fn now(&self) -> Ticks {
        self.cpu.clock() * CPU_CLOCK
    }

    /// Runs to the first instruction boundary from `time` on, or until the guest exits or an
    /// [observer](crate::inspect) pauses it.
    pub fn run_until(&mut self, time: Ticks) {
        if self.exit_code().is_none() {
            if self.tap.is_attached() {
                self.run_observed(time);
            } else {
                self.skipper.run(&mut self.cpu, &mut self.board, time);
            }
            self.board.refresh_all(self.now());
            // Leave no trace of where the slice was meant to end.
            self.board.stop_at(0);
        }
    }

    /// Resets the processor and the board, as a cartridge does when it goes in.
    ///
    /// RAM, the clock, the media and whatever watches or listens are kept, so a BIOS that had
    /// finished starting makes a warm start.
    pub fn reset(&mut self) {
        self.skipper.forget();
        self.board.reset(self.now());
        self.cpu.reset();
    }

    /// Replaces what is in the cartridge slots, which resets the machine.
    pub fn insert_cartridges(&mut self, cartridges: &[Cartridge]) {
        self.board.memory.insert_cartridges(cartridges);
        self.reset();
    }

    /// Holds joystick 0 (A) or 1 (B) like this from now on. There is no socket for any other.
    pub fn set_joystick(&mut self, index: usize, stick: Stick) {
        if let Some(held) = self.board.joysticks.sticks.get_mut(index) {
            *held = stick;
        }
    }

    /// The byte that the guest wrote to port E8h, which stops the machine for good.
    pub fn exit_code(&self) -> Option<u8> {
        self.board.debug_port.exit_code
    }

    /// The bytes written to port E9h since the last call.
    pub fn take_debug_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.board.debug_port.output)
    }

    /// Reads memory as the processor would, with no side effect. Addresses wrap at 1M.
    pub fn peek(&self, address: u32) -> u8 {
        self.board.memory.read(address)
    }

    /// Signs of what the guest is doing.
    pub fn activity(&self) -> Activity {
        let board = &self.board;
        board
            .bios_calls
            .activity(&board.memory, board.diskette.last_activity())
    }

    /// Signs of whether the guest is alive and well.
    pub fn vitals(&self) -> Vitals {
        self.board.vitals
    }

    /// Whether the guest has executed empty memory, or called an interrupt that has no handler.
    pub fn has_run_away(&self) -> bool {
        let vitals = &self.board.vitals;
        vitals.empty_memory.is_some() || vitals.call_without_handler.is_some()
    }

    /// CS:IP.
    pub fn next_instruction(&self) -> Address {
        let registers = self.cpu.registers();
        Address::new(registers.cs, registers.ip)
    }

    /// The processor's registers.
    pub fn registers(&self) -> pcjr_cpu::Registers {
        self.cpu.registers()
    }

    /// Whether the processor is waiting in `HLT`.
    pub fn is_halted(&self) -> bool {
        self.cpu.is_halted()
    }

    /// Whether the guest is in the BIOS call that waits for a key.
    pub fn is_blocked_on_keyboard(&self) -> bool {
        self.board.bios_calls.is_waiting(&self.board.memory)
    }

    /// Where an interrupt leads.
    pub fn vector(&self, number: u8) -> Address {
        self.board.memory.vector(number)
    }

    /// Whether `place` is in the system ROM, and no cartridge has replaced any of that.
    pub fn is_system_rom(&self, place: Address) -> bool {
        self.board.memory.is_system_rom(place.linear())
    }

    /// Has the keyboard send a scan code: a key's number when it goes down, plus 80h when it comes up.
    pub fn send_scan_code(&mut self, code: u8) {
        self.skipper.forget();
        self.board.keyboard.send(code);
        self.board.refresh(Source::Keyboard, self.now());
    }

    /// Whether the keyboard has sent everything.
    pub fn keyboard_is_idle(&self) -> bool {
        self.board.keyboard.is_idle()
    }

    /// Whether a scan code sent now would interrupt the processor.
    pub fn keyboard_is_heard(&self) -> bool {
        self.board.keyboard.is_armed()
    }

    /// Whether the processor's interrupt flag is set.
    pub fn interrupts_are_enabled(&self) -> bool {
        self.cpu.registers().flags & crate::guest::flag::INTERRUPTS != 0
    }

    /// Puts a diskette in the drive, or empties it, and gives back what was there.
    pub fn insert_diskette(
        &mut self,
        diskette: Option<Diskette>,
        write_protected: bool,
    ) -> Option<Diskette> {
        self.board
            .diskette
            .insert(diskette, write_protected, self.now())
    }

    /// The diskette in the drive, with the guest's writes.
    pub fn diskette(&self) -> Option<&Diskette> {
        self.board.diskette.diskette()
    }

    /// Whether the guest has written to the diskette.
    pub fn diskette_is_modified(&self) -> bool {
        self.board.diskette.is_modified()
    }

    /// Whether the drive is selected, which runs its motor and lights its lamp.
    pub fn diskette_motor_is_on(&self) -> bool {
        self.board.diskette.motor_is_on()
    }

    /// Puts a rewound tape in the deck, as the ticks between its edges, from a low level.
    pub fn insert_tape(&mut self, edges: Arc<[u32]>) {
        self.board.deck.load(edges);
    }

    /// Starts to record on a blank tape whenever the motor runs.
    pub fn record_tape(&mut self) {
        self.board.deck.record();
    }

    /// What has been recorded, in the form that [`Machine::insert_tape`] takes.
    pub fn recorded_tape(&self) -> &[u32] {
        self.board.deck.recorded()
    }

    /// Whether any of the tape in the deck has yet to be played.
    pub fn tape_has_more(&self) -> bool {
        self.board.deck.has_more()
    }

    /// Whether the cassette relay is closed.
    pub fn cassette_motor_is_on(&self) -> bool {
        self.board.ppi.port_b().cassette_motor_on()
    }

    /// Starts a log of the sound chip, which opens with writes that give a new chip its state.
    pub fn log_sound_chip(&mut self) {
        self.board.sound.log_writes(self.now());
    }

    /// The bytes that the log has gained since the last call, each with its time.
    pub fn take_sound_chip_log(&mut self) -> Vec<(Ticks, u8)> {
        self.board.sound.take_writes()
    }

    /// Starts to collect sound.
    pub fn listen(&mut self) {
        self.board.sound.listen(self.now());
    }

    /// The sound since the last call, as mono samples at [`SAMPLE_RATE`](crate::SAMPLE_RATE).
    pub fn take_sound(&mut self) -> Vec<i16> {
        self.board.sound.take_samples()
    }
}
