//! Types no faster than the guest can take.
//!
//! A PCjr loses a key that arrives while NMI is masked, as it is during diskette transfers, or
//! while the BIOS's queue is full; and programs empty that queue before they ask a question.
//! So a key goes down when the guest asks the BIOS for one. A guest that never does that gets
//! its keys once it has left the diskette alone for a while, unless it is merely busy:
//! that is told by running a copy of the machine ahead, to see whether it comes to ask.

use std::collections::VecDeque;

use pcjr_machine::{Machine, SECOND, Ticks};

use crate::bios_keyboard::{KEYBOARD_VECTORS, queue};
use crate::chord::Chord;
use crate::held::{HeldKeys, SHORTEST_STROKE};
use crate::keys::Keystrokes;
use crate::live::LiveKeys;
use crate::scan_code::UP;

/// How long a guest must be quiet before it is sent keys that it did not ask for: when it shows
/// an interest in the keyboard, when it does not, and when it has not even booted.
const PATIENCE_IF_INTERESTED: Ticks = SECOND;
const PATIENCE: Ticks = 3 * SECOND;
const PATIENCE_BEFORE_BOOT: Ticks = 20 * SECOND;
/// The most that a guest is given to act on the last key.
const SETTLING_TIME: Ticks = SECOND / 10;
/// Interrupts that stay off for longer than this are off for good.
const CRITICAL_SECTION: Ticks = SECOND / 2;
/// How far ahead a silent guest is followed, and in what steps.
const FORESIGHT: Ticks = 60 * SECOND;
const FORESIGHT_STEP: Ticks = SECOND / 16;
/// How long a guest that cannot be followed is trusted to come and ask.
const TRUST: Ticks = 30 * SECOND;

const SYSTEM_ROM_SEGMENT: u16 = 0xF000;

#[derive(Debug, Default)]
pub(crate) struct Typist {
    strokes: VecDeque<Vec<u8>>,
    /// Strokes that no step waits for.
    pub pasted: VecDeque<Vec<u8>>,
    pub live: LiveKeys,
    /// What is left of the stroke under way.
    codes: VecDeque<u8>,
    was_asked: bool,
    last_code: u8,
    last_sent: Ticks,
    /// The last time that the guest showed it would ask for keys, was starting up, or used the diskette.
    quiet_since: Ticks,
    last_heard: Ticks,
    last_interruptible: Ticks,
    has_booted: bool,
    forecast: Option<Forecast>,
    held: HeldKeys,
    /// Whether `codes` hold and release keys, in place of striking them.
    is_moving_keys: bool,
}

/// What a guest does if it is left alone.
#[derive(Clone, Copy, Debug)]
struct Forecast {
    asks: bool,
    /// It calls a resident first, which a copy of the machine does not have.
    is_unknown: bool,
    until: Ticks,
}

impl Forecast {
    fn of(machine: &Machine) -> Forecast {
        let mut copy = machine.clone();
        let end = machine.now() + FORESIGHT;
        let is_over = |copy: &Machine| copy.exit_code().is_some() || copy.is_with_resident();
        while !copy.activity().is_asking_for_key && copy.now() < end && !is_over(&copy) {
            copy.run_until(copy.now() + FORESIGHT_STEP);
        }
        let asks = copy.activity().is_asking_for_key;
        let until = if asks { copy.now() } else { Ticks::MAX };
        let is_unknown = copy.is_with_resident();
        Forecast {
            asks,
            is_unknown,
            until,
        }
    }
}

impl Typist {
    pub fn type_text(&mut self, keystrokes: &Keystrokes) {
        self.strokes.extend(keystrokes.0.iter().cloned());
    }

    pub fn press(&mut self, chord: &Chord) {
        let stroke = chord.down().chain(chord.up());
        if chord.interrupts() {
            self.codes.extend(stroke);
            self.was_asked = true;
        } else {
            self.strokes.push_back(stroke.collect());
        }
    }

    /// Holds or releases keys as soon as the guest can hear.
    pub fn move_keys(&mut self, codes: impl IntoIterator<Item = u8>) {
        self.codes.extend(codes);
        (self.was_asked, self.is_moving_keys) = (true, !self.codes.is_empty());
    }

    pub fn release_all(&mut self) {
        self.move_keys(self.held.releases());
    }

    pub fn has_moved_keys(&self, machine: &Machine) -> bool {
        self.codes.is_empty() && machine.keyboard_is_idle()
    }

    pub fn is_done(&self, machine: &Machine) -> bool {
        let has_settled =
            machine.activity().is_asking_for_key || machine.now() >= self.last_sent + SETTLING_TIME;
        self.strokes.is_empty()
            && self.codes.is_empty()
            && machine.keyboard_is_idle()
            && has_settled
    }

    /// Watches the guest, and gives the next scan code if its time has come.
    pub fn attend(&mut self, machine: &Machine) -> Option<u8> {
        let (now, activity) = (machine.now(), machine.activity());
        if activity.is_asking_for_key || activity.has_booted != self.has_booted {
            self.quiet_since = now;
            self.forecast = None;
        }
        self.has_booted = activity.has_booted;
        self.quiet_since = self.quiet_since.max(activity.last_diskette_access);
        if machine.keyboard_is_heard() {
            self.last_heard = now;
        }
        if machine.interrupts_are_enabled() {
            self.last_interruptible = now;
        }
        if let Some(key) = self.held.due(now) {
            self.held.note_repeat(now);
            return Some(key);
        }
        let line_is_free = machine.keyboard_is_idle() && self.can_receive(machine);
        let is_between_strokes = self.codes.is_empty();
        // Programs clear the interrupt flag to switch stacks, which an NMI would wreck all the same.
        let were_on_lately = now < self.last_interruptible + CRITICAL_SECTION;
        let live =
            (self.live).next_code(machine, line_is_free && is_between_strokes, were_on_lately);
        if live.is_some() || self.live.is_busy() && is_between_strokes {
            return live;
        }
        if were_on_lately && now > self.last_interruptible {
            return None;
        }
        let has_work =
            !self.codes.is_empty() || !self.strokes.is_empty() || !self.pasted.is_empty();
        if !has_work || !line_is_free {
            return None;
        }
        if self.codes.is_empty() {
            self.was_asked =
                activity.is_asking_for_key && queue(machine).is_none_or(|queue| queue.keys == 0);
            if !self.was_asked && !self.may_send_unasked(machine) {
                return None;
            }
            let stroke = self.strokes.pop_front().or_else(|| self.pasted.pop_front());
            self.codes.extend(stroke.unwrap_or_default());
        }
        let is_holding = self.last_code & UP == 0 && !self.was_asked;
        if is_holding && now < self.last_sent + SHORTEST_STROKE {
            return None;
        }
        let code = self.codes.pop_front()?;
        (self.last_code, self.last_sent) = (code, now);
        if self.is_moving_keys {
            self.held.note(code, now);
            self.is_moving_keys = !self.codes.is_empty();
        } else {
            self.held.stop_repeating();
        }
        Some(code)
    }

    /// A guest that keeps NMI masked for long, with the diskette and tape idle, polls the latch.
    fn can_receive(&self, machine: &Machine) -> bool {
        let deaf_since = self.last_heard.max(machine.activity().last_diskette_access);
        let patience = if self.has_booted {
            PATIENCE
        } else {
            PATIENCE_BEFORE_BOOT
        };
        machine.keyboard_is_heard()
            || machine.now() >= deaf_since + patience && !machine.cassette_motor_is_on()
    }

    fn may_send_unasked(&mut self, machine: &Machine) -> bool {
        let now = machine.now();
        let leaves_rom = |vector| machine.vector(vector).segment != SYSTEM_ROM_SEGMENT;
        let is_hooked = KEYBOARD_VECTORS.into_iter().any(leaves_rom);
        let last_call = machine.activity().last_keyboard_call;
        let is_polling = last_call.is_some_and(|call| now < call + PATIENCE_IF_INTERESTED);
        let queue = queue(machine).unwrap_or_default();
        let patience = if !self.has_booted {
            PATIENCE_BEFORE_BOOT
        } else if (is_hooked || is_polling) && queue.keys == 0 {
            PATIENCE_IF_INTERESTED
        } else {
            PATIENCE
        };
        // A guest that has its own handler, and has never used the queue's service, may never empty it.
        let has_room = !queue.is_full || is_hooked && last_call.is_none();
        let is_gap_over = now >= self.last_sent + SHORTEST_STROKE;
        let is_due = has_room && is_gap_over && now >= self.quiet_since + patience;
        // A person who pastes would see the machine stop while a copy ran ahead.
        let is_pasting = self.strokes.is_empty();
        is_due && (is_hooked || is_polling || is_pasting || !self.will_ask(machine))
    }

    fn will_ask(&mut self, machine: &Machine) -> bool {
        self.forecast.take_if(|old| machine.now() > old.until);
        let forecast = self.forecast.get_or_insert_with(|| Forecast::of(machine));
        forecast.asks || forecast.is_unknown && machine.now() < self.quiet_since + TRUST
    }
}
