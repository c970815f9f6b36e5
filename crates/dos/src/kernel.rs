//! The system's state, its own memory, and start-up.

use std::collections::BTreeSet;

use pcjr_machine::guest::{Guest, Registers, Service, Stop};
use pcjr_machine::{Address, SECOND, Ticks};

use crate::clock::Calendar;
use crate::console::Console;
use crate::drive::{Buffers, DISKETTE, FOLDER};
use crate::error::Result;
use crate::exec::Code;
use crate::gates::Entries;
use crate::mouse::Mouse;
use crate::process::Processes;
use crate::ram::Sizes;
use crate::registers::{INTERRUPTS, pair};
use crate::{Options, files};

pub(crate) const MILLISECOND: Ticks = SECOND / 1000;

/// The system's own memory. BASIC and the BIOS use the paragraphs below it.
pub(crate) mod layout {
    use pcjr_machine::Address;

    pub const SEGMENT: u16 = 0x60;
    pub const IN_DOS: Address = Address::new(SEGMENT, 0x01);
    /// Set while a handler of INT 24h runs. DOS 2 has it just after the other flag.
    pub const IN_CRITICAL_ERROR: Address = Address::new(SEGMENT, 0x02);
    pub const IRET: Address = Address::new(SEGMENT, 0x03);
    /// The first memory block's segment comes just before it.
    pub const LISTS: Address = Address::new(SEGMENT, 0x06);
    /// The header of NUL, which ends the list of lists.
    pub const FIRST_DEVICE: Address = Address::new(SEGMENT, 0x1D);
    /// 32 bytes for each of three drives' parameter blocks.
    pub const DRIVE_BLOCKS: Address = Address::new(SEGMENT, 0x30);
    /// 18 bytes for each of the ten other devices' headers.
    pub const DEVICES: Address = Address::new(SEGMENT, 0x90);
    /// A far routine that calls INT 28h.
    pub const IDLE: Address = Address::new(SEGMENT, 0x144);
    /// The path of the program that was loaded last.
    pub const PROGRAM: Address = Address::new(SEGMENT, 0x150);
    pub const PROGRAM_BYTES: usize = 0x90;
    /// A jump to its gate for each device's interrupt routine.
    pub const DRIVERS: Address = Address::new(SEGMENT, 0x1E0);
    pub const STACKS: u16 = 0x220;
    pub const STACK_BYTES: u16 = 0x180;
    pub const STACK_COUNT: u16 = 3;
    pub const FIRST_BLOCK: u16 = SEGMENT + (STACKS + STACK_COUNT * STACK_BYTES) / 16;
    /// The first block is the system's own, and begins with room for a track.
    pub const TRACK: Address = Address::new(FIRST_BLOCK + 1, 0);
    pub const TRACK_SECTORS: u16 = 9;
    pub const END: u16 = TRACK.segment + TRACK_SECTORS * 32;
}

const EQUIPMENT: Address = Address::new(0x40, 0x10);
/// The bits of the equipment word that give the display, and their values.
const DISPLAY_BITS: u16 = 0x30;
const NARROW_DISPLAY: u16 = 0x10;
const WIDE_DISPLAY: u16 = 0x20;
const COLOUR_40_COLUMNS: u8 = 1;
const COLOUR_80_COLUMNS: u8 = 3;
const LONGEST_PATH: usize = 128;

pub(crate) struct Dos<'a> {
    pub guest: &'a mut dyn Guest,
    pub options: &'a Options,
    pub files: files::Files,
    pub console: Console,
    pub buffers: Buffers,
    pub sizes_at_boot: Sizes,
    pub calendar: Calendar,
    pub processes: Processes,
    pub entries: Entries,
    pub mouse: Mouse,
    /// What the next EXEC starts in place of a file.
    pub next_code: Option<Code>,
    /// What the next BASIC starts with, before its command line.
    pub next_basic: Option<pcjr_basic_runtime::Options>,
    /// The current process.
    pub psp: u16,
    pub checks_break: bool,
    pub verifies: bool,
    pub switch_character: u8,
    warnings: BTreeSet<String>,
}

impl<'a> Dos<'a> {
    pub fn new(guest: &'a mut dyn Guest, options: &'a Options) -> Dos<'a> {
        Dos {
            sizes_at_boot: Sizes::of(guest),
            guest,
            options,
            files: files::Files::new(options.folder.as_ref().map_or(DISKETTE, |_| FOLDER)),
            console: Console::default(),
            buffers: Buffers::default(),
            calendar: Calendar::default(),
            processes: Processes::default(),
            entries: Entries::default(),
            mouse: Mouse::default(),
            next_code: None,
            next_basic: None,
            psp: 0,
            checks_break: false,
            verifies: false,
            switch_character: b'/',
            warnings: BTreeSet::new(),
        }
    }

    /// Leaves the shell's process current, on its own stack.
    pub fn start(&mut self) -> std::result::Result<(), Stop> {
        self.lay_out_tables();
        self.set_gate_vectors();
        self.claim_memory();
        self.start_first_process();
        self.install_mouse();
        self.give_standard_handles();
        self.start_serial_ports();
        let (mode, display) = if self.sizes_at_boot.has_expansion() {
            (COLOUR_80_COLUMNS, WIDE_DISPLAY)
        } else {
            (COLOUR_40_COLUMNS, NARROW_DISPLAY)
        };
        let equipment = self.guest.word(EQUIPMENT) & !DISPLAY_BITS | display;
        self.guest.set_word(EQUIPMENT, equipment);
        self.bios(0x10, pair(0, mode), |_| {})?;
        self.start_clock()
    }

    /// Calls an interrupt with AX, and whatever else `prepare` sets.
    pub fn bios(
        &mut self,
        vector: u8,
        ax: u16,
        prepare: impl FnOnce(&mut Registers),
    ) -> std::result::Result<Registers, Stop> {
        let mut registers = self.guest.machine().registers();
        (registers.ax, registers.flags) = (ax, INTERRUPTS);
        prepare(&mut registers);
        self.interrupt(vector, registers)
    }

    /// Lets the time pass that real code would take.
    pub fn take_time(&mut self, time: Ticks) -> Result<()> {
        Ok(self.spend(time)?)
    }

    pub fn warn_once(&mut self, warning: String) {
        if let Some(warn) = &self.options.warn
            && !self.warnings.contains(&warning)
        {
            warn(&warning);
            self.warnings.insert(warning);
        }
    }

    pub fn vector(&self, number: u8) -> Address {
        self.guest.machine().vector(number)
    }

    /// The bytes before a NUL.
    pub fn path_at(&self, at: Address) -> Vec<u8> {
        let bytes = self.guest.read(at, LONGEST_PATH).into_iter();
        bytes.take_while(|&byte| byte != 0).collect()
    }
}
