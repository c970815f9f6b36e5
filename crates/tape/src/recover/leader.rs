//! Finding a leader, following it to the sync, and learning the channel there.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use super::Trace;
use super::signal::{Mix, Signal};
use super::tracker::{AGILITIES, LEAST_FIT, Slot, Tracker};
use crate::record::SYNC;

/// A probe looks at 32 ms for a tone from half to 1.7 times the leader's pitch.
const PROBE_SAMPLES: usize = 256;
const PROBE_RATE: f32 = 8000.0;
const PITCHES: usize = 64;
const LOWEST_PITCH: f32 = 480.0;
const PITCH_STEP: f32 = 20.0;
const PROBE_INTERVAL: f64 = 0.1;
/// The least share of a probe's power that counts as a tone.
const LEAST_TONE: f32 = 0.25;

/// Cycles of leader that a tracker gets before the suspected sync.
const RUN_UP: usize = 12;
const LOCKING_CYCLES: usize = 48;
/// Cycles without the tone after which the leader is over.
const LONGEST_BREAK: usize = 64;
const LEAST_FIT_WITHOUT_SYNC: f32 = 0.7;
/// The channel phases that are tried; half of them are the other polarity.
const PHASES: usize = 12;

/// The start of a record's data.
pub(super) struct Start {
    pub tracker: Tracker,
    pub leader_time: f64,
    pub has_sync: bool,
    /// How well good signal fits on this tape.
    pub fit: f32,
}

/// One cycle of a leader.
#[derive(Clone, Copy)]
struct Cycle {
    time: f64,
    length: f64,
    level: f32,
}

#[derive(Clone, Copy, Default)]
struct Tone {
    pitch: f32,
    share: f32,
    power: f32,
}

fn probe(samples: &[f32; PROBE_SAMPLES]) -> Tone {
    let pitch = |bin: usize| LOWEST_PITCH + PITCH_STEP * bin as f32;
    let twice_cosine: [f32; PITCHES] =
        std::array::from_fn(|bin| 2.0 * (TAU * pitch(bin) / PROBE_RATE).cos());
    let (mut last, mut before) = ([0.0f32; PITCHES], [0.0f32; PITCHES]);
    for sample in samples {
        for bin in 0..PITCHES {
            (last[bin], before[bin]) = (
                sample + twice_cosine[bin] * last[bin] - before[bin],
                last[bin],
            );
        }
    }
    let strength = |bin: usize| {
        last[bin] * last[bin] + before[bin] * before[bin]
            - twice_cosine[bin] * last[bin] * before[bin]
    };
    let best = (0..PITCHES)
        .max_by(|&a, &b| strength(a).total_cmp(&strength(b)))
        .unwrap_or(0);
    let power = samples.iter().map(|sample| sample * sample).sum::<f32>() / PROBE_SAMPLES as f32;
    Tone {
        pitch: pitch(best),
        share: 2.0 * strength(best) / (PROBE_SAMPLES * PROBE_SAMPLES) as f32 / (power + 1e-12),
        power,
    }
}

/// The next record from `time` on.
pub(super) fn find(signal: &mut Signal, mut time: f64, trace: &mut Trace) -> Option<Start> {
    let mut previous = Tone::default();
    let mut tone_since = time;
    while signal.reach(time + PROBE_INTERVAL) {
        let samples: Vec<[f32; PROBE_SAMPLES]> = (0..signal.channels())
            .map(|channel| signal.means(&vec![(channel, 1.0)], time, 1.0 / f64::from(PROBE_RATE)))
            .collect();
        let tones: Vec<Tone> = samples.iter().map(probe).collect();
        let best = (0..tones.len()).max_by(|&a, &b| tones[a].share.total_cmp(&tones[b].share))?;
        let tone = tones[best];
        trace.add(time, tone.power.sqrt(), None);
        if tone.share < LEAST_TONE {
            tone_since = time + PROBE_INTERVAL / 2.0;
        } else if previous.share >= LEAST_TONE && (tone.pitch / previous.pitch - 1.0).abs() < 0.15 {
            match follow(signal, &mix(&samples, &tones, best), time, tone, trace) {
                Ok(start) => {
                    return Some(Start {
                        leader_time: tone_since,
                        ..start
                    });
                }
                Err(end) => time = time.max(end - PROBE_INTERVAL),
            }
        }
        previous = tone;
        time += PROBE_INTERVAL;
    }
    None
}

/// Weights each channel that is in step with the best, or just opposite, by its signal over its noise.
fn mix(samples: &[[f32; PROBE_SAMPLES]], tones: &[Tone], best: usize) -> Mix {
    let merit =
        |tone: Tone| (tone.share * tone.power).sqrt() / (tone.power * (1.0 - tone.share).max(0.1));
    let weight = |channel: usize| {
        let product: f32 = samples[channel]
            .iter()
            .zip(&samples[best])
            .map(|(a, b)| a * b)
            .sum();
        let agreement = product
            / PROBE_SAMPLES as f32
            / (tones[channel].power * tones[channel].share * tones[best].power * tones[best].share)
                .sqrt();
        let is_useful =
            channel == best || tones[channel].share >= LEAST_TONE && agreement.abs() > 0.85;
        is_useful.then(|| {
            (
                channel,
                merit(tones[channel]).copysign(product) / merit(tones[best]),
            )
        })
    };
    (0..samples.len()).filter_map(weight).collect()
}

/// Follows a tone with a phase-locked loop, and tries each break in it as a sync. Fails with the time reached.
fn follow(
    signal: &mut Signal,
    mix: &Mix,
    mut time: f64,
    tone: Tone,
    trace: &mut Trace,
) -> Result<Start, f64> {
    let turns: [(f32, f32); 8] =
        std::array::from_fn(|eighth| (TAU * (eighth as f32 + 0.5) / 8.0).sin_cos());
    let mut cycle = 1.0 / f64::from(tone.pitch);
    let mut level = (2.0 * tone.power * tone.share).sqrt();
    let mut recent: VecDeque<Cycle> = VecDeque::new();
    let (mut last_in_phase, mut weak_cycles, mut rest) = (0.0, 0, LOCKING_CYCLES);
    let mut first_break = None;
    while signal.reach(time + cycle) && weak_cycles < LONGEST_BREAK {
        let samples: [f32; 8] = signal.means(mix, time, cycle / 8.0);
        let (in_phase, across) = samples
            .iter()
            .zip(turns)
            .fold((0.0, 0.0), |(i, q), (sample, (sine, cosine))| {
                (i + sample * sine / 4.0, q + sample * cosine / 4.0)
            });
        recent.push_back(Cycle {
            time,
            length: cycle,
            level,
        });
        if recent.len() > RUN_UP {
            recent.pop_front();
        }
        let is_weak = in_phase + last_in_phase < 1.2 * level;
        weak_cycles = if is_weak {
            weak_cycles + 2
        } else {
            weak_cycles.saturating_sub(1)
        };
        rest = rest.saturating_sub(1);
        if weak_cycles == 0 {
            first_break = None;
        }
        if is_weak && rest == 0 {
            first_break.get_or_insert(recent[0]);
            if let Some(start) = try_start(signal, mix, recent[0], true) {
                return Ok(start);
            }
            rest = 6;
        }
        trace.add(time, level / 2f32.sqrt(), Some(cycle / 2.0));
        last_in_phase = in_phase;
        let strength = in_phase.hypot(across);
        let error = f64::from(across.atan2(in_phase) / TAU * (strength / level).min(1.0)) * cycle;
        level = (level + (strength.min(3.0 * level) - level) / 24.0).max(1e-7);
        time += cycle - 0.3 * error;
        cycle = (cycle - 0.025 * error).clamp(0.0005, 0.0025);
    }
    first_break
        .and_then(|run_up| try_start(signal, mix, run_up, false))
        .ok_or(time)
}

/// The slot after the sync, of whose bits `errors` may be wrong.
fn sync_end(tracker: &Tracker, signal: &mut Signal, errors: usize) -> Option<Slot> {
    let reading = tracker.read(signal, 2 * RUN_UP + 48);
    let (bits, slots) = reading.bits();
    let wrong = |at: usize| {
        bits[at - 4..]
            .iter()
            .zip([true; 4].iter().chain(&SYNC))
            .filter(|(seen, expected)| seen != expected)
            .count()
    };
    let at = (4..bits.len().saturating_sub(SYNC.len()))
        .min_by_key(|&at| wrong(at))
        .filter(|&at| wrong(at) <= errors)?;
    Some(reading.slots[slots[at + SYNC.len()]])
}

/// Tries every channel phase from a cycle of the leader on. Without `needs_sync`, any data will do.
fn try_start(
    signal: &mut Signal,
    mix: &Mix,
    Cycle {
        time,
        length,
        level,
    }: Cycle,
    needs_sync: bool,
) -> Option<Start> {
    let trackers = (0..2 * PHASES).map(|step| {
        let turn = (step % PHASES) as f64 / PHASES as f64;
        let mut tracker = Tracker::new(
            mix.clone(),
            time + turn * length,
            length / 2.0,
            level,
            turn as f32 * TAU,
        );
        tracker.agility = AGILITIES[step / PHASES];
        tracker
    });
    let trackers: Vec<_> = trackers.collect();
    if needs_sync
        && !trackers
            .iter()
            .any(|tracker| sync_end(tracker, signal, 0).is_some())
    {
        return None;
    }
    let judge = |mut tracker: Tracker| {
        let mut fit = 0.0;
        for _ in 0..2 {
            // What hid the sync may last a while.
            let reading = tracker.read(signal, if needs_sync { 600 } else { 1600 });
            tracker.learn(&reading.slots, 1.0);
            // Where only zeros follow, only the sync shows how they lie against the ones.
            fit = match needs_sync {
                true => {
                    tracker.fit(&reading.slots)
                        + 0.3 * tracker.fit(&reading.slots[..2 * RUN_UP + 32])
                }
                false => tracker.fit(&reading.slots[1200..]),
            };
        }
        let has_sync = sync_end(&tracker, signal, 0).is_some();
        (fit + if has_sync { 0.03 } else { 0.0 }, tracker)
    };
    let (_, mut tracker) = trackers
        .into_iter()
        .map(judge)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    let readings = AGILITIES.map(|agility| {
        tracker.agility = agility;
        (agility, tracker.read(signal, 2000))
    });
    let (agility, reading) = readings
        .into_iter()
        .max_by(|a, b| tracker.fit(&a.1.slots).total_cmp(&tracker.fit(&b.1.slots)))?;
    tracker.agility = agility;
    tracker.learn(&reading.slots, 1.0);
    let mut fits: Vec<f32> = reading
        .slots
        .chunks(200)
        .map(|slots| tracker.fit(slots))
        .collect();
    fits.sort_by(f32::total_cmp);
    let fit = fits[fits.len() * 3 / 4];
    let sync = sync_end(&tracker, signal, usize::from(!needs_sync));
    let (bits, slots) = reading.bits();
    let late = &bits[slots.partition_point(|&slot| slot < 1400)..];
    let has_zeros = late.iter().filter(|&&bit| !bit).count() * 10 > late.len();
    let is_data = has_zeros && tracker.fit(&reading.slots[1400..]) >= LEAST_FIT_WITHOUT_SYNC;
    if fit < LEAST_FIT || sync.is_none() && (needs_sync || !is_data) {
        return None;
    }
    tracker.move_to(&sync.unwrap_or(reading.slots[2 * RUN_UP]));
    Some(Start {
        tracker,
        leader_time: time,
        has_sync: sync.is_some(),
        fit,
    })
}
