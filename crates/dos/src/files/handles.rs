//! The handles in a program's PSP, and the system's table that they point into.

use pcjr_machine::Address;

use super::paths::Target;
use super::streams::{Access, Open, Stream};
use super::{Device, Pipe, READ_ONLY};
use crate::error::{Error, Result, granted};
use crate::kernel::Dos;
use crate::process::psp;

const HANDLES: u16 = 20;
const CLOSED: u8 = 0xFF;
/// Where AUX, CON and PRN are in the system's table, for good.
const PERMANENT: [Device; 3] = [Device::Serial(0), Device::Console, Device::Printer(0)];
const STANDARD_HANDLES: [u8; 5] = [1, 1, 1, 0, 2];

pub(super) fn standard_devices() -> Vec<Option<Open>> {
    let open = |device| Some(Open::new(Stream::device(device), Access::Both, 0));
    PERMANENT.map(open).into()
}

impl Dos<'_> {
    fn handle_place(&self, handle: u16) -> Result<Address> {
        if handle >= HANDLES {
            return Err(Error::INVALID_HANDLE.into());
        }
        Ok(Address::new(self.psp, psp::HANDLES + handle))
    }

    fn table_index(&self, handle: u16) -> Result<u8> {
        Ok(self.guest.byte(self.handle_place(handle)?))
    }

    pub(super) fn opened(&mut self, handle: u16) -> Result<&mut Open> {
        let index = usize::from(self.table_index(handle)?);
        let open = self.files.open.get_mut(index).and_then(Option::as_mut);
        open.ok_or(Error::INVALID_HANDLE.into())
    }

    fn free_handle(&self) -> Result<u16> {
        let is_free = |&handle: &u16| self.table_index(handle) == Ok(CLOSED);
        (0..HANDLES)
            .find(is_free)
            .ok_or(Error::TOO_MANY_OPEN_FILES.into())
    }

    fn point(&mut self, handle: u16, index: u8) -> Result<()> {
        let place = self.handle_place(handle)?;
        self.guest.write(place, &[index]);
        Ok(())
    }

    fn admit(&mut self, open: Open) -> Result<u16> {
        let handle = self.free_handle()?;
        let table = &mut self.files.open;
        let index = table
            .iter()
            .position(Option::is_none)
            .unwrap_or(table.len());
        if index >= usize::from(self.files.most_open) {
            return Err(Error::TOO_MANY_OPEN_FILES.into());
        }
        table.resize(table.len().max(index + 1), None);
        table[index] = Some(open);
        self.point(handle, index as u8).map(|()| handle)
    }

    /// Gives the first program the five standard handles.
    pub(crate) fn give_standard_handles(&mut self) {
        let mut table = [CLOSED; HANDLES as usize];
        table[..STANDARD_HANDLES.len()].copy_from_slice(&STANDARD_HANDLES);
        self.guest
            .write(Address::new(self.psp, psp::HANDLES), &table);
    }

    /// Gives a new program the handles of the current one.
    pub(crate) fn bequeath_handles(&mut self, child: u16) {
        for handle in 0..HANDLES {
            let shared = self
                .opened(handle)
                .map(|open| open.users = open.users.saturating_add(1));
            let index = shared.and(self.table_index(handle)).unwrap_or(CLOSED);
            let place = Address::new(child, psp::HANDLES + handle);
            self.guest.write(place, &[index]);
        }
    }

    /// Closes what the current program has open.
    pub(crate) fn close_all(&mut self) -> Result<()> {
        for handle in 0..HANDLES {
            granted(self.close(handle))?;
        }
        Ok(())
    }

    pub(crate) fn open(&mut self, path: &[u8], access: Access) -> Result<u16> {
        let (stream, stamp) = match self.resolve(path)? {
            Target::Device(device) => (Stream::device(device), self.stamp_now()?),
            Target::File(path, item)
                if access == Access::Read || item.attributes & READ_ONLY == 0 =>
            {
                (Stream::file(path), item.stamp)
            }
            other => return Err(other.refusal().into()),
        };
        self.admit(Open::new(stream, access, stamp))
    }

    pub(crate) fn open_pipe(&mut self, pipe: &Pipe, access: Access) -> Result<u16> {
        self.admit(Open::new(Stream::Pipe(pipe.clone()), access, 0))
    }

    pub(crate) fn create(&mut self, path: &[u8], attributes: u8) -> Result<u16> {
        self.free_handle()?;
        let stream = match self.resolve(path)? {
            Target::Device(device) => Stream::device(device),
            Target::File(_, item) if item.attributes & READ_ONLY != 0 => {
                return Err(Error::ACCESS_DENIED.into());
            }
            target => Stream::file(self.make_file(target, attributes)?),
        };
        let now = self.stamp_now()?;
        self.admit(Open::new(stream, Access::Both, now))
    }

    pub(crate) fn close(&mut self, handle: u16) -> Result<()> {
        let open = self.opened(handle)?;
        open.users = open.users.saturating_sub(1);
        let open = open.clone();
        let index = usize::from(self.table_index(handle)?);
        if open.users == 0 && index >= PERMANENT.len() {
            self.files.open[index] = None;
        }
        self.point(handle, CLOSED)?;
        match open.stream {
            Stream::File(file) if file.is_stamped => self.mark_written(&file.path, open.stamp),
            Stream::File(file) if file.is_changed => {
                let now = self.stamp_now()?;
                self.mark_written(&file.path, now)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn duplicate(&mut self, handle: u16) -> Result<u16> {
        let copy = self.free_handle()?;
        self.duplicate_onto(handle, copy).map(|()| copy)
    }

    /// Makes `copy` mean what `handle` does, closing what it meant before.
    pub(crate) fn duplicate_onto(&mut self, handle: u16, copy: u16) -> Result<()> {
        self.handle_place(copy)?;
        let index = self.set_aside(handle)?;
        self.put_back(copy, index)
    }

    /// Keeps what a handle means open, without taking a handle that a child would inherit.
    pub(crate) fn set_aside(&mut self, handle: u16) -> Result<u8> {
        let open = self.opened(handle)?;
        open.users = open.users.saturating_add(1);
        self.table_index(handle)
    }

    pub(crate) fn put_back(&mut self, handle: u16, index: u8) -> Result<()> {
        let closed = match self.opened(handle) {
            Ok(_) => self.close(handle),
            Err(_) => Ok(()),
        };
        self.point(handle, index).and(closed)
    }
}
