//! The folder as DOS uses it.

use pcjr_disk::fat::{Name, Stamp};

use super::host::MOST_ENTRIES;
use super::{Folder, Node};
use crate::critical::Fault;
use crate::drive::DriveError::{self, Denied};
use crate::drive::{Drive, DriveResult, Parameters, Place, SECTOR, Slot};

const CLUSTER_SECTORS: u8 = 16;
const CLUSTER_BYTES: usize = CLUSTER_SECTORS as usize * SECTOR;
/// What an entry counts for against the capacity.
const ENTRY_COST: usize = 128;

/// The slots that `.` and `..` take.
fn dots(directory: u16) -> u16 {
    if directory == 0 { 0 } else { 2 }
}

/// Only such a name is safe to make a host file of.
fn check_name(name: [u8; 11]) -> DriveResult<()> {
    let name = Name::from_bytes(name);
    let is_safe = name.is_valid() && !pcjr_text::is_device_name(&name.to_string());
    is_safe.then_some(()).ok_or(Denied)
}

impl Folder {
    fn holder(&mut self, place: Place) -> DriveResult<&mut Option<Node>> {
        let index = place
            .index
            .checked_sub(dots(place.directory))
            .ok_or(Denied)?;
        let nodes = self.nodes(place.directory).ok_or(Denied)?;
        nodes.get_mut(usize::from(index)).ok_or(Denied)
    }

    fn node(&mut self, place: Place) -> DriveResult<&mut Node> {
        self.holder(place)?.as_mut().ok_or(Denied)
    }

    fn vacancy(&mut self, directory: u16) -> DriveResult<Place> {
        let nodes = self.nodes(directory).ok_or(Denied)?;
        let index = nodes
            .iter()
            .position(Option::is_none)
            .unwrap_or(nodes.len());
        if index > MOST_ENTRIES {
            return Err(Denied);
        }
        nodes.resize_with(nodes.len().max(index + 1), || None);
        Ok(Place {
            directory,
            index: index as u16 + dots(directory),
        })
    }

    fn hold(&mut self, old: usize, new: usize) -> DriveResult<()> {
        let total = (self.held_bytes - old).saturating_add(new);
        (total <= Folder::CAPACITY)
            .then(|| self.held_bytes = total)
            .ok_or(Denied)
    }

    /// Takes a file into memory at a new length.
    fn reshape(&mut self, place: Place, length: u32) -> DriveResult<&mut Vec<u8>> {
        let node = self.node(place)?;
        if node.slot.is_directory() || length as usize > Folder::CAPACITY {
            return Err(Denied);
        }
        let held = node.content.as_ref().map(Vec::len);
        let loaded = match held {
            None => self.read(place, 0, length as usize)?,
            Some(_) => Vec::new(),
        };
        self.hold(held.unwrap_or(0), length as usize)?;
        let node = self.node(place)?;
        node.slot.size = length;
        let content = node.content.get_or_insert(loaded);
        content.resize(length as usize, 0);
        if content.capacity() > 2 * content.len() {
            content.shrink_to_fit();
        }
        Ok(content)
    }
}

impl Drive for Folder {
    fn entries(&mut self, from: Place) -> DriveResult<Vec<(Place, Slot)>> {
        let mut own = Slot::new([b' '; 11], Slot::DIRECTORY, Stamp::default());
        own.cluster = from.directory;
        let directory = self.directories.get(usize::from(from.directory));
        let first = own.dots(directory.ok_or(Denied)?.parent).map(Some);
        let nodes = self.nodes(from.directory).ok_or(Denied)?.iter();
        let slots = (first.into_iter().take(dots(from.directory).into()))
            .chain(nodes.map(|node| Some(node.as_ref()?.slot)));
        let entry = |(slot, index): (Option<Slot>, u16)| Some((Place { index, ..from }, slot?));
        Ok(slots
            .zip(0..=u16::MAX)
            .skip(from.index.into())
            .filter_map(entry)
            .collect())
    }

    fn create(
        &mut self,
        directory: u16,
        name: [u8; 11],
        attributes: u8,
        stamp: Stamp,
    ) -> DriveResult<Place> {
        check_name(name)?;
        let (place, mut node) = (self.vacancy(directory)?, Node::new(name, attributes, stamp));
        self.hold(0, ENTRY_COST)?;
        if node.slot.is_directory() {
            node.slot.cluster = self.add_directory(None, directory).ok_or(Denied)?;
        }
        *self.holder(place)? = Some(node);
        Ok(place)
    }

    fn update(&mut self, place: Place, slot: Slot) -> DriveResult<()> {
        let node = self.node(place)?;
        if slot.name != node.slot.name {
            check_name(slot.name)?;
            // DOS 2 renames no directory, and on the host one may hold what the guest cannot see.
            if node.slot.is_directory() {
                return Err(Denied);
            }
            node.has_moved = true;
        }
        let kind = Slot::DIRECTORY | Slot::LABEL;
        node.slot.attributes = slot.attributes & !kind | node.slot.attributes & kind;
        (node.slot.name, node.slot.stamp) = (slot.name, slot.stamp);
        Ok(())
    }

    fn remove(&mut self, place: Place) -> DriveResult<()> {
        let node = self.holder(place)?.take().ok_or(Denied)?;
        let entry = if node.origin.is_none() { ENTRY_COST } else { 0 };
        self.removed.extend(node.origin);
        self.hold(entry + node.content.map_or(0, |content| content.len()), 0)
    }

    fn relocate(&mut self, place: Place, directory: u16) -> DriveResult<Place> {
        let new = self.vacancy(directory)?;
        let node = self
            .holder(place)?
            .take_if(|node| !node.slot.is_directory());
        *self.holder(new)? = Some(Node {
            has_moved: true,
            ..node.ok_or(Denied)?
        });
        Ok(new)
    }

    fn read(&mut self, place: Place, offset: u32, length: usize) -> DriveResult<Vec<u8>> {
        let node = self.node(place)?;
        let length = length.min(node.slot.size.saturating_sub(offset) as usize);
        let bytes = match (&node.content, &node.origin) {
            (Some(content), _) if length > 0 => content[offset as usize..][..length].to_vec(),
            (None, Some(origin)) if length > 0 => {
                (origin.read(offset, length)).map_err(|_| DriveError::Fault(Fault::READ))?
            }
            _ => Vec::new(),
        };
        self.moved_bytes += bytes.len();
        Ok(bytes)
    }

    fn write(&mut self, place: Place, offset: u32, bytes: &[u8]) -> DriveResult<usize> {
        let length = self
            .node(place)?
            .slot
            .size
            .max(offset.saturating_add(bytes.len() as u32));
        match self.reshape(place, length) {
            Err(Denied) => return Ok(0),
            content => content?[offset as usize..][..bytes.len()].copy_from_slice(bytes),
        }
        self.moved_bytes += bytes.len();
        Ok(bytes.len())
    }

    fn set_length(&mut self, place: Place, length: u32) -> DriveResult<()> {
        self.reshape(place, length).map(drop)
    }

    /// Those of a fixed disk.
    fn parameters(&mut self) -> DriveResult<Parameters> {
        let mut parameters = Parameters::default();
        (parameters.media, parameters.cluster_sectors) = (0xF8, CLUSTER_SECTORS);
        (parameters.reserved_sectors, parameters.fats) = (1, 2);
        (parameters.fat_sectors, parameters.root_entries) = (12, 512);
        let clusters = |bytes: usize| (bytes / CLUSTER_BYTES).min(4080) as u16;
        parameters.clusters = clusters(Folder::CAPACITY);
        parameters.free_clusters = clusters(Folder::CAPACITY - self.held_bytes);
        Ok(parameters)
    }

    fn read_sector(&mut self, _: u16) -> DriveResult<Vec<u8>> {
        Err(DriveError::Fault(Fault::NO_SECTOR))
    }

    fn write_sector(&mut self, _: u16, _: &[u8; SECTOR]) -> DriveResult<()> {
        Err(DriveError::Fault(Fault::NO_SECTOR))
    }
}
