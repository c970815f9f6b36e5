//! Carries out a command line.

use super::command::{self, Command};
use super::dialler::Task;
use super::response::Response;
use super::{Modem, Settings, Transparency};
use crate::time::{SECOND, Ticks};
use crate::uart::bits::OUT1;

const INITIALIZE_TIME: Ticks = 10 * SECOND;
const INTEGRITY_TEST_TIME: Ticks = 9 * SECOND;

impl Modem {
    pub(super) fn execute_line(&mut self, line: &[u8], now: Ticks) {
        (self.settings.is_dormant, self.settings.is_looped_back) = (false, false);
        self.put_off_hanging_up(now);
        self.commands = command::parse(line).collect();
        self.carry_on(now);
    }

    /// Takes commands until one needs time, or the line is done.
    pub(super) fn carry_on(&mut self, now: Ticks) {
        while self.task.is_none() {
            match self.commands.pop_front() {
                None => return self.say(Response::Ok, now),
                Some(Command::Transmit(_)) if !self.settings.is_voice => return self.refuse(now),
                Some(Command::Invalid) => return self.refuse(now),
                Some(command) => self.execute(command, now),
            }
        }
    }

    fn refuse(&mut self, now: Ticks) {
        self.commands.clear();
        self.end_line(now);
        self.say(Response::Error, now);
    }

    fn execute(&mut self, command: Command, now: Ticks) {
        if matches!(
            command,
            Command::Initialize | Command::Wait | Command::IntegrityTest | Command::LoopbackTest
        ) {
            self.commands.clear();
        }
        let settings = &mut self.settings;
        match command {
            Command::Count(rings) => settings.ring_count = rings,
            Command::Format { has_eight_bits } => {
                settings.data_mask = if has_eight_bits { 0xFF } else { 0x7F };
            }
            Command::LongResponse { is_terse } => settings.is_terse = is_terse,
            Command::New(character) => settings.command_character = character,
            Command::Speed { bits_per_second } => settings.bits_per_second = bits_per_second,
            Command::Transparent(_) if self.uart.is_asserting(OUT1) => {}
            Command::Transparent(0) => settings.transparency = Transparency::Lasting,
            Command::Transparent(count) => settings.transparency = Transparency::For(count),
            Command::Wait => settings.is_dormant = true,
            Command::LoopbackTest => settings.is_looped_back = true,
            Command::Modem if !self.line.is_off_hook || self.line.has_carrier => {
                settings.is_voice = false;
            }
            Command::Modem | Command::Originate => self.seek_carrier(false, now),
            Command::Answer => self.seek_carrier(true, now),
            Command::Voice => self.enter_voice_state(),
            Command::PickUp => {
                self.pick_up();
                self.enter_voice_state();
            }
            Command::HangUp => self.hang_up(),
            Command::Query => self.answer_query(now),
            Command::Dial(symbols) => self.dial(symbols, now),
            Command::Transmit(symbols) => self.send_tones(&symbols, now),
            Command::Break(tenths) => {
                self.start(Task::Pause, now + Ticks::from(tenths) * SECOND / 10);
            }
            Command::IntegrityTest => {
                settings.has_test_result = true;
                self.start(Task::Test { says_ok: true }, now + INTEGRITY_TEST_TIME);
            }
            Command::Initialize => {
                *settings = Settings::default();
                self.hang_up();
                self.start(Task::Test { says_ok: false }, now + INITIALIZE_TIME);
            }
            // DIAL looks ahead for the one, and `carry_on` stops at the other.
            Command::Retry | Command::Invalid => {}
        }
    }
}
