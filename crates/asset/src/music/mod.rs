//! VGM tunes as streams for the runtime's player.

mod chips;
mod stream;
#[cfg(test)]
mod tests;
mod vgm;
mod writes;

use std::ops::RangeInclusive;

pub use vgm::Vgm;

use crate::{Asset, Error, Warning};
use stream::Records;
use vgm::SAMPLES_A_FRAME;
use writes::Translator;

/// Real machines run the chip at 0.4 to 8 MHz.
const CLOCKS: RangeInclusive<u32> = 100_000..=50_000_000;
/// Setting every register takes 11 bytes, and trackers do so up to twice in a frame.
const MOST_USUAL_WRITES: usize = 64;

/// What a tune does at its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Looping {
    /// It loops if its file says so.
    #[default]
    AsFile,
    /// It loops as its file says, or else from its start.
    Always,
    /// It stops.
    Never,
}

/// Converts a tune's SN76489 part. Each write goes to the sixtieth of a second in which it falls.
pub fn music(vgm: &Vgm, looping: Looping) -> Result<Asset, Error> {
    let clock = (vgm.clock()).ok_or_else(|| Error::NoMusic(vgm.other_chips()))?;
    if !CLOCKS.contains(&clock) {
        return Err(Error::BadClock(clock));
    }
    let frames = vgm.samples / SAMPLES_A_FRAME;
    let own_loop = (vgm.loop_start)
        .map(|(writes, sample)| (writes, sample / SAMPLES_A_FRAME))
        .filter(|&(_, frame)| frame < frames);
    let loop_start = match (looping, vgm.bad_loop) {
        (Looping::Never, _) => None,
        (_, Some(offset)) => return Err(Error::BadLoop(offset)),
        (Looping::Always, _) => own_loop.or(Some((0, 0))),
        (Looping::AsFile, _) => own_loop,
    };

    let mut tune = Tune {
        translator: Translator::new(vgm, clock),
        records: Records::default(),
        frame: 0,
        busiest: 0,
    };
    if let Some((writes, frame)) = loop_start {
        tune.add(&vgm.writes[..writes], frame)?;
        tune.records.mark_loop();
        tune.translator.forget_periods();
        // A loop that took no time would never let the player return.
        tune.add(&vgm.writes[writes..], frames.max(1))?;
    } else {
        tune.add(&vgm.writes, frames)?;
    }

    let mut warnings = vgm.warnings.clone();
    warnings.extend(tune.translator.warnings());
    warnings.extend((tune.busiest > MOST_USUAL_WRITES).then_some(Warning::BusyFrame(tune.busiest)));
    let voices = tune.translator.voices();
    let mut constants = vec![("frames", tune.frame as usize), ("voices", voices.into())];
    constants.extend(loop_start.map(|(_, frame)| ("loop_frame", frame as usize)));
    let mut description = format!("music of {} frames", tune.frame);
    if let Some((_, frame)) = loop_start {
        description += &format!(" that loops to frame {frame}");
    }
    if tune.translator.retunes() {
        description += &format!(", retuned from {clock} Hz");
    }
    Ok(Asset {
        bytes: tune.records.to_stream(voices)?,
        description,
        constants,
        warnings,
        ..Asset::default()
    })
}

/// A tune as far as `frame`.
struct Tune<'a> {
    translator: Translator<'a>,
    records: Records,
    frame: u64,
    busiest: usize,
}

impl Tune<'_> {
    /// Adds timed writes, and then waits until frame `end`.
    fn add(&mut self, writes: &[(u64, u8)], end: u64) -> Result<(), Error> {
        let frame_of = |write: &(u64, u8)| write.0 / SAMPLES_A_FRAME;
        let mut pending = Vec::new();
        for bytes in writes.chunk_by(|a, b| frame_of(a) == frame_of(b)) {
            self.records
                .add(&pending, frame_of(&bytes[0]) - self.frame)?;
            pending = self.translator.frame(bytes.iter().map(|&(_, byte)| byte));
            self.frame = frame_of(&bytes[0]);
            self.busiest = self.busiest.max(bytes.len());
        }
        self.records.add(&pending, end - self.frame)?;
        self.frame = end;
        Ok(())
    }
}
