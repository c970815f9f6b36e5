//! Getting records out of a recording, in one pass and bounded memory.

mod blocks;
mod gap;
mod leader;
mod signal;
mod tracker;
mod trellis;

use crate::wave::{HALF_ZERO, TICKS_PER_SECOND};
use crate::{Audio, Error, Record};
use signal::Signal;
use tracker::Slot;

const MOST_TRACE_POINTS: usize = 8192;

/// What one recording of a tape gave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Take {
    /// The records, in order.
    pub records: Vec<Record>,
    /// The recording's length.
    pub seconds: f64,
    /// The signal along the recording.
    pub trace: Vec<TracePoint>,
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

/// Trace points, which thin out as the recording grows.
struct Trace {
    points: Vec<TracePoint>,
    interval: f64,
}

impl Trace {
    fn add(&mut self, time: f64, level: f32, slot_seconds: Option<f64>) {
        if self
            .points
            .last()
            .is_some_and(|last| time < last.time + self.interval)
        {
            return;
        }
        if self.points.len() == MOST_TRACE_POINTS {
            self.points = self.points.iter().step_by(2).copied().collect();
            self.interval *= 2.0;
        }
        let nominal = f64::from(2 * HALF_ZERO) / TICKS_PER_SECOND as f64;
        self.points.push(TracePoint {
            time,
            level,
            speed: slot_seconds.map(|seconds| (nominal / seconds) as f32),
        });
    }

    fn add_slots(&mut self, slots: &[Slot]) {
        for slot in slots.iter().step_by(16) {
            self.add(slot.time, slot.level / 2f32.sqrt(), Some(slot.period));
        }
    }
}

/// Reads every record that can be found.
pub fn recover(audio: Audio) -> Result<Take, Error> {
    let mut signal = Signal::new(audio);
    let mut trace = Trace {
        points: Vec::new(),
        interval: 0.01,
    };
    let mut records = Vec::new();
    let (mut time, mut last_end) = (0.0, 0.0);
    while let Some(start) = leader::find(&mut signal, time, &mut trace) {
        let (gap, has_sync) = ((start.leader_time - last_end).max(0.0), start.has_sync);
        time = start.tracker.time;
        let (record, end) = blocks::read_record(&mut signal, start, &mut trace);
        // A tone and some noise can pass for a leader and data, but not for a sync or a CRC too.
        if record
            .blocks
            .iter()
            .any(|block| has_sync || !block.is_bad())
        {
            records.push(Record { gap, ..record });
            (time, last_end) = (end, end);
        }
    }
    let seconds = signal.length();
    signal.error.map_or(
        Ok(Take {
            records,
            seconds,
            trace: trace.points,
        }),
        Err,
    )
}
