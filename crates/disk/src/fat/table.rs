//! The file allocation table: twelve bits for each cluster, which link it to the next.

use super::layout::Layout;

pub(super) const FREE: usize = 0;
pub(super) const BAD: usize = 0xFF7;
const END_OF_CHAIN: usize = 0xFFF;

pub(super) fn link(fat: &[u8], cluster: usize) -> usize {
    let pair = &fat[cluster * 3 / 2..];
    usize::from(u16::from_le_bytes([pair[0], pair[1]])) >> (cluster % 2 * 4) & 0xFFF
}

/// A copy of the FAT.
pub(super) struct Table {
    pub bytes: Vec<u8>,
    pub layout: Layout,
}

impl Table {
    fn link(&self, cluster: usize) -> usize {
        link(&self.bytes, cluster)
    }

    fn set_link(&mut self, cluster: usize, next: usize) {
        let (pair, shift) = (&mut self.bytes[cluster * 3 / 2..][..2], cluster % 2 * 4);
        let kept = u16::from_le_bytes([pair[0], pair[1]]) & !(0xFFF << shift);
        pair.copy_from_slice(&(kept | (next as u16) << shift).to_le_bytes());
    }

    pub fn free(&self) -> impl Iterator<Item = usize> {
        self.layout
            .clusters()
            .filter(|&cluster| self.link(cluster) == FREE)
    }

    /// It ends at a free cluster, or before it would repeat.
    pub fn chain(&self, first: u16) -> Vec<usize> {
        let mut is_seen = vec![false; self.layout.clusters().end];
        let (mut chain, mut cluster) = (Vec::new(), usize::from(first));
        while self.layout.clusters().contains(&cluster)
            && self.link(cluster) != FREE
            && !std::mem::replace(&mut is_seen[cluster], true)
        {
            chain.push(cluster);
            cluster = self.link(cluster);
        }
        chain
    }

    pub fn extend(&mut self, chain: &mut Vec<usize>) -> Option<usize> {
        let cluster = self.free().next()?;
        self.set_link(cluster, END_OF_CHAIN);
        if let Some(&last) = chain.last() {
            self.set_link(last, cluster);
        }
        chain.push(cluster);
        Some(cluster)
    }

    pub fn shorten(&mut self, chain: &mut Vec<usize>, length: usize) {
        for cluster in chain.split_off(length.min(chain.len())) {
            self.set_link(cluster, FREE);
        }
        if let Some(&last) = chain.last() {
            self.set_link(last, END_OF_CHAIN);
        }
    }
}
