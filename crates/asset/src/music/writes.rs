//! A tune's writes as the PCjr's chip needs them.
//!
//! A byte with bit 7 set chooses a register and gives its low four bits. One without gives the high
//! six bits of a period, or else the low four again. The player lets effects come between any two
//! writes, so here each write names its register, and a period's two bytes are one write.

use super::Vgm;
use crate::Warning;

/// A quarter of the PCjr's crystal.
const PCJR_CLOCK: u64 = 3_579_545;
const FIRST_BYTE: u8 = 0x80;
const NOISE_CONTROL: usize = 6;
const NOISE: usize = 3;
/// The voice whose period the noise can follow.
const NOISE_DRIVER: usize = 2;
const FOLLOWS_DRIVER: u16 = 0x03;
const WHITE_NOISE: u16 = 0x04;
const SILENT: u16 = 15;
/// Written as 0.
const LONGEST_PERIOD: u64 = 1024;

/// One byte for the chip, or the two of a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write(u8, Option<u8>);

impl Write {
    fn new(register: usize, value: u16, has_high_bits: bool) -> Write {
        let first = FIRST_BYTE | (register as u8) << 4 | value as u8 & 0x0F;
        Write(first, has_high_bits.then_some((value >> 4) as u8 & 0x3F))
    }

    pub fn bytes(self) -> impl Iterator<Item = u8> {
        [self.0].into_iter().chain(self.1)
    }
}

/// Follows the tune's own chip, and says what to write to the PCjr's.
pub struct Translator<'a> {
    vgm: &'a Vgm,
    clock: u64,
    /// For each voice, its period or noise control and then its attenuation.
    registers: [u16; 8],
    selected: usize,
    /// What the PCjr's chip has, where that is known.
    periods: [Option<u16>; 3],
    voices: u8,
    raised: usize,
    zeros: usize,
    has_tuned_noise: bool,
}

impl Translator<'_> {
    pub fn new(vgm: &Vgm, clock: u32) -> Translator<'_> {
        Translator {
            vgm,
            clock: clock.into(),
            registers: [0, SILENT, 0, SILENT, 0, SILENT, 0, SILENT],
            selected: 0,
            periods: [None; 3],
            voices: 0,
            raised: 0,
            zeros: 0,
            has_tuned_noise: false,
        }
    }

    /// Whether any period comes out differently. Files round the usual clock in several ways.
    pub fn retunes(&self) -> bool {
        self.clock.abs_diff(PCJR_CLOCK) * 2 * LONGEST_PERIOD >= PCJR_CLOCK
    }

    /// Marks the place to which the loop returns, with whatever periods the tune ends on.
    pub fn forget_periods(&mut self) {
        self.periods = [None; 3];
    }

    /// Translates the bytes of one frame.
    pub fn frame(&mut self, bytes: impl Iterator<Item = u8>) -> Vec<Write> {
        let (mut bytes, mut writes) = (bytes.peekable(), Vec::new());
        while let Some(byte) = bytes.next() {
            let is_first = byte & FIRST_BYTE != 0;
            if is_first {
                self.selected = usize::from(byte >> 4 & 7);
            }
            let register = self.selected;
            let is_period = register.is_multiple_of(2) && register != NOISE_CONTROL;
            let value = &mut self.registers[register];
            if is_first || !is_period {
                *value = *value & 0x3F0 | u16::from(byte & 0x0F);
            }
            if !is_period {
                writes.push(Write::new(register, *value, false));
                continue;
            }
            let high = match is_first {
                true => bytes.next_if(|next| next & FIRST_BYTE == 0),
                false => Some(byte),
            };
            if let Some(high) = high {
                *value = *value & 0x0F | u16::from(high & 0x3F) << 4;
            }
            writes.push(self.period(register / 2, high.is_some()));
        }
        self.listen(&mut writes);
        writes
    }

    fn period(&mut self, voice: usize, has_high_bits: bool) -> Write {
        let (own, before) = (self.registers[2 * voice], self.periods[voice]);
        if !self.retunes() {
            self.periods[voice] = Some(own);
            return Write::new(2 * voice, own, has_high_bits);
        }
        let own = match own {
            0 if self.vgm.is_period_0_silent => 1,
            0 => LONGEST_PERIOD,
            _ => own.into(),
        };
        let in_octave = |octave: u32| {
            let clock = self.clock << octave;
            ((own * PCJR_CLOCK + clock / 2) / clock).max(1)
        };
        let octave = (0..).find(|&it| in_octave(it) <= LONGEST_PERIOD);
        // A period of 1 is above hearing, and tunes rest on it.
        let period = match own {
            1 => 1,
            _ => (in_octave(octave.unwrap_or(0)) % LONGEST_PERIOD) as u16,
        };
        self.raised += usize::from(octave != Some(0));
        self.periods[voice] = Some(period);
        let is_high_kept = before.is_some_and(|before| before >> 4 == period >> 4);
        Write::new(2 * voice, period, has_high_bits || !is_high_kept)
    }

    /// Notes what is heard after a frame's writes, and keeps a silent period silent.
    fn listen(&mut self, writes: &mut Vec<Write>) {
        let mut is_heard = [0, 1, 2, NOISE].map(|voice| self.registers[2 * voice + 1] != SILENT);
        let noise = self.registers[NOISE_CONTROL];
        let is_driven = is_heard[NOISE] && noise & FOLLOWS_DRIVER == FOLLOWS_DRIVER;
        self.has_tuned_noise |= is_driven && noise & WHITE_NOISE == 0;
        is_heard[NOISE_DRIVER] |= is_driven;
        for voice in (0..=NOISE).filter(|&voice| is_heard[voice]) {
            self.voices |= 1 << voice;
            if voice != NOISE
                && self.vgm.is_period_0_silent
                && self.registers[2 * voice] == 0
                && self.periods[voice] != Some(1)
            {
                writes.push(Write::new(2 * voice, 1, true));
                self.periods[voice] = Some(1);
                self.zeros += 1;
            }
        }
    }

    /// A bit for each voice that has been heard, or has set the pitch of the noise.
    pub fn voices(&self) -> u8 {
        self.voices
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> + use<> {
        let warnings = [
            (self.raised > 0).then_some(Warning::NotesRaised(self.raised)),
            (self.zeros > 0).then_some(Warning::SegaPeriodZero(self.zeros)),
            (self.has_tuned_noise && self.vgm.has_sega_noise).then_some(Warning::SegaNoise),
        ];
        warnings.into_iter().flatten()
    }
}
