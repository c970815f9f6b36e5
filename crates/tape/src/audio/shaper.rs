//! The PCjr's cassette input: a coupling capacitor, and an amplifier that clips.

use super::{Audio, Error};
use crate::TICKS_PER_SECOND;

/// The time constant of the coupling, and of the level that the hysteresis follows.
const COUPLING_SECONDS: f32 = 0.004;
const LEVEL_SECONDS: f32 = 0.05;
const HYSTERESIS: f32 = 0.2;
const SILENCE: f32 = 1e-3;
/// About three hours of tape.
const MOST_EDGES: usize = 32 << 20;

impl Audio {
    /// The ticks between the edges that the PCjr would see, from a low level. Of several channels the loudest counts.
    pub fn edges(mut self) -> Result<Vec<u32>, Error> {
        let rate = self.rate as f32;
        let (mut means, mut levels) = (vec![0.0; self.channels], vec![0.0f32; self.channels]);
        let (mut edges, mut buffer) = (Vec::new(), Vec::new());
        let (mut frames, mut last_edge, mut crossing, mut previous, mut chosen) =
            (0u64, 0, 0, 0.0f32, 0);
        while self.read(&mut buffer)? {
            for frame in buffer.chunks_exact(self.channels) {
                for (channel, &sample) in frame.iter().enumerate() {
                    means[channel] += (sample - means[channel]) / (COUPLING_SECONDS * rate);
                    levels[channel] += ((sample - means[channel]).abs() + 1e-9 - levels[channel])
                        / (LEVEL_SECONDS * rate);
                    if levels[channel] > 1.5 * levels[chosen] {
                        chosen = channel;
                    }
                }
                let sample = frame[chosen] - means[chosen];
                if (sample > 0.0) != (previous > 0.0) {
                    let position = frames as f64 + f64::from(previous / (previous - sample));
                    crossing = (position * TICKS_PER_SECOND as f64 / f64::from(self.rate)) as u64;
                }
                let is_high = edges.len() % 2 == 1;
                if (sample > 0.0) != is_high
                    && sample.abs() > SILENCE.max(HYSTERESIS * levels[chosen])
                {
                    // An edge out of silence is now, not at the last crossing.
                    let edge = crossing.max(
                        frames.saturating_sub(self.rate as u64 / 4000) * TICKS_PER_SECOND
                            / u64::from(self.rate),
                    );
                    edges.push(edge.saturating_sub(last_edge).min(u32::MAX.into()) as u32);
                    last_edge = edge;
                }
                (previous, frames) = (sample, frames + 1);
            }
            if edges.len() > MOST_EDGES {
                return Err(Error::Unreadable(format!(
                    "it has more than the deck's limit of {} million edges, about 3 hours of data",
                    MOST_EDGES / 1_000_000
                )));
            }
        }
        Ok(edges)
    }
}
