//! A tape as all its takes show it, with every second of their signal accounted for.

use crate::merge::{best_tape, clashes};
use crate::unread::Coverage;
use crate::{Block, Item, Record, Take, Unread, items_of};

/// What one or several takes of a tape gave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tape {
    /// The records, in order.
    pub records: Vec<Record>,
    /// What is on the tape, but in no record.
    pub unread: Vec<Unread>,
    /// The takes, counting from 1, in which nothing was legible, and which are short enough to be taken for
    /// poor copies of what the others hold.
    pub ignored_takes: Vec<usize>,
    is_raw: bool,
}

impl Tape {
    /// Merges takes. If `is_raw`, each record is taken as it is, and no BASIC file is looked for.
    pub fn of(takes: &[Take], is_raw: bool) -> Tape {
        best_tape(takes, is_raw)
    }

    /// The tape of `records`, which were made of `takes`.
    pub(crate) fn of_merged(records: Vec<Record>, takes: &[&Take], is_raw: bool) -> Tape {
        let coverage = Coverage::new(takes, &records);
        let (mut unread, mut ignored_takes) = (Vec::new(), Vec::new());
        for number in 1..=takes.len() {
            match coverage.unread_in(number) {
                Some(more) => unread.extend(more),
                None => ignored_takes.push(number),
            }
        }
        Tape {
            records,
            unread,
            ignored_takes,
            is_raw,
        }
    }

    /// A tape of records that come from no recording.
    pub fn from_records(records: Vec<Record>) -> Tape {
        Tape {
            records,
            unread: Vec::new(),
            ignored_takes: Vec::new(),
            is_raw: false,
        }
    }

    pub(crate) fn is_raw(&self) -> bool {
        self.is_raw
    }

    /// Its files, and the records that belong to none.
    pub fn items(&self) -> Vec<Item<'_>> {
        let mut items = if self.is_raw {
            self.records.iter().map(Item::bare).collect()
        } else {
            items_of(&self.records)
        };
        let clashes: Vec<_> = clashes(&self.records).flatten().collect();
        for item in &mut items {
            let is_ours =
                |clash: &&&Record| item.records.iter().any(|it| std::ptr::eq(it.0, **clash));
            if let Some(record) = clashes.iter().find(is_ours) {
                let time = record.first_block_time();
                (item.faults).push(format!("the takes have different records at {time:.1} s"));
            }
        }
        items
    }
}

impl Record {
    /// The record as a copy of its tape must have it. A copy gives it a leader, so if its start was lost,
    /// a bad block says so.
    pub fn for_copying(mut self) -> Record {
        if !self.has_start && self.blocks.first().is_some_and(|block| !block.is_bad()) {
            self.blocks.insert(0, Block::missing(self.start));
        }
        self
    }

    /// How many of its blocks are not bad.
    pub(crate) fn sound_blocks(&self) -> usize {
        self.blocks.iter().filter(|block| !block.is_bad()).count()
    }

    /// Whether its trailer follows a sound block, and so is its true end.
    pub(crate) fn ends_well(&self) -> bool {
        self.has_end && self.blocks.last().is_some_and(|block| !block.is_bad())
    }
}
