//! Reading and writing anywhere in a live volume's files.

use std::ops::Range;

use super::{Live, LiveError, Result, SectorSource};
use crate::fat::{Place, Slot};

impl<S: SectorSource> Live<'_, S> {
    /// The runs of the disk that hold a part of a chain, each as its start and length.
    fn runs(&self, chain: &[usize], part: Range<usize>) -> Vec<(usize, usize)> {
        let size = self.layout.cluster_bytes();
        let run = |(index, &cluster): (usize, &usize)| {
            let start = part.start.max(index * size);
            let end = part.end.min((index + 1) * size);
            let at = self.layout.cluster(cluster).start + start % size;
            (start < end).then(|| (at, end - start))
        };
        chain.iter().enumerate().filter_map(run).collect()
    }

    /// Reads a file, as far as it and its chain go.
    pub fn read(&self, place: Place, offset: u32, length: usize) -> Result<Vec<u8>> {
        let slot = self.entry(place)?;
        let start = offset as usize;
        let part = start..start.saturating_add(length).min(slot.size as usize);
        let mut bytes = Vec::new();
        for (at, length) in self.runs(&self.fat()?.chain(slot.cluster), part) {
            bytes.extend(self.get(at, length)?);
        }
        Ok(bytes)
    }

    /// Gives a file exactly the clusters that `length` bytes need, and then its chain.
    fn reshape(&mut self, place: Place, mut slot: Slot, length: u32) -> Result<Vec<usize>> {
        let mut fat = self.fat()?;
        let mut chain = fat.chain(slot.cluster);
        let needed = (length as usize).div_ceil(self.layout.cluster_bytes());
        if chain.len() != needed {
            fat.shorten(&mut chain, needed);
            while chain.len() < needed {
                fat.extend(&mut chain).ok_or(LiveError::Full)?;
            }
            self.store_fat(&fat)?;
        }
        (slot.cluster, slot.size) = (chain.first().map_or(0, |&first| first as u16), length);
        self.store(place, slot).map(|()| chain)
    }

    /// Writes in a file, and gives how much was written. As in DOS, that is nothing unless all fits.
    pub fn write(&mut self, place: Place, offset: u32, mut bytes: &[u8]) -> Result<usize> {
        let (slot, length) = (self.entry(place)?, bytes.len());
        let end = offset.saturating_add(length as u32);
        let chain = match self.reshape(place, slot, end.max(slot.size)) {
            Err(LiveError::Full) => return Ok(0),
            chain => chain?,
        };
        for (at, length) in self.runs(&chain, offset as usize..end as usize) {
            self.put(at, bytes.split_off(..length).unwrap_or_default())?;
        }
        Ok(length)
    }

    /// Cuts or extends a file.
    pub fn set_length(&mut self, place: Place, length: u32) -> Result<()> {
        self.reshape(place, self.entry(place)?, length).map(drop)
    }
}
