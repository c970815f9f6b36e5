//! The interpreter's state, and its place in the machine.

use pcjr_machine::guest::{Guest, Registers, Service};
use pcjr_machine::{Address, SECOND, Ticks};

use crate::bios::{INTERRUPTS, USABLE_KILOBYTES};
use crate::cursor::Cursor;
use crate::data::DataPointer;
use crate::dispatch::Handlers;
use crate::error::Result;
use crate::flow::Flow;
use crate::machine_code::MachineCode;
use crate::program::Program;
use crate::trapping::Trapping;
use crate::user_functions::UserFunctions;
use crate::variables::Variables;
use crate::{Options, console, editing, events, files, graphics, numbers, sound};

/// The data segment. Programs know the first few of these places from IBM's.
pub(crate) mod layout {
    pub const CURRENT_LINE: u16 = 0x2E;
    pub const PROGRAM_POINTER: u16 = 0x30;
    /// The handler for trapped keys, and its table.
    pub const KEY_HOOK: u16 = 0x200;
    pub const VARIABLES_POINTER: u16 = 0x358;
    /// For what is passed to interrupts and machine code; up to `STACK_BOTTOM`.
    pub const SCRATCH: u16 = 0x380;
    pub const STACK_BOTTOM: u16 = 0x580;
    /// The files' records follow the stack, and the program follows them.
    pub const RECORDS: u16 = STACK_BOTTOM + 0x300;
}

/// Where machine code finds BASIC's segment.
const SEGMENT_POINTER: Address = Address::new(0, 0x510);
/// The period of the BIOS's clock.
pub(crate) const TIMER_TICK: Ticks = 12 << 16;
const IDLE_TIME: Ticks = SECOND / 200;

pub(crate) struct Basic<'a> {
    pub host: &'a mut dyn Service,
    pub options: &'a Options,
    pub handlers: Handlers,
    pub program: Program,
    pub cursor: Cursor,
    pub flow: Flow,
    pub data: DataPointer,
    pub trapping: Trapping,
    pub variables: Variables,
    pub user_functions: UserFunctions,
    pub machine_code: MachineCode,
    pub numbers: numbers::State,
    pub console: console::State,
    pub editing: editing::State,
    pub graphics: graphics::State,
    pub files: files::State,
    pub sound: sound::State,
    pub events: events::State,
    /// The time that the work so far would have taken.
    owed: Ticks,
}

impl<'a> Basic<'a> {
    pub fn new(host: &'a mut dyn Service, options: &'a Options) -> Basic<'a> {
        let guest = host.guest();
        let segment = options.segment;
        let free = guest
            .word(USABLE_KILOBYTES)
            .saturating_mul(64)
            .saturating_sub(segment);
        let top = options.paragraphs.unwrap_or(free).min(0xFFF) * 16;
        guest.write(
            Address::new(segment, 0),
            &[0; layout::STACK_BOTTOM as usize],
        );
        guest.set_word(SEGMENT_POINTER, segment);
        guest.set_registers(Registers {
            ss: segment,
            sp: layout::RECORDS,
            flags: INTERRUPTS,
            ..Registers::default()
        });
        let records = u16::from(options.file_count()).saturating_mul(options.record_size);
        Basic {
            host,
            options,
            handlers: Handlers::new(),
            program: Program::new(layout::RECORDS + records.min(0x8000) + 1),
            cursor: Cursor::default(),
            flow: Flow::default(),
            data: DataPointer::default(),
            trapping: Trapping::default(),
            variables: Variables::new(top),
            user_functions: UserFunctions::default(),
            machine_code: MachineCode::new(segment),
            numbers: numbers::State::default(),
            console: console::State::default(),
            editing: editing::State::default(),
            graphics: graphics::State::default(),
            files: files::State::default(),
            sound: sound::State::default(),
            events: events::State::default(),
            owed: 0,
        }
    }

    pub fn guest(&mut self) -> &mut dyn Guest {
        self.host.guest()
    }

    pub fn guest_ref(&self) -> &dyn Guest {
        self.host.guest_ref()
    }

    pub fn now(&self) -> Ticks {
        self.guest_ref().machine().now()
    }

    /// A place in the data segment.
    pub fn at(&self, offset: u16) -> Address {
        Address::new(self.options.segment, offset)
    }

    pub fn read(&self, offset: u16, length: usize) -> Vec<u8> {
        self.guest_ref().read(self.at(offset), length)
    }

    pub fn write(&mut self, offset: u16, bytes: &[u8]) {
        let at = self.at(offset);
        self.guest().write(at, bytes);
    }

    /// Adds to the time that passes at the end of the statement.
    pub fn charge(&mut self, time: Ticks) {
        self.owed += time;
    }

    /// For work that has no bound: once much time is owed, it passes, and Break is heeded.
    pub fn catch_up(&mut self) -> Result<()> {
        if self.owed > TIMER_TICK {
            self.spend(0)?;
            self.check_break()?;
        }
        Ok(())
    }

    /// Lets this time pass now, with all that has been charged. Notes change and characters come meanwhile.
    pub fn spend(&mut self, time: Ticks) -> Result<()> {
        let end = self.now() + time + std::mem::take(&mut self.owed);
        loop {
            let until = end
                .min(self.next_note_change())
                .min(self.next_serial_poll());
            self.host.spend(until.saturating_sub(self.now()))?;
            self.play_on()?;
            self.receive_serial();
            if until == end {
                return Ok(());
            }
        }
    }

    /// One turn of any wait: music goes on, and Break is heeded.
    pub fn idle(&mut self) -> Result<()> {
        self.wait_until(self.now() + IDLE_TIME)
    }

    pub fn wait_until(&mut self, time: Ticks) -> Result<()> {
        while self.now() < time {
            self.spend(IDLE_TIME.min(time - self.now()))?;
            self.watch_devices()?;
            self.check_break()?;
        }
        Ok(())
    }
}
