//! A sliding window on a recording, with hum and offset removed, that can be sampled at any times.

use crate::{Audio, Error};

/// Recordings are thinned to no less than this rate.
const WORKING_RATE: u32 = 14_000;
/// Hum is what is left after two moving averages of this length; tape signal has little there.
const HUM_WINDOW: f64 = 0.002;
/// How far above the peaks on both sides a click stands.
const CLICK: f32 = 1.5;
/// How far back a reader may go.
const HISTORY: f64 = 20.0;

/// Weights for the channels.
pub(super) type Mix = Vec<(usize, f32)>;

struct Channel {
    /// The latest thinned samples, and their moving sums.
    ring: Vec<[f64; 2]>,
    place: usize,
    sums: [f64; 2],
    total: f64,
    /// The running integral, whose differences are the mean over any span: the matched filter of a square wave.
    integral: Vec<f32>,
}

impl Channel {
    fn extend(&mut self, samples: &[f32]) {
        let (ring, mut place, [mut once, mut twice], mut total) =
            (&mut self.ring[..], self.place, self.sums, self.total);
        let scale = 1.0 / (ring.len() * ring.len()) as f64;
        self.integral.extend(samples.iter().map(|&sample| {
            let [oldest, oldest_sum] = ring[place];
            once += f64::from(sample) - oldest;
            twice += once - oldest_sum;
            ring[place] = [sample.into(), once];
            place = if place + 1 == ring.len() {
                0
            } else {
                place + 1
            };
            total += ring[place][0] - twice * scale;
            total as f32
        }));
        (self.place, self.sums, self.total) = (place, [once, twice], total);
    }
}

/// Blanks peaks far above their surroundings, before the hum filter can spread them.
fn blank_clicks(samples: &mut [f32]) {
    // The bits of floats without their signs sort as the floats do, and far faster.
    let peak = |stretch: &[f32; 64]| {
        f32::from_bits(
            stretch
                .iter()
                .fold(0, |peak, sample| peak.max(sample.abs().to_bits())),
        )
    };
    let stretches = samples.as_chunks_mut().0;
    let peaks: Vec<f32> = stretches.iter().map(peak).collect();
    for (stretch, peaks) in stretches.iter_mut().skip(1).zip(peaks.windows(3)) {
        let limit = CLICK * peaks[0].max(peaks[2]);
        if peaks[1] > limit {
            stretch
                .iter_mut()
                .filter(|sample| sample.abs() > limit)
                .for_each(|sample| *sample = 0.0);
        }
    }
}

pub(super) struct Signal {
    audio: Audio,
    thinning: usize,
    rate: f64,
    channels: Vec<Channel>,
    /// Samples dropped from the front of the window.
    dropped: usize,
    pending: Vec<f32>,
    buffer: Vec<f32>,
    has_ended: bool,
    pub error: Option<Error>,
}

impl Signal {
    pub fn new(audio: Audio) -> Signal {
        let thinning = (audio.rate / WORKING_RATE).max(1) as usize;
        let rate = f64::from(audio.rate) / thinning as f64;
        let ring = vec![[0.0; 2]; ((HUM_WINDOW * rate) as usize).max(2)];
        let channel = |_| Channel {
            ring: ring.clone(),
            place: 0,
            sums: [0.0; 2],
            total: 0.0,
            integral: Vec::new(),
        };
        let channels = (0..audio.channels).map(channel).collect();
        Signal {
            audio,
            thinning,
            rate,
            channels,
            dropped: 0,
            pending: Vec::new(),
            buffer: Vec::new(),
            has_ended: false,
            error: None,
        }
    }

    pub fn channels(&self) -> usize {
        self.channels.len()
    }

    /// The seconds read so far.
    pub fn length(&self) -> f64 {
        (self.dropped + self.channels[0].integral.len()) as f64 / self.rate
    }

    /// Reads on to `time`, and says whether the recording lasts so long.
    pub fn reach(&mut self, time: f64) -> bool {
        while self.length() < time + 0.01 && !self.has_ended {
            self.has_ended = !self.audio.read(&mut self.buffer).unwrap_or_else(|error| {
                self.error = Some(error);
                false
            });
            if !self.has_ended {
                self.absorb();
            }
        }
        self.length() >= time
    }

    fn absorb(&mut self) {
        self.pending.extend_from_slice(&self.buffer);
        let count = self.channels.len();
        let history = (HISTORY * self.rate) as usize;
        let excess = if self.channels[0].integral.len() > 2 * history {
            history
        } else {
            0
        };
        self.dropped += excess;
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.integral.drain(..excess);
            let groups = self.pending.chunks_exact(count * self.thinning);
            let share = 1.0 / self.thinning as f32;
            self.buffer.clear();
            match (count, self.thinning) {
                // The commonest case by far, in a form that the compiler can vectorise.
                (1, 3) => self.buffer.extend(
                    self.pending
                        .as_chunks()
                        .0
                        .iter()
                        .map(|[a, b, c]| (a + b + c) * share),
                ),
                _ => self.buffer.extend(
                    groups.map(|frames| frames[index..].iter().step_by(count).sum::<f32>() * share),
                ),
            }
            blank_clicks(&mut self.buffer);
            channel.extend(&self.buffer);
        }
        self.pending
            .drain(..self.pending.len() - self.pending.len() % (count * self.thinning));
    }

    /// The mean of the signal over each of `N` spans of `step` seconds. Outside the window it is silent.
    #[inline]
    pub fn means<const N: usize>(&self, mix: &Mix, start: f64, step: f64) -> [f32; N] {
        let (first, step) = (
            start * self.rate - self.dropped as f64,
            (step * self.rate) as f32,
        );
        let mut means = [0.0; N];
        for &(channel, weight) in mix {
            let integral = &self.channels[channel].integral;
            if first < 1.0 || first + f64::from(step) * N as f64 + 4.0 >= integral.len() as f64 {
                break;
            }
            let window = &integral[first as usize - 1..];
            let offset = (first - (first as usize) as f64) as f32;
            let at = |position: f32| {
                let whole = position as u32;
                let t = position - whole as f32;
                let &[a, b, c, d] = window[whole as usize..].first_chunk().unwrap_or(&[0.0; 4]);
                b + 0.5
                    * t
                    * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
            };
            let (mut before, scale) = (at(offset), weight / step);
            for (index, mean) in means.iter_mut().enumerate() {
                let after = at(offset + step * (index + 1) as f32);
                *mean += (after - before) * scale;
                before = after;
            }
        }
        means
    }
}
