//! A model of tape, head, deck and room.

use std::f32::consts::{PI, TAU};

use pcjr_tape::{Audio, Record, TICKS_PER_SECOND, spans_of};
use symphonia::core::dsp::complex::Complex32 as Complex;
use symphonia::core::dsp::fft::Fft;

pub const RATE: f32 = 22_050.0;
/// In micrometres a second.
const TAPE_SPEED: f32 = 47_625.0;
/// The RMS level of an undamaged signal.
const LEVEL: f32 = 0.67;

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(fastrand::Rng::with_seed(seed))
    }

    /// From 0 to 1.
    pub fn next(&mut self) -> f32 {
        self.0.f32()
    }

    pub fn normal(&mut self) -> f32 {
        (-2.0 * (1.0 - self.next()).ln()).sqrt() * (TAU * self.next()).cos()
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.0.u8(..)).collect()
    }

    /// A curve over time of unit deviation, with frequencies from `low` to `high`.
    pub fn wander(&mut self, low: f32, high: f32) -> impl Fn(f32) -> f32 + use<> {
        let waves =
            [(); 12].map(|()| (TAU * (low + (high - low) * self.next()), TAU * self.next()));
        move |time| {
            waves
                .iter()
                .map(|(pace, phase)| (pace * time + phase).sin())
                .sum::<f32>()
                / 6f32.sqrt()
        }
    }

    /// The height in micrometres at each time of two specks a second, each of which passes in `width` seconds.
    pub fn specks(&mut self, seconds: f32, height: f32, width: f32) -> impl Fn(f32) -> f32 + use<> {
        let middles: Vec<f32> = (0..(2.0 * seconds) as usize)
            .map(|_| self.next() * seconds)
            .collect();
        move |time| {
            let nearest = middles
                .iter()
                .map(|middle| (time - middle).abs())
                .fold(width / 2.0, f32::min);
            height * (PI * nearest / width).cos().powi(2)
        }
    }
}

/// One channel.
#[derive(Clone)]
pub struct Wave(pub Vec<f32>);

fn j(value: f32) -> Complex {
    Complex::new(0.0, value)
}

impl Wave {
    /// The square wave of a tape whose speed at each time is given.
    pub fn square(records: &[Record], speed: impl Fn(f32) -> f32) -> Wave {
        let (mut time, mut asked, mut now) = (0.0, -1.0, 1.0);
        let stretch = |mut span: pcjr_tape::Span| {
            if time > asked + 0.001 {
                (asked, now) = (time, speed(time as f32));
            }
            span.ticks = (f64::from(span.ticks) / f64::from(now)) as u32;
            time += f64::from(span.ticks) / TICKS_PER_SECOND as f64;
            span
        };
        let spans: Vec<_> = spans_of(records).map(stretch).collect();
        let mut audio = Audio::from_spans(spans.into_iter(), RATE as u32);
        let (mut samples, mut part) = (Vec::new(), Vec::new());
        while audio.read(&mut part).unwrap() {
            samples.extend(&part);
        }
        Wave(samples)
    }

    /// The same through a deck with wow and this much flutter. Its head differentiates, its amplifier integrates from
    /// 150 Hz, and 2 micrometres of spacing dull the rest.
    pub fn played(
        records: &[Record],
        speed: impl Fn(f32) -> f32,
        flutter: f32,
        random: &mut Random,
    ) -> Wave {
        let (slow, fast) = (random.wander(0.2, 6.0), random.wander(6.0, 50.0));
        let speed = |time| speed(time) * (1.0 + 0.003 * slow(time) + flutter * fast(time));
        Wave::square(records, speed).filtered(|hertz| {
            let spacing = Complex::from_polar((-TAU * 2.0 * hertz / TAPE_SPEED).exp(), 0.5);
            j(hertz) / (150.0 + j(hertz)) / (1.0 + j(hertz / 6000.0)) * spacing
        })
    }

    pub fn of(seconds: f32, mut sample: impl FnMut(f32) -> f32) -> Wave {
        Wave(
            (0..(seconds * RATE) as usize)
                .map(|index| sample(index as f32 / RATE))
                .collect(),
        )
    }

    pub fn seconds(&self) -> f32 {
        self.0.len() as f32 / RATE
    }

    pub fn level(&self) -> f32 {
        (self.0.iter().map(|&it| f64::from(it * it)).sum::<f64>() / self.0.len() as f64).sqrt()
            as f32
    }

    /// Changes each sample, given with its time.
    pub fn map(&self, mut change: impl FnMut(f32, f32) -> f32) -> Wave {
        Wave(
            (0u32..)
                .zip(&self.0)
                .map(|(index, &it)| change(index as f32 / RATE, it))
                .collect(),
        )
    }

    /// With `gain` times another wave, which begins `delay` seconds later.
    pub fn plus(&self, gain: f32, other: &Wave, delay: f32) -> Wave {
        let other = |index: usize| {
            other
                .0
                .get(index.checked_add_signed(-(delay * RATE) as isize)?)
        };
        Wave(
            (0..)
                .zip(&self.0)
                .map(|(index, it)| it + gain * other(index).unwrap_or(&0.0))
                .collect(),
        )
    }

    pub fn then(&self, next: &Wave) -> Wave {
        Wave([&self.0[..], &next.0].concat())
    }

    pub fn part(&self, from: f32, to: f32) -> Wave {
        Wave(self.0[(from * RATE) as usize..self.0.len().min((to * RATE) as usize)].to_vec())
    }

    pub fn scaled(&self, from: f32, seconds: f32, gain: f32) -> Wave {
        self.map(|time, it| {
            if (from..from + seconds).contains(&time) {
                gain * it
            } else {
                it
            }
        })
    }

    /// Filters each frame of `size` samples by the gains that `gains_at` gives for its time.
    fn by_frames(&self, size: usize, mut gains_at: impl FnMut(f32) -> Vec<Complex>) -> Wave {
        // A frame lies in the middle of a transform twice as long, so that what the filter spreads does not wrap.
        let (mut fft, lead) = (Fft::new(2 * size), size / 2);
        let hann: Vec<f32> = (0..size)
            .map(|index| (PI * index as f32 / size as f32).sin().powi(2))
            .collect();
        let mut out = vec![0.0; self.0.len() + 2 * size];
        for start in (0..self.0.len()).step_by(size / 2) {
            let mut bins = vec![Complex::default(); 2 * size];
            for ((bin, sample), hann) in bins[lead..].iter_mut().zip(&self.0[start..]).zip(&hann) {
                bin.re = sample * hann;
            }
            fft.fft_inplace(&mut bins);
            bins[size..].fill(Complex::default());
            for (bin, gain) in bins
                .iter_mut()
                .zip(gains_at((start + size / 2) as f32 / RATE))
            {
                *bin = (*bin * gain).conj();
            }
            fft.fft_inplace(&mut bins);
            out[start..]
                .iter_mut()
                .zip(bins)
                .for_each(|(sum, bin)| *sum += bin.re / size as f32);
        }
        Wave(out[lead..][..self.0.len()].to_vec())
    }

    pub fn filtered(&self, gain: impl Fn(f32) -> Complex) -> Wave {
        let gains: Vec<_> = pitches(512).map(gain).collect();
        self.by_frames(512, |_| gains.clone())
    }

    /// Wallace's spacing loss, for the micrometres between tape and head at each time.
    pub fn lifted(&self, spacing: impl Fn(f32) -> f32) -> Wave {
        self.by_frames(128, |time| {
            let loss = -TAU * spacing(time) / TAPE_SPEED;
            pitches(128)
                .map(|hertz| (loss * hertz).exp().into())
                .collect()
        })
    }

    /// Azimuth loss across a track of 1.5 mm, for the head's tilt in minutes of arc at each time.
    pub fn skewed(&self, minutes: impl Fn(f32) -> f32) -> Wave {
        self.by_frames(128, |time| {
            let seconds = 1500.0 * (minutes(time) / 60.0).to_radians() / TAPE_SPEED;
            pitches(128)
                .map(|hertz| PI * seconds * hertz + 1e-6)
                .map(|x| (x.sin() / x).into())
                .collect()
        })
    }

    /// With pink noise whose part from 500 to 3,000 Hz is so many decibels below an undamaged signal.
    pub fn pink(&self, decibels: f32, random: &mut Random) -> Wave {
        self.plus(1.0, &self.pink_alone(decibels, random), 0.0)
    }

    /// The noise that [`Wave::pink`] adds.
    pub fn pink_alone(&self, decibels: f32, random: &mut Random) -> Wave {
        let pink = |hertz: f32| 1.0 / (hertz + 100.0).sqrt() / (hertz / 8000.0).hypot(1.0);
        let share = (500..3000)
            .map(|hertz| pink(hertz as f32).powi(2))
            .sum::<f32>()
            / (RATE / 2.0);
        // The filter sums enough uniform samples to make them normal.
        let noise = self
            .map(|_, _| (random.next() - 0.5) * 12f32.sqrt())
            .filtered(|hertz| Complex::from_polar(pink(hertz), -(hertz / 1000.0).powi(2) * 1.5));
        let gain = LEVEL * 10f32.powf(-decibels / 20.0) / share.sqrt();
        noise.map(|_, it| gain * it)
    }

    /// With white noise so many decibels below its own level.
    pub fn hiss(&self, decibels: f32, random: &mut Random) -> Wave {
        let level = self.level() * 10f32.powf(-decibels / 20.0);
        self.map(|_, it| it + level * random.normal())
    }

    /// Through a small loudspeaker, with a diffuse echo whose amplitude falls by e in `decay` seconds.
    pub fn in_room(&self, decibels: f32, decay: f32, random: &mut Random) -> Wave {
        const SIZE: usize = 16_384;
        let tail = Wave::of(6.0 * decay, |time| {
            f32::from(time > 0.001) * random.normal() * (-time / decay).exp()
        });
        let scale = 10f32.powf(decibels / 20.0) / (tail.level() * (tail.0.len() as f32).sqrt());
        let mut gains: Vec<Complex> = tail.0.iter().map(|it| (it * scale).into()).collect();
        gains.resize(2 * SIZE, Complex::default());
        gains[0].re = 1.0;
        Fft::new(2 * SIZE).fft_inplace(&mut gains);
        self.by_frames(SIZE, |_| gains.clone())
            .filtered(|hertz| (j(hertz) / (300.0 + j(hertz))).powi(2))
    }

    /// The pulses that a rectifier puts on a wire, at an RMS level of 1.
    pub fn buzz(seconds: f32, mains: f32) -> Wave {
        let pulses = Wave::of(seconds, |time| {
            ((0.02 - (time * mains).fract()) * RATE / mains).clamp(0.0, 1.0)
        });
        let buzz =
            pulses.filtered(|hertz| j(hertz) / (300.0 + j(hertz)) / (1.0 + j(hertz / 4000.0)));
        let level = buzz.level();
        buzz.map(|_, it| it / level)
    }

    /// A vowel that is sung about `pitch`.
    pub fn voice(seconds: f32, pitch: f32, random: &mut Random) -> Wave {
        let (wander, mut phase) = (random.wander(0.5, 4.0), 0.0f32);
        let chords = Wave::of(seconds, |time| {
            phase = (phase + pitch * (1.0 + 0.1 * wander(time)) / RATE).fract();
            2.0 * phase - 1.0
        });
        chords.filtered(|hertz| {
            [600.0, 1100.0, 2400.0]
                .map(|at| 1.0 / (1.0 + j(8.0 * (hertz - at) / at)))
                .iter()
                .sum()
        })
    }

    /// Notes of the scale, each a square wave of `note_seconds`, as the PCjr itself would play them.
    pub fn tune(seconds: f32, note_seconds: f32, random: &mut Random) -> Wave {
        let (mut pitch, mut ends, mut phase) = (0.0, 0.0, 0.0f32);
        Wave::of(seconds, |time| {
            if time >= ends {
                (pitch, ends) = (
                    220.0 * ((random.next() * 42.0).floor() / 12.0).exp2(),
                    time + note_seconds,
                );
            }
            phase = (phase + pitch / RATE).fract();
            LEVEL * (4.0 * (TAU * phase).sin()).tanh()
        })
    }

    pub fn audio(&self) -> Audio {
        Audio::from_samples(self.0.clone().into_iter(), RATE as u32, 1)
    }

    pub fn beside(&self, right: &Wave) -> Audio {
        let frames = self.0.clone().into_iter().zip(right.0.clone());
        Audio::from_samples(frames.flat_map(<[f32; 2]>::from), RATE as u32, 2)
    }
}

/// The frequencies of the bins with which frames of `size` samples are filtered.
fn pitches(size: usize) -> impl Iterator<Item = f32> {
    (0..size).map(move |bin| bin as f32 * RATE / (2 * size) as f32)
}
