//! The SN76496 sound generator, at port C0h: three square waves and noise, clocked at 3.58 MHz.

use crate::time::{SECOND, Ticks};

/// The counters step once in 16 of the chip's clocks.
const STEP: Ticks = 4 * 16;
const NOISE: usize = 3;
const NOISE_CONTROL: u8 = 6;
const WHITE_NOISE: u16 = 0x04;
const NOISE_SEED: u16 = 0x4000;
const SILENT: u16 = 15;

/// A voice's amplitude at each attenuation, 2 dB apart.
const AMPLITUDES: [i32; 16] = [
    6000, 4766, 3786, 3007, 2389, 1897, 1507, 1197, 951, 755, 600, 477, 379, 301, 239, 0,
];

/// What the processor has written: for each voice its period or noise control, then its attenuation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Registers {
    values: [u16; 8],
    selected: u8,
}

impl Registers {
    pub fn new() -> Registers {
        Registers {
            values: [0, SILENT, 0, SILENT, 0, SILENT, 0, SILENT],
            selected: 0,
        }
    }

    /// Says whether the write restarts the noise.
    pub fn write(&mut self, byte: u8) -> bool {
        let is_first_byte = byte & 0x80 != 0;
        if is_first_byte {
            self.selected = byte >> 4 & 7;
        }
        let is_period = matches!(self.selected, 0 | 2 | 4);
        let value = &mut self.values[usize::from(self.selected)];
        *value = if is_period && !is_first_byte {
            *value & 0x0F | u16::from(byte & 0x3F) << 4
        } else {
            *value & 0x3F0 | u16::from(byte & 0x0F)
        };
        self.selected == NOISE_CONTROL
    }

    /// Writes that would make a new chip like this one.
    pub fn bytes_since_power_on(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        if *self != Registers::new() {
            // The selected register comes last, as a second byte may follow for it.
            for register in (1..=8).map(|it| (self.selected + it) % 8) {
                let value = self.values[usize::from(register)];
                bytes.push(0x80 | register << 4 | value as u8 & 0x0F);
                bytes.extend(matches!(register, 0 | 2 | 4).then_some((value >> 4) as u8));
            }
        }
        bytes
    }

    pub fn describe(&self) -> String {
        let voice = |voice: usize| {
            let (control, attenuation) = (self.values[voice * 2], self.values[voice * 2 + 1]);
            let rate = SECOND as f64 / self.interval(voice) as f64;
            let what = match voice {
                NOISE if control & WHITE_NOISE != 0 => {
                    format!("white noise: {rate:.0} shifts a second")
                }
                NOISE => format!("periodic noise: {rate:.0} shifts a second"),
                _ => format!("voice {voice}: period {control:03X}, {:.1} Hz", rate / 2.0),
            };
            let silent = if attenuation == SILENT {
                " (silent)"
            } else {
                ""
            };
            format!("{what}, attenuation {attenuation:X}{silent}")
        };
        [0, 1, 2, NOISE].map(voice).join("\n")
    }

    /// The time between a tone's edges, or between shifts of the noise.
    fn interval(&self, voice: usize) -> Ticks {
        match (voice, self.values[voice * 2]) {
            (NOISE, control) if control & 3 == 3 => 2 * self.interval(2),
            (NOISE, control) => (32 * STEP) << (control & 3),
            (_, 0) => 1024 * STEP,
            (_, period) => Ticks::from(period) * STEP,
        }
    }

    fn amplitude(&self, voice: usize) -> i32 {
        AMPLITUDES[usize::from(self.values[voice * 2 + 1])]
    }
}

/// The counters and flip-flops, which no program can read and so run only while someone listens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Voices {
    next_edge: [Ticks; 4],
    /// Each voice's output is bit 0; only the noise uses more.
    state: [u16; 4],
}

impl Voices {
    pub fn new(now: Ticks) -> Voices {
        Voices {
            next_edge: [now.next_multiple_of(STEP); 4],
            state: [0, 0, 0, NOISE_SEED],
        }
    }

    pub fn restart_noise(&mut self) {
        self.state[NOISE] = NOISE_SEED;
    }

    pub fn level(&self, registers: &Registers) -> i32 {
        (0..4)
            .map(|voice| i32::from(self.state[voice] & 1) * registers.amplitude(voice))
            .sum()
    }

    /// Runs up to `now`, giving each change of level with its time.
    pub fn run(&mut self, now: Ticks, registers: &Registers, mut change: impl FnMut(Ticks, i32)) {
        let is_white = registers.values[usize::from(NOISE_CONTROL)] & WHITE_NOISE != 0;
        for voice in 0..4 {
            let (interval, amplitude) = (registers.interval(voice), registers.amplitude(voice));
            while self.next_edge[voice] <= now {
                let old = self.state[voice];
                let new = match voice {
                    NOISE if is_white => old >> 1 | ((old ^ old >> 1) & 1) << 14,
                    NOISE => old >> 1 | (old & 1) << 14,
                    _ => old ^ 1,
                };
                self.state[voice] = new;
                let step = (i32::from(new & 1) - i32::from(old & 1)) * amplitude;
                if step != 0 {
                    change(self.next_edge[voice], step);
                }
                self.next_edge[voice] += interval;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rises_in_a_second(bytes: &[u8]) -> usize {
        let mut registers = Registers::new();
        for &byte in bytes {
            registers.write(byte);
        }
        let mut rises = 0;
        Voices::new(1).run(SECOND, &registers, |_, step| rises += usize::from(step > 0));
        rises
    }

    #[test]
    fn a_chip_is_copied_by_writes_to_a_new_one() {
        let (mut chip, mut copy) = (Registers::new(), Registers::new());
        assert!(chip.bytes_since_power_on().is_empty());
        for byte in [0x8E, 0x0F, 0x90, 0xE5, 0xF3, 0xC1] {
            chip.write(byte);
        }
        for byte in chip.bytes_since_power_on() {
            copy.write(byte);
        }
        assert_eq!(copy, chip);
    }

    #[test]
    fn pitch_is_the_clock_over_32_periods_and_bit_6_is_ignored() {
        assert_eq!(rises_in_a_second(&[0x8E, 0x0F, 0x90]), 441);
        assert_eq!(rises_in_a_second(&[0x8E, 0x4F, 0x90]), 441);
        assert_eq!(rises_in_a_second(&[0xA0, 0x00, 0xB0]), 110);
    }

    #[test]
    fn periodic_noise_is_one_pulse_in_15_shifts() {
        assert_eq!(rises_in_a_second(&[0xE0, 0xF0]), 3_579_545 / 512 / 15);
        assert_eq!(
            rises_in_a_second(&[0xC0, 0x01, 0xE3, 0xF0]),
            3_579_545 / 512 / 15
        );
    }

    #[test]
    fn white_noise_repeats_after_32767_shifts() {
        let mut registers = Registers::new();
        registers.write(0xE4);
        let mut voices = Voices::new(1);
        let returned = (0..40_000).position(|shift| {
            voices.run(STEP + shift * 32 * STEP, &registers, |_, _| {});
            voices.state[NOISE] == NOISE_SEED
        });
        assert_eq!(returned, Some(32_766));
    }
}
