//! The queues of notes, and the timer and sound chip that play them.

use std::collections::VecDeque;

use pcjr_machine::guest::Guest;
use pcjr_machine::{SECOND, Ticks};

use crate::basic::TIMER_TICK;

/// The noise generator follows the three tone voices.
pub(super) const NOISE: usize = 3;
pub(super) const ENDLESS: Ticks = Ticks::MAX;
pub(super) const LOUDEST: u8 = 15;

const TIMER_2: u16 = 0x42;
const TIMER_CONTROL: u16 = 0x43;
const SQUARE_WAVE_ON_2: u8 = 0xB6;
const TIMER_HERTZ: f64 = SECOND as f64 / 12.0;
const PORT_B: u16 = 0x61;
const TIMER_GATE: u8 = 0x01;
const SPEAKER_DATA: u8 = 0x02;
const CHIP: u16 = 0xC0;
const CHIP_HERTZ: f64 = SECOND as f64 / 4.0 / 32.0;
const LONGEST_CHIP_PERIOD: u16 = 0x3FF;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sound {
    Rest,
    Tone { hertz: f64, volume: u8 },
    Noise { source: u8, volume: u8 },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Note {
    pub sound: Sound,
    pub length: Ticks,
    /// How much of the end of that is silent.
    pub gap: Ticks,
    /// It comes from PLAY.
    pub is_of_tune: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    start: Ticks,
    /// For PLAY(n).
    waits_until: Ticks,
    note: Note,
}

impl Entry {
    fn end(self) -> Ticks {
        self.start.saturating_add(self.note.length)
    }

    /// What is heard now, and until when.
    fn phase(self, now: Ticks) -> (Sound, Ticks) {
        let release = self.end() - self.note.gap;
        if now < self.start {
            (Sound::Rest, self.start)
        } else if now < release {
            (self.note.sound, release)
        } else {
            (Sound::Rest, self.end())
        }
    }
}

pub(super) struct Player {
    /// Otherwise voice 0 is the timer's.
    pub uses_chip: bool,
    /// When `advance` next has work.
    pub due: Ticks,
    queues: [VecDeque<Entry>; 4],
    heard: [Sound; 4],
}

impl Default for Player {
    fn default() -> Player {
        Player {
            uses_chip: false,
            due: ENDLESS,
            queues: Default::default(),
            heard: [Sound::Rest; 4],
        }
    }
}

impl Player {
    /// When a note that is added to a voice could start. An endless one gives way at once.
    pub fn free_at(&self, voice: usize, now: Ticks) -> Ticks {
        let last = self.queues[voice].back();
        let end = |last: &Entry| {
            Some(last.end())
                .filter(|&end| end != ENDLESS)
                .unwrap_or(last.start)
        };
        last.map_or(now, end).max(now)
    }

    /// `start` is no earlier than `free_at`.
    pub fn add(&mut self, voice: usize, start: Ticks, note: Note, now: Ticks) {
        let queue = &mut self.queues[voice];
        if let Some(last) = queue.back_mut().filter(|last| last.end() == ENDLESS) {
            last.note.length = start - last.start;
        }
        // IBM's BASIC takes a tune's first note from the queue at the clock's next tick.
        let waits_until = start.max(if note.is_of_tune { now + TIMER_TICK } else { 0 });
        queue.push_back(Entry {
            start,
            waits_until,
            note,
        });
        self.due = 0;
    }

    pub fn empty(&mut self, voice: usize) {
        self.queues[voice].clear();
        self.due = 0;
    }

    /// The notes that have yet to start.
    pub fn waiting(&self, voice: usize, now: Ticks) -> usize {
        let queue = self.queues[voice].iter();
        queue.filter(|entry| now < entry.waits_until).count()
    }

    /// By the notes that have yet to start, and by the gaps after notes.
    pub fn places_taken(&self, voice: usize, now: Ticks) -> usize {
        let starts = self.queues[voice].iter().flat_map(|entry| {
            let has_gap = entry.note.gap > 0 && entry.note.sound != Sound::Rest;
            [
                Some(entry.start),
                has_gap.then(|| entry.end() - entry.note.gap),
            ]
        });
        starts.flatten().filter(|&start| now < start).count()
    }

    /// Makes the hardware sound as it should now.
    pub fn advance(&mut self, guest: &mut dyn Guest) {
        let now = guest.machine().now();
        self.due = ENDLESS;
        for (voice, queue) in self.queues.iter_mut().enumerate() {
            while queue.front().is_some_and(|first| first.end() <= now) {
                queue.pop_front();
            }
            let (sound, until) = queue
                .front()
                .map_or((Sound::Rest, ENDLESS), |it| it.phase(now));
            self.due = self.due.min(until);
            if std::mem::replace(&mut self.heard[voice], sound) == sound {
                continue;
            }
            if voice == 0 && !self.uses_chip {
                set_timer(guest, sound);
            } else {
                set_chip(guest, voice as u8, sound);
            }
        }
    }
}

fn set_timer(guest: &mut dyn Guest, sound: Sound) {
    let mut switches = guest.input(PORT_B) & !SPEAKER_DATA;
    if let Sound::Tone { hertz, volume: 1.. } = sound {
        guest.output(TIMER_CONTROL, SQUARE_WAVE_ON_2);
        for byte in ((TIMER_HERTZ / hertz).round() as u16).to_le_bytes() {
            guest.output(TIMER_2, byte);
        }
        switches |= TIMER_GATE | SPEAKER_DATA;
    }
    guest.output(PORT_B, switches);
}

fn set_chip(guest: &mut dyn Guest, voice: u8, sound: Sound) {
    const ATTENUATOR: u8 = 0x10;
    let register = 0x80 | voice << 5;
    let volume = match sound {
        Sound::Rest => 0,
        Sound::Tone { hertz, volume } => {
            let period = ((CHIP_HERTZ / hertz).round() as u16).clamp(1, LONGEST_CHIP_PERIOD);
            guest.output(CHIP, register | period as u8 & 0x0F);
            guest.output(CHIP, (period >> 4) as u8);
            volume
        }
        Sound::Noise { source, volume } => {
            guest.output(CHIP, register | source);
            volume
        }
    };
    guest.output(CHIP, register | ATTENUATOR | (LOUDEST - volume));
}
