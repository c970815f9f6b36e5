//! Getting records out of recordings, in one pass over each.
//!
//! A recording goes by in windows that overlap. In each, the `quick` pass reads what is clean and the `deep` pass the
//! rest, and both add to the take's `findings`. At the end the `takes` help each other with their bad blocks, and
//! `assemble` and `stretch` turn the findings into records and stretches.

mod assemble;
mod bits;
mod combine;
mod deep;
mod echo;
mod findings;
mod framing;
mod lock;
mod model;
mod predictable;
mod probe;
mod quick;
mod reading;
mod repair;
mod smooth;
mod sound;
mod stretch;
mod survey;
mod takes;
mod tones;
mod tracker;
mod trellis;
mod window;

use crate::wave::{HALF_ZERO, TICKS_PER_SECOND};
use crate::{Audio, Error, Record};
use deep::{Credit, DeepPass};
use findings::{Findings, time_of};
use quick::QuickPass;
pub use stretch::{Stretch, StretchKind};
use window::Window;

/// How long a zero lasts at the right speed.
const SLOT_SECONDS: f64 = 2.0 * HALF_ZERO as f64 / TICKS_PER_SECOND as f64;
/// The seconds that each window deals with. It also holds so many before them, for the loops to settle, and so many
/// after them, which is more than the longest block takes at the lowest speed.
const WINDOW_SECONDS: f64 = 40.0;
const SECONDS_BEFORE: f64 = 1.0;
const SECONDS_AFTER: f64 = 5.5;
/// The slots of damaged signal that are kept, at nine bytes each, to guess bad blocks and add up takes: four hours.
const MOST_KEPT_SLOTS: usize = 30_000_000;
const MOST_TRACE_POINTS: usize = 8192;

/// What one recording of a tape gave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Take {
    /// The records, in order. Each has at least one block. One that has lost its leader or more is here too, with the
    /// blocks that could be found; see [`Record::has_start`] and [`Record::has_end`].
    pub records: Vec<Record>,
    /// The recording's length.
    pub seconds: f64,
    /// The signal along the recording.
    pub trace: Vec<TracePoint>,
    /// What each part of the recording is. They follow each other without a gap, from 0 to `seconds`, and each record
    /// has one of its own, from its `start` to its `end`.
    pub stretches: Vec<Stretch>,
    /// Whether the tape was played backwards. If so, the take is given as if it had been played forwards: its records
    /// are in the order of their writing, and all its times count from the recording's end.
    pub is_backwards: bool,
}

/// The signal at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TracePoint {
    /// Seconds into the recording.
    pub time: f64,
    /// Its RMS level, with full scale as 1.
    pub level: f32,
    /// The tape's speed, with the right one as 1, where there is signal to tell by.
    pub speed: Option<f32>,
}

/// Reads one or several takes of a tape. Each is read once, so it may come from a pipe.
///
/// The takes stay apart, each with its own records and times; [`merge`](crate::merge) makes one tape of them. But a
/// block that is bad in each of several takes may come out repaired in them, from the sum of their signals.
#[derive(Default)]
pub struct Recovery {
    findings: Vec<Findings>,
    /// Of each take: its seconds, and whether it was played backwards.
    takes: Vec<(f64, bool)>,
    kept_slots: usize,
}

impl Recovery {
    /// Reads one more take, and now and then tells `progress` how many of its seconds are done.
    pub fn read(&mut self, audio: Audio, mut progress: impl FnMut(f64)) -> Result<(), Error> {
        let (mut window, mut findings) = (Window::new(audio), Findings::default());
        let (mut quick, mut done, mut credit) = (QuickPass::default(), 0.0, Credit::FULL);
        while !window.has_ended {
            window.advance(done - SECONDS_BEFORE, done + WINDOW_SECONDS + SECONDS_AFTER)?;
            let due = done..if window.has_ended {
                window.end()
            } else {
                done + WINDOW_SECONDS
            };
            done = due.end;
            findings.measure(&window.channels);
            quick.read(&window.channels, &mut findings);
            for reading in DeepPass::new(&window.channels, &mut findings, due, &mut credit).run() {
                self.kept_slots += reading.len();
                findings
                    .remains
                    .extend((self.kept_slots <= MOST_KEPT_SLOTS).then_some(reading));
            }
            progress(done);
        }
        self.takes.push((done, findings.turn_forwards(done)));
        self.findings.push(findings);
        Ok(())
    }

    /// The takes, in the order in which they were read.
    pub fn finish(mut self) -> Vec<Take> {
        takes::help_each_other(&mut self.findings);
        let take = |(mut findings, (seconds, is_backwards)): (Findings, _)| {
            for reading in &findings.remains {
                findings.forward.add_lone_blocks(&reading.bits());
            }
            let mut records = assemble::records(&findings, seconds);
            stretch::drop_ghosts(&mut records, &findings);
            Take {
                stretches: stretch::divide(&records, &findings, seconds),
                trace: trace(&findings),
                records,
                seconds,
                is_backwards,
            }
        };
        self.findings
            .into_iter()
            .zip(self.takes)
            .map(take)
            .collect()
    }
}

fn trace(findings: &Findings) -> Vec<TracePoint> {
    let point = |(index, frame): (usize, &findings::Frame)| {
        let time = time_of(index);
        let in_block = findings
            .forward
            .blocks_in(&(time..time_of(index + 1)))
            .first();
        let block_speed = in_block.map(|found| found.speed_at(time));
        TracePoint {
            time,
            level: frame.level,
            speed: frame.is_live().then_some(frame.speed).or(block_speed),
        }
    };
    let step = findings.frames.len().div_ceil(MOST_TRACE_POINTS).max(1);
    findings
        .frames
        .iter()
        .enumerate()
        .step_by(step)
        .map(point)
        .collect()
}

/// Reads every record that can be found in one take.
pub fn recover(audio: Audio) -> Result<Take, Error> {
    let mut recovery = Recovery::default();
    recovery.read(audio, |_| ())?;
    Ok(recovery.finish().remove(0))
}
