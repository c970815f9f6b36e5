//! PLAY's macro language.

use std::ops::RangeInclusive;

use pcjr_machine::SECOND;

use super::USUAL_VOLUME;
use super::player::{LOUDEST, Note, Sound};
use crate::basic::Basic;
use crate::cost::microseconds;
use crate::error::{Result, legal};
use crate::macros::Macro;

/// Of A to G, above C.
const SEMITONES: [i32; 7] = [9, 11, 0, 2, 4, 5, 7];
const BLACK_KEYS: [i32; 5] = [1, 3, 6, 8, 10];
/// The A of octave 2, counted from the C of octave 0.
const A_440: i32 = 33;
const HIGHEST_OCTAVE: i32 = 6;
const LENGTHS: RangeInclusive<i32> = 1..=64;
/// Keeps a row of dots from overflowing the clock.
const LONGEST_SECONDS: f64 = 3600.0;

/// What a voice remembers from one PLAY to the next.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    octave: i32,
    length: i32,
    tempo: i32,
    /// The silent share of each note.
    gap: f64,
    volume: u8,
}

impl Default for Manner {
    fn default() -> Manner {
        Manner {
            octave: 4,
            length: 4,
            tempo: 120,
            gap: 1.0 / 8.0,
            volume: USUAL_VOLUME,
        }
    }
}

impl Manner {
    /// With the dots that follow it. `key` is `None` for a rest.
    fn note(self, key: Option<i32>, length: i32, tune: &mut Macro) -> Note {
        let mut seconds = 240.0 / f64::from(self.tempo * length);
        while tune.take(b'.') {
            seconds = LONGEST_SECONDS.min(seconds * 1.5);
        }
        let ticks = seconds * SECOND as f64;
        let tone = |key: i32| Sound::Tone {
            hertz: 440.0 * (f64::from(key - A_440) / 12.0).exp2(),
            volume: self.volume,
        };
        Note {
            sound: key.map_or(Sound::Rest, tone),
            length: ticks as u64,
            gap: (ticks * self.gap) as u64,
            is_of_tune: true,
        }
    }
}

/// A note's letter with any sharp or flat, which must make it a black key.
fn semitone(letter: u8, tune: &mut Macro) -> Result<i32> {
    let natural = SEMITONES[usize::from(letter - b'A')];
    let altered = if tune.take(b'#') || tune.take(b'+') {
        natural + 1
    } else if tune.take(b'-') {
        natural - 1
    } else {
        return Ok(natural);
    };
    legal(BLACK_KEYS.contains(&altered)).map(|()| altered)
}

impl Basic<'_> {
    /// Obeys a voice's commands up to its next note.
    pub(super) fn next_note(&mut self, voice: usize, tune: &mut Macro) -> Result<Option<Note>> {
        while let Some(command) = tune.command_after_one_semicolon(self)? {
            self.charge(microseconds(400));
            let mut manner = self.sound.manners[voice];
            let mut number = |range| tune.number_in(self, range);
            match command {
                b'A'..=b'G' => {
                    let key = 12 * manner.octave + semitone(command, tune)?;
                    let length = tune.digits().filter(|&it| it != 0).unwrap_or(manner.length);
                    legal(LENGTHS.contains(&length))?;
                    return Ok(Some(manner.note(Some(key), length, tune)));
                }
                b'N' => {
                    let key = Some(number(0..=84)? - 1).filter(|&key| key >= 0);
                    return Ok(Some(manner.note(key, manner.length, tune)));
                }
                b'P' => match number(0..=*LENGTHS.end())? {
                    0 => {}
                    length => return Ok(Some(manner.note(None, length, tune))),
                },
                b'O' => manner.octave = number(0..=HIGHEST_OCTAVE)?,
                b'>' => manner.octave = HIGHEST_OCTAVE.min(manner.octave + 1),
                b'<' => manner.octave = 0.max(manner.octave - 1),
                b'L' => manner.length = number(LENGTHS)?,
                b'T' => manner.tempo = number(32..=255)?,
                b'V' => {
                    manner.volume = number(-1..=LOUDEST.into())?.try_into().unwrap_or(LOUDEST);
                    legal(self.sound.player.uses_chip)?;
                }
                b'M' => match b"NLSFB".iter().find(|&&letter| tune.take(letter)) {
                    Some(b'N') => manner.gap = Manner::default().gap,
                    Some(b'L') => manner.gap = 0.0,
                    Some(b'S') => manner.gap = 1.0 / 4.0,
                    Some(&place) => self.sound.is_background = place == b'B',
                    None => legal(false)?,
                },
                _ => legal(false)?,
            }
            self.sound.manners[voice] = manner;
        }
        Ok(None)
    }
}
