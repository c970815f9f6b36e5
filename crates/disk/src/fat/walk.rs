//! Following chains and directories, with an end to every loop.

use std::collections::HashSet;
use std::ops::Range;

use super::slot::{ATTRIBUTES, DELETED, DOTS, ENTRY_BYTES, LABEL, UNUSED};
use super::table::{BAD, FREE};
use super::{Entry, Name, Volume};

/// DOS's paths end at 64 characters, so at half as many levels.
pub(super) const DEEPEST: usize = 32;

pub(super) struct Chain {
    pub clusters: Vec<usize>,
    pub fault: Option<Break>,
}

/// Why a chain has no proper end.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum Break {
    #[error("its chain runs into a free cluster")]
    Free,
    #[error("its chain runs into a cluster that is marked bad")]
    Bad,
    #[error("its chain leads to cluster {0}, which is not on the disk")]
    Outside(usize),
    #[error("its chain loops back to cluster {0}")]
    Loop(usize),
}

impl Volume {
    pub(super) fn chain(&self, entry: &Entry) -> Chain {
        let best = self.best_fat();
        let chain = self.chain_in(best, entry);
        let is_whole = |chain: &Chain| {
            chain.fault.is_none()
                && chain.clusters.len() * self.layout.cluster_bytes() >= entry.size
        };
        if is_whole(&chain) || entry.is_directory && chain.fault.is_none() {
            return chain;
        }
        Some(self.chain_in(self.layout.fats - 1 - best, entry))
            .filter(is_whole)
            .unwrap_or(chain)
    }

    pub(super) fn chain_in(&self, fat: usize, entry: &Entry) -> Chain {
        let mut clusters = Vec::new();
        let mut seen = vec![false; self.layout.clusters().end];
        let mut next = entry.first_cluster;
        let fault = loop {
            match next {
                FREE if clusters.is_empty() => break None,
                0xFF8..=0xFFF if !clusters.is_empty() => break None,
                FREE => break Some(Break::Free),
                BAD => break Some(Break::Bad),
                _ if !self.layout.clusters().contains(&next) => break Some(Break::Outside(next)),
                _ if seen[next] => break Some(Break::Loop(next)),
                _ => {}
            }
            seen[next] = true;
            clusters.push(next);
            next = self.link(fat, next);
        };
        Chain { clusters, fault }
    }

    /// Where the slots of a directory, or of the root, are.
    pub(super) fn slots(&self, directory: Option<&Entry>) -> Vec<usize> {
        let areas: Vec<Range<usize>> = match directory {
            None => vec![self.layout.root()],
            Some(directory) => self
                .chain(directory)
                .clusters
                .iter()
                .map(|&cluster| self.layout.cluster(cluster))
                .collect(),
        };
        areas
            .into_iter()
            .flat_map(|area| area.step_by(ENTRY_BYTES))
            .collect()
    }

    pub(super) fn slots_in_use(&self, directory: Option<&Entry>) -> impl Iterator<Item = usize> {
        let slots = self
            .slots(directory)
            .into_iter()
            .filter(|&slot| self.is_readable(slot..slot + ENTRY_BYTES));
        slots
            .take_while(|&slot| self.bytes()[slot] != UNUSED)
            .filter(|&slot| self.bytes()[slot] != DELETED)
    }

    /// Every file and directory in the order of the disk, each directory before its content.
    pub fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        self.collect(None, &mut HashSet::new(), &mut entries);
        entries
    }

    fn collect(
        &self,
        directory: Option<&Entry>,
        visited: &mut HashSet<usize>,
        entries: &mut Vec<Entry>,
    ) {
        let parent: &[Name] = directory.map_or(&[], |directory| &directory.path);
        for slot in self.slots_in_use(directory) {
            let entry = Entry::parse(parent, self.bytes(), slot);
            let is_dot = entry.is_directory && DOTS.contains(&entry.name().0);
            if self.bytes()[slot + ATTRIBUTES] & LABEL != 0 || is_dot {
                continue;
            }
            entries.push(entry.clone());
            // A directory that shares a cluster with one met before would repeat it, or contain itself.
            if entry.is_directory
                && entry.path.len() <= DEEPEST
                && self
                    .chain(&entry)
                    .clusters
                    .iter()
                    .all(|&cluster| visited.insert(cluster))
            {
                self.collect(Some(&entry), visited, entries);
            }
        }
    }

    /// As much of a file as can be found and, if that may not be all of it or not be right, why.
    pub fn read(&self, entry: &Entry) -> (Vec<u8>, Option<String>) {
        let chain = self.chain(entry);
        let mut content = Vec::new();
        let mut damage = None;
        for &cluster in &chain.clusters {
            let whole = self.layout.cluster(cluster);
            let area = whole.start..whole.start + whole.len().min(entry.size - content.len());
            if !area.is_empty() && !self.is_readable(area.clone()) {
                damage.get_or_insert(format!(
                    "it has unreadable sectors, the first near byte {}",
                    content.len()
                ));
            }
            content.extend(&self.bytes()[area]);
        }
        if content.len() < entry.size {
            let cause = chain
                .fault
                .map_or("its chain ends early".into(), |fault| fault.to_string());
            damage = Some(format!(
                "only {} of its {} bytes were found: {cause}",
                content.len(),
                entry.size
            ));
        }
        (content, damage)
    }
}
