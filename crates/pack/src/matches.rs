//! The longest repeat that can begin at each place.

use std::collections::BTreeSet;

use crate::format::{LONGEST, Repeat};

/// A text's suffixes in alphabetical order.
pub struct Suffixes<'a> {
    text: &'a [u8],
    /// Where each begins, by rank.
    starts: Vec<u32>,
    /// The rank of each, by where it begins.
    ranks: Vec<u32>,
}

impl<'a> Suffixes<'a> {
    /// Sorts by ever longer prefixes, each round doubling them within the groups that are still tied.
    pub fn of(text: &'a [u8]) -> Suffixes<'a> {
        let mut order = Vec::from_iter(text.iter().map(|&byte| u32::from(byte)).zip(0u32..));
        let mut ranks = vec![0; text.len()];
        let (mut tied, mut known) = (Vec::from_iter(Some(0..text.len())), 1);
        while !tied.is_empty() {
            for group in std::mem::take(&mut tied) {
                let mut rank = group.start;
                order[group.clone()].sort_unstable_by_key(|&(key, _)| key);
                for equals in order[group].chunk_by(|a, b| a.0 == b.0) {
                    for &(_, start) in equals {
                        ranks[start as usize] = rank as u32;
                    }
                    tied.extend((equals.len() > 1).then_some(rank..rank + equals.len()));
                    rank += equals.len();
                }
            }
            for group in &tied {
                for (key, start) in &mut order[group.clone()] {
                    *key = ranks.get(*start as usize + known).map_or(0, |it| it + 1);
                }
            }
            known *= 2;
        }
        Suffixes {
            text,
            starts: order.into_iter().map(|(_, start)| start).collect(),
            ranks,
        }
    }

    /// For each place, the longest repeat from at most `reach` bytes back.
    ///
    /// That is one of its two alphabetical neighbours among the suffixes within reach. Each of
    /// those shares at most one byte less than at the place before, so few bytes are compared.
    pub fn longest_repeats(&self, reach: usize) -> Vec<Repeat> {
        let (mut in_reach, mut shared) = (BTreeSet::new(), [0usize; 2]);
        let longest_at = |(at, &rank): (usize, &u32)| {
            let neighbours = [
                in_reach.range(..rank).next_back(),
                in_reach.range(rank..).next(),
            ];
            let mut best = Repeat::default();
            for (neighbour, shared) in neighbours.into_iter().zip(&mut shared) {
                let Some(&neighbour) = neighbour else {
                    *shared = 0;
                    continue;
                };
                let from = self.starts[neighbour as usize] as usize;
                *shared = shared.saturating_sub(1);
                while self.text.get(at + *shared) == Some(&self.text[from + *shared]) {
                    *shared += 1;
                }
                if *shared > best.length {
                    (best.distance, best.length) = (at - from, LONGEST.min(*shared));
                }
            }
            in_reach.insert(rank);
            if let Some(oldest) = at.checked_sub(reach) {
                in_reach.remove(&self.ranks[oldest]);
            }
            best
        };
        self.ranks.iter().enumerate().map(longest_at).collect()
    }
}
