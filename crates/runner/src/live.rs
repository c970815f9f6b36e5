//! A person's keys, which come when they like and overlap as they like.

use std::collections::VecDeque;

use pcjr_machine::{Machine, SECOND, Ticks};

use crate::chord::Chord;
use crate::held::{HeldKeys, SHORTEST_STROKE};
use crate::scan_code::{
    ALT, LEFT_BRACKET, LEFT_SHIFT, PERIOD, QUOTE, RIGHT_BRACKET, RIGHT_SHIFT, SLASH, UP,
};

const SHIFTS: [u8; 2] = [LEFT_SHIFT, RIGHT_SHIFT];

/// How long a code waits for interrupts that seem off for good, and how often it looks.
const SECOND_THOUGHT: Ticks = SECOND / 200;
const GLANCE: Ticks = SECOND / 20_000;
/// How often a code that waits for any other reason looks.
const LOOK: Ticks = SECOND / 1000;
/// Beyond this many codes that the guest has not heard, further keys do not go down.
const BACKLOG: usize = 512;

/// The keyboard as a person works it; see [`Run::keys`](crate::Run::keys).
///
/// Codes go out one at a time, when the guest can hear, so none is lost and no key sticks.
#[derive(Debug, Default)]
pub struct LiveKeys {
    /// Keys that are held by themselves.
    singles: Vec<u8>,
    /// The combination that is held, and the keys that stand for it. Any other key's move
    /// ends it, as its Fn or Alt would change that key's meaning.
    combination: Option<(Chord, Vec<u8>)>,
    /// What is down once `codes` have gone.
    planned: Vec<u8>,
    codes: VecDeque<u8>,
    held: HeldKeys,
    is_repeat_off: bool,
    last_down: Ticks,
    blocked_since: Option<Ticks>,
}

/// Whether the keys give one of the characters that are printed in blue.
fn is_alt_character(keys: &[u8]) -> bool {
    matches!(
        keys,
        [ALT, SLASH | QUOTE | LEFT_BRACKET | RIGHT_BRACKET | PERIOD]
    )
}

impl LiveKeys {
    /// Puts keys down, unless they are held already.
    pub fn press(&mut self, chord: &Chord) {
        let mut keys: Vec<u8> = chord.down().collect();
        let is_held = matches!(keys[..], [key] if self.singles.contains(&key))
            || (self.combination.as_ref()).is_some_and(|(held, _)| held == chord);
        if is_held || self.codes.len() > BACKLOG {
            return;
        }
        self.combination = None;
        if let [key] = keys[..] {
            self.plan();
            self.singles.push(key);
        } else {
            // It must come up before it can go down with another meaning.
            self.singles.retain(|key| Some(key) != keys.last());
            self.plan();
            if self.singles.iter().any(|key| SHIFTS.contains(key)) {
                match keys[..] {
                    [ALT, SLASH] => keys[1] = LEFT_BRACKET,
                    [ALT, QUOTE] => keys[1] = RIGHT_BRACKET,
                    _ => {}
                }
            }
            self.combination = Some((chord.clone(), keys));
        }
        self.plan();
    }

    /// Lets keys go, if they are held.
    pub fn release(&mut self, chord: &Chord) {
        let count = self.singles.len();
        self.singles.retain(|&key| !chord.down().eq([key]));
        let has_moved = self.singles.len() < count;
        (self.combination).take_if(|(held, _)| has_moved || held == chord);
        self.plan();
    }

    /// Lets every key go.
    pub fn release_all(&mut self) {
        self.singles.clear();
        self.combination = None;
        self.plan();
    }

    /// Whether the last key down repeats, as it does at first.
    pub fn set_repeating(&mut self, repeats: bool) {
        self.is_repeat_off = !repeats;
    }

    /// Queues the codes that lead to what is now held.
    fn plan(&mut self) {
        let combined = self.combination.as_ref().map_or(&[][..], |(_, keys)| keys);
        let lifts_shift = is_alt_character(combined);
        let singles = (self.singles.iter()).filter(|key| !(lifts_shift && SHIFTS.contains(key)));
        let wanted: Vec<u8> = singles.chain(combined).copied().collect();
        let unwanted = self.planned.iter().filter(|key| !wanted.contains(key));
        self.codes.extend(unwanted.rev().map(|key| key | UP));
        self.planned.retain(|key| wanted.contains(key));
        for key in wanted {
            if !self.planned.contains(&key) {
                self.planned.push(key);
                self.codes.push_back(key);
            }
        }
    }

    pub(crate) fn is_busy(&self) -> bool {
        !self.codes.is_empty()
    }

    /// How soon `next_code` should be asked again, if that is pressing.
    pub(crate) fn next_look(&self) -> Option<Ticks> {
        (self.blocked_since.map(|_| GLANCE)).or(self.is_busy().then_some(LOOK))
    }

    /// The code to send now, if any. `were_on_lately` is about interrupts.
    pub(crate) fn next_code(
        &mut self,
        machine: &Machine,
        line_is_free: bool,
        were_on_lately: bool,
    ) -> Option<u8> {
        let now = machine.now();
        let blocked_since = self.blocked_since.take().unwrap_or(now);
        let repeat = self.held.due(now).filter(|_| !self.is_repeat_off);
        let code = self.codes.front().copied().or(repeat)?;
        let may_linger = code & UP != 0 && self.codes.iter().all(|code| code & UP != 0);
        if !line_is_free || may_linger && now < self.last_down + SHORTEST_STROKE {
            return None;
        }
        let may_come_on = were_on_lately || now < blocked_since + SECOND_THOUGHT;
        if !machine.interrupts_are_enabled() && may_come_on {
            self.blocked_since = Some(blocked_since);
            return None;
        }
        if self.codes.pop_front().is_none() {
            self.held.note_repeat(now);
        } else {
            self.held.note(code, now);
            if code & UP == 0 {
                self.last_down = now;
            }
        }
        Some(code)
    }
}
