//! Crossing damage: finding where blocks begin again, or that the record is over.
//!
//! Damage gains and loses bits, so later blocks are sought by their CRC at every bit. One in 32
//! blocks' worth of bits has a right CRC by luck, so a find must also be where it was expected,
//! or be followed by another or by the trailer.

use super::Trace;
use super::signal::Signal;
use super::tracker::{STRETCH, Slot, Tracker};
use crate::record::{BLOCK_BITS, SYNC, TRAILER_BITS};
use crate::{Block, Health, Record};

/// Seconds without signal after which a record is over.
const LONGEST_DROPOUT: f64 = 8.0;
const STRIDE: usize = 16 * STRETCH;
/// How many bits from its expected place a block is believed on its CRC alone.
const NEAR: usize = 12;
/// Ones before a sync that make a leader.
const LEADER: usize = 240;
/// Less signal than this is a stray noise, not the remains of a block.
const SCRAP: usize = 200;

pub(super) enum Beyond {
    /// The next block begins here.
    Block(Slot),
    End(f64),
}

pub(super) fn is_live(tracker: &Tracker, slots: &[Slot], least_fit: f32) -> bool {
    tracker.fit(slots) >= least_fit
        && slots
            .last()
            .is_some_and(|slot| slot.level > 0.03 * tracker.level)
}

pub(super) fn begins_as_trailer(bits: &[bool]) -> bool {
    bits.iter()
        .take(TRAILER_BITS - 4)
        .filter(|&&bit| bit)
        .count()
        >= TRAILER_BITS - 8
}

/// Bits read from the start of a bad block on.
#[derive(Default)]
struct Stream {
    bits: Vec<bool>,
    slots: Vec<Slot>,
    is_live: Vec<bool>,
}

impl Stream {
    fn block_at(&self, at: usize, health: Health) -> Block {
        Block::from_bits(
            &self.bits[at..self.bits.len().min(at + BLOCK_BITS)],
            health,
            self.slots[at].time,
        )
    }

    fn has_block_at(&self, at: usize) -> bool {
        at + BLOCK_BITS < self.bits.len()
            && self.is_live[at + BLOCK_BITS / 2]
            && self.block_at(at, Health::Good).health == Health::Good
    }

    /// Where the leader begins whose sync is at `at`, if one is.
    fn leader_before(&self, at: usize) -> Option<usize> {
        let is_one = |&index: &usize| self.bits[index] && self.is_live[index];
        let is_leader = at >= LEADER
            && self.bits[at..].starts_with(&SYNC)
            && (at - LEADER..at).filter(is_one).count() >= LEADER - 4;
        is_leader.then(|| {
            (8..at - LEADER)
                .rev()
                .find(|&end| (end - 8..end).filter(is_one).count() < 5)
                .unwrap_or(0)
        })
    }

    /// Where the signal before `limit` ends, leaving out scraps such as an echo or the onset of a leader.
    fn end_of_signal(&self, limit: usize) -> usize {
        let is_solid = |live: &[bool]| {
            live[SCRAP - 1] && live.iter().filter(|&&live| live).count() * 4 > SCRAP * 3
        };
        self.is_live[..limit]
            .windows(SCRAP)
            .rposition(is_solid)
            .map_or(0, |start| start + SCRAP)
    }

    /// The bits that were written before `end`. Where the signal is gone, they are told by the time.
    fn written_before(&self, end: usize, seconds_per_bit: f64) -> f64 {
        let bits = |at: usize| {
            if self.is_live[at] {
                1.0
            } else {
                (self.slots[at + 1].time - self.slots[at].time) / seconds_per_bit
            }
        };
        (0..end.min(self.bits.len() - 1)).map(bits).sum()
    }

    /// Adds `count` bad blocks for the bits before `end`: the first read forwards, and the last back from there.
    fn add_bad_blocks(&self, count: usize, end: usize, record: &mut Record) {
        for index in 0..count {
            let at = if index > 0 && index + 1 == count {
                end.saturating_sub(BLOCK_BITS)
            } else {
                index * BLOCK_BITS
            };
            record.blocks.push(if at < end {
                self.block_at(at, Health::Bad)
            } else {
                Block::missing(self.slots[end - 1].time)
            });
        }
    }
}

/// Adds to `record` the bad block at which `tracker` stands, and any others up to the next good one.
pub(super) fn cross(
    signal: &mut Signal,
    tracker: &Tracker,
    least_fit: f32,
    record: &mut Record,
    trace: &mut Trace,
) -> Beyond {
    let seconds_per_bit = match &record.blocks[record.blocks.len().saturating_sub(4)..] {
        [first, ..] => {
            (tracker.time - first.time) / (record.blocks.len().min(4) * BLOCK_BITS) as f64
        }
        [] => 1.5 * tracker.period,
    };
    let mut stream = Stream::default();
    let mut reader = tracker.clone();
    let (mut searched, mut scanned, mut last_live) = (1, 0, tracker.time);
    loop {
        let reading = reader.read_through_damage(signal, STRIDE + STRETCH, least_fit);
        let live: Vec<bool> = reading
            .slots
            .chunks(STRETCH / 4)
            .map(|slots| is_live(tracker, slots, 0.9 * least_fit))
            .collect();
        let (bits, starts) = reading.bits();
        let taken = starts.partition_point(|&start| start < STRIDE);
        for (&bit, &start) in bits.iter().zip(&starts).take(taken) {
            let part = start / (STRETCH / 4);
            // Noise fits now and then, but not twice running.
            let is_live = live[part] && (live[part + 1] || part > 0 && live[part - 1]);
            stream.bits.push(bit);
            stream.slots.push(reading.slots[start]);
            stream.is_live.push(is_live);
            if is_live {
                last_live = reading.slots[start].time;
                reader.move_to(&reading.slots[start]);
            }
        }
        trace.add_slots(&reading.slots[..STRIDE]);
        (reader.time, reader.level) = (
            reading.slots[starts[taken]].time,
            reader.level.max(0.3 * tracker.level),
        );

        let known = stream.bits.len().saturating_sub(SYNC.len());
        let leader = (scanned..known).find_map(|at| Some((stream.leader_before(at)?, at)));
        scanned = known;
        let is_false_start = !record.has_start
            && record.blocks.is_empty()
            && reader.time > tracker.time + LONGEST_DROPOUT;
        let is_over = leader.is_some()
            || is_false_start
            || reader.time > last_live + LONGEST_DROPOUT
            || !signal.reach(reader.time - 0.1);
        let end = stream.end_of_signal(leader.map_or(stream.bits.len(), |(start, _)| start));
        let limit = if is_over {
            end.saturating_sub(BLOCK_BITS - SCRAP)
        } else {
            stream.bits.len().saturating_sub(2 * BLOCK_BITS + 1)
        };
        for at in (searched..limit).filter(|&at| stream.has_block_at(at)) {
            let after = at + BLOCK_BITS;
            let is_confirmed = stream.has_block_at(after)
                || is_over
                    && after + 4 * TRAILER_BITS > end
                    && begins_as_trailer(&stream.bits[after..]);
            if is_confirmed || (at + NEAR) % BLOCK_BITS <= 2 * NEAR {
                let blocks = stream.written_before(at, seconds_per_bit) / BLOCK_BITS as f64;
                // With its sync lost, a record whose first block is right where the leader stopped has lost nothing else.
                let is_first = record.blocks.is_empty() && blocks < 0.25;
                record.has_start |= is_first;
                if !is_first {
                    stream.add_bad_blocks((blocks.round() as usize).max(1), at, record);
                }
                let health = if is_confirmed {
                    Health::Good
                } else {
                    Health::Repaired
                };
                record.blocks.push(stream.block_at(at, health));
                return Beyond::Block(stream.slots[after]);
            }
        }
        searched = searched.max(limit);
        if is_over {
            finish(&stream, end, seconds_per_bit, record);
            let resume = leader.map_or(last_live, |(start, sync)| {
                stream.slots[start.max(sync.saturating_sub(2 * BLOCK_BITS))].time
            });
            return Beyond::End(resume.max(tracker.time));
        }
    }
}

/// Accounts for the bits up to `end`, after which no block was found.
fn finish(stream: &Stream, end: usize, seconds_per_bit: f64, record: &mut Record) {
    let after_trailer: Vec<bool> = (TRAILER_BITS + 8..end)
        .filter(|&at| stream.is_live[at])
        .map(|at| stream.bits[at])
        .collect();
    let zeros = after_trailer.iter().filter(|&&bit| !bit).count();
    // Some writers fill the gap with zeros, and a real machine leaves its timer running.
    let is_filler =
        after_trailer.len() < SCRAP || zeros * 100 > after_trailer.len() * 99 || zeros == 0;
    if is_filler
        && begins_as_trailer(&stream.bits)
        && !record.blocks.is_empty()
        && stream.is_live[0]
    {
        return;
    }
    let written = stream.written_before(end, seconds_per_bit);
    let count = ((written - SCRAP as f64) / BLOCK_BITS as f64)
        .ceil()
        .max(0.0) as usize;
    stream.add_bad_blocks(count, end, record);
    record.has_end = count > 0 && (written - (count * BLOCK_BITS) as f64).abs() < SCRAP as f64;
}
