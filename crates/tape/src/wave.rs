//! The square wave of a tape, in the time of the PCjr's crystal.

use crate::Record;
use crate::record::pack;

/// The crystal's frequency.
pub const TICKS_PER_SECOND: u64 = 14_318_180;
/// Half of a zero's cycle: 296 counts of the timer. A one takes twice as long.
pub(crate) const HALF_ZERO: u32 = 296 * 12;
const LONGEST_GAP: f64 = 60.0;
const RUN_OUT: f64 = 0.5;

/// A time for which the signal holds one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// How long.
    pub ticks: u32,
    /// 1 or -1, or 0 for silence.
    pub level: i8,
}

fn silence(seconds: f64) -> Span {
    Span {
        ticks: (seconds.clamp(0.0, LONGEST_GAP) * TICKS_PER_SECOND as f64) as u32,
        level: 0,
    }
}

pub(crate) fn cycle(bit: bool) -> [Span; 2] {
    [1, -1].map(|level| Span {
        ticks: HALF_ZERO << u8::from(bit),
        level,
    })
}

/// The signal of a tape with these records.
pub fn spans_of(records: &[Record]) -> impl Iterator<Item = Span> + use<> {
    let spans =
        |record: Record| std::iter::once(silence(record.gap)).chain(record.bits().flat_map(cycle));
    Vec::from(records)
        .into_iter()
        .flat_map(spans)
        .chain([silence(RUN_OUT)])
}

/// A signal as a `.cas` file: a bit for each cycle, and nothing for silence.
pub fn cas_of(spans: impl Iterator<Item = Span>) -> Vec<u8> {
    let highs = spans.filter(|span| span.level > 0 && span.ticks < 4 * HALF_ZERO);
    let bits: Vec<bool> = highs.map(|span| span.ticks > HALF_ZERO * 3 / 2).collect();
    bits.chunks(8).map(pack).collect()
}

/// Samples that are each the mean of the signal over their time, so that edges fall between them exactly.
pub(crate) fn samples(
    mut spans: impl Iterator<Item = Span>,
    rate: u32,
) -> impl Iterator<Item = f32> {
    // Time counts in units of which both a tick and a sample are a whole number.
    let (mut left, mut level) = (0, 0);
    std::iter::from_fn(move || {
        let (mut wanted, mut area) = (TICKS_PER_SECOND as i64, 0);
        while wanted > left {
            (wanted, area) = (wanted - left, area + left * level);
            let span = spans.next()?;
            (left, level) = (i64::from(span.ticks) * i64::from(rate), span.level.into());
        }
        left -= wanted;
        Some((area + wanted * level) as f32 / TICKS_PER_SECOND as f32)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_do_not_drift() {
        let spans = std::iter::repeat_n(false, 600_000).flat_map(cycle);
        assert_eq!(
            samples(spans, 11_025).count() as u64,
            600_000 * 592 * 12 * 11_025 / TICKS_PER_SECOND
        );
    }
}
