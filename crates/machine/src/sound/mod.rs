//! The beeper, and the multiplexer that feeds the audio jack. A recording is the sum of both.

mod sn76496;
mod steps;

use crate::cassette::Deck;
use crate::pit::Pit;
use crate::ppi::{PortB, SoundSource};
use crate::time::Ticks;
use sn76496::{Registers, Voices};
use steps::Steps;

/// Samples in a second of sound.
pub const SAMPLE_RATE: u32 = 44_100;

const BEEPER_AMPLITUDE: i32 = 6000;
const TIMER_AMPLITUDE: i32 = 8000;

/// Filters keep this many bits below the sample's.
const FRACTION_BITS: u32 = 16;
/// The share of the way that a one-pole filter moves each sample: the amplifier's 4.8 kHz
/// low-pass, and the coupling capacitor at about 14 Hz.
const AMPLIFIER_POLE: i64 = 31_800;
const COUPLING_POLE: i64 = 128;

#[derive(Clone, Debug, PartialEq, Eq)]
struct Recorder {
    now: Ticks,
    voices: Voices,
    jack: Steps,
    beeper: Steps,
    amplified: i64,
    bias: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sound {
    registers: Registers,
    recorder: Option<Box<Recorder>>,
    /// What has been written to the chip and when, while someone keeps a log.
    writes: Option<Vec<(Ticks, u8)>>,
}

impl Sound {
    pub fn new() -> Sound {
        Sound {
            registers: Registers::new(),
            recorder: None,
            writes: None,
        }
    }

    pub fn describe(&self) -> String {
        self.registers.describe()
    }

    pub fn listen(&mut self, now: Ticks) {
        self.recorder = Some(Box::new(Recorder {
            now,
            voices: Voices::new(now),
            jack: Steps::new(now),
            beeper: Steps::new(now),
            amplified: 0,
            bias: 0,
        }));
    }

    pub fn is_heard(&self) -> bool {
        self.recorder.is_some()
    }

    /// Records up to `now`. The timer, port B and the chip must be as they have been since the last call.
    #[inline]
    pub fn catch_up(&mut self, now: Ticks, pit: &Pit, deck: &Deck, port_b: PortB) {
        if let Some(recorder) = &mut self.recorder {
            recorder.record(now, &self.registers, pit, deck, port_b);
        }
    }

    pub fn log_writes(&mut self, now: Ticks) {
        let bytes = self.registers.bytes_since_power_on().into_iter();
        self.writes = Some(bytes.map(|byte| (now, byte)).collect());
    }

    pub fn take_writes(&mut self) -> Vec<(Ticks, u8)> {
        self.writes.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn write_chip(&mut self, value: u8, now: Ticks) {
        if let Some(writes) = &mut self.writes {
            writes.push((now, value));
        }
        if self.registers.write(value)
            && let Some(recorder) = &mut self.recorder
        {
            recorder.voices.restart_noise();
        }
    }

    pub fn take_samples(&mut self) -> Vec<i16> {
        self.recorder
            .as_deref_mut()
            .map(Recorder::take_samples)
            .unwrap_or_default()
    }
}

impl Recorder {
    fn record(&mut self, now: Ticks, registers: &Registers, pit: &Pit, deck: &Deck, port_b: PortB) {
        if now <= self.now {
            return;
        }
        let source = port_b.sound_source();
        let timer_gain = i32::from(port_b.passes_timer_sound());
        let to_beeper = timer_gain * i32::from(port_b.beeper_on()) * BEEPER_AMPLITUDE;
        let to_jack = timer_gain * i32::from(source == SoundSource::Timer) * TIMER_AMPLITUDE;
        let chip_gain = i32::from(source == SoundSource::SoundChip);

        let from_tape = i32::from(source == SoundSource::Cassette && port_b.cassette_motor_on())
            * TIMER_AMPLITUDE;

        let timer = i32::from(pit.output(2));
        self.beeper.set_level(self.now, timer * to_beeper);
        self.jack.set_level(
            self.now,
            timer * to_jack
                + i32::from(deck.level()) * from_tape
                + chip_gain * self.voices.level(registers),
        );
        if to_beeper + to_jack != 0 {
            for (time, is_high) in pit.changes(2).take_while(|&(time, _)| time <= now) {
                let sign = if is_high { 1 } else { -1 };
                self.beeper.change(time, sign * to_beeper);
                self.jack.change(time, sign * to_jack);
            }
        }
        for (time, is_high) in deck
            .changes()
            .take_while(|&(time, _)| from_tape != 0 && time <= now)
        {
            self.jack
                .change(time, if is_high { from_tape } else { -from_tape });
        }
        self.voices.run(now, registers, |time, step| {
            self.jack.change(time, chip_gain * step)
        });
        self.now = now;
    }

    fn take_samples(&mut self) -> Vec<i16> {
        let follow = |state: &mut i64, target: i64, pole: i64| {
            *state += ((target - *state) * pole) >> FRACTION_BITS;
            *state
        };
        let mix = |(jack, beeper): (i32, i32)| {
            let jack = follow(
                &mut self.amplified,
                i64::from(jack) << FRACTION_BITS,
                AMPLIFIER_POLE,
            );
            let sum = jack + (i64::from(beeper) << FRACTION_BITS);
            let centred = sum - follow(&mut self.bias, sum, COUPLING_POLE);
            (centred / (1 << FRACTION_BITS)).clamp(i16::MIN.into(), i16::MAX.into()) as i16
        };
        self.jack
            .take(self.now)
            .zip(self.beeper.take(self.now))
            .map(mix)
            .collect()
    }
}
