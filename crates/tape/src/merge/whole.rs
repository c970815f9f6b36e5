//! The files that some takes give whole, which no further take may spoil.

use super::combine::is_near_miss;
use crate::{Block, Header, Health, Item};

/// A file that has no fault.
pub(super) struct WholeFile {
    pub header: Header,
    blocks: Vec<Block>,
}

fn blocks_of<'a>(item: &'a Item) -> impl Iterator<Item = &'a Block> {
    item.records.iter().flat_map(|(record, _)| &record.blocks)
}

impl WholeFile {
    pub fn among(items: &[Item]) -> Vec<WholeFile> {
        let file = |item: &Item| {
            Some(WholeFile {
                header: item.header?,
                blocks: blocks_of(item).cloned().collect(),
            })
        };
        let whole = items.iter().filter(|item| item.faults.is_empty());
        whole.filter_map(file).collect()
    }

    /// How many of `files` are not among `items`.
    pub fn count_lost(files: &[WholeFile], items: &[Item]) -> usize {
        let is_lost = |file: &&WholeFile| !items.iter().any(|item| file.is_kept_as(item));
        files.iter().filter(is_lost).count()
    }

    /// Another take may correct a repair, show it to be in doubt, or supply a piece that was cut out of a text.
    fn is_kept_as(&self, item: &Item) -> bool {
        let is_kept = |old: &Block, new: &Block| match old.health {
            Health::Repaired => is_near_miss(old, new),
            _ => old.data == new.data && !new.is_bad(),
        };
        let mut blocks = blocks_of(item);
        // Each bad block must stand for a repair of ours, and be the only kind of fault.
        let bad = blocks_of(item).filter(|it| it.is_bad()).count();
        item.header == Some(self.header)
            && item.faults.len() == bad
            && bad
                <= self
                    .blocks
                    .len()
                    .saturating_sub(blocks_of(item).count() - bad)
            && (self.blocks.iter()).all(|old| blocks.any(|new| is_kept(old, new)))
    }
}
