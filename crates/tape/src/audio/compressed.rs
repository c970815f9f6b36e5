//! FLAC, MP3 and ADPCM.

use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::audio::SampleBuffer;
use symphonia::core::errors::Error as Failure;
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::core::probe::Hint;

use super::{Audio, Error, Input};

fn unreadable(failure: impl ToString) -> Error {
    Error::Unreadable(failure.to_string())
}

/// The decoders trust some of a file's numbers, and panic on those that cannot be.
fn guarded<T>(decode: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(unreadable("it is damaged; convert it to a PCM WAV file")))
}

pub(super) fn open(input: Input) -> Result<Audio, Error> {
    let mut audio = guarded(|| open_unguarded(input))?;
    let mut fill = audio.fill;
    audio.fill = Box::new(move |buffer| guarded(|| fill(buffer)));
    Ok(audio)
}

fn open_unguarded(input: Input) -> Result<Audio, Error> {
    let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(input)), Default::default());
    let probe = symphonia::default::get_probe().format(
        &Hint::new(),
        stream,
        &Default::default(),
        &Default::default(),
    );
    let mut reader = probe.map_err(unreadable)?.format;
    let parameters = &reader
        .default_track()
        .ok_or_else(|| unreadable("it has no sound"))?
        .codec_params;
    let mut decoder = symphonia::default::get_codecs()
        .make(parameters, &Default::default())
        .map_err(unreadable)?;
    let (rate, channels) = (
        parameters.sample_rate.unwrap_or(0),
        parameters.channels.map_or(0, |channels| channels.count()),
    );
    let fill = move |buffer: &mut Vec<f32>| {
        buffer.clear();
        while buffer.is_empty() {
            let packet = match reader.next_packet() {
                Ok(packet) => packet,
                Err(Failure::IoError(error))
                    if error.kind() == std::io::ErrorKind::UnexpectedEof =>
                {
                    break;
                }
                Err(failure) => return Err(unreadable(failure)),
            };
            match decoder.decode(&packet) {
                Ok(decoded) if decoded.spec().channels.count() == channels => {
                    let mut samples =
                        SampleBuffer::<f32>::new(decoded.capacity() as u64, *decoded.spec());
                    samples.copy_interleaved_ref(decoded);
                    buffer.extend(samples.samples());
                }
                // A frame that cannot be decoded is a dropout like any other.
                _ => buffer.resize(packet.dur().min(1 << 16) as usize * channels, 0.0),
            }
        }
        Ok(())
    };
    Ok(Audio {
        rate,
        channels,
        byte_rate: None,
        fill: Box::new(fill),
    })
}

// Without overflow checks, the decoder gives noise instead.
#[cfg(all(test, debug_assertions))]
mod tests {
    use super::*;

    #[test]
    fn adpcm_whose_step_overflows_is_an_error() {
        let format = b"\x02\0\x01\0\x40\x1F\0\0\0\x10\0\0\x40\0\x04\0\x20\0";
        let header = [b"RIFF\0\0\0\0WAVEfmt \x32\0\0\0", &format[..], &[0; 32]].concat();
        // Each nibble of 8 triples the step.
        let data = [&b"data\x40\0\0\0\0\x10\0\0\0\0\0"[..], &[0x88; 57]].concat();
        let mut audio = Audio::open(std::io::Cursor::new([header, data].concat()), false).unwrap();
        let error = audio.read(&mut Vec::new()).unwrap_err().to_string();
        assert!(error.contains("it is damaged"), "{error}");
    }
}
