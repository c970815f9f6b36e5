//! The files of a read-only drive, and their layout in ROM, which `asm/drive/rom.inc` reads.

use std::collections::BTreeMap;

use pcjr_disk::fat::{Metadata, Name, Slot};

const SLOT_BYTES: usize = 32;
/// In place of a table of packed blocks.
const AS_IT_IS: [u8; 2] = [0, 0];
const END_OF_DIRECTORY: u8 = 0;

#[derive(Clone, Debug)]
struct Item {
    path: Vec<Name>,
    /// `None` for a directory.
    content: Option<Vec<u8>>,
    metadata: Metadata,
}

/// The files that a program is given.
#[derive(Clone, Debug, Default)]
pub struct Drive {
    items: Vec<Item>,
}

/// A drive as it lies in a loader's segment. Offsets past that segment are meaningless.
#[derive(Default)]
pub(crate) struct LaidOut {
    pub bytes: Vec<u8>,
    pub root: usize,
    pub has_packed_file: bool,
}

/// A table of blocks and the blocks, for offset `at`.
fn packed(content: &[u8], block_bytes: usize, at: usize) -> Vec<u8> {
    let first = at + 2 * content.len().div_ceil(block_bytes);
    let (mut table, mut blocks) = (Vec::new(), Vec::new());
    for block in content.chunks(block_bytes) {
        table.extend(((first + blocks.len()) as u16).to_le_bytes());
        blocks.extend(pcjr_pack::pack(block));
    }
    [table, blocks].concat()
}

impl Drive {
    /// Adds a file or, with no content, a directory. Whatever is in a directory is reached only if
    /// the directory is added too.
    pub fn add(&mut self, path: &[Name], content: Option<Vec<u8>>, metadata: Metadata) {
        self.items.push(Item {
            path: path.to_vec(),
            content,
            metadata,
        });
    }

    /// Each file's path and bytes.
    pub fn files(&self) -> impl Iterator<Item = (&[Name], &[u8])> {
        (self.items.iter()).filter_map(|item| Some((&item.path[..], item.content.as_deref()?)))
    }

    /// Lays it out for offset `base`. With `block_bytes`, the files that gain by it are packed.
    pub(crate) fn lay_out(&self, base: usize, block_bytes: Option<usize>) -> LaidOut {
        let mut laid = LaidOut::default();
        let mut clusters = BTreeMap::<&[Name], usize>::new();
        let mut directories = BTreeMap::<&[Name], Vec<&Item>>::from([(&[][..], Vec::new())]);
        for item in &self.items {
            if let Some((_, parent)) = item.path.split_last() {
                directories.entry(parent).or_default().push(item);
            }
            match item.content.as_deref() {
                None => _ = directories.entry(&item.path).or_default(),
                Some([]) => {}
                Some(content) => {
                    let at = base + laid.bytes.len();
                    clusters.insert(&item.path, at);
                    let packed = block_bytes.map(|size| packed(content, size, at));
                    let packed = packed.filter(|it| it.len() < content.len());
                    laid.has_packed_file |= packed.is_some();
                    (laid.bytes).extend(packed.unwrap_or_else(|| [&AS_IT_IS, content].concat()));
                }
            }
        }
        laid.root = base + laid.bytes.len();
        let mut at = laid.root;
        for (path, items) in &directories {
            // As on a diskette, the root's cluster is 0, and it has no `.` or `..`.
            let (cluster, dots) = if path.is_empty() { (0, 0) } else { (at, 2) };
            clusters.insert(path, cluster);
            at += AS_IT_IS.len() + (dots + items.len()) * SLOT_BYTES + 1;
        }
        let cluster_of = |path: &[Name]| clusters.get(path).map_or(0, |&it| it as u16);
        let slot_of = |path: &[Name], metadata: Metadata, content: Option<&Vec<u8>>| {
            let name = path.last().map(|name| name.bytes()).unwrap_or_default();
            let kind = content.map_or(Slot::DIRECTORY, |_| 0);
            let mut slot = Slot::new(name, metadata.attributes.0 | kind, metadata.modified);
            (slot.cluster, slot.size) = (cluster_of(path), content.map_or(0, Vec::len) as u32);
            slot
        };
        let metadata = BTreeMap::from_iter(self.items.iter().map(|it| (&it.path[..], it.metadata)));
        for (&path, items) in &directories {
            let own = slot_of(path, metadata.get(path).copied().unwrap_or_default(), None);
            let dots = (path.split_last()).map(|(_, parent)| own.dots(cluster_of(parent)));
            let slots =
                (items.iter()).map(|it| slot_of(&it.path, it.metadata, it.content.as_ref()));
            let slots = dots.into_iter().flatten().chain(slots);
            laid.bytes.extend(AS_IT_IS);
            laid.bytes.extend(slots.flat_map(Slot::to_bytes));
            laid.bytes.push(END_OF_DIRECTORY);
        }
        laid
    }
}
