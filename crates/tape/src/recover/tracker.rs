//! The sequence detector: a Viterbi decoder that follows speed and level, with learnt pulse shapes.

use std::f32::consts::PI;

use super::signal::{Mix, Signal};
use super::trellis::{self, BRANCHES, FROM, STATES, SYMBOL, Symbol};

/// A slot is seen as the means of its quarters.
type Shape = [f32; 4];

/// How the clock is followed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Agility {
    /// How hard a timing error pulls on the clock's phase, and on its rate.
    phase: f64,
    rate: f64,
    /// By how much of a slot the writer's zeros fall short.
    zero_shortfall: f64,
}

const fn agility(phase: f64, rate: f64, zero_shortfall: f64) -> Agility {
    Agility {
        phase,
        rate,
        zero_shortfall,
    }
}

/// For flutter; for writers that round half-cycles down to whole samples; for hiss, worse flutter and worse hiss.
pub(super) const AGILITIES: [Agility; 5] = [
    agility(0.16, 0.007, 0.0),
    agility(0.2, 0.004, 0.09),
    agility(0.06, 0.001, 0.0),
    agility(0.3, 0.025, 0.0),
    agility(0.02, 0.0001, 0.0),
];

/// How many times the usual energy makes a slot a click.
const CLICK: f32 = 4.5;
/// Slots that are judged together as signal or not.
pub(super) const STRETCH: usize = 128;
/// Noise alone fits the best sequence about half as well as this.
pub(super) const LEAST_FIT: f32 = 0.45;

#[derive(Clone)]
pub(super) struct Tracker {
    pub mix: Mix,
    /// When the next slot begins, and how long it is.
    pub time: f64,
    pub period: f64,
    pub level: f32,
    pub agility: Agility,
    pub erases_clicks: bool,
    shapes: [Shape; BRANCHES],
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub time: f64,
    pub period: f64,
    pub level: f32,
    samples: Shape,
    survivors: [u8; STATES],
    branch: u8,
}

/// What a tracker made of a stretch of tape.
#[derive(Default)]
pub(super) struct Reading {
    pub slots: Vec<Slot>,
    costs: [f32; STATES],
}

fn dot(a: Shape, b: Shape) -> f32 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

fn cheapest(costs: &[f32; STATES]) -> usize {
    (1..STATES).fold(0, |best, state| {
        if costs[state] < costs[best] {
            state
        } else {
            best
        }
    })
}

impl Reading {
    /// Settles each slot's branch, from the end back.
    fn trace_back(&mut self) {
        let mut state = cheapest(&self.costs);
        for slot in self.slots.iter_mut().rev() {
            slot.branch = slot.survivors[state];
            state = FROM[usize::from(slot.branch)];
        }
    }

    /// The bits, and the slot at which each begins.
    pub fn bits(&self) -> (Vec<bool>, Vec<usize>) {
        let bit =
            |(index, slot): (usize, &Slot)| Some((trellis::bit_of(slot.branch.into())?, index));
        self.slots.iter().enumerate().filter_map(bit).unzip()
    }
}

impl Tracker {
    /// A tracker for a channel that turns every frequency by `phase` radians.
    pub fn new(mix: Mix, time: f64, period: f64, level: f32, phase: f32) -> Tracker {
        let wave = |turn: f32, start: f32| {
            std::array::from_fn(|quarter| {
                (start + phase + turn * (quarter as f32 + 0.5) / 4.0).sin()
            })
        };
        let shapes = SYMBOL.map(|symbol| match symbol {
            Symbol::Z => wave(2.0 * PI, 0.0),
            Symbol::A => wave(PI, 0.0),
            Symbol::B => wave(PI, PI),
        });
        Tracker {
            mix,
            time,
            period,
            level,
            agility: AGILITIES[0],
            erases_clicks: false,
            shapes,
        }
    }

    /// Goes to where a reading found a slot.
    pub fn move_to(&mut self, slot: &Slot) {
        (self.time, self.period, self.level) = (slot.time, slot.period, slot.level);
    }

    /// Reads `count` slots without moving.
    pub fn read(&self, signal: &mut Signal, count: usize) -> Reading {
        let mut reading = Reading::default();
        self.clone().read_on(signal, count, &mut reading);
        reading.trace_back();
        reading
    }

    #[inline]
    fn misfits(&self, samples: Shape, level: f32) -> [f32; BRANCHES] {
        // When the level has just dropped, the weakest shape would otherwise always fit best.
        let power = dot(samples, samples);
        let level = if power < 0.3 * level * level {
            (power / 2.0).sqrt()
        } else {
            level
        };
        let mut misfits = [0.0; BRANCHES];
        for (misfit, &shape) in misfits.iter_mut().zip(&self.shapes) {
            *misfit = level * (level * dot(shape, shape) - 2.0 * dot(shape, samples));
        }
        misfits
    }

    fn read_on(&mut self, signal: &mut Signal, count: usize, reading: &mut Reading) {
        signal.reach(self.time + 1.5 * self.period * count as f64);
        reading.slots.reserve(count);
        let energy = self
            .shapes
            .iter()
            .map(|&shape| dot(shape, shape))
            .sum::<f32>()
            / BRANCHES as f32;
        let (floor, periods) = (self.level * 0.01, (self.period * 0.7, self.period * 1.45));
        let mut before = ([0.0; 4], [0; STATES]);
        let (mut last_sample, mut last_ideal, mut loud_slots) = (0.0, 0.0, 0);
        for _ in 0..count {
            let mut samples = signal.means::<4>(&self.mix, self.time, self.period / 4.0);
            // A click says nothing, and its neighbours tell what it hid. What stays loud is a new level.
            let loudness = dot(samples, samples) / (energy * self.level * self.level);
            loud_slots = if loudness > CLICK { loud_slots + 1 } else { 0 };
            if loud_slots > 0 {
                let gain = if self.erases_clicks && loud_slots <= 2 {
                    0.0
                } else {
                    (CLICK / loudness).sqrt()
                };
                samples = samples.map(|sample| sample * gain);
            }
            let (costs, survivors) =
                trellis::extend(reading.costs, &self.misfits(samples, self.level));
            let best = cheapest(&costs);
            reading.costs = costs.map(|cost| cost - costs[best]);
            reading.slots.push(Slot {
                time: self.time,
                period: self.period,
                level: self.level,
                samples,
                survivors,
                branch: 0,
            });

            // The loops go by the slot before, of which the decision is surer.
            let (seen, earlier) = std::mem::replace(&mut before, (samples, survivors));
            let ideal = self.shapes[usize::from(earlier[FROM[usize::from(survivors[best])]])];
            let lag = dot([last_ideal, ideal[0], ideal[1], ideal[2]], seen)
                - dot([last_sample, seen[0], seen[1], seen[2]], ideal);
            (last_sample, last_ideal) = (seen[3], ideal[3]);
            let error =
                f64::from((lag / (2.0 * energy * self.level)).clamp(-1.0, 1.0)) * self.period / 4.0;
            self.level = (self.level
                + (dot(seen, ideal) - self.level * dot(ideal, ideal)) / (24.0 * energy))
                .max(floor);
            let is_zero = SYMBOL[usize::from(survivors[best])] == Symbol::Z;
            let shortfall = if is_zero {
                self.agility.zero_shortfall
            } else {
                0.0
            };
            self.time += self.period * (1.0 - shortfall) + self.agility.phase * error;
            self.period = (self.period + self.agility.rate * error)
                .max(periods.0)
                .min(periods.1);
        }
    }

    /// Reads like `read`, but wherever the signal fits worse than `least_fit` it looks for the clock anew.
    pub fn read_through_damage(
        &self,
        signal: &mut Signal,
        count: usize,
        least_fit: f32,
    ) -> Reading {
        let mut reading = Reading::default();
        let mut tracker = self.clone();
        let mut last_good = self.clone();
        while reading.slots.len() < count {
            let mut attempt = |mut tracker: Tracker| {
                let mut part = Reading {
                    slots: Vec::new(),
                    costs: reading.costs,
                };
                tracker.read_on(signal, STRETCH, &mut part);
                part.trace_back();
                (self.fit(&part.slots[STRETCH / 2..]), tracker, part)
            };
            let mut best = attempt(tracker.clone());
            let is_audible = best.1.level > 0.02 * self.level;
            for offset in (0..8).filter(|_| is_audible) {
                if best.0 < least_fit {
                    let time = tracker.time + last_good.period * f64::from(offset % 4) / 4.0;
                    let period = last_good.period * [1.0, 1.0, 1.04, 0.96][offset as usize / 2];
                    let other = attempt(Tracker {
                        time,
                        period,
                        level: tracker.level.max(0.3 * self.level),
                        agility: AGILITIES[0],
                        ..last_good.clone()
                    });
                    if other.0 >= least_fit {
                        best = other;
                    }
                }
            }
            let (fit, next, part) = best;
            tracker = Tracker {
                agility: self.agility,
                level: next.level.max(0.01 * self.level),
                ..next
            };
            if fit >= least_fit {
                last_good = tracker.clone();
            } else {
                tracker.period = last_good.period;
            }
            reading.costs = part.costs;
            reading.slots.extend(part.slots);
        }
        reading.trace_back();
        reading
    }

    /// The share of the signal's power that the decided sequence explains.
    pub fn fit(&self, slots: &[Slot]) -> f32 {
        let (mut product, mut ideal, mut seen) = (0.0f64, 0.0f64, 1e-30f64);
        for slot in slots {
            let shape = self.shapes[usize::from(slot.branch)];
            product += f64::from(slot.level * dot(shape, slot.samples));
            ideal += f64::from(slot.level * slot.level * dot(shape, shape));
            seen += f64::from(dot(slot.samples, slot.samples));
        }
        (product.max(0.0).powi(2) / (ideal * seen + 1e-60)) as f32
    }

    /// Moves the shapes towards those seen, by `share` of the way.
    pub fn learn(&mut self, slots: &[Slot], share: f32) {
        let mut sums = [([0.0; 4], 0.0); BRANCHES];
        for slot in slots {
            let (sum, weight) = &mut sums[usize::from(slot.branch)];
            *sum = std::array::from_fn(|quarter| sum[quarter] + slot.samples[quarter] * slot.level);
            *weight += slot.level * slot.level;
        }
        // With only zeros or only ones, shape cannot be told from timing and level.
        let total: f32 = sums.iter().map(|(_, weight)| weight).sum();
        let zeros: f32 = (0..BRANCHES)
            .filter(|&branch| SYMBOL[branch] == Symbol::Z)
            .map(|branch| sums[branch].1)
            .sum();
        if !(0.1..0.9).contains(&(zeros / total)) {
            return;
        }
        let doubt = 8.0 * total / slots.len() as f32;
        for (shape, (sum, weight)) in self.shapes.iter_mut().zip(sums) {
            *shape = std::array::from_fn(|quarter| {
                shape[quarter] + share * (sum[quarter] - weight * shape[quarter]) / (weight + doubt)
            });
        }
    }

    /// Searches the likeliest sequences of a reading; see [`trellis::search`].
    pub fn search<T>(
        &self,
        slots: &[Slot],
        judged: usize,
        accept: impl FnMut(&[bool], usize) -> Option<T>,
    ) -> Option<T> {
        let misfits: Vec<_> = slots
            .iter()
            .map(|slot| self.misfits(slot.samples, slot.level))
            .collect();
        let left = slots
            .iter()
            .zip(&misfits)
            .take(judged)
            .map(|(slot, misfits)| {
                dot(slot.samples, slot.samples) + misfits[usize::from(slot.branch)]
            });
        // A quiet tape still has clicks, so is never taken to be quite sure.
        let noise = (left.sum::<f32>() / (4 * judged) as f32).max(0.1 * self.level * self.level);
        trellis::search(&misfits, noise, accept)
    }
}
