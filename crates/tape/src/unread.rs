//! Finding the tape signal of a take that is in no record of the tape.

use serde::{Deserialize, Serialize};

use crate::manifest::milliseconds;
use crate::merge::Alignment;
use crate::timing::{LONGEST_BLOCK, leader_seconds};
use crate::{Record, StretchKind, Take};

/// Signal that reaches less than these seconds beyond what was read is a leader's or a trailer's.
/// A record takes three.
const LONGEST_OVERHANG: f64 = 2.5;
/// How much longer one deck may take over a tape than another.
const SLOWEST_DECK: f64 = 1.1;

/// Tape signal that was not read, and that no other take supplies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unread {
    /// The take that it is in, counting from 1.
    pub take: usize,
    /// Where it begins, in seconds into that take.
    pub start: f64,
    /// Where it ends.
    pub end: f64,
}

/// Seconds of a take that hold tape signal.
struct Signal {
    start: f64,
    end: f64,
    is_record: bool,
}

/// A record counts too, since mending or merging may have dropped it, or a part of it.
fn signals_of(take: &Take) -> Vec<Signal> {
    let records = take.records.iter().filter_map(|record| {
        // One with no trailer runs on through any silence.
        let latest = record.blocks.last()?.time + LONGEST_BLOCK / record.speed;
        Some(Signal {
            start: record.start,
            end: record.end.min(latest),
            is_record: true,
        })
    });
    let unread = (take.stretches.iter()).filter(|it| it.kind == StretchKind::Unread);
    let unread = unread.map(|it| Signal {
        start: it.start,
        end: it.end,
        is_record: false,
    });
    let mut signals: Vec<_> = records.chain(unread).collect();
    signals.sort_by(|a, b| a.start.total_cmp(&b.start));
    signals
}

/// The parts of a tape that its takes gave records for.
pub(crate) struct Coverage<'a> {
    takes: &'a [&'a Take],
    records: Vec<Record>,
    /// Whether some take has records and no unread signal.
    has_clean_take: bool,
}

impl<'a> Coverage<'a> {
    /// `records` are those that were made of `takes`.
    pub fn new(takes: &'a [&'a Take], records: &[Record]) -> Coverage<'a> {
        let is_clean = |take: &Take| {
            is_legible(&take.records) && signals_of(take).iter().all(|it| it.is_record)
        };
        // Signal where a record's leader was is that leader, even if the take that gave the record lacks it.
        let leader = leader_seconds(records);
        let with_leader = |record: &Record| {
            let start = record.first_block_time() - leader / record.speed;
            let mut record = record.clone();
            record.start = record.start.min(if record.has_start {
                start
            } else {
                f64::INFINITY
            });
            record
        };
        Coverage {
            takes,
            records: records
                .iter()
                .filter(|it| it.has_times())
                .map(with_leader)
                .collect(),
            has_clean_take: takes.iter().copied().any(is_clean),
        }
    }

    /// The unread signal of the take with this number; `None` if nothing ties that take to the tape,
    /// and it has so little signal that it may be a poor copy of the others.
    pub fn unread_in(&self, number: usize) -> Option<Vec<Unread>> {
        let take = self.takes[number - 1];
        let signals = signals_of(take);
        let parts: Vec<_> = if self.takes.len() == 1 {
            signals
                .iter()
                .flat_map(|it| self.uncovered(it, [it.start, it.end]))
                .collect()
        } else if let Some(parts) = self.uncovered_when_aligned(take, &signals) {
            parts
        } else if is_legible(&self.records) && self.could_hold(&signals) {
            return None;
        } else {
            signals.iter().map(|it| [it.start, it.end]).collect()
        };
        let unread = |times: [f64; 2]| {
            let [start, end] = times.map(milliseconds);
            Unread {
                take: number,
                start,
                end,
            }
        };
        Some(parts.into_iter().map(unread).collect())
    }

    /// `None` if the take cannot be aligned with the tape. Of ways that are as likely, the one that covers most counts.
    fn uncovered_when_aligned(&self, take: &Take, signals: &[Signal]) -> Option<Vec<[f64; 2]>> {
        let parts = |alignment: Alignment| {
            let parts = |signal: &Signal| match alignment.our_times_of(signal.start, signal.end) {
                Some(place) => self.uncovered(signal, place),
                None if signal.end - signal.start > LONGEST_OVERHANG => {
                    vec![[signal.start, signal.end]]
                }
                None => Vec::new(),
            };
            Vec::from_iter(signals.iter().flat_map(parts))
        };
        let mut alignments = Alignment::candidates(&self.records, &take.records).peekable();
        let best = alignments.peek()?.clone();
        let rivals = alignments
            .enumerate()
            .take_while(|(at, it)| *at == 0 || best.is_rivalled_by(it));
        rivals.map(|(_, it)| parts(it)).min_by_key(Vec::len)
    }

    fn could_hold(&self, signals: &[Signal]) -> bool {
        let with_gap = |it: &Record| (it.end - it.start + it.gap.min(LONGEST_OVERHANG)) * it.speed;
        let room: f64 = self.records.iter().map(with_gap).sum();
        signals.iter().map(|it| it.end - it.start).sum::<f64>() <= SLOWEST_DECK * room
    }

    /// The parts of a signal that lie between the records, if on their clock it goes from `start` to `end`.
    fn uncovered(&self, signal: &Signal, [start, end]: [f64; 2]) -> Vec<[f64; 2]> {
        let scale = (signal.end - signal.start) / (end - start);
        let overhang = LONGEST_OVERHANG / self.records.first().map_or(1.0, |it| it.speed);
        let ends = self.records.iter().map(|it| it.end);
        let starts = self.records.iter().map(|it| it.start);
        let gaps = ([f64::NEG_INFINITY].into_iter().chain(ends)).zip(starts.chain([f64::INFINITY]));
        let part = |(gap_start, gap_end): (f64, f64)| {
            let (from, to) = (start.max(gap_start), end.min(gap_end));
            // A scrap counts too, unless a clean take shows that it lies in an ordinary gap.
            let is_scrap = !signal.is_record
                && to - from > (end - start) / 2.0
                && !(self.has_clean_take && gap_end - gap_start < overhang);
            (to > from && (to - from > overhang || is_scrap))
                .then(|| [from, to].map(|time| signal.start + (time - start) * scale))
        };
        gaps.filter_map(part).collect()
    }
}

fn is_legible(records: &[Record]) -> bool {
    records.iter().any(|record| record.sound_blocks() > 0)
}
