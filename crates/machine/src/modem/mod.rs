//! The Internal Modem: an 8250 at 3F8h, and behind it a Bell 103 modem that takes commands.
//!
//! Not modelled: tones, parity, and the time that the test at power-on takes.

mod command;
mod dialler;
mod execute;
mod line;
mod response;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use crate::time::{NEVER, SECOND, Ticks};
use crate::uart::bits::{DTR, OUT1};
use crate::uart::{FarEnd, Uart, Wiring};
use command::Command;
use dialler::Task;
use line::Line;
pub use line::Party;
use response::Response;

const CTRL_N: u8 = 0x0E;
const CTRL_X: u8 = 0x18;
const BACKSPACE: u8 = 0x08;
const LONGEST_COMMAND_LINE: usize = 255;
/// With this much sent and not taken away, the modem takes no more from its 8250.
const MOST_SENT: usize = 4096;
/// Enough for the 8250 to be sent characters without a gap.
const READ_AHEAD: usize = 2;

/// What commands set, and INITIALIZE restores.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Settings {
    command_character: u8,
    ring_count: u8,
    data_mask: u8,
    bits_per_second: u64,
    is_terse: bool,
    is_voice: bool,
    /// After WAIT.
    is_dormant: bool,
    is_looped_back: bool,
    transparency: Transparency,
    last_dial_string: Vec<u8>,
    /// The letter that QUERY gives for the latest call, until it has.
    call_status: Option<u8>,
    has_test_result: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            command_character: CTRL_N,
            ring_count: 0,
            data_mask: 0x7F,
            bits_per_second: 300,
            is_terse: false,
            is_voice: false,
            is_dormant: false,
            is_looped_back: false,
            transparency: Transparency::Off,
            last_dial_string: Vec::new(),
            call_status: None,
            has_test_result: true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Transparency {
    Off,
    For(u16),
    Lasting,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Modem {
    uart: Uart,
    /// The numbers that lead somewhere.
    directory: Arc<[String]>,
    settings: Settings,
    line: Line,
    /// What has followed the command character so far.
    typed: Option<Vec<u8>>,
    /// The rest of the command line that is being carried out.
    commands: VecDeque<Command>,
    task: Option<Task>,
    task_due: Ticks,
    /// The last character of the responses so far.
    last_said: u8,
    sent: Vec<u8>,
}

impl Modem {
    pub fn new(directory: &[String]) -> Modem {
        Modem {
            uart: Uart::new(FarEnd::new(Wiring::Ready)),
            directory: directory.into(),
            settings: Settings::default(),
            line: Line::default(),
            typed: None,
            commands: VecDeque::new(),
            task: None,
            task_due: NEVER,
            last_said: b'\n',
            sent: Vec::new(),
        }
    }

    pub fn describe(&self) -> String {
        format!("{}\non the line: {:?}", self.uart.describe(), self.party())
    }

    pub fn reset(&mut self) {
        *self = Modem {
            sent: self.take_sent(),
            ..Modem::new(&self.directory)
        };
    }

    pub fn read(&mut self, register: u16, now: Ticks) -> u8 {
        self.catch_up(now);
        let value = self.uart.read(register, now);
        self.pass_data_in(now);
        value
    }

    pub fn write(&mut self, register: u16, value: u8, now: Ticks) {
        self.catch_up(now);
        let was_ready = self.uart.is_asserting(DTR);
        self.uart.write(register, value, now);
        if self.uart.is_asserting(OUT1) {
            self.settings.transparency = Transparency::Off;
        }
        if was_ready && !self.uart.is_asserting(DTR) {
            self.typed = None;
            if self.task.is_some_and(Task::is_part_of_call) {
                self.abort_call(now);
                self.listen(MOST_SENT, now);
            } else if self.line.is_off_hook {
                self.hang_up();
            }
        }
        self.pass_data_in(now);
    }

    pub fn irq(&mut self, now: Ticks) -> bool {
        self.catch_up(now);
        self.uart.irq(now)
    }

    pub fn next_event(&self) -> Ticks {
        if self.uart.can_interrupt() {
            self.due()
        } else {
            NEVER
        }
    }

    pub fn take_sent(&mut self) -> Vec<u8> {
        mem::take(&mut self.sent)
    }

    /// Goes on after a wait for [`Modem::take_sent`].
    pub fn resume(&mut self, now: Ticks) {
        self.listen(MOST_SENT, now);
    }

    pub fn flush(&mut self, now: Ticks) {
        self.uart.flush();
        self.listen(usize::MAX, now);
    }

    pub fn is_awaiting(&self, now: Ticks) -> bool {
        let is_idle = self.task.is_none() && self.line.due == NEVER && self.unread() == 0;
        matches!(self.party(), Party::Wanted(_)) || is_idle && self.uart.is_awaiting(now)
    }

    fn due(&self) -> Ticks {
        self.uart.due().min(self.task_due).min(self.line.due)
    }

    fn catch_up(&mut self, now: Ticks) {
        while self.due() <= now {
            let time = self.due();
            self.uart.catch_up(time);
            if self.task_due == time {
                self.advance_task(time);
            }
            if self.line.due == time {
                self.advance_line(time);
            }
            self.listen(MOST_SENT, time);
            self.pass_data_in(time);
        }
    }

    /// Takes what the 8250 has sent, until `most` bytes wait to be taken away.
    fn listen(&mut self, most: usize, now: Ticks) {
        while self.sent.len() < most
            && !self.task.is_some_and(Task::holds_characters)
            && let Some(byte) = self.uart.take_sent_byte()
        {
            self.hear(byte, now);
        }
    }

    /// A receiver can follow a rate that is out by about a twentieth.
    fn rates_agree(&self) -> bool {
        (self.uart.bit_time() * self.settings.bits_per_second).abs_diff(SECOND) < SECOND / 20
    }

    /// Takes a character from the guest.
    fn hear(&mut self, byte: u8, now: Ticks) {
        let byte = byte & self.settings.data_mask;
        if self.task.is_some_and(Task::is_part_of_call) {
            return self.abort_call(now);
        }
        if self.task.is_some() || !self.uart.is_asserting(DTR) || !self.rates_agree() {
            return;
        }
        let is_command_character = byte == self.settings.command_character;
        match (self.settings.transparency, self.typed.take()) {
            (Transparency::Lasting, _) => self.pass_data_out(byte, now),
            (Transparency::For(count), _) => {
                self.settings.transparency = match count {
                    1 => Transparency::Off,
                    _ => Transparency::For(count - 1),
                };
                self.pass_data_out(byte, now);
            }
            (_, None) if is_command_character => self.typed = Some(Vec::new()),
            (_, None) => self.pass_data_out(byte, now),
            (_, Some(typed)) if is_command_character && typed.is_empty() => {
                self.pass_data_out(byte, now);
            }
            (_, Some(mut typed)) => match byte & 0x7F {
                CTRL_X | BACKSPACE => {}
                b'\r' if typed.len() > LONGEST_COMMAND_LINE => self.say(Response::Error, now),
                b'\r' => self.execute_line(&typed, now),
                character => {
                    typed.push(character);
                    typed.truncate(LONGEST_COMMAND_LINE + 1);
                    self.typed = Some(typed);
                }
            },
        }
    }

    fn pass_data_out(&mut self, byte: u8, now: Ticks) {
        if self.settings.is_looped_back {
            self.tell(&[byte], now);
        } else if self.line.has_carrier {
            self.sent.push(byte);
        }
    }

    fn pass_data_in(&mut self, now: Ticks) {
        while self.line.has_carrier
            && self.uart.unread() < READ_AHEAD
            && self.rates_agree()
            && let Some(byte) = self.line.incoming.pop_front()
        {
            self.uart.offer(&[byte & self.settings.data_mask], now);
        }
    }
}
