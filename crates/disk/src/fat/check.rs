//! Finding what is wrong with a volume.

use std::collections::{HashMap, HashSet};
use std::fmt;

use super::entry::ENTRY_BYTES;
use super::layout::{BAD, FREE};
use super::walk::DEEPEST;
use super::{Entry, Volume};

/// One fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// A short name for this kind of fault: `fats-differ`, `cross-link`, `loop`, `broken-chain`,
    /// `lost-clusters`, `wrong-size`, `bad-name`, `bad-directory` or `unreadable`.
    pub kind: &'static str,
    /// The file or directory that it is in, if any.
    pub path: Option<String>,
    /// What is wrong.
    pub message: String,
}

impl Finding {
    /// Whether writing to the volume could destroy something that can still be rescued.
    pub(super) fn forbids_edits(&self) -> bool {
        match self.kind {
            "lost-clusters" | "bad-name" | "wrong-size" => false,
            "unreadable" => self.path.is_none(),
            _ => true,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.path {
            Some(path) => write!(formatter, "{path}: {}", self.message),
            None => formatter.write_str(&self.message),
        }
    }
}

impl Volume {
    /// Every fault of the file system.
    pub fn check(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut add = |kind, entry: Option<&Entry>, message| {
            findings.push(Finding {
                kind,
                path: entry.map(Entry::path_text),
                message,
            })
        };
        let layout = self.layout;
        if !self.is_readable(layout.fat(0).start..layout.root().end) {
            add(
                "unreadable",
                None,
                "a FAT or the root directory has unreadable sectors".into(),
            );
        }
        let links = 0..layout.clusters().end;
        let differing = links
            .filter(|&cluster| self.link(0, cluster) != self.link(layout.fats - 1, cluster))
            .count();
        if differing > 0 {
            add(
                "fats-differ",
                None,
                format!("the two copies of the FAT differ, in {differing} of their entries"),
            );
        }

        let entries = self.entries();
        let mut owners: HashMap<usize, &Entry> = HashMap::new();
        let mut paths = HashSet::new();
        for entry in &entries {
            let chain = self.chain_in(self.best_fat(), entry);
            let shared = chain
                .clusters
                .iter()
                .find_map(|cluster| Some((*cluster, *owners.get(cluster)?)));
            if let Some((cluster, other)) = shared {
                if entry.is_directory && entry.path.starts_with(&other.path) {
                    add(
                        "loop",
                        Some(entry),
                        format!("the directory loops back to {}", other.path_text()),
                    );
                } else {
                    add(
                        "cross-link",
                        Some(entry),
                        format!(
                            "it is cross-linked with {} at cluster {cluster}",
                            other.path_text()
                        ),
                    );
                    add(
                        "cross-link",
                        Some(other),
                        format!(
                            "it is cross-linked with {} at cluster {cluster}",
                            entry.path_text()
                        ),
                    );
                }
            }
            owners.extend(chain.clusters.iter().map(|&cluster| (cluster, entry)));
            if !entry.name().is_valid() {
                add(
                    "bad-name",
                    Some(entry),
                    "its name has characters that DOS does not allow".into(),
                );
            } else if !paths.insert(&entry.path) {
                add(
                    "bad-name",
                    Some(entry),
                    "its name is in the directory twice".into(),
                );
            }
            let is_readable = |&cluster: &usize| self.is_readable(layout.cluster(cluster));
            if !chain.clusters.iter().all(is_readable) {
                add(
                    "unreadable",
                    Some(entry),
                    "it has unreadable sectors".into(),
                );
            }
            let needed = entry.size.div_ceil(layout.cluster_bytes());
            match chain.fault {
                Some(fault) => add(
                    if fault.contains("loops") {
                        "loop"
                    } else {
                        "broken-chain"
                    },
                    Some(entry),
                    fault,
                ),
                None if entry.is_directory
                    && shared.is_none()
                    && !self.is_sound_directory(entry) =>
                {
                    add(
                        "bad-directory",
                        Some(entry),
                        "the directory lacks its . and .. entries, or is nested too deep".into(),
                    );
                }
                None if !entry.is_directory && needed != chain.clusters.len() => {
                    let held = chain.clusters.len() * layout.cluster_bytes();
                    add(
                        "wrong-size",
                        Some(entry),
                        format!(
                            "its size is given as {} bytes, but its clusters hold {held}",
                            entry.size
                        ),
                    );
                }
                None => {}
            }
        }
        let is_lost = |cluster: &usize| {
            ![FREE, BAD].contains(&self.link(self.best_fat(), *cluster))
                && !owners.contains_key(cluster)
        };
        let lost = layout.clusters().filter(is_lost).count();
        if lost > 0 {
            let bytes = lost * layout.cluster_bytes();
            add(
                "lost-clusters",
                None,
                format!("{bytes} bytes are in lost clusters, which belong to no file"),
            );
        }
        findings
    }

    fn is_sound_directory(&self, directory: &Entry) -> bool {
        let Some(&slot) = self.slots(Some(directory)).first() else {
            return false;
        };
        let [dot, dots] =
            [slot, slot + ENTRY_BYTES].map(|slot| Entry::parse(&[], self.bytes(), slot));
        directory.path.len() <= DEEPEST
            && dot.path_text() == "."
            && dot.first_cluster == directory.first_cluster
            && dots.path_text() == ".."
    }
}
