//! Turns changes of level at exact times into samples without aliasing.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::SAMPLE_RATE;
use crate::time::{SECOND, Ticks};

const TAPS: usize = 24;
/// The places between two samples at which a change can fall.
const PHASES: usize = 512;
/// Each kernel sums to this, so that a level never drifts.
const UNITY_BITS: u32 = 14;
/// The filter's corner, as a share of the sample rate.
const CUTOFF: f64 = 0.39;

/// A Blackman-windowed sinc for each phase.
static KERNELS: LazyLock<Vec<[i32; TAPS]>> = LazyLock::new(|| (0..PHASES).map(kernel).collect());

fn kernel(phase: usize) -> [i32; TAPS] {
    let shape: [f64; TAPS] = std::array::from_fn(|tap| {
        let x = tap as f64 + 1.0 - (phase as f64 + 0.5) / PHASES as f64 - TAPS as f64 / 2.0;
        let angle = 2.0 * PI * x / TAPS as f64;
        (2.0 * PI * CUTOFF * x).sin() / x * (0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos())
    });
    let scale = f64::from(1 << UNITY_BITS) / shape.iter().sum::<f64>();
    let mut taps = shape.map(|tap| (tap * scale).round() as i32);
    taps[TAPS / 2] += (1 << UNITY_BITS) - taps.iter().sum::<i32>();
    taps
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Steps {
    start: Ticks,
    /// Samples already taken.
    taken: u64,
    /// The change at each sample not yet taken. Sums wrap, since only the total must fit.
    slopes: Vec<i32>,
    integral: i32,
    /// The level after every change so far.
    level: i32,
}

impl Steps {
    pub fn new(start: Ticks) -> Steps {
        Steps {
            start,
            taken: 0,
            slopes: Vec::new(),
            integral: 0,
            level: 0,
        }
    }

    /// The index in `slopes` and the phase of a time.
    fn locate(&self, time: Ticks) -> (usize, usize) {
        let elapsed = time - self.start;
        let rate = u64::from(SAMPLE_RATE);
        let phases = elapsed % SECOND * rate * PHASES as u64 / SECOND;
        let sample = elapsed / SECOND * rate + phases / PHASES as u64;
        ((sample - self.taken) as usize, phases as usize % PHASES)
    }

    pub fn change(&mut self, time: Ticks, step: i32) {
        if step == 0 {
            return;
        }
        self.level += step;
        let (index, phase) = self.locate(time);
        if self.slopes.len() < index + TAPS {
            self.slopes.resize(index + TAPS, 0);
        }
        for (slope, tap) in self.slopes[index..][..TAPS].iter_mut().zip(&KERNELS[phase]) {
            *slope = slope.wrapping_add(tap * step);
        }
    }

    pub fn set_level(&mut self, time: Ticks, level: i32) {
        self.change(time, level - self.level);
    }

    /// The samples that no change from `now` on can affect.
    pub fn take(&mut self, now: Ticks) -> impl Iterator<Item = i32> {
        let (count, _) = self.locate(now);
        self.slopes.resize(self.slopes.len().max(count), 0);
        self.taken += count as u64;
        self.slopes.drain(..count).map(|slope| {
            self.integral = self.integral.wrapping_add(slope);
            self.integral >> UNITY_BITS
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The peak-to-peak level of a square wave of 10,000, once settled.
    fn swing(hertz: u64) -> i32 {
        let mut steps = Steps::new(0);
        for edge in 0..hertz / 5 {
            steps.set_level(edge * SECOND / hertz / 2, 10_000 * (edge % 2) as i32);
        }
        let samples: Vec<_> = steps.take(SECOND / 11).skip(100).collect();
        samples.iter().max().unwrap() - samples.iter().min().unwrap()
    }

    #[test]
    fn audible_tones_pass_and_ultrasound_does_not_alias() {
        assert!((10_000..12_500).contains(&swing(1_000)));
        assert!(swing(28_000) < 100);
        assert!(swing(111_860) < 100);
    }
}
