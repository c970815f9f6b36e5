//! Finding directory entries by pattern. A search's state is in the guest's memory, so searches nest.

use super::names::{self, Name};
use super::paths::{Path, Stem, Target};
use super::{DIRECTORY, Device, HIDDEN, Item, LABEL, SYSTEM};
use crate::error::{Error, Result};
use crate::kernel::Dos;

// Where `report_match` leaves a search's state in the DTA, after its attributes and drive.
const PATTERN: i16 = 2;
const NEXT_SLOT: i16 = 13;
const SEARCHED_DIRECTORY: i16 = 15;

/// A search under way.
pub(super) struct Search {
    pub directory: Path,
    pub pattern: Name,
    pub attributes: u8,
    /// The first slot that has not been looked at.
    pub next: u16,
}

impl Search {
    pub fn new(directory: Path, pattern: Name, attributes: u8) -> Search {
        let directory = match attributes {
            LABEL => Path::root(directory.drive),
            _ => directory,
        };
        Search {
            directory,
            pattern,
            attributes,
            next: 0,
        }
    }
}

impl Item {
    /// Whether a search for these attributes sees this entry.
    pub(super) fn is_found_by(&self, attributes: u8) -> bool {
        match attributes {
            LABEL => self.attributes & LABEL != 0,
            _ => self.attributes & !attributes & (HIDDEN | SYSTEM | LABEL | DIRECTORY) == 0,
        }
    }
}

impl Dos<'_> {
    /// Everything that matches a path whose last name may have wildcards.
    pub(crate) fn find(&mut self, pattern: &[u8], attributes: u8) -> Result<Vec<Item>> {
        let search = self.begin_search(pattern, attributes)?;
        self.matching(&search)
    }

    pub(crate) fn label(&mut self, drive: u8) -> Result<Option<Name>> {
        let labels = self.matching(&Search::new(Path::root(drive), [b'?'; 11], LABEL))?;
        Ok(labels.first().map(|item| item.name))
    }

    fn begin_search(&mut self, pattern: &[u8], attributes: u8) -> Result<Search> {
        match self.stem(pattern)? {
            Stem::In(directory, Some(name)) => Ok(Search::new(directory, name, attributes)),
            Stem::Fails(Target::Malformed) => Err(Error::FILE_NOT_FOUND.into()),
            _ => Err(Error::NO_MORE_FILES.into()),
        }
    }

    pub(super) fn matching(&mut self, search: &Search) -> Result<Vec<Item>> {
        let mut items = self.items(&search.directory)?;
        items.retain(|item| {
            item.slot >= search.next
                && item.is_found_by(search.attributes)
                && names::matches(&search.pattern, &item.name)
        });
        Ok(items)
    }

    /// The next match. A device's name finds the device, once.
    pub(super) fn advance(&mut self, search: &mut Search) -> Result<Item> {
        let item = match Device::named(&search.pattern) {
            Some(_) if search.next == 0 => Some(Item {
                name: search.pattern,
                stamp: self.stamp_now()?,
                ..Item::default()
            }),
            Some(_) => None,
            None => self.matching(search)?.into_iter().next(),
        };
        let item = item.ok_or(Error::NO_MORE_FILES)?;
        search.next = item.slot.checked_add(1).ok_or(Error::NO_MORE_FILES)?;
        Ok(item)
    }

    pub(super) fn find_first(&mut self, pattern: &[u8], attributes: u8) -> Result<()> {
        let search = self.begin_search(pattern, attributes)?;
        self.report_match(search)
    }

    pub(super) fn find_next(&mut self) -> Result<()> {
        let (guest, dta) = (&*self.guest, self.files.dta);
        let directory = self.files.recall(guest.word(dta.plus(SEARCHED_DIRECTORY)));
        self.report_match(Search {
            directory: directory.ok_or(Error::NO_MORE_FILES)?,
            pattern: std::array::from_fn(|index| guest.byte(dta.plus(PATTERN + index as i16))),
            attributes: guest.byte(dta),
            next: guest.word(dta.plus(NEXT_SLOT)),
        })
    }

    fn report_match(&mut self, mut search: Search) -> Result<()> {
        let item = self.advance(&mut search)?;
        let directory = self.files.remember(&search.directory);
        let mut name = names::packed(&names::cut_at_spaces(item.name));
        name.push(0);
        let block = [
            &[search.attributes, search.directory.drive][..],
            &search.pattern,
            &search.next.to_le_bytes(),
            &directory.to_le_bytes(),
            &[0, 0, 0, 0, item.attributes],
            &item.stamp.to_le_bytes(),
            &item.size.to_le_bytes(),
            &name,
        ];
        let dta = self.files.dta;
        self.guest.write(dta, &block.concat());
        Ok(())
    }
}
