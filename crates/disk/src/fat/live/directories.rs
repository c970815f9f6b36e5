//! Listing and changing the entries of a live volume's directories.

use super::{Live, LiveError, Result, SectorSource};
use crate::fat::slot::{DELETED, ENTRY_BYTES, UNUSED};
use crate::fat::{Place, Slot};
use crate::geometry::SECTOR_BYTES;

impl<S: SectorSource> Live<'_, S> {
    /// Where each slot of a directory is on the disk.
    fn slots(&self, directory: u16) -> Result<impl Iterator<Item = usize> + use<S>> {
        let (chain, layout) = (self.fat()?.chain(directory), self.layout);
        let root = (directory == 0).then(|| layout.root());
        let parts = root.into_iter().chain(
            chain
                .into_iter()
                .map(move |cluster| layout.cluster(cluster)),
        );
        Ok(parts
            .flat_map(|part| part.step_by(ENTRY_BYTES))
            .take(u16::MAX.into()))
    }

    fn slot_at(&self, place: Place) -> Result<usize> {
        self.slots(place.directory)?
            .nth(place.index.into())
            .ok_or(LiveError::NoEntry)
    }

    /// The entries of a directory from a place on.
    pub fn entries(&self, from: Place) -> Result<Vec<(Place, Slot)>> {
        let mut entries = Vec::new();
        for (at, index) in self
            .slots(from.directory)?
            .zip(0..=u16::MAX)
            .skip(from.index.into())
        {
            let bytes = &self.sector(at / SECTOR_BYTES)?[at % SECTOR_BYTES..];
            match bytes[0] {
                UNUSED => break,
                DELETED => {}
                _ => entries.push((Place { index, ..from }, Slot::parse(bytes))),
            }
        }
        Ok(entries)
    }

    /// The entry at a place.
    pub fn entry(&self, place: Place) -> Result<Slot> {
        let bytes = self.get(self.slot_at(place)?, ENTRY_BYTES)?;
        let is_used = ![UNUSED, DELETED].contains(&bytes[0]);
        is_used
            .then(|| Slot::parse(&bytes))
            .ok_or(LiveError::NoEntry)
    }

    pub(super) fn store(&mut self, place: Place, slot: Slot) -> Result<()> {
        self.put(self.slot_at(place)?, &slot.to_bytes())
    }

    /// Adds a cleared cluster to a directory's chain, which may be empty, and gives it.
    fn grow_directory(&mut self, first: u16) -> Result<u16> {
        let mut fat = self.fat()?;
        let mut chain = fat.chain(first);
        let cluster = fat.extend(&mut chain).ok_or(LiveError::Full)?;
        self.store_fat(&fat)?;
        let bytes = self.layout.cluster(cluster);
        self.put(bytes.start, &vec![0; bytes.len()])?;
        Ok(cluster as u16)
    }

    fn insert(&mut self, directory: u16, slot: Slot) -> Result<Place> {
        let used = self.entries(Place {
            directory,
            index: 0,
        })?;
        let gap = (0..)
            .zip(&used)
            .find(|(index, (place, _))| place.index != *index);
        let index = gap.map_or(used.len() as u16, |(index, _)| index);
        let place = Place { directory, index };
        if self.slot_at(place).is_err() {
            if self.fat()?.chain(directory).is_empty() {
                return Err(LiveError::Full);
            }
            self.grow_directory(directory)?;
        }
        self.store(place, slot).map(|()| place)
    }

    /// Makes an empty file, a label or a directory, in the first free slot.
    pub fn create(&mut self, directory: u16, mut slot: Slot) -> Result<Place> {
        if slot.is_directory() {
            slot.cluster = self.grow_directory(0)?;
            let dots = slot.dots(directory).map(Slot::to_bytes).concat();
            self.put(self.layout.cluster(slot.cluster.into()).start, &dots)?;
        }
        self.insert(directory, slot)
    }

    /// Changes an entry's name, attributes and stamp.
    pub fn update(&mut self, place: Place, new: Slot) -> Result<()> {
        let Slot { cluster, size, .. } = self.entry(place)?;
        self.store(
            place,
            Slot {
                cluster,
                size,
                ..new
            },
        )
    }

    /// Deletes an entry, and frees its clusters.
    pub fn remove(&mut self, place: Place) -> Result<()> {
        let mut fat = self.fat()?;
        let mut chain = fat.chain(self.entry(place)?.cluster);
        fat.shorten(&mut chain, 0);
        self.store_fat(&fat)?;
        self.put(self.slot_at(place)?, &[DELETED])
    }

    /// Moves a file's entry to another directory.
    pub fn relocate(&mut self, place: Place, directory: u16) -> Result<Place> {
        let new = self.insert(directory, self.entry(place)?)?;
        self.put(self.slot_at(place)?, &[DELETED]).map(|()| new)
    }
}
