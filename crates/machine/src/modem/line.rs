//! The telephone line: the hook, the exchange, the bell and the carrier.

use std::collections::VecDeque;

use super::{Modem, Transparency};
use crate::time::{NEVER, SECOND, Ticks};
use crate::uart::bits::{CARRIER, DTR, RING};

pub(super) const RING_TIME: Ticks = 2 * SECOND;
pub(super) const RING_CYCLE: Ticks = 6 * SECOND;
/// A shorter loss of carrier is not noticed.
const DROPOUT_TIME: Ticks = 2 * SECOND;
const HANG_UP_TIME: Ticks = 17 * SECOND;
/// The exchange heeds no more digits than this.
const LONGEST_NUMBER: usize = 64;

/// Who is at the other end of the modem's line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    /// There is no call, or one to a number that is not in [`Config::modem`](crate::Config::modem).
    Nobody,
    /// The number with this index has been dialled, and rings until it is `Busy` or `Present`.
    Wanted(usize),
    /// That number is engaged.
    Busy,
    /// Another modem has answered, or is calling.
    Present,
    /// It has hung up.
    Gone,
}

/// What happens at [`Line::due`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Event {
    RingStarts,
    RingEnds,
    CarrierIsMissed,
    HangUp,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Line {
    pub is_off_hook: bool,
    pub has_carrier: bool,
    /// What the other party has to send.
    pub incoming: VecDeque<u8>,
    pub due: Ticks,
    event: Event,
    party: Party,
    /// The digits that the exchange has heard.
    number: String,
    rings: u8,
}

impl Default for Line {
    fn default() -> Line {
        Line {
            is_off_hook: false,
            has_carrier: false,
            incoming: VecDeque::new(),
            due: NEVER,
            event: Event::HangUp,
            party: Party::Nobody,
            number: String::new(),
            rings: 0,
        }
    }
}

impl Modem {
    pub fn party(&self) -> Party {
        self.line.party
    }

    pub fn is_free(&self) -> bool {
        !self.line.is_off_hook && self.party() == Party::Nobody
    }

    pub fn set_party(&mut self, party: Party, now: Ticks) {
        match (self.party(), party) {
            (Party::Nobody, Party::Present) if self.is_free() => {
                self.schedule(Event::RingStarts, now);
            }
            (Party::Present, Party::Gone) if !self.line.is_off_hook => return self.hang_up(),
            (Party::Present, Party::Gone) if self.line.has_carrier => {
                self.schedule(Event::CarrierIsMissed, now + DROPOUT_TIME);
            }
            (Party::Present, Party::Gone) | (Party::Wanted(_), Party::Busy | Party::Present) => {}
            _ => return,
        }
        self.line.party = party;
    }

    pub fn offer(&mut self, bytes: &[u8], now: Ticks) {
        if self.party() == Party::Present {
            self.line.incoming.extend(bytes);
            self.pass_data_in(now);
        }
    }

    pub fn unread(&self) -> usize {
        self.line.incoming.len()
    }

    fn schedule(&mut self, event: Event, due: Ticks) {
        (self.line.event, self.line.due) = (event, due);
    }

    pub(super) fn advance_line(&mut self, now: Ticks) {
        match self.line.event {
            Event::RingStarts => {
                self.uart.drive(RING, true);
                self.schedule(Event::RingEnds, now + RING_TIME);
            }
            Event::RingEnds => {
                self.uart.drive(RING, false);
                self.schedule(Event::RingStarts, now + RING_CYCLE - RING_TIME);
                self.line.rings = self.line.rings.saturating_add(1);
                if self.is_due_to_answer() {
                    self.answer_by_itself(now);
                }
            }
            Event::CarrierIsMissed => {
                self.lose_carrier();
                self.schedule(Event::HangUp, now + HANG_UP_TIME);
            }
            Event::HangUp => {
                self.settings.transparency = Transparency::Off;
                self.hang_up();
            }
        }
    }

    fn is_due_to_answer(&self) -> bool {
        let settings = &self.settings;
        (1..=self.line.rings).contains(&settings.ring_count)
            && !(settings.is_voice || settings.is_dormant || settings.is_looped_back)
            && self.task.is_none()
            && self.typed.is_none()
            && self.uart.is_asserting(DTR)
    }

    pub(super) fn put_off_hanging_up(&mut self, now: Ticks) {
        if self.line.event == Event::HangUp && self.line.due != NEVER {
            self.line.due = now + HANG_UP_TIME;
        }
    }

    pub(super) fn pick_up(&mut self) {
        if !self.line.is_off_hook {
            self.uart.drive(RING, false);
            (self.line.is_off_hook, self.line.due) = (true, NEVER);
        }
    }

    pub(super) fn hang_up(&mut self) {
        self.line = Line::default();
        self.uart.drive(RING | CARRIER, false);
    }

    pub(super) fn enter_voice_state(&mut self) {
        self.settings.is_voice = true;
        if self.line.is_off_hook {
            self.lose_carrier();
            self.line.due = NEVER;
        }
    }

    pub(super) fn gain_carrier(&mut self) {
        self.line.has_carrier = true;
        self.uart.drive(CARRIER, true);
    }

    fn lose_carrier(&mut self) {
        self.line.has_carrier = false;
        self.uart.drive(CARRIER, false);
    }

    fn takes_digits(&self) -> bool {
        self.line.is_off_hook && self.party() == Party::Nobody
    }

    pub(super) fn has_dial_tone(&self) -> bool {
        self.takes_digits() && self.line.number.is_empty()
    }

    /// The digits so far are an access code, if a known number goes on from them.
    pub(super) fn has_second_dial_tone(&self) -> bool {
        let number = &self.line.number;
        let goes_on = |known: &String| known.starts_with(number) && known != number;
        self.takes_digits() && self.directory.iter().any(goes_on)
    }

    pub(super) fn signal_digit(&mut self, digit: u8) {
        if self.takes_digits() && self.line.number.len() < LONGEST_NUMBER {
            self.line.number.push(digit.into());
        }
    }

    pub(super) fn put_call_through(&mut self) {
        let index = self.directory.iter().position(|it| *it == self.line.number);
        if let Some(index) = index.filter(|_| self.takes_digits()) {
            self.line.party = Party::Wanted(index);
        }
    }
}
