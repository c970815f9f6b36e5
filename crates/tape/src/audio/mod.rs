//! Recordings of any format, as a stream of samples.

mod coding;
mod compressed;
mod limits;
mod shaper;
mod tags;
mod wav;

use std::io::{self, BufReader, Cursor, Read};

use crate::Span;
use crate::record::unpack;
use crate::wave::{HALF_ZERO, TICKS_PER_SECOND, cycle, samples};
use limits::Drought;
pub use limits::LONGEST_SECONDS;

const RATES: std::ops::RangeInclusive<u32> = 4000..=768_000;
const CHANNELS: std::ops::RangeInclusive<usize> = 1..=32;
const PC_BASIC_SIGNATURE: &[u8] = b"PC-BASIC tape\x1A";
/// Enough for any header, and to find the first leader of a `.cas` file.
const HEAD: u64 = 1 << 16;
const FRAMES_AT_A_TIME: usize = 1 << 14;
const CAS_RATE: u32 = 16_000;

/// Why a recording cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is of no known format.
    #[error("it is not a WAV, FLAC, MP3 or .cas recording")]
    UnknownFormat,
    /// Its format is known, but not this use of it.
    #[error("the recording cannot be read: {0}")]
    Unreadable(String),
    /// It lasts longer than [`LONGEST_SECONDS`].
    #[error("it is longer than the limit of {} hours", LONGEST_SECONDS / 3600)]
    TooLong,
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Replaces the content of a buffer by the next interleaved frames; by none at the end.
type Fill = Box<dyn FnMut(&mut Vec<f32>) -> Result<(), Error>>;
type Input = Box<dyn Read + Send + Sync>;

/// A recording, to be read once from start to end.
pub struct Audio {
    pub(crate) rate: u32,
    pub(crate) channels: usize,
    /// The most bytes of its file that a second can take, if the format tells.
    byte_rate: Option<u64>,
    fill: Fill,
}

enum Format {
    Wav,
    Compressed,
    Cas,
}

fn format_of(head: &[u8]) -> Option<Format> {
    // A leader, and the sync at any alignment.
    let is_leader = |bytes: &[u8]| {
        let tail = u32::from_be_bytes([bytes[24], bytes[25], bytes[26], 0]);
        bytes[..24] == [0xFF; 24]
            && tail.leading_ones() < 8
            && tail << tail.leading_ones() >> 23 == 0x16
    };
    match head {
        [b'R', b'I', b'F', b'F', _, _, _, _, form @ ..] if form.starts_with(b"WAVE") => {
            Some(Format::Wav)
        }
        [b'R', b'F', b'6', b'4', ..] => Some(Format::Wav),
        [b'f', b'L', b'a', b'C', ..]
        | [b'I', b'D', b'3', ..]
        | [0xFF, 0xE2 | 0xE3 | 0xF2 | 0xF3 | 0xFA | 0xFB, ..] => Some(Format::Compressed),
        _ if head.starts_with(PC_BASIC_SIGNATURE) => Some(Format::Cas),
        _ => {
            let silence = head.iter().take_while(|&&byte| byte != 0xFF).count();
            let is_quiet = head[..silence].iter().filter(|&&byte| byte != 0).count() < 4;
            (is_quiet && head[silence..].windows(27).take(1024).any(is_leader))
                .then_some(Format::Cas)
        }
    }
}

impl Audio {
    /// Whether a file's first bytes are those of a recording.
    pub fn is_plausible(head: &[u8]) -> bool {
        format_of(head).is_some()
    }

    /// Opens a recording. What is of no known format is taken as a bit stream if `is_named_cas`.
    pub fn open(
        mut input: impl Read + Send + Sync + 'static,
        is_named_cas: bool,
    ) -> Result<Audio, Error> {
        let mut head = Vec::new();
        input.by_ref().take(HEAD).read_to_end(&mut head)?;
        let format = format_of(&head).or((is_named_cas && !head.is_empty()).then_some(Format::Cas));
        if head.starts_with(PC_BASIC_SIGNATURE) {
            head.drain(..PC_BASIC_SIGNATURE.len());
        }
        let drought = Drought::default();
        let input = drought.watch(BufReader::new(Cursor::new(head).chain(input)));
        let audio = match format.ok_or(Error::UnknownFormat)? {
            Format::Wav => drought.check(wav::open(input))?,
            Format::Compressed => drought.check(tags::strip(input).and_then(compressed::open))?,
            Format::Cas => {
                let spans = BufReader::new(input)
                    .bytes()
                    .map_while(Result::ok)
                    .flat_map(unpack)
                    .flat_map(cycle);
                let run_out = Span {
                    ticks: 1 << 20,
                    level: 0,
                };
                Audio {
                    byte_rate: Some(TICKS_PER_SECOND.div_ceil(16 * u64::from(HALF_ZERO))),
                    ..Audio::from_spans(spans.chain([run_out]), CAS_RATE)
                }
            }
        };
        if !RATES.contains(&audio.rate) || !CHANNELS.contains(&audio.channels) {
            return Err(Error::Unreadable(format!(
                "its header says {} channels at {} Hz",
                audio.channels, audio.rate
            )));
        }
        Ok(audio.within_limits(drought))
    }

    /// A square wave, sampled at `rate`.
    pub fn from_spans(spans: impl Iterator<Item = Span> + 'static, rate: u32) -> Audio {
        Audio::from_samples(samples(spans, rate), rate, 1)
    }

    /// Interleaved samples.
    pub fn from_samples(
        samples: impl Iterator<Item = f32> + 'static,
        rate: u32,
        channels: usize,
    ) -> Audio {
        let (mut samples, channels) = (samples.fuse(), channels.max(1));
        let fill = move |buffer: &mut Vec<f32>| {
            buffer.clear();
            buffer.extend(samples.by_ref().take(FRAMES_AT_A_TIME * channels));
            Ok(())
        };
        Audio {
            rate: rate.max(1),
            channels,
            byte_rate: None,
            fill: Box::new(fill),
        }
    }

    /// Replaces the content of `buffer` by the next interleaved samples, and says whether there were any.
    pub fn read(&mut self, buffer: &mut Vec<f32>) -> Result<bool, Error> {
        (self.fill)(buffer)?;
        Ok(!buffer.is_empty())
    }
}
