//! The commands that take time, above all the making of a call.

use super::command::Command;
use super::line::{RING_CYCLE, RING_TIME};
use super::response::Response;
use super::{Modem, Party};
use crate::time::{NEVER, SECOND, Ticks, milliseconds};

/// The modem listens to the line, and shows a dot, this often.
const BEAT: Ticks = SECOND / 4;
const DIAL_TONE_TIME: Ticks = 4 * BEAT;
const DIAL_TONE_PATIENCE: Ticks = 40 * BEAT;
const DEAD_WAIT: Ticks = 20 * BEAT;
const TONE_DIGIT: Ticks = milliseconds(85 + 80);
const PULSE: Ticks = milliseconds(100);
const AFTER_PULSES: Ticks = milliseconds(800);
/// From the last digit to the first ring, or the busy tone.
const SWITCHING_TIME: Ticks = 8 * BEAT;
const CARRIER_PATIENCE: Ticks = 180 * BEAT;
const HANDSHAKE_TIME: Ticks = 6 * BEAT;
const BILLING_DELAY: Ticks = 8 * BEAT;
const VOICE_DOTS: u64 = 16;
const RETRIES: u8 = 10;
const RETRY_PERIOD: Ticks = 40 * SECOND;

/// One try at a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Attempt {
    began: Ticks,
    retries_left: u8,
    /// The next symbol of the dial string.
    next: usize,
    uses_pulses: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// About to look for the first dial tone.
    Redial {
        retries_left: u8,
    },
    /// The next symbol is taken at `resume`.
    Dial {
        attempt: Attempt,
        resume: Ticks,
    },
    MissDialTone {
        until: Ticks,
    },
    AwaitAnswer {
        attempt: Attempt,
        since: Ticks,
    },
    Handshake {
        ready: Ticks,
        give_up: Ticks,
        cause: Cause,
    },
    /// A break or tones are being sent.
    Pause,
    Test {
        says_ok: bool,
    },
}

/// Why the modem looks for a carrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Dialled,
    Command,
    Rang,
}

impl Task {
    /// Whether a fall of DTR ends it, and any character that is not held.
    pub fn is_part_of_call(self) -> bool {
        !matches!(self, Task::Pause | Task::Test { .. })
    }

    /// Whether the guest's characters wait until it is over.
    pub fn holds_characters(self) -> bool {
        match self {
            Task::Handshake { cause, .. } => cause == Cause::Rang,
            _ => self == Task::Pause,
        }
    }
}

impl Modem {
    pub(super) fn start(&mut self, task: Task, due: Ticks) {
        (self.task, self.task_due) = (Some(task), due);
    }

    pub(super) fn dial(&mut self, symbols: Vec<u8>, now: Ticks) {
        if !symbols.is_empty() {
            self.settings.last_dial_string = symbols;
        }
        self.settings.call_status = None;
        let retries = self.commands.contains(&Command::Retry);
        let retries_left = if retries { RETRIES } else { 0 };
        self.start(Task::Redial { retries_left }, now);
    }

    pub(super) fn send_tones(&mut self, symbols: &[u8], now: Ticks) {
        let mut end = now;
        for &symbol in symbols {
            match symbol {
                b'W' => end += DEAD_WAIT,
                b'I' | b'P' => {}
                digit => {
                    self.signal_digit(digit);
                    end += TONE_DIGIT;
                }
            }
        }
        self.put_call_through();
        self.start(Task::Pause, end);
    }

    /// ANSWER, ORIGINATE and MODEM.
    pub(super) fn seek_carrier(&mut self, is_answering: bool, now: Ticks) {
        let delay = if is_answering { BILLING_DELAY } else { 0 };
        self.shake_hands(Cause::Command, delay, now);
    }

    pub(super) fn answer_by_itself(&mut self, now: Ticks) {
        self.shake_hands(Cause::Rang, BILLING_DELAY, now);
    }

    fn shake_hands(&mut self, cause: Cause, delay: Ticks, now: Ticks) {
        self.settings.is_voice = false;
        self.pick_up();
        let (ready, give_up) = (now + delay + HANDSHAKE_TIME, now + CARRIER_PATIENCE);
        self.start(
            Task::Handshake {
                ready,
                give_up,
                cause,
            },
            now + BEAT,
        );
    }

    pub(super) fn abort_call(&mut self, now: Ticks) {
        (self.task, self.task_due) = (None, NEVER);
        self.commands.clear();
        self.hang_up();
        self.end_line(now);
        self.say(Response::Ok, now);
    }

    pub(super) fn advance_task(&mut self, now: Ticks) {
        self.task_due = NEVER;
        let Some(task) = self.task.take() else { return };
        match task {
            Task::Redial { retries_left } => self.begin_attempt(retries_left, now),
            Task::Dial { resume: end, .. } | Task::MissDialTone { until: end } if now < end => {
                self.go_on(task, now);
            }
            Task::Dial { attempt, .. } => self.dial_next(attempt, now),
            Task::MissDialTone { .. } => self.fail(Response::NoDialTone, b'D', now),
            Task::AwaitAnswer { attempt, since } => self.await_answer(attempt, since, now),
            Task::Handshake {
                ready,
                give_up,
                cause,
            } => {
                if now >= ready && self.party() == Party::Present {
                    self.gain_carrier();
                    self.settings.call_status = Some(b'L');
                    self.say(Response::Connected, now);
                } else if now >= give_up {
                    self.fail(Response::Unsuccessful, b'D', now);
                } else if cause == Cause::Dialled {
                    self.go_on(task, now);
                } else {
                    self.start(task, now + BEAT);
                }
                if cause == Cause::Rang {
                    return self.end_line(now);
                }
            }
            Task::Pause | Task::Test { says_ok: true } => {}
            Task::Test { says_ok: false } => return,
        }
        self.carry_on(now);
    }

    fn go_on(&mut self, task: Task, now: Ticks) {
        self.show_progress(b".", now);
        self.start(task, now + BEAT);
    }

    fn fail(&mut self, response: Response, status: u8, now: Ticks) {
        self.hang_up();
        self.settings.call_status = Some(status);
        self.say(response, now);
    }

    fn begin_attempt(&mut self, retries_left: u8, now: Ticks) {
        self.pick_up();
        let first = self.settings.last_dial_string.first().copied();
        let attempt = Attempt {
            began: now,
            retries_left,
            next: usize::from(first == Some(b'P')),
            uses_pulses: false,
        };
        let dial = Task::Dial {
            attempt,
            resume: now,
        };
        let (task, wait) = match first {
            // A string that starts with W is dialled blind.
            Some(b'W') => (dial, 0),
            _ if self.has_dial_tone() => (dial, DIAL_TONE_TIME),
            _ => (Task::MissDialTone { until: now }, DIAL_TONE_PATIENCE),
        };
        self.start(task, now + wait);
    }

    fn dial_next(&mut self, mut attempt: Attempt, now: Ticks) {
        let Some(&symbol) = self.settings.last_dial_string.get(attempt.next) else {
            if self.has_dial_tone() {
                return self.fail(Response::Unsuccessful, b'N', now);
            }
            self.put_call_through();
            return self.start(
                Task::AwaitAnswer {
                    attempt,
                    since: now,
                },
                now + BEAT,
            );
        };
        attempt.next += 1;
        let mut resume = now;
        let time = match symbol {
            b'P' if !self.has_dial_tone() && !self.has_second_dial_tone() => {
                let until = now + DIAL_TONE_PATIENCE;
                return self.start(Task::MissDialTone { until }, now + BEAT);
            }
            b'P' | b'W' => {
                attempt.uses_pulses = false;
                resume += if symbol == b'P' {
                    DIAL_TONE_TIME
                } else {
                    DEAD_WAIT
                };
                BEAT
            }
            b'I' => {
                attempt.uses_pulses = true;
                0
            }
            b'*' | b'#' if attempt.uses_pulses => 0,
            digit => {
                if self.last_said == b'.' {
                    self.end_line(now);
                }
                self.show_progress(&[digit], now);
                self.signal_digit(digit);
                match digit {
                    _ if !attempt.uses_pulses => TONE_DIGIT,
                    b'0' => 10 * PULSE + AFTER_PULSES,
                    _ => Ticks::from(digit - b'0') * PULSE + AFTER_PULSES,
                }
            }
        };
        self.start(Task::Dial { attempt, resume }, now + time);
    }

    fn await_answer(&mut self, attempt: Attempt, since: Ticks, now: Ticks) {
        let task = Task::AwaitAnswer { attempt, since };
        let Some(ringing) = (now - since).checked_sub(SWITCHING_TIME) else {
            return self.go_on(task, now);
        };
        if self.party() == Party::Busy {
            self.fail(Response::Busy, b'B', now);
            if let Some(retries_left) = attempt.retries_left.checked_sub(1) {
                let due = now.max(attempt.began + RETRY_PERIOD);
                self.start(Task::Redial { retries_left }, due);
            }
        } else if self.settings.is_voice {
            if ringing == 0 {
                self.say(Response::Ok, now);
            }
            if ringing < VOICE_DOTS * BEAT {
                self.go_on(task, now);
            } else {
                self.say(Response::Connected, now);
            }
        } else if ringing >= RING_TIME && matches!(self.party(), Party::Present | Party::Gone) {
            let (ready, give_up) = (now + HANDSHAKE_TIME, since + CARRIER_PATIENCE);
            let cause = Cause::Dialled;
            self.go_on(
                Task::Handshake {
                    ready,
                    give_up,
                    cause,
                },
                now,
            );
        } else if ringing / RING_CYCLE >= u64::from(self.settings.ring_count) + 3 {
            self.fail(Response::NoAnswer, b'X', now);
        } else if now - since >= CARRIER_PATIENCE {
            self.fail(Response::Unsuccessful, b'X', now);
        } else if ringing.is_multiple_of(RING_CYCLE) {
            self.say(Response::Ring, now);
            self.start(task, now + BEAT);
        } else {
            self.go_on(task, now);
        }
    }
}
