//! FCB calls that work on names: searching, deleting, renaming and parsing.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use super::fcb::{EXTENDED, Fcb};
use super::names;
use super::{DIRECTORY, Device, LABEL, READ_ONLY};
use crate::error::{Error, Result};
use crate::kernel::Dos;
use crate::registers::Halves;

/// A search keeps its state in the FCB, after the name.
const NEXT_SLOT: i16 = 13;
const SEARCHED_DIRECTORY: i16 = 15;
const NEW_NAME: i16 = 17;
/// More than any command line holds.
const LONGEST_TEXT: usize = 256;

impl Dos<'_> {
    /// Puts the drive and the directory entry into the DTA, extended if the FCB is.
    pub(super) fn fcb_find(&mut self, fcb: Fcb, is_first: bool) -> Result<()> {
        let mut search = self.fcb_search(fcb)?;
        if !is_first {
            let guest = &*self.guest;
            let directory = self.files.recall(guest.word(fcb.field(SEARCHED_DIRECTORY)));
            search.directory = directory.ok_or(Error::NO_MORE_FILES)?;
            search.next = guest.word(fcb.field(NEXT_SLOT));
        }
        let item = self.advance(&mut search)?;
        let extension = fcb
            .extension
            .map(|bits| vec![EXTENDED, 0, 0, 0, 0, 0, bits]);
        let block = [
            &extension.unwrap_or_default()[..],
            &[search.directory.drive + 1],
            &item.name,
            &[item.attributes],
            &[0; 10],
            &item.stamp.to_le_bytes(),
            &item.cluster.to_le_bytes(),
            &item.size.to_le_bytes(),
        ];
        let (directory, dta) = (self.files.remember(&search.directory), self.files.dta);
        let guest = &mut *self.guest;
        guest.set_word(fcb.field(NEXT_SLOT), search.next);
        guest.set_word(fcb.field(SEARCHED_DIRECTORY), directory);
        guest.write(dta, &block.concat());
        Ok(())
    }

    pub(super) fn fcb_delete(&mut self, fcb: Fcb) -> Result<()> {
        let search = self.fcb_search(fcb)?;
        let spared = DIRECTORY | READ_ONLY & !fcb.attributes();
        let mut outcome = Err(Error::FILE_NOT_FOUND.into());
        for item in self.matching(&search)? {
            if item.attributes & spared == 0 {
                self.remove_item(&search.directory.join(item.name), item.attributes)?;
                outcome = Ok(());
            }
        }
        outcome
    }

    /// A `?` in the new name keeps the old character.
    pub(super) fn fcb_rename(&mut self, fcb: Fcb) -> Result<()> {
        let search = self.fcb_search(fcb)?;
        let pattern = self.name_at(fcb.field(NEW_NAME));
        let mut outcome = Err(Error::FILE_NOT_FOUND.into());
        for item in self.matching(&search)? {
            if item.name[0] == b'.' {
                continue;
            }
            let name = names::filled(&pattern, &item.name);
            let [from, to] = [item.name, name].map(|name| search.directory.join(name));
            if !names::is_storable(&name)
                || Device::named(&name).is_some()
                || item.attributes & LABEL == 0 && self.item(&to)?.is_some()
            {
                return Err(Error::ACCESS_DENIED.into());
            }
            self.move_item(&from, &to, item.attributes)?;
            outcome = Ok(());
        }
        outcome
    }

    /// Function 29h. Gives 1 for wildcards and FFh for a drive that is not there.
    pub(super) fn fcb_parse(&mut self, registers: &mut Registers) -> u8 {
        let (guest, at) = (&*self.guest, Address::new(registers.es, registers.di));
        let text = guest.read(Address::new(registers.ds, registers.si), LONGEST_TEXT);
        let mut fcb = std::array::from_fn(|index| guest.byte(at.plus(index as i16)));
        let taken = names::parse_name(&text, registers.ax.low(), &mut fcb);
        registers.si = registers.si.wrapping_add(taken as u16);
        self.guest.write(at, &[&fcb[..], &[0; 4]].concat());
        let names_drive = text[..taken].contains(&b':');
        if names_drive && self.numbered_drive(fcb[0]).is_none() {
            return 0xFF;
        }
        u8::from(fcb[1..].contains(&b'?'))
    }
}
