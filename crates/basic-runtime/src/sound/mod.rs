//! BEEP, SOUND, NOISE and PLAY.

mod music;
mod player;

use pcjr_machine::{SECOND, Ticks};

use crate::basic::{Basic, TIMER_TICK};
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result, legal};
use crate::macros::Macro;
use music::Manner;
use player::{ENDLESS, LOUDEST, NOISE, Note, Player, Sound};

pub(crate) const VOICES: usize = 3;
/// How many notes, and gaps after them, can wait in a voice.
pub(crate) const QUEUE: usize = 32;
const USUAL_VOLUME: u8 = 8;
const LOWEST_HERTZ: i16 = 37;
/// In timer ticks. A sound that is shorter than the least lasts until the next.
const LEAST_DURATION: f64 = 0.022;
const MOST_DURATION: f64 = 65535.0;

#[derive(Default)]
pub(crate) struct State {
    player: Player,
    manners: [Manner; VOICES],
    is_background: bool,
    /// BEEP OFF: the timer does not reach the television.
    is_beeper_only: bool,
}

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("BEEP", |basic| match basic.on_or_off() {
        Some(is_on) => {
            basic.sound.is_beeper_only = !is_on;
            basic.choose_source()
        }
        None => basic.beep(),
    }),
    ("SOUND", sound),
    ("NOISE", noise),
    ("PLAY", play),
];

pub(crate) const FUNCTIONS: Table<Function> = &[("PLAY", |basic| {
    let voice = usize::from(basic.bracketed(Basic::byte)?);
    let notes = basic.notes_waiting(if voice < basic.voices() { voice } else { 0 });
    Ok((notes as u8).into())
})];

/// `None` for 0, which stops the sound.
fn duration(basic: &mut Basic) -> Result<Option<Ticks>> {
    let ticks = basic.real()?;
    legal(ticks.abs() <= MOST_DURATION)?;
    Ok((ticks != 0.0).then_some(if ticks < LEAST_DURATION {
        ENDLESS
    } else {
        (ticks * TIMER_TICK as f64) as Ticks
    }))
}

fn sound(basic: &mut Basic) -> Result<()> {
    if let Some(is_on) = basic.on_or_off() {
        return basic.use_chip(is_on);
    }
    let hertz = basic.integer()?;
    // The chip plays its lowest note for anything lower, and games for the Tandy 1000 rely on that.
    legal(hertz <= 0 || hertz >= LOWEST_HERTZ || basic.sound.player.uses_chip)?;
    basic.expect(",")?;
    let length = duration(basic)?;
    if length.is_none() {
        return basic.expect_end().and_then(|()| basic.stop_sound());
    }
    let (mut volume, mut voice) = (USUAL_VOLUME, 0);
    if basic.take(",") {
        if basic.at_end() {
            return Err(Error::SYNTAX.into());
        }
        if !basic.next_is(",") {
            volume = basic.integer_in(-1..=15)?.try_into().unwrap_or(LOUDEST);
        }
        if basic.take(",") {
            voice = basic.integer_in(0..=basic.voices() as i16 - 1)? as usize;
        }
    }
    basic.expect_end()?;
    let sound = match hertz {
        ..=0 | i16::MAX => Sound::Rest,
        _ => Sound::Tone {
            hertz: hertz.into(),
            volume,
        },
    };
    basic.sound_for(voice, sound, length)
}

fn noise(basic: &mut Basic) -> Result<()> {
    legal(basic.sound.player.uses_chip)?;
    let source = basic.integer_in(0..=7)? as u8;
    basic.expect(",")?;
    let volume = basic.integer_in(0..=15)? as u8;
    basic.expect(",")?;
    let length = duration(basic)?;
    basic.expect_end()?;
    basic.sound_for(NOISE, Sound::Noise { source, volume }, length)
}

fn play(basic: &mut Basic) -> Result<()> {
    if basic.switch_play_trap() {
        return Ok(());
    }
    let voices = basic.voices();
    let mut tunes = Vec::new();
    basic.each(|basic| {
        let is_left_out = basic.next_is(",");
        tunes.push(Macro::new(if is_left_out {
            Vec::new()
        } else {
            basic.string()?
        }));
        if tunes.len() == VOICES {
            return basic.expect_end();
        }
        Ok(())
    })?;
    basic.expect_end()?;
    if tunes.len() > voices {
        return Err(Error::SYNTAX.into());
    }
    basic.spend(0)?;

    // The voices start together. The one that is furthest behind is read next, so none runs dry.
    let mut start = None;
    let mut parts = Vec::from_iter(tunes.into_iter().enumerate().map(|part| (0, part)));
    while let Some(index) = (0..parts.len()).min_by_key(|&index| parts[index].0) {
        let (elapsed, (voice, tune)) = &mut parts[index];
        let Some(note) = basic.next_note(*voice, tune)? else {
            parts.remove(index);
            continue;
        };
        let start = *start.get_or_insert_with(|| basic.silent_at(voices));
        basic.queue(*voice, start + *elapsed, note)?;
        *elapsed += note.length;
    }
    if !basic.sound.is_background {
        basic.wait_until(basic.silent_at(voices))?;
    }
    Ok(())
}

impl Basic<'_> {
    /// Moves the music on.
    pub fn play_on(&mut self) -> Result<()> {
        if self.now() >= self.sound.player.due {
            self.sound.player.advance(self.host.guest());
        }
        Ok(())
    }

    /// When `play_on` next has work.
    pub fn next_note_change(&self) -> Ticks {
        self.sound.player.due
    }

    /// Whether `play_on` still has work, so that a wait for a key must not block.
    pub fn is_playing(&self) -> bool {
        self.sound.player.due != ENDLESS
    }

    pub fn notes_waiting(&self, voice: usize) -> usize {
        self.sound.player.waiting(voice, self.now())
    }

    /// Before SOUND ON there is only the timer.
    fn voices(&self) -> usize {
        if self.sound.player.uses_chip {
            VOICES
        } else {
            1
        }
    }

    pub fn beep(&mut self) -> Result<()> {
        let (hertz, volume) = (800.0, LOUDEST);
        self.sound_for(0, Sound::Tone { hertz, volume }, Some(SECOND / 4))
    }

    /// RUN and CLEAR, which leave SOUND ON as it is.
    pub fn clear_sound(&mut self) -> Result<()> {
        (self.sound.manners, self.sound.is_background) = Default::default();
        self.stop_sound()
    }

    /// An error or Break.
    pub fn stop_sound(&mut self) -> Result<()> {
        (0..=NOISE).for_each(|voice| self.sound.player.empty(voice));
        self.play_on()
    }

    /// BASIC is about to exit: lets the music end.
    pub fn finish_sound(&mut self) -> Result<()> {
        let waited = self.wait_until(self.silent_at(NOISE + 1));
        self.stop_sound()?;
        waited?;
        if self.sound.player.uses_chip || self.sound.is_beeper_only {
            self.sound.is_beeper_only = false;
            self.use_chip(false)?;
        }
        Ok(())
    }

    fn use_chip(&mut self, uses_chip: bool) -> Result<()> {
        self.stop_sound()?;
        self.sound.player.uses_chip = uses_chip;
        self.choose_source()
    }

    /// Sets the multiplexer that feeds the television and the audio jack.
    fn choose_source(&mut self) -> Result<()> {
        const TIMER: u16 = 0x8000;
        const SIDECAR: u16 = 0x8002;
        const CHIP: u16 = 0x8003;
        let source = match (self.sound.player.uses_chip, self.sound.is_beeper_only) {
            (true, _) => CHIP,
            (false, true) => SIDECAR,
            (false, false) => TIMER,
        };
        self.bios(0x1A, source, |_| {}).map(drop)
    }

    /// When the first so many voices will have nothing left to play.
    fn silent_at(&self, voices: usize) -> Ticks {
        let free_at = |voice| self.sound.player.free_at(voice, self.now());
        (0..voices).map(free_at).fold(0, Ticks::max)
    }

    /// In the foreground, the program goes on as the sound starts. Noise is always in the background.
    fn sound_for(&mut self, voice: usize, sound: Sound, length: Option<Ticks>) -> Result<()> {
        let Some(length) = length else {
            self.sound.player.empty(voice);
            return self.play_on();
        };
        self.spend(0)?;
        let start = self.sound.player.free_at(voice, self.now());
        let note = Note {
            sound,
            length,
            gap: 0,
            is_of_tune: false,
        };
        self.queue(voice, start, note)?;
        if self.sound.is_background || voice == NOISE {
            return Ok(());
        }
        self.wait_until(start)
    }

    fn queue(&mut self, voice: usize, start: Ticks, note: Note) -> Result<()> {
        let now = self.now();
        self.sound.player.add(voice, start, note, now);
        self.play_on()?;
        while self.sound.player.places_taken(voice, self.now()) > QUEUE {
            self.idle()?;
        }
        Ok(())
    }
}
