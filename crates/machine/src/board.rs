//! The system board: the chips, their interrupt wiring, and when the processor must look up.

use pcjr_cpu::{Block, Bus, Clock, Signals};

use crate::activity::BiosCalls;
use crate::cassette::Deck;
use crate::config::Config;
use crate::debug_port::DebugPort;
use crate::diskette::DisketteAdapter;
use crate::guest::{Stop, Trap};
use crate::idle::{Journal, Shortcuts};
use crate::joystick::Joysticks;
use crate::keyboard::Keyboard;
use crate::memory::{Memory, PAGE, SLOT_PATTERN};
use crate::modem::Modem;
use crate::parallel::Parallel;
use crate::pic::Pic;
use crate::pit::Pit;
use crate::ppi::Ppi;
use crate::sound::Sound;
use crate::time::{CPU_CLOCK, NEVER, Ticks};
use crate::uart::{FarEnd, Uart};
use crate::video::Video;
use crate::vitals::{Address, Vitals};

/// Something that interrupts the processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Timer,
    /// The serial port, the modem and the printer.
    Ports,
    Retrace,
    Watchdog,
    Keyboard,
}

const SOURCES: [Source; 5] = [
    Source::Timer,
    Source::Ports,
    Source::Retrace,
    Source::Watchdog,
    Source::Keyboard,
];

const TIMER_IRQ: u8 = 0;
const SERIAL_IRQ: u8 = 3;
const MODEM_IRQ: u8 = 4;
const RETRACE_IRQ: u8 = 5;
const WATCHDOG_IRQ: u8 = 6;
const PRINTER_IRQ: u8 = 7;

/// The NMI mask and the diskette adapter's control latch.
const CLEARED_BY_RESET: [u16; 2] = [0xA0, 0xF2];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Board {
    pub memory: Memory,
    pub pic: Pic,
    pub pit: Pit,
    pub ppi: Ppi,
    pub video: Video,
    pub sound: Sound,
    pub keyboard: Keyboard,
    pub diskette: DisketteAdapter,
    pub deck: Deck,
    pub uart: Uart,
    pub modem: Option<Box<Modem>>,
    pub parallel: Option<Box<Parallel>>,
    pub joysticks: Joysticks,
    pub debug_port: DebugPort,
    pub bios_calls: BiosCalls,
    pub vitals: Vitals,
    pub trap: Trap,
    pub journal: Journal,
    pub infrared_test: bool,
    pub shortcuts: Shortcuts,
    /// INTR is held low until then, while a write to the 8259 takes effect.
    pub intr_settles_at: Clock,
    /// When each source next needs attention.
    due: [Ticks; SOURCES.len()],
    signals: Signals,
    stop_at: Ticks,
    next_poll: Clock,
}

impl Board {
    pub fn new(config: &Config) -> Board {
        Board {
            memory: Memory::new(config),
            pic: Pic::new(),
            pit: Pit::new(),
            ppi: Ppi::new(),
            video: Video::new(config.font),
            sound: Sound::new(),
            keyboard: Keyboard::default(),
            diskette: DisketteAdapter::new(),
            deck: Deck::default(),
            uart: Uart::new(FarEnd::new(config.serial.into())),
            modem: config.modem.map(|numbers| Modem::new(numbers).into()),
            parallel: config.parallel_printer.then(Box::default),
            joysticks: Joysticks::default(),
            debug_port: DebugPort {
                is_fitted: config.debug_port,
                ..DebugPort::default()
            },
            bios_calls: BiosCalls::default(),
            vitals: Vitals::default(),
            trap: Trap::default(),
            journal: Journal::default(),
            infrared_test: false,
            shortcuts: Shortcuts {
                are_on: config.shortcuts,
            },
            intr_settles_at: 0,
            due: [0; SOURCES.len()],
            signals: Signals::default(),
            stop_at: 0,
            next_poll: 0,
        }
    }

    /// Pulls the reset line. The timer, the sound chip and the display go on until the BIOS sets them up.
    pub fn reset(&mut self, now: Ticks) {
        self.refresh_all(now);
        self.pic = Pic::new();
        self.ppi = Ppi::new();
        self.pit.set_gate_2(self.ppi.port_b().timer_gate());
        self.uart.reset();
        self.modem.iter_mut().for_each(|modem| modem.reset());
        self.parallel.iter_mut().for_each(|port| port.reset());
        for latch in CLEARED_BY_RESET {
            self.write_port(latch, 0, now / CPU_CLOCK);
        }
        self.keyboard.clear_latch();
        self.signals = Signals::default();
        self.bios_calls = BiosCalls::default();
        self.vitals = Vitals::default();
        self.refresh_all(now);
    }

    pub fn stop_at(&mut self, time: Ticks) {
        self.stop_at = time;
        self.poll_now();
    }

    /// Pauses the processor after this instruction, if a resident is running it.
    pub fn spring_trap(&mut self, cause: Result<(), Stop>) {
        if self.trap.is_set {
            self.trap.caught = Some(cause);
            self.stop_at(0);
        }
    }

    /// Whether the processor must stop, whatever the time.
    pub fn is_stopped(&self) -> bool {
        self.debug_port.exit_code.is_some() || self.trap.caught.is_some()
    }

    pub fn poll_now(&mut self) {
        self.next_poll = 0;
    }

    /// The clock before which no pin of the processor changes, unless it uses a port.
    pub fn quiet_until(&self, clock: Clock) -> Clock {
        let has_news = self.signals.nmi || self.signals.intr != self.pic.pending().is_some();
        if has_news || clock < self.intr_settles_at {
            return clock;
        }
        self.due
            .into_iter()
            .fold(NEVER, Ticks::min)
            .div_ceil(CPU_CLOCK)
    }

    /// Kept apart so that the processor's loop is laid out for plain writes.
    #[cold]
    #[inline(never)]
    fn write_noted(&mut self, address: u32, value: u8, now: Ticks) {
        if self.journal.is_open {
            self.journal.note_write(address, value, &self.memory);
            self.journal.is_disturbed |= self.video.observes(address, &self.memory);
        }
        if self.video.is_observed() {
            self.video
                .write_observed(address, value, now, &mut self.memory);
        } else {
            self.memory.write(address, value);
        }
    }

    /// Brings a source up to `now`, passes its line on, and notes when that must next be done.
    pub fn refresh(&mut self, source: Source, now: Ticks) {
        let due = match source {
            Source::Timer => {
                self.catch_up_timer(now);
                self.pic
                    .drive(TIMER_IRQ, self.pit.output(0), self.pit.take_irq_pulse());
                self.timer_due()
            }
            Source::Ports => {
                self.pic.drive(SERIAL_IRQ, self.uart.irq(now), false);
                let mut due = self.uart.next_event();
                if let Some(modem) = &mut self.modem {
                    self.pic.drive(MODEM_IRQ, modem.irq(now), false);
                    due = due.min(modem.next_event());
                }
                if let Some(parallel) = &self.parallel {
                    self.pic.drive(PRINTER_IRQ, parallel.irq(now), false);
                    due = due.min(parallel.next_event(now));
                }
                due
            }
            Source::Retrace => {
                self.video.catch_up(now, &self.memory);
                self.pic.drive(
                    RETRACE_IRQ,
                    self.video.in_retrace(),
                    self.video.take_retrace_pulse(),
                );
                self.due_if_unmasked(RETRACE_IRQ, |only_rising| {
                    self.video.next_retrace_change(only_rising)
                })
            }
            Source::Watchdog => {
                self.pic.drive(WATCHDOG_IRQ, self.diskette.irq(now), false);
                self.diskette.next_event()
            }
            Source::Keyboard => {
                self.keyboard.catch_up(now);
                self.signals.nmi |= self.keyboard.take_nmi();
                self.keyboard.next_rise()
            }
        };
        self.due[source as usize] = due;
        self.next_poll = self.next_poll.min(due.div_ceil(CPU_CLOCK));
        self.notice_pins();
    }

    fn timer_due(&self) -> Ticks {
        self.due_if_unmasked(TIMER_IRQ, |only_rising| {
            self.pit.next_irq_change(only_rising)
        })
    }

    /// A masked line is looked at only when the 8259 is; a fall matters only if it withdraws a request.
    fn due_if_unmasked(&self, irq: u8, next_change: impl FnOnce(bool) -> Ticks) -> Ticks {
        if self.pic.is_masked(irq) {
            NEVER
        } else {
            next_change(!self.pic.is_requesting(irq))
        }
    }

    pub fn refresh_all(&mut self, now: Ticks) {
        for source in SOURCES {
            self.refresh(source, now);
        }
    }

    pub fn refresh_due(&mut self, now: Ticks) {
        for source in SOURCES {
            if self.due[source as usize] <= now {
                self.refresh(source, now);
            }
        }
    }

    /// Asks for a poll if the processor's idea of its pins is out of date.
    pub fn notice_pins(&mut self) {
        if self.signals.nmi || self.signals.intr != self.pic.pending().is_some() {
            self.poll_now();
        }
    }

    /// Sound and tape must be recorded up to `now` before counter 2 moves past it.
    pub fn catch_up_timer(&mut self, now: Ticks) {
        let port_b = self.ppi.port_b();
        self.sound.catch_up(now, &self.pit, &self.deck, port_b);
        self.deck
            .catch_up(now, port_b.cassette_motor_on(), &self.pit);
        self.pit.catch_up(now);
    }
}

impl Bus for Board {
    #[inline]
    fn memory_waits(&self, address: u32, t1: Clock) -> Clock {
        self.memory.waits(address, t1)
    }

    #[inline]
    fn wait_pattern(&self) -> Option<Clock> {
        self.shortcuts.are_on.then_some(SLOT_PATTERN)
    }

    #[inline]
    fn read(&self, address: u32) -> u8 {
        self.memory.read(address)
    }

    #[inline]
    fn write(&mut self, address: u32, value: u8, t1: Clock) {
        if self.video.is_observed() | self.journal.is_open {
            self.write_noted(address, value, t1 * CPU_CLOCK);
        } else {
            self.memory.write(address, value);
        }
    }

    #[inline]
    fn block_room(&self, address: u32) -> u32 {
        if self.shortcuts.are_on && !self.video.is_observed() {
            (PAGE - address as usize % PAGE) as u32
        } else {
            0
        }
    }

    fn write_block(&mut self, address: u32, bytes: u32, block: Block) -> bool {
        self.journal.is_disturbed = true;
        self.memory.write_block(address, bytes as usize, block)
    }

    #[inline]
    fn observe_string_read(&mut self, address: u32, bytes: u32) {
        self.video.note_string_read(address, bytes);
    }

    fn input(&mut self, port: u16, t1: Clock) -> (u8, Clock) {
        self.journal.is_disturbed = true;
        self.read_port(port, t1)
    }

    fn output(&mut self, port: u16, value: u8, t1: Clock) -> Clock {
        self.journal.is_disturbed = true;
        self.write_port(port, value, t1)
    }

    fn acknowledge_interrupt(&mut self, t1: Clock) -> u8 {
        self.journal.is_disturbed = true;
        self.refresh_due(t1 * CPU_CLOCK);
        self.vitals.last_interrupt = t1 * CPU_CLOCK;
        let is_timer = self.pic.pending() == Some(TIMER_IRQ);
        let vector = self.pic.acknowledge();
        if is_timer {
            // There is no longer a request for the line's fall to withdraw.
            self.due[Source::Timer as usize] = self.timer_due();
        }
        self.notice_pins();
        vector
    }

    fn observe_interrupt(&mut self, vector: u8, ax: u16, now: Clock) {
        self.bios_calls
            .note(vector, ax, now * CPU_CLOCK, &self.memory);
        let memory = &self.memory;
        match vector {
            0x18 if memory.is_system_rom(memory.vector(vector).linear()) => {
                self.spring_trap(Err(Stop::NothingBooted));
            }
            0x19 => self.spring_trap(Err(Stop::Boot)),
            _ => {}
        }
    }

    fn observe_caller(&mut self, vector: u8, segment: u16, offset: u16, now: Clock) {
        let caller = Address { segment, offset };
        self.vitals
            .note_call(vector, caller, now * CPU_CLOCK, &self.memory);
    }

    #[inline]
    fn observe_possible_filler(&mut self, segment: u16, offset: u16) {
        self.vitals
            .note_possible_filler(Address { segment, offset }, &self.memory);
    }

    #[inline]
    fn next_poll(&self) -> Clock {
        self.next_poll
    }

    fn poll(&mut self, clock: Clock) -> Signals {
        let now = clock * CPU_CLOCK;
        self.refresh_due(now);
        let is_settled = clock >= self.intr_settles_at;
        let next_event = self.due.into_iter().fold(self.stop_at, Ticks::min);
        self.next_poll = next_event.div_ceil(CPU_CLOCK);
        if !is_settled {
            self.next_poll = self.next_poll.min(self.intr_settles_at);
        }
        if !self.shortcuts.are_on {
            self.next_poll = self.next_poll.min(clock + 1);
        }
        self.signals.intr = is_settled && self.pic.pending().is_some();
        let signals = Signals {
            stop: now >= self.stop_at,
            ..self.signals
        };
        self.signals.nmi = false;
        signals
    }
}
