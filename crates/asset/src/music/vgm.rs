//! Reading a VGM file: a log of writes to sound chips, timed in samples.

use std::collections::BTreeMap;
use std::io::Read;

use flate2::read::GzDecoder;

use super::chips;
use crate::{Error, Warning};

const SIGNATURE: &[u8] = b"Vgm ";
const GZIP_SIGNATURE: &[u8] = b"\x1F\x8B";
const MOST_UNPACKED_BYTES: usize = 64 << 20;
const SAMPLES_A_SECOND: f64 = 44_100.0;
pub(super) const SAMPLES_A_FRAME: u64 = 735;
const SAMPLES_A_PAL_FRAME: u64 = 882;

// The header's fields. Offsets in it count from their own field.
const VERSION: usize = 0x08;
const CLOCK: usize = 0x0C;
const TAG_OFFSET: usize = 0x14;
const TOTAL_SAMPLES: usize = 0x18;
const LOOP_OFFSET: usize = 0x1C;
const NOISE_WIDTH: usize = 0x2A;
const FLAGS: usize = 0x2B;
const DATA_OFFSET: usize = 0x34;
const SHORTEST_HEADER: usize = 0x40;

/// The clock's top two bits tell of a second chip.
const CLOCK_BITS: u32 = 0x3FFF_FFFF;
const PERIOD_0_IS_LONGEST: u8 = 0x01;
/// The SN76494 and SN94624 lack the others' first division by 8.
const UNDIVIDED_CLOCK: u8 = 0x08;
const SEGA_NOISE_WIDTH: u8 = 16;
const BOTH_SPEAKERS: u8 = 0xFF;

/// What a VGM or VGZ file has for the SN76489, and what else it has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vgm {
    /// Each byte for the chip, after its time.
    pub(super) writes: Vec<(u64, u8)>,
    pub(super) samples: u64,
    /// The number of writes before the loop begins, and its time.
    pub(super) loop_start: Option<(usize, u64)>,
    /// Where the header's loop leads, if no command begins there.
    pub(super) bad_loop: Option<usize>,
    pub(super) has_sega_noise: bool,
    pub(super) is_period_0_silent: bool,
    pub(super) warnings: Vec<Warning>,
    clock: u32,
    other_chips: BTreeMap<String, usize>,
}

/// The start of a file, unpacked if need be.
fn unpacked(file: &[u8], most: usize) -> Result<Vec<u8>, Error> {
    if !file.starts_with(GZIP_SIGNATURE) {
        return Ok(file[..file.len().min(most)].to_vec());
    }
    let mut bytes = Vec::new();
    (GzDecoder::new(file).take(most as u64))
        .read_to_end(&mut bytes)
        .map_err(|error| Error::Gzip(error.to_string()))?;
    Ok(bytes)
}

fn long_at(bytes: &[u8], at: usize) -> Result<u32, Error> {
    let long = bytes.get(at..).and_then(<[u8]>::first_chunk);
    Ok(u32::from_le_bytes(
        *long.ok_or(Error::CutShort(bytes.len()))?,
    ))
}

/// Where one of the header's offsets leads, unless it is 0.
fn place_at(file: &[u8], field: usize) -> Result<Option<usize>, Error> {
    let offset = long_at(file, field)? as usize;
    Ok((offset != 0).then(|| field.saturating_add(offset)))
}

/// The length of the command at `at`, with its own byte.
fn command_length(file: &[u8], at: usize, version: u32) -> Result<usize, Error> {
    Ok(match file[at] {
        0x62 | 0x63 | 0x66 | 0x70..=0x8F => 1,
        0x40..=0x4E if version < 0x160 => 2,
        0x30..=0x3F | 0x4F | 0x50 | 0x94 => 2,
        0x40..=0x4E | 0x51..=0x5F | 0x61 | 0xA0..=0xBF => 3,
        0xC0..=0xDF => 4,
        0x90 | 0x91 | 0x95 | 0xE0..=0xFF => 5,
        0x92 => 6,
        0x93 => 11,
        0x68 => 12,
        // A block of data, whose length's top bit chooses between two chips.
        0x67 => 7 + (long_at(file, at + 3)? & 0x7FFF_FFFF) as usize,
        command => return Err(Error::UnknownCommand(command, at)),
    })
}

impl Vgm {
    /// Whether a file, or its start, is that of a VGM or a VGZ.
    pub fn is_plausible(file: &[u8]) -> bool {
        unpacked(file, SIGNATURE.len()).is_ok_and(|start| start == SIGNATURE)
    }

    /// Reads a whole file, which may be compressed.
    pub fn parse(file: &[u8]) -> Result<Vgm, Error> {
        let file = unpacked(file, MOST_UNPACKED_BYTES + 1)?;
        if !file.starts_with(SIGNATURE) {
            return Err(Error::NotVgm);
        } else if file.len() > MOST_UNPACKED_BYTES {
            let limit = MOST_UNPACKED_BYTES >> 20;
            return Err(Error::Gzip(format!("it is past the limit of {limit} MB")));
        } else if file.len() < SHORTEST_HEADER {
            return Err(Error::CutShort(file.len()));
        }
        let version = long_at(&file, VERSION)?;
        let flags = if version >= 0x151 { file[FLAGS] } else { 0 };
        let is_sega = version < 0x110 || matches!(file[NOISE_WIDTH], 0 | SEGA_NOISE_WIDTH);
        let divided = if flags & UNDIVIDED_CLOCK != 0 { 8 } else { 1 };
        let mut vgm = Vgm {
            clock: (long_at(&file, CLOCK)? & CLOCK_BITS).saturating_mul(divided),
            has_sega_noise: is_sega,
            is_period_0_silent: is_sega && flags & PERIOD_0_IS_LONGEST == 0,
            ..Vgm::default()
        };
        vgm.read_commands(&file, version)?;
        Ok(vgm)
    }

    fn read_commands(&mut self, file: &[u8], version: u32) -> Result<(), Error> {
        let start = place_at(file, DATA_OFFSET)?.filter(|_| version >= 0x150);
        let mut at = start.unwrap_or(SHORTEST_HEADER);
        let (loop_at, tag_at) = (place_at(file, LOOP_OFFSET)?, place_at(file, TAG_OFFSET)?);
        let stated = long_at(file, TOTAL_SAMPLES)?;
        let (mut others, mut is_stereo) = ([0_usize; 256], false);
        loop {
            if Some(at) == loop_at {
                self.loop_start = Some((self.writes.len(), self.samples));
            }
            // Some loggers leave out the closing command.
            let is_whole = stated != 0 && self.samples == u64::from(stated);
            if is_whole && (at == file.len() || Some(at) == tag_at) {
                break;
            } else if at >= file.len() {
                return Err(Error::CutShort(file.len()));
            }
            let command = file[at..].get(..command_length(file, at, version)?);
            let command = command.ok_or(Error::CutShort(file.len()))?;
            at += command.len();
            match *command {
                [0x66] => break,
                [0x50, byte] => self.writes.push((self.samples, byte)),
                [0x4F | 0x3F, speakers] => is_stereo |= speakers != BOTH_SPEAKERS,
                [0x61, low, high] => self.samples += u64::from(u16::from_le_bytes([low, high])),
                [0x62] => self.samples += SAMPLES_A_FRAME,
                [0x63] => self.samples += SAMPLES_A_PAL_FRAME,
                [wait @ 0x70..=0x7F] => self.samples += u64::from(wait & 0x0F) + 1,
                [sample @ 0x80..=0x8F] => {
                    others[usize::from(sample)] += 1;
                    self.samples += u64::from(sample & 0x0F);
                }
                _ => others[usize::from(command[0])] += 1,
            }
        }
        self.bad_loop = loop_at.filter(|_| self.loop_start.is_none());
        for (command, count) in (0..=u8::MAX).zip(others).filter(|&(_, count)| count > 0) {
            if let Some(chip) = chips::written_by(command) {
                *self.other_chips.entry(chip).or_default() += count;
            }
        }
        let left_out = self.other_chips.iter();
        (self.warnings).extend(left_out.map(|(chip, &it)| Warning::ChipLeftOut(chip.clone(), it)));
        self.warnings.extend(is_stereo.then_some(Warning::Stereo));
        if stated != 0 && self.samples.abs_diff(stated.into()) > SAMPLES_A_PAL_FRAME {
            (self.warnings).push(Warning::WrongLength(stated, self.samples));
        }
        Ok(())
    }

    /// Its length, without repeats.
    pub fn seconds(&self) -> f64 {
        self.samples as f64 / SAMPLES_A_SECOND
    }

    /// The second to which it returns at its end, if it loops.
    pub fn loop_second(&self) -> Option<f64> {
        (self.loop_start).map(|(_, sample)| sample as f64 / SAMPLES_A_SECOND)
    }

    /// The SN76489's clock in hertz, if anything is written to that chip.
    pub fn clock(&self) -> Option<u32> {
        (!self.writes.is_empty()).then_some(self.clock)
    }

    /// The other chips that it writes to, as in `YM2413` and `second SN76489`.
    pub fn other_chips(&self) -> Vec<String> {
        self.other_chips.keys().cloned().collect()
    }
}
