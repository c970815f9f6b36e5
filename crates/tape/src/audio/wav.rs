//! WAV files. The data is read to the end of the file whatever length the header states, since
//! recorders that crash or write to a pipe leave that wrong.

use std::io::{self, Cursor, Read};

use symphonia::core::conv::IntoSample;

use super::{Audio, Error, FRAMES_AT_A_TIME, Input, compressed};

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const EXTENSIBLE: u16 = 0xFFFE;
const LONGEST_FORMAT: u64 = 4096;

pub(super) fn open(mut input: Input) -> Result<Audio, Error> {
    let cut_short = |_| Error::Unreadable("the WAV file ends before its sound data".into());
    input.read_exact(&mut [0; 12]).map_err(cut_short)?;
    let mut format = Vec::new();
    loop {
        let mut header = [0; 8];
        input.read_exact(&mut header).map_err(cut_short)?;
        let length = u64::from(u32::from_le_bytes([
            header[4], header[5], header[6], header[7],
        ]));
        let mut chunk = input.by_ref().take(length.next_multiple_of(2));
        match &header[..4] {
            b"data" => break,
            b"fmt " if length <= LONGEST_FORMAT && format.is_empty() => {
                chunk.read_to_end(&mut format)?;
            }
            _ => {
                io::copy(&mut chunk, &mut io::sink())?;
            }
        }
    }
    if format.len() < 16 {
        return Err(Error::Unreadable(
            "the WAV file does not say its format".into(),
        ));
    }
    let word = |at: usize| u16::from_le_bytes([format[at], format[at + 1]]);
    let coding = if word(0) == EXTENSIBLE && format.len() >= 26 {
        word(24)
    } else {
        word(0)
    };
    let (channels, rate) = (
        usize::from(word(2)),
        u32::from(word(4)) | u32::from(word(6)) << 16,
    );
    let width = usize::from(word(14)).div_ceil(8);
    let convert: fn(&[u8], &mut Vec<f32>) = match (coding, width) {
        (PCM, 1) => |bytes, out| decode(bytes, out, |[byte]| byte.into_sample()),
        (PCM, 2) => |bytes, out| {
            decode(bytes, out, |bytes| {
                f32::from(i16::from_le_bytes(bytes)) / 32768.0
            })
        },
        (PCM, 3) => |bytes, out| {
            decode(bytes, out, |[a, b, c]| {
                i32::from_le_bytes([0, a, b, c]).into_sample()
            })
        },
        (PCM, 4) => {
            |bytes, out| decode(bytes, out, |bytes| i32::from_le_bytes(bytes).into_sample())
        }
        (FLOAT, 4) => |bytes, out| decode(bytes, out, |bytes| sane(f32::from_le_bytes(bytes))),
        (FLOAT, 8) => {
            |bytes, out| decode(bytes, out, |bytes| sane(f64::from_le_bytes(bytes) as f32))
        }
        (A_LAW, 1) => |bytes, out| decode(bytes, out, |[byte]| a_law(byte)),
        (MU_LAW, 1) => |bytes, out| decode(bytes, out, |[byte]| mu_law(byte)),
        _ if channels == 0 || rate == 0 || word(12) == 0 => {
            return Err(Error::Unreadable(
                "the WAV file's format is not valid".into(),
            ));
        }
        _ => return compressed::open(Box::new(Cursor::new(endless_header(&format)).chain(input))),
    };
    let mut bytes = Vec::new();
    let fill = move |buffer: &mut Vec<f32>| {
        bytes.clear();
        buffer.clear();
        input
            .by_ref()
            .take((FRAMES_AT_A_TIME * channels * width) as u64)
            .read_to_end(&mut bytes)?;
        convert(&bytes, buffer);
        Ok(())
    };
    Ok(Audio {
        rate,
        channels,
        byte_rate: Some(u64::from(rate) * (channels * width) as u64),
        fill: Box::new(fill),
    })
}

fn decode<const WIDTH: usize>(
    bytes: &[u8],
    out: &mut Vec<f32>,
    sample: impl Fn([u8; WIDTH]) -> f32,
) {
    out.extend(bytes.as_chunks().0.iter().map(|&bytes| sample(bytes)));
}

/// Chunks that follow the data, read as floats, can be anything.
fn sane(sample: f32) -> f32 {
    if sample.abs() <= 65536.0 { sample } else { 0.0 }
}

fn mu_law(byte: u8) -> f32 {
    let magnitude = ((i32::from(!byte & 0x0F) * 8 + 0x84) << (!byte >> 4 & 7)) - 0x84;
    (if byte & 0x80 == 0 {
        -magnitude
    } else {
        magnitude
    }) as f32
        / 32768.0
}

fn a_law(byte: u8) -> f32 {
    let (mantissa, exponent) = (
        i32::from((byte ^ 0x55) & 0x0F) * 16 + 8,
        (byte ^ 0x55) >> 4 & 7,
    );
    let magnitude = if exponent == 0 {
        mantissa
    } else {
        (mantissa + 0x100) << (exponent - 1)
    };
    (if byte & 0x80 == 0 {
        -magnitude
    } else {
        magnitude
    }) as f32
        / 32768.0
}

fn endless_header(format: &[u8]) -> Vec<u8> {
    let length = |bytes: usize| (bytes as u32).to_le_bytes();
    [
        &b"RIFF"[..],
        &length(0xFFFF_FF00),
        b"WAVEfmt ",
        &length(format.len()),
        format,
        b"data",
        &length(0xFFFF_0000),
    ]
    .concat()
}
