//! Reading a record block by block, with retries for those that fail their CRC.

use super::Trace;
use super::gap::{self, Beyond};
use super::leader::Start;
use super::signal::Signal;
use super::tracker::{AGILITIES, LEAST_FIT, Reading, STRETCH, Slot, Tracker};
use crate::file::{HEADER_FIELDS, HEADER_MARK, HEADER_PADDING};
use crate::record::{BLOCK, BLOCK_BITS, TRAILER_BITS, pack, unpack};
use crate::{Block, Health, Record};

/// Slots read past a block, so that its last bits are settled.
const OVERRUN: usize = 32;
const SAFE_TRIES: usize = 16;
const LONGEST_BLOCK: usize = 2 * BLOCK_BITS + OVERRUN;

/// A block whose CRC is right.
struct Found {
    block: Block,
    slots: Vec<Slot>,
    next: Slot,
    /// It took so many guesses that it needs the next block to begin where it ends.
    is_doubtful: bool,
}

/// Gives the record, and the time at which it ends.
pub(super) fn read_record(signal: &mut Signal, start: Start, trace: &mut Trace) -> (Record, f64) {
    let mut record = Record {
        has_start: start.has_sync,
        ..Record::new(&[])
    };
    let (mut tracker, mut fit) = (start.tracker, start.fit);
    // Most blocks are much like the one before, so no more than that is read at first.
    let mut usual_slots = LONGEST_BLOCK;
    let mut was_doubtful = false;
    loop {
        let least_fit = (0.75 * fit).max(LEAST_FIT);
        let mut reading = tracker.read(signal, usual_slots);
        if usual_slots < LONGEST_BLOCK && reading.bits().0.len() < BLOCK_BITS + OVERRUN / 4 {
            reading = tracker.read(signal, LONGEST_BLOCK);
        }
        let mut found = checked(&reading, Health::Good);
        if found.is_none() && is_trailer(&tracker, &reading, least_fit) {
            return (record, reading.slots[2 * TRAILER_BITS].time);
        }
        found = found.or_else(|| repair(signal, &mut tracker, least_fit));
        if let Some(Found {
            block,
            slots,
            next,
            is_doubtful,
        }) = found
        {
            trace.add_slots(&slots);
            if record.blocks.len() < 4 || record.blocks.len().is_multiple_of(8) {
                fit = tracker.fit(&slots);
                tracker.learn(&slots, 0.5);
            }
            tracker.move_to(&next);
            was_doubtful = is_doubtful;
            usual_slots = (slots.len() + 4 * OVERRUN).min(LONGEST_BLOCK);
            record.has_start |= record.blocks.is_empty();
            record.blocks.push(block);
            continue;
        }
        let count = record.blocks.len();
        let beyond = gap::cross(signal, &tracker, least_fit, &mut record, trace);
        if std::mem::take(&mut was_doubtful) && record.blocks.len() > count {
            record.blocks[count - 1].health = Health::Bad;
        }
        match beyond {
            Beyond::Block(slot) => tracker.move_to(&slot),
            Beyond::End(time) => return (record, time),
        }
    }
}

fn checked(reading: &Reading, health: Health) -> Option<Found> {
    let (bits, starts) = reading.bits();
    found_in(reading, &bits, *starts.get(BLOCK_BITS)?, health)
}

fn found_in(reading: &Reading, bits: &[bool], length: usize, health: Health) -> Option<Found> {
    let block = Block::from_bits(bits, health, reading.slots[0].time);
    let next = *reading.slots.get(length).filter(|_| !block.is_bad())?;
    Some(Found {
        block,
        slots: reading.slots[..length].to_vec(),
        next,
        is_doubtful: false,
    })
}

/// Whether the reading is a trailer's ones and then no signal.
fn is_trailer(tracker: &Tracker, reading: &Reading, least_fit: f32) -> bool {
    let (ones, after) = reading.slots.split_at(2 * TRAILER_BITS - 8);
    let is_silent = |slots: &[Slot]| !gap::is_live(tracker, slots, least_fit);
    gap::begins_as_trailer(&reading.bits().0)
        && ones[ones.len() - 1].level > 0.25 * tracker.level
        && after[OVERRUN..].chunks(STRETCH).take(4).all(is_silent)
}

/// Tries other clocks, erasing clicks and each channel alone, then the near misses of the reading that fits best.
fn repair(signal: &mut Signal, tracker: &mut Tracker, least_fit: f32) -> Option<Found> {
    let mut others: Vec<Tracker> = AGILITIES
        .into_iter()
        .map(|agility| {
            let mut other = tracker.clone();
            other.agility = agility;
            other
        })
        .collect();
    let mut erasing = tracker.clone();
    erasing.erases_clicks = true;
    others.push(erasing);
    for &(channel, weight) in tracker.mix.iter().filter(|_| tracker.mix.len() > 1) {
        let mut other = tracker.clone();
        other.mix = vec![(channel, weight * tracker.mix.len() as f32)];
        others.push(other);
    }
    let mut best: Option<(f32, usize, Tracker, Reading)> = None;
    for other in others {
        let reading = other.read(signal, LONGEST_BLOCK);
        if let Some(found) = checked(&reading, Health::Repaired) {
            tracker.agility = other.agility;
            return Some(found);
        }
        let length = reading
            .bits()
            .1
            .get(BLOCK_BITS)
            .copied()
            .unwrap_or(reading.slots.len());
        let fit = other.fit(&reading.slots[..length]);
        if best.as_ref().is_none_or(|(best, ..)| fit > *best) {
            best = Some((fit, length, other, reading));
        }
    }
    if let Some(found) = checked(
        &tracker.read_through_damage(signal, LONGEST_BLOCK, least_fit),
        Health::Repaired,
    ) {
        return Some(found);
    }
    let (_, length, other, reading) = best?;
    if let Some(found) = with_header_padding(&reading) {
        return Some(found);
    }
    let mut tries = 0;
    let found = other.search(&reading.slots, length, |bits, length| {
        tries += 1;
        found_in(&reading, bits, length, Health::Repaired)
    })?;
    tracker.agility = other.agility;
    Some(Found {
        is_doubtful: tries > SAFE_TRIES,
        ..found
    })
}

/// Most of a file's header is known padding, so only its fields and its CRC need have been read right.
fn with_header_padding(reading: &Reading) -> Option<Found> {
    let (read, starts) = reading.bits();
    let mut bits = read
        .get(..8 * HEADER_FIELDS)
        .filter(|bits| pack(&bits[..8]) == HEADER_MARK)?
        .to_vec();
    bits.extend(
        [HEADER_PADDING; BLOCK - HEADER_FIELDS]
            .into_iter()
            .flat_map(unpack),
    );
    let crc = starts
        .binary_search(&bits.iter().map(|&bit| 1 + usize::from(bit)).sum())
        .ok()?;
    bits.extend(read.get(crc..crc + 16)?);
    found_in(reading, &bits, *starts.get(crc + 16)?, Health::Repaired)
}
