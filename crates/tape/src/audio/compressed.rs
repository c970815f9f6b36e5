//! FLAC, MP3 and ADPCM.

use symphonia::core::audio::SampleBuffer;
use symphonia::core::errors::Error as Failure;
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::core::probe::Hint;

use super::{Audio, Error, Input};

fn unreadable(failure: impl ToString) -> Error {
    Error::Unreadable(failure.to_string())
}

pub(super) fn open(input: Input) -> Result<Audio, Error> {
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
