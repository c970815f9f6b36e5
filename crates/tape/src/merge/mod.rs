//! Making one tape of several takes.
//!
//! Blocks that two takes share tie their clocks together. On one clock, records at the same place are the
//! same record, and a record that only one take has falls between the right neighbours.

mod align;
mod combine;
mod order;
mod whole;

use std::cmp::Reverse;

use crate::file::LONGEST_PAUSE;
use crate::timing::{LEADER_SECONDS, SHORTEST_BLOCK};
use crate::{Record, items_of, with_stand_ins};
pub(crate) use align::Alignment;
pub(crate) use order::best_tape;
use whole::WholeFile;

/// The records of all takes in their order, each block from the take in which it is healthiest.
///
/// A take may lack records that others have, or cover only a part of the tape. Times follow the clock of
/// the take with the most blocks that are not bad. Takes that share nothing follow one another.
pub fn merge(takes: impl IntoIterator<Item = Vec<Record>>) -> Vec<Record> {
    let mut takes: Vec<_> = takes.into_iter().enumerate().collect();
    let worth = |records: &[Record]| records.iter().map(Record::sound_blocks).sum::<usize>();
    takes.sort_by_key(|(_, records)| Reverse((worth(records), records.len())));
    // A take with no sound block has nothing to add.
    let useful = takes.partition_point(|(_, records)| worth(records) > 0);
    if useful < 2 {
        return takes.into_iter().next().unwrap_or_default().1;
    }
    let mut parts: Vec<(usize, Vec<Record>)> = Vec::new();
    for (mut number, records) in takes.drain(..useful) {
        let mut records = with_times(records);
        // One take can bridge several parts.
        while let Some((at, merged)) = (parts.iter().enumerate())
            .find_map(|(at, (_, part))| Some((at, merge_two(part, &records)?)))
        {
            (number, records) = (number.min(parts.remove(at).0), merged);
        }
        parts.push((number, records));
    }
    parts.sort_by_key(|&(number, _)| number);
    end_to_end(parts.into_iter().map(|(_, records)| records))
}

/// Records that no recording gave get the times that they would have. Stand-ins among real ones are dropped.
fn with_times(mut records: Vec<Record>) -> Vec<Record> {
    records.retain(|record| !record.blocks.is_empty());
    if (records.iter()).all(|record| record.has_times() || record.sound_blocks() == 0) {
        records.retain(Record::has_times);
        set_gaps(&mut records);
        return records;
    }
    let mut time = 0.0;
    for record in &mut records {
        (record.start, record.speed) = (time + record.gap, 1.0);
        time = record.start + LEADER_SECONDS;
        for block in &mut record.blocks {
            block.time = time;
            time += block.seconds();
        }
        record.end = time;
    }
    records
}

fn set_gaps(records: &mut [Record]) {
    let mut last_end = 0.0;
    for record in records {
        record.gap = (record.start - last_end).max(0.0);
        last_end = record.end.max(last_end);
    }
}

/// `None` if the takes show no sign of covering the same part of a tape.
fn merge_two(ours: &[Record], theirs: &[Record]) -> Option<Vec<Record>> {
    // Two pieces from the middle of a text do clash, if each take had another cut out.
    let is_middle_piece =
        |record: &Record| matches!(&record.blocks[..], [block] if block.data[0] == 0);
    let refutes =
        |pair: &[Record]| pair.iter().any(Record::is_whole) && !pair.iter().all(is_middle_piece);
    let whole_files = |records| WholeFile::among(&items_of(&with_stand_ins(records)));
    let before = [whole_files(ours), whole_files(theirs)];
    let is_harmless = |merged: &[Record], alignment: &Alignment| {
        let records = with_stand_ins(merged);
        let items = items_of(&records);
        // A text has no length by which to check a guess.
        let is_new_text = |it: &WholeFile| {
            it.header.file_type.comes_in_pieces()
                && !before.iter().flatten().any(|old| old.header == it.header)
        };
        !clashes(merged).any(refutes)
            && before
                .iter()
                .all(|files| WholeFile::count_lost(files, &items) == 0)
            && !(alignment.is_guess() && WholeFile::among(&items).iter().any(is_new_text))
    };
    let mut results = Alignment::candidates(ours, theirs)
        .map(|it| {
            (
                merge_aligned(ours.to_vec(), theirs.to_vec(), it.clone()),
                it,
            )
        })
        .filter(|(merged, it)| is_harmless(merged, it));
    // A file that was saved twice fits either copy, but what lies around it fits only one.
    let (first, best) = results.next()?;
    let rivals = results
        .take_while(|(_, it)| best.is_rivalled_by(it))
        .map(|(merged, _)| merged);
    [first].into_iter().chain(rivals).min_by_key(|merged| {
        (
            merged.iter().filter(|it| !it.is_whole()).count(),
            merged.len(),
        )
    })
}

/// The neighbours that have sound blocks at the same place on the tape.
pub(crate) fn clashes(records: &[Record]) -> impl Iterator<Item = &[Record]> {
    let end = |record: &Record| Some(record.end_of(record.blocks.iter().rfind(|it| !it.is_bad())?));
    let start = |record: &Record| match record.blocks.iter().position(|it| !it.is_bad())? {
        0 => Some(record.start),
        at => Some(record.blocks[at].time),
    };
    records.windows(2).filter(move |pair| {
        let times = end(&pair[0]).zip(start(&pair[1]));
        pair.iter().all(Record::has_times)
            && times.is_some_and(|(end, start)| end > start + SHORTEST_BLOCK)
    })
}

fn merge_aligned(
    mut ours: Vec<Record>,
    theirs: Vec<Record>,
    mut alignment: Alignment,
) -> Vec<Record> {
    alignment.make_room(&mut ours, &theirs);
    let first_gap = ours[0].gap.min(theirs[0].gap);
    let moved = theirs.into_iter().enumerate();
    ours.extend(moved.map(|(index, record)| alignment.moved(index, record)));
    // The best reading of each record comes first and takes in the others, so that none can spoil it.
    ours.sort_by_key(|record| Reverse((record.is_whole(), record.sound_blocks())));
    let mut merged: Vec<Record> = Vec::new();
    for record in ours {
        let rest = merged.iter_mut().try_fold(record, combine::absorb);
        merged.extend(rest);
    }
    merged.sort_by(|a, b| a.first_block_time().total_cmp(&b.first_block_time()));
    if merged[0].start < 0.0 {
        let delay = first_gap - merged[0].start;
        (merged.iter_mut()).for_each(|record| record.retime(|time| time + delay));
    }
    set_gaps(&mut merged);
    merged
}

/// Nothing tells how much tape lay between the parts, so they are set too far apart to share a file.
fn end_to_end(parts: impl Iterator<Item = Vec<Record>>) -> Vec<Record> {
    let mut all: Vec<Record> = Vec::new();
    for mut part in parts {
        if let Some(last) = all.last() {
            let pause = (LONGEST_PAUSE + 2.0 * LEADER_SECONDS) / part[0].speed;
            let delay = last.end + pause - part[0].start;
            (part.iter_mut()).for_each(|record| record.retime(|time| time + delay));
        }
        all.extend(part);
    }
    set_gaps(&mut all);
    all
}
