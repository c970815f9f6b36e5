//! The I/O map. The board decodes ten address bits, and most chips fewer.

use pcjr_cpu::Clock;

use crate::board::{Board, Source};
use crate::memory::OPEN_BUS;
use crate::time::{CPU_CLOCK, Ticks};
use crate::{debug_port, guest, ppi};

const DECODED: u16 = 0x3FF;

const IO_WAITS: Clock = 2;
/// The sound chip holds READY low for 32 of its clocks.
const SOUND_CHIP_WAITS: Clock = 42;
/// From the start of a write to the 8259 until INTR follows: just too late for the next instruction.
const PIC_DELAY: Clock = 5;

const A0_NMI: u8 = 0x80;
const A0_INFRARED_TEST: u8 = 0x40;
const A0_CASCADE_TIMER: u8 = 0x20;
/// The timer counts near 40 kHz, which the infrared receiver passes.
const CARRIER_PERIODS: std::ops::RangeInclusive<u32> = 24..=40;

const OCW2_MASK: u8 = 0x18;

impl Board {
    /// The ports that programs poll hardest come first.
    #[inline]
    pub fn read_port(&mut self, port: u16, t1: Clock) -> (u8, Clock) {
        let now = t1 * CPU_CLOCK;
        let port = port & DECODED;
        let value = match port {
            0x3D0..=0x3DF => self.video.read(port, now, &self.memory),
            0xF0..=0xFF => self.diskette.read(port, now),
            _ => self.read_other_port(port, now),
        };
        (value, IO_WAITS)
    }

    #[inline(never)]
    fn read_other_port(&mut self, port: u16, now: Ticks) -> u8 {
        match port {
            0x20..=0x27 => {
                self.refresh_all(now);
                let value = self.pic.read(port);
                self.notice_pins();
                value
            }
            0x40..=0x47 => {
                self.catch_up_timer(now);
                self.pit.read(port)
            }
            0x62 | 0x66 => {
                let pins = self.port_c_pins(now);
                self.ppi.read(port, pins)
            }
            0x60..=0x67 => self.ppi.read(port, OPEN_BUS),
            0xA0..=0xA7 => {
                self.refresh(Source::Keyboard, now);
                self.keyboard.clear_latch();
                OPEN_BUS
            }
            0x200..=0x207 => self.joysticks.read(now),
            0x2F8..=0x2FF => {
                self.between_refreshes(Source::Ports, now, |board| board.uart.read(port & 7, now))
            }
            0x378..=0x37F => (self.parallel.as_ref()).map_or(OPEN_BUS, |it| it.read(port, now)),
            0x3F8..=0x3FF => self.between_refreshes(Source::Ports, now, |board| {
                (board.modem.as_mut()).map_or(OPEN_BUS, |modem| modem.read(port & 7, now))
            }),
            _ => OPEN_BUS,
        }
    }

    pub fn write_port(&mut self, port: u16, value: u8, t1: Clock) -> Clock {
        let now = t1 * CPU_CLOCK;
        let port = port & DECODED;
        match port {
            0x20..=0x27 => self.write_pic(port, value, t1),
            0x40..=0x47 => {
                self.catch_up_timer(now);
                self.pit.write(port, value);
                self.timer_was_changed(now);
            }
            0x60..=0x67 => {
                self.catch_up_timer(now);
                if port & 3 == 3 && value & ppi::MODE_SET != 0 {
                    self.vitals.note_start(now, &self.jumps);
                }
                self.ppi.write(port, value);
                self.pit.set_gate_2(self.ppi.port_b().timer_gate());
                self.timer_was_changed(now);
            }
            0xA0..=0xA7 => {
                self.catch_up_timer(now);
                self.pit.set_cascaded(value & A0_CASCADE_TIMER != 0);
                self.infrared_test = value & A0_INFRARED_TEST != 0;
                self.keyboard.catch_up(now);
                self.keyboard.enable_nmi(value & A0_NMI != 0);
                self.update_test_carrier(now);
            }
            0xC0..=0xC7 => {
                if self.sound.is_heard() {
                    self.catch_up_timer(now);
                }
                self.sound.write_chip(value, now);
                return SOUND_CHIP_WAITS;
            }
            debug_port::EXIT | debug_port::OUTPUT => {
                self.debug_port.write(port, value);
                if self.debug_port.exit_code.is_some() {
                    self.stop_at(0);
                }
            }
            guest::PORT => self.pause_for_resident(Ok(())),
            0xF0..=0xFF => self.between_refreshes(Source::Watchdog, now, |board| {
                board.diskette.write(port, value, now);
            }),
            0x200..=0x207 => self.joysticks.fire(now),
            0x2F8..=0x2FF => self.between_refreshes(Source::Ports, now, |board| {
                board.uart.write(port & 7, value, now);
            }),
            0x378..=0x37F => self.between_refreshes(Source::Ports, now, |board| {
                if let Some(parallel) = &mut board.parallel {
                    parallel.write(port, value, now);
                }
            }),
            0x3F8..=0x3FF => self.between_refreshes(Source::Ports, now, |board| {
                if let Some(modem) = &mut board.modem {
                    modem.write(port & 7, value, now);
                }
            }),
            0x3D0..=0x3DF => {
                let may_move_retrace = self.video.write(port, value, now, &mut self.memory);
                if may_move_retrace {
                    self.refresh(Source::Retrace, now);
                }
            }
            _ => {}
        }
        IO_WAITS
    }

    /// The 8259 must see the line both before and after an access that may move it.
    pub fn between_refreshes<T>(
        &mut self,
        source: Source,
        now: Ticks,
        access: impl FnOnce(&mut Board) -> T,
    ) -> T {
        self.refresh(source, now);
        let result = access(self);
        self.refresh(source, now);
        result
    }

    fn write_pic(&mut self, port: u16, value: u8, t1: Clock) {
        let now = t1 * CPU_CLOCK;
        // An end of interrupt, by far the commonest write, unmasks nothing.
        let is_ocw2 = port & 1 == 0 && value & OCW2_MASK == 0;
        let refresh = if is_ocw2 {
            Board::refresh_due
        } else {
            Board::refresh_all
        };
        refresh(self, now);
        let was_pending = self.pic.pending().is_some();
        self.pic.write(port, value);
        refresh(self, now);
        if !was_pending && self.pic.pending().is_some() {
            self.intr_settles_at = t1 + PIC_DELAY;
        }
        self.notice_pins();
    }

    fn timer_was_changed(&mut self, now: Ticks) {
        self.refresh(Source::Timer, now);
        if self.infrared_test {
            self.update_test_carrier(now);
        }
    }

    fn update_test_carrier(&mut self, now: Ticks) {
        let is_carrier = |period| CARRIER_PERIODS.contains(&period);
        let is_on = self.infrared_test && self.pit.square_wave_2().is_some_and(is_carrier);
        self.keyboard.catch_up(now);
        self.keyboard.set_test_carrier(is_on);
        self.refresh(Source::Keyboard, now);
    }

    fn port_c_pins(&mut self, now: Ticks) -> u8 {
        self.catch_up_timer(now);
        self.refresh(Source::Keyboard, now);
        let timer = self.pit.output(2);
        let (no_diskette_adapter, no_keyboard_cable) = (false, true);
        // With the motor off, the cassette's output is wrapped to its input.
        let cassette = if self.ppi.port_b().cassette_motor_on() {
            self.deck.level()
        } else {
            timer
        };
        let pins = [
            self.keyboard.is_latched(),
            self.modem.is_none(),
            no_diskette_adapter,
            !self.memory.has_expansion(),
            cassette,
            timer,
            self.keyboard.line(),
            no_keyboard_cable,
        ];
        pins.into_iter()
            .rfold(0, |byte, pin| byte << 1 | u8::from(pin))
    }
}
