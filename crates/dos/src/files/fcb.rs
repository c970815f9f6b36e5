//! The file control block in a program's memory, and opening and closing it.

use pcjr_machine::Address;

use super::names::Name;
use super::paths::Path;
use super::search::Search;
use super::{DIRECTORY, Device, LABEL, STEM};
use crate::error::{Error, Result};
use crate::kernel::Dos;
use crate::tables::header_of;

pub(super) const EXTENDED: u8 = 0xFF;
pub(super) const NAME: i16 = 1;
pub(super) const BLOCK: i16 = 12;
pub(super) const RECORD_SIZE: i16 = 14;
pub(super) const SIZE: i16 = 16;
const DATE: i16 = 20;
const TIME: i16 = 22;
/// These three are in the part that is reserved for DOS. Programs read the first two, which are as in DOS 2.
const STATE: i16 = 24;
/// For a device, its header.
const FIRST_CLUSTER: i16 = 25;
const PATH_NUMBER: i16 = 29;
const IS_DEVICE: u8 = 0x80;
const IS_UNCHANGED: u8 = 0x40;
pub(super) const RECORD: i16 = 32;
pub(super) const RANDOM: i16 = 33;

pub(super) const USUAL_RECORD_SIZE: u16 = 128;

/// Where an FCB is, past any extension.
#[derive(Clone, Copy)]
pub(super) struct Fcb {
    at: Address,
    /// The attributes in the extension.
    pub extension: Option<u8>,
}

impl Fcb {
    pub fn field(self, offset: i16) -> Address {
        self.at.plus(offset)
    }

    pub fn attributes(self) -> u8 {
        self.extension.unwrap_or(0)
    }
}

impl Dos<'_> {
    pub(super) fn fcb(&self, at: Address) -> Fcb {
        let guest = &*self.guest;
        let extension = (guest.byte(at) == EXTENDED).then(|| guest.byte(at.plus(6)));
        let at = at.plus(if extension.is_some() { 7 } else { 0 });
        Fcb { at, extension }
    }

    pub(super) fn name_at(&self, at: Address) -> Name {
        let byte = |index| self.guest.byte(at.plus(index as i16));
        std::array::from_fn(|index| byte(index).to_ascii_uppercase())
    }

    pub(super) fn long_at(&self, at: Address) -> u32 {
        let guest = &*self.guest;
        u32::from(guest.word(at)) | u32::from(guest.word(at.plus(2))) << 16
    }

    /// A search for what an FCB names.
    pub(super) fn fcb_search(&self, fcb: Fcb) -> Result<Search> {
        let drive = self.numbered_drive(self.guest.byte(fcb.at));
        let directory = self.here(drive.ok_or(Error::INVALID_DRIVE)?);
        let name = self.name_at(fcb.field(NAME));
        Ok(Search::new(directory, name, fcb.attributes()))
    }

    pub(super) fn fcb_open(&mut self, fcb: Fcb) -> Result<()> {
        let mut search = self.fcb_search(fcb)?;
        let item = self.advance(&mut search)?;
        if item.attributes & (DIRECTORY | LABEL) != 0 {
            return Err(Error::ACCESS_DENIED.into());
        }
        self.attach(
            fcb,
            &search.directory.join(item.name),
            item.size,
            item.stamp,
        );
        let field = fcb.field(FIRST_CLUSTER);
        match Device::named(&item.name) {
            Some(_) => self.guest.set_pointer(
                field,
                header_of(String::from_utf8_lossy(&item.name[..STEM]).trim_end()),
            ),
            None => self.guest.set_word(field, item.cluster),
        }
        Ok(())
    }

    pub(super) fn fcb_create(&mut self, fcb: Fcb) -> Result<()> {
        let search = self.fcb_search(fcb)?;
        if Device::named(&search.pattern).is_some() {
            return self.fcb_open(fcb);
        }
        if !super::names::is_storable(&search.pattern) {
            return Err(Error::ACCESS_DENIED.into());
        }
        let target = self.step(search.directory, search.pattern)?;
        let path = self.make_file(target, fcb.attributes())?;
        let now = self.stamp_now()?;
        self.attach(fcb, &path, 0, now);
        Ok(())
    }

    fn attach(&mut self, fcb: Fcb, path: &Path, size: u32, stamp: u32) {
        let number = self.files.remember(path);
        let guest = &mut *self.guest;
        guest.write(fcb.at, &[path.drive + 1]);
        guest.set_word(fcb.field(BLOCK), 0);
        guest.set_word(fcb.field(RECORD_SIZE), USUAL_RECORD_SIZE);
        let is_device = path.names.last().and_then(Device::named).is_some();
        guest.write(
            fcb.field(STATE),
            &[if is_device { IS_DEVICE } else { 0 }, 0, 0],
        );
        guest.set_word(fcb.field(PATH_NUMBER), number);
        self.set_fcb_state(fcb, size, stamp, false);
    }

    pub(super) fn set_fcb_state(&mut self, fcb: Fcb, size: u32, stamp: u32, is_changed: bool) {
        let guest = &mut *self.guest;
        guest.write(fcb.field(SIZE), &size.to_le_bytes());
        guest.set_word(fcb.field(DATE), (stamp >> 16) as u16);
        guest.set_word(fcb.field(TIME), stamp as u16);
        self.mark_fcb(fcb, is_changed);
    }

    fn mark_fcb(&mut self, fcb: Fcb, is_changed: bool) {
        let state = self.guest.byte(fcb.field(STATE)) & !IS_UNCHANGED;
        let bit = if is_changed { 0 } else { IS_UNCHANGED };
        self.guest.write(fcb.field(STATE), &[state | bit]);
    }

    /// What an FCB was opened on. Closing it does not undo that.
    pub(super) fn fcb_path(&self, fcb: Fcb) -> Option<Path> {
        let number = self.guest.word(fcb.field(PATH_NUMBER));
        self.files.recall(number)
    }

    /// After a write, the directory takes the FCB's size and time, which the program may have set.
    pub(super) fn fcb_close(&mut self, fcb: Fcb) -> Result<()> {
        let guest = &*self.guest;
        if guest.byte(fcb.field(STATE)) & IS_UNCHANGED != 0 || self.fcb_path(fcb).is_none() {
            return Ok(());
        }
        let [date, time] = [DATE, TIME].map(|field| u32::from(guest.word(fcb.field(field))));
        let size = self.long_at(fcb.field(SIZE));
        let path = self.fcb_path(fcb).ok_or(Error::FILE_NOT_FOUND)?;
        if self.item(&path)?.ok_or(Error::FILE_NOT_FOUND)?.size > size {
            self.resize(&path, size)?;
        }
        self.mark_fcb(fcb, false);
        self.mark_written(&path, date << 16 | time)
    }
}
