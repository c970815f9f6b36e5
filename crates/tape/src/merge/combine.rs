//! Making one record of two readings of it, whose times are on one clock.

use std::ops::Range;

use crate::file::is_header_block;
use crate::timing::{HALF_A_BLOCK, USUAL_BLOCK};
use crate::{Block, Health, Record};

/// Records begin three seconds apart or more, so those that begin within this many are the same.
const SAME_START: f64 = 1.4;
/// The blocks lost in a dropout are counted by time, so a later one can be this far from its index.
const SHIFT_ERRORS: [isize; 5] = [0, -1, 1, -2, 2];
/// A wrong repair is wrong in a few places, or else fits nearly the CRC that was on the tape.
const MOST_WRONG_BYTES: usize = 2;
const MOST_WRONG_CRC_BITS: u32 = 2;

pub(super) fn is_near_miss(a: &Block, b: &Block) -> bool {
    static CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_GENIBUS);
    let wrong_bytes = a.data.iter().zip(&b.data).filter(|(a, b)| a != b).count();
    let wrong_crc_bits = (CRC.checksum(&a.data) ^ CRC.checksum(&b.data)).count_ones();
    // The headers of two files may differ in a single letter.
    wrong_crc_bits <= MOST_WRONG_CRC_BITS || wrong_bytes <= MOST_WRONG_BYTES && !is_header_block(a)
}

/// Whether two blocks cannot be readings of the same one. A repair can be wrong, but is then a near miss.
pub(super) fn conflict(a: &Block, b: &Block) -> bool {
    match a.health.max(b.health) {
        Health::Good => a.data != b.data,
        Health::Repaired => a.data != b.data && !is_near_miss(a, b),
        Health::Bad => false,
    }
}

pub(super) fn start_together(a: &Record, b: &Record) -> bool {
    a.has_start
        && b.has_start
        && (a.first_block_time() - b.first_block_time()).abs() * a.speed < SAME_START
}

/// The stretches of blocks that are not bad. Within one, no block can be missing.
fn runs_of(record: &Record) -> Vec<Range<usize>> {
    let (mut runs, mut at) = (Vec::new(), 0);
    for blocks in record.blocks.split(Block::is_bad) {
        runs.extend((!blocks.is_empty()).then_some(at..at + blocks.len()));
        at += blocks.len() + 1;
    }
    runs
}

/// Moves into `record` the blocks of `other` that belong in it, and gives what is left of `other`.
pub(super) fn absorb(other: Record, record: &mut Record) -> Option<Record> {
    let overlap = record.overlap(&other);
    if overlap <= 0.0 {
        return Some(other);
    }
    let runs = runs_of(&other);
    if runs.is_empty() {
        let shorter = (record.end - record.start).min(other.end - other.start);
        let apart = (record.first_block_time() - other.first_block_time()).abs() * record.speed;
        return (overlap < shorter / 2.0 && apart > HALF_A_BLOCK).then_some(other);
    }
    // What is added to an index of `other` to give one of `record`, once that is known.
    let mut shift = start_together(record, &other).then_some(0);
    let mut left = Vec::new();
    for (number, run) in runs.iter().enumerate() {
        let Some(found) = find_shift(record, &other, run, shift) else {
            let is_held = |block: &Block| record.blocks.iter().any(|it| it.data == block.data);
            let is_new = other.is_whole() || !other.blocks[run.clone()].iter().all(is_held);
            left.extend(is_new.then(|| run.clone()));
            continue;
        };
        let found = put_blocks(record, &other, run.clone(), found);
        let found = if number == 0 {
            take_start(record, &other, found)
        } else {
            found
        };
        if number + 1 == runs.len() {
            take_end(record, &other, found);
        }
        shift = Some(found);
    }
    let range = left.first()?.start..left.last()?.end;
    if left.len() == runs.len() {
        return Some(other);
    }
    // Beyond a whole record, a block that took a search is more likely luck than data.
    let has_good = (other.blocks[range.clone()].iter()).any(|block| block.health == Health::Good);
    (has_good || !record.is_whole()).then(|| part_of(other, range, &runs))
}

fn part_of(mut record: Record, range: Range<usize>, runs: &[Range<usize>]) -> Record {
    if range.end < runs[runs.len() - 1].end {
        record.blocks.truncate(range.end);
        (record.end, record.has_end) = (record.end_of(&record.blocks[range.end - 1]), false);
    }
    if range.start > runs[0].start {
        record.blocks.drain(..range.start);
        (record.start, record.has_start) = (record.first_block_time(), false);
    }
    record
}

/// Where a run of `other` lies in `record`: where the two meet in time as well as in data.
fn find_shift(
    record: &Record,
    other: &Record,
    run: &Range<usize>,
    known: Option<isize>,
) -> Option<isize> {
    let by_time = shift_by_time(record, other, run)?;
    let expected = known.unwrap_or(by_time);
    let length = record.blocks.len() as isize;
    let bounds = |shift: isize| (run.start as isize + shift, run.end as isize + shift);
    let is_possible = |&shift: &isize| {
        let (first, end) = bounds(shift);
        let is_their_start = other.has_start && run.start == 0;
        // Only its trailer checks the place of a scrap that falls on bad blocks alone.
        let mut covered =
            (record.blocks.iter().take(end.max(0) as usize)).skip(first.max(0) as usize);
        let is_their_end = !other.has_start
            && other.ends_well()
            && run.end == other.blocks.len()
            && covered.all(Block::is_bad);
        (first >= 0 || !record.has_start)
            && (!is_their_end || can_end_before(record, end.max(0) as usize))
            && (end <= length || !record.ends_well())
            && (first == 0 || !record.has_start || !is_their_start)
    };
    let candidates = [expected, by_time].map(|it| SHIFT_ERRORS.map(|error| it + error));
    let fits = (candidates.into_iter().flatten().filter(is_possible))
        .filter_map(|shift| Some((shift, time_error(record, other, run, shift)?)));
    let fits: Vec<(isize, f64)> = fits.collect();
    let best = fits.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    if best.1 < HALF_A_BLOCK {
        return Some(best.0);
    }
    // A run that meets no sound block can only be counted to its place.
    let (first, end) = bounds(expected);
    let is_counted = known.is_some() || first >= 0 && end <= length && !other.has_start;
    (is_counted && fits.contains(&(expected, f64::INFINITY))).then_some(expected)
}

/// Whether another reading can have found a trailer before this block. The block's own ones may have passed for one.
fn can_end_before(record: &Record, at: usize) -> bool {
    let is_like_trailer = |block: &Block| block.is_bad() || block.data.starts_with(&[0xFF; 2]);
    record.blocks.get(at).is_none_or(is_like_trailer)
}

/// Goes by the two blocks that are nearest in time.
fn shift_by_time(record: &Record, other: &Record, run: &Range<usize>) -> Option<isize> {
    let pairs = run.clone().flat_map(|theirs| {
        let ahead = move |block: &Block| (other.blocks[theirs].time - block.time) * record.speed;
        let shift = move |ours: usize| ours as isize - theirs as isize;
        (record.blocks.iter().enumerate()).map(move |(ours, block)| (ahead(block), shift(ours)))
    });
    let (ahead, shift) = pairs.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
    Some(shift + (ahead / USUAL_BLOCK).round() as isize)
}

/// By how many seconds of tape a run misses the sound blocks of `record` that it covers or touches.
/// It is infinite if there are none, and `None` if their data conflict.
fn time_error(record: &Record, other: &Record, run: &Range<usize>, shift: isize) -> Option<f64> {
    let ours = |at: usize, step: isize| {
        (record.blocks.get(at.checked_add_signed(shift + step)?)).filter(|block| !block.is_bad())
    };
    let mut errors = Vec::new();
    for (at, theirs) in run.clone().zip(&other.blocks[run.clone()]) {
        if ours(at, 0).is_some_and(|ours| conflict(ours, theirs)) {
            return None;
        }
        errors.extend(ours(at, -1).map(|before| record.end_of(before) - theirs.time));
        errors.extend(ours(at, 0).map(|ours| ours.time - theirs.time));
        errors.extend(ours(at, 1).map(|after| after.time - other.end_of(theirs)));
    }
    let errors = errors.iter().map(|error| error.abs() * record.speed);
    Some(errors.fold(f64::INFINITY, f64::min))
}

/// Puts blocks of `other` where they are better than ours. Gives the shift, which grows if `record` does at its front.
fn put_blocks(record: &mut Record, other: &Record, range: Range<usize>, shift: isize) -> isize {
    let Some(first) = other.blocks.get(range.start) else {
        return shift;
    };
    let new_in_front = (-(range.start as isize + shift)).max(0);
    let filler = Block::missing(record.first_block_time());
    (record.blocks).splice(..0, vec![filler; new_in_front as usize]);
    let shift = shift + new_in_front;
    let (old_length, end) = (record.blocks.len(), range.end.saturating_add_signed(shift));
    if end > old_length {
        record.blocks.resize(end, Block::missing(first.time));
        record.has_end = false;
    }
    for (at, theirs) in range.clone().zip(&other.blocks[range]) {
        let at = at.saturating_add_signed(shift);
        let ours = &mut record.blocks[at];
        if theirs.health < ours.health || at < new_in_front as usize || at >= old_length {
            *ours = theirs.clone();
        } else if [ours.health, theirs.health] == [Health::Repaired; 2] && ours.data != theirs.data
        {
            ours.health = Health::Bad;
        }
        record.start = record.start.min(theirs.time);
        record.end = record.end.max(other.end_of(theirs).min(other.end));
    }
    shift
}

/// Takes the start of `other`, whose first run is in place. Gives the shift as it then is.
fn take_start(record: &mut Record, other: &Record, shift: isize) -> isize {
    let before = shift.max(0) as usize;
    if record.has_start || !other.has_start || !record.blocks[..before].iter().all(Block::is_bad) {
        return shift;
    }
    let bad = other
        .blocks
        .iter()
        .take_while(|block| block.is_bad())
        .count();
    let before = put_blocks(record, other, 0..bad, shift);
    record.blocks.drain(..before as usize);
    (record.start, record.has_start) = (other.start, true);
    0
}

/// Takes the end of `other`, whose last run is in place. Bad blocks past a true end were noise.
fn take_end(record: &mut Record, other: &Record, shift: isize) {
    let end = other.blocks.len().saturating_add_signed(shift);
    let is_better =
        other.ends_well() && !record.ends_well() || !record.has_end && end >= record.blocks.len();
    if is_better && record.ends_within(end) {
        let sound = other.blocks.iter().rposition(|block| !block.is_bad());
        put_blocks(
            record,
            other,
            sound.map_or(0, |at| at + 1)..other.blocks.len(),
            shift,
        );
        record.blocks.truncate(end);
        (record.end, record.has_end) = (other.end, other.has_end);
    }
}
