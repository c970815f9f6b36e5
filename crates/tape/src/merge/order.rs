//! Choosing the order in which takes are merged, so that a further take makes no result worse.
//!
//! Merging two readings keeps the whole files of both. But a scrap that fits in two places may be put in the wrong one
//! before the take is merged that would have told. So a result with faults is compared with those of fewer takes.

use std::collections::HashMap;

use super::{WholeFile, merge};
use crate::mend::mended;
use crate::{Record, Take, Tape};

/// Of up to so many takes each is left out in turn, which doubles the work with every take. Of more, only the last is.
const MOST_COMPARED: usize = 5;

pub(crate) fn best_tape(takes: &[Take], is_raw: bool) -> Tape {
    let mut merger = Merger {
        takes,
        is_raw,
        known: HashMap::new(),
    };
    merger.best(&Vec::from_iter(0..takes.len())).tape
}

#[derive(Clone)]
struct Merged {
    /// The records as a further take is added to them.
    records: Vec<Record>,
    tape: Tape,
}

struct Merger<'a> {
    takes: &'a [Take],
    is_raw: bool,
    /// The best result of each set of takes, by their indices.
    known: HashMap<Vec<usize>, Merged>,
}

fn is_faultless(tape: &Tape) -> bool {
    tape.unread.is_empty() && tape.items().iter().all(|item| item.faults.is_empty())
}

impl Merger<'_> {
    fn mended(&self, records: &[Record], is_final: bool) -> Vec<Record> {
        if self.is_raw {
            records.to_vec()
        } else {
            mended(records, is_final)
        }
    }

    fn records_of(&self, take: usize) -> Vec<Record> {
        self.mended(&self.takes[take].records, false)
    }

    fn merged(&self, records: Vec<Record>, set: &[usize]) -> Merged {
        let takes = Vec::from_iter(set.iter().map(|&take| &self.takes[take]));
        let unmended = match takes[..] {
            [take] => &take.records,
            _ => &records,
        };
        let tape = Tape::of_merged(self.mended(unmended, true), &takes, self.is_raw);
        Merged { records, tape }
    }

    fn best(&mut self, set: &[usize]) -> Merged {
        if let Some(known) = self.known.get(set) {
            return known.clone();
        }
        let mut best = self.merged(merge(set.iter().map(|&take| self.records_of(take))), set);
        if set.len() > 2 && !is_faultless(&best.tape) {
            best = self.no_worse_than_fewer(best, set);
        }
        self.known.insert(set.to_vec(), best.clone());
        best
    }

    /// `usual`, unless it is worse than some result of fewer takes, and adding a take last does better.
    fn no_worse_than_fewer(&mut self, usual: Merged, set: &[usize]) -> Merged {
        let first_left_out = if self.takes.len() > MOST_COMPARED {
            set.len() - 1
        } else {
            0
        };
        let fewer = Vec::from_iter((first_left_out..set.len()).rev().map(|at| {
            let others = [&set[..at], &set[at + 1..]].concat();
            (self.best(&others), set[at])
        }));
        let files = (fewer.iter()).flat_map(|(it, _)| WholeFile::among(&it.tape.items()));
        let files = Vec::from_iter(files);
        let was_faultless = fewer.iter().any(|(it, _)| is_faultless(&it.tape));
        let harm = |merged: &Merged| {
            let lost = WholeFile::count_lost(&files, &merged.tape.items());
            (lost, was_faultless && !is_faultless(&merged.tape))
        };
        if harm(&usual) == (0, false) {
            return usual;
        }
        let others = fewer
            .into_iter()
            .map(|(others, take)| self.merged(merge([others.records, self.records_of(take)]), set));
        // Fewer takes may have put a scrap in the wrong place, and so doubled blocks that the usual order joined.
        let size = |merged: &Merged| {
            merged
                .records
                .iter()
                .map(Record::sound_blocks)
                .sum::<usize>()
        };
        let others = others.filter(|it| size(it) <= size(&usual));
        let better = others.min_by_key(harm).filter(|it| harm(it) < harm(&usual));
        better.unwrap_or(usual)
    }
}
