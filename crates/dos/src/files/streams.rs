//! What a handle leads to: a file, a device or a pipe, to read, write and move in.

use super::devices::Channel;
use super::{Device, Path, Pipe};
use crate::error::{Error, Result};
use crate::kernel::Dos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Start,
    Here,
    End,
}

/// What one or more handles share.
#[derive(Clone, Debug)]
pub(super) struct Open {
    pub stream: Stream,
    pub stamp: u32,
    access: Access,
    pub users: u32,
}

#[derive(Clone, Debug)]
pub(super) enum Stream {
    Device(Channel),
    File(File),
    Pipe(Pipe),
}

#[derive(Clone, Debug)]
pub(super) struct File {
    pub path: Path,
    pub position: u32,
    pub is_changed: bool,
    /// The program has chosen the time that it is to bear.
    pub is_stamped: bool,
}

impl Open {
    pub fn new(stream: Stream, access: Access, stamp: u32) -> Open {
        Open {
            stream,
            stamp,
            access,
            users: 1,
        }
    }

    pub fn path_mut(&mut self) -> Option<&mut Path> {
        match &mut self.stream {
            Stream::File(file) => Some(&mut file.path),
            Stream::Device(_) | Stream::Pipe(_) => None,
        }
    }
}

impl Stream {
    pub fn file(path: Path) -> Stream {
        Stream::File(File {
            path,
            position: 0,
            is_changed: false,
            is_stamped: false,
        })
    }

    pub fn device(device: Device) -> Stream {
        Stream::Device(Channel::new(device))
    }
}

impl Dos<'_> {
    pub(crate) fn is_console(&mut self, handle: u16) -> bool {
        self.device_of(handle) == Ok(Some(Device::Console))
    }

    /// The device behind a handle, if it is not a file.
    pub(crate) fn device_of(&mut self, handle: u16) -> Result<Option<Device>> {
        Ok(match &self.opened(handle)?.stream {
            Stream::Device(channel) => Some(channel.device),
            Stream::File(_) | Stream::Pipe(_) => None,
        })
    }

    fn stream_unless(&mut self, handle: u16, barred: Access) -> Result<Stream> {
        let open = self.opened(handle)?;
        if open.access == barred {
            return Err(Error::ACCESS_DENIED.into());
        }
        Ok(open.stream.clone())
    }

    pub(crate) fn read(&mut self, handle: u16, length: usize) -> Result<Vec<u8>> {
        let mut stream = self.stream_unless(handle, Access::Write)?;
        let bytes = match &mut stream {
            Stream::Device(channel) => self.read_channel(channel, length)?,
            Stream::Pipe(pipe) => pipe.read(length),
            Stream::File(file) => {
                let bytes = self.read_at(&file.path, file.position, length)?;
                file.position = file.position.wrapping_add(bytes.len() as u32);
                bytes
            }
        };
        self.opened(handle)?.stream = stream;
        Ok(bytes)
    }

    /// The byte that reading a file would give next.
    pub(crate) fn peek_file(&mut self, handle: u16) -> Result<Option<u8>> {
        Ok(match self.opened(handle)?.stream.clone() {
            Stream::File(file) => self.read_at(&file.path, file.position, 1)?.pop(),
            Stream::Pipe(pipe) => pipe.peek(),
            Stream::Device(_) => None,
        })
    }

    /// Says how many bytes there was room for. Writing none makes the file end here.
    pub(crate) fn write(&mut self, handle: u16, bytes: &[u8]) -> Result<usize> {
        let mut stream = self.stream_unless(handle, Access::Read)?;
        let written = match &mut stream {
            Stream::Device(channel) => self.write_channel(channel, bytes)?,
            Stream::Pipe(pipe) => pipe.write(bytes),
            Stream::File(file) => {
                let written = match bytes {
                    [] => self.resize(&file.path, file.position).map(|_| 0)?,
                    _ => self.write_at(&file.path, file.position, bytes)?,
                };
                file.position = file.position.wrapping_add(written as u32);
                file.is_changed = true;
                written
            }
        };
        self.opened(handle)?.stream = stream;
        Ok(written)
    }

    /// A place before the start is no error: it wraps round to one far past the end.
    pub(crate) fn seek(&mut self, handle: u16, origin: Origin, distance: i32) -> Result<u32> {
        let Stream::File(mut file) = self.opened(handle)?.stream.clone() else {
            return Ok(0);
        };
        let base = match origin {
            Origin::Start => 0,
            Origin::Here => file.position,
            Origin::End => self.length(&file.path)?,
        };
        let position = base.wrapping_add_signed(distance);
        file.position = position;
        self.opened(handle)?.stream = Stream::File(file);
        Ok(position)
    }

    /// The date in the high word and the time in the low one.
    pub(crate) fn file_stamp(&mut self, handle: u16) -> Result<u32> {
        Ok(self.opened(handle)?.stamp)
    }

    /// Takes effect when the file is closed.
    pub(crate) fn set_file_stamp(&mut self, handle: u16, stamp: u32) -> Result<()> {
        let open = self.opened(handle)?;
        open.stamp = stamp;
        if let Stream::File(file) = &mut open.stream {
            file.is_stamped = true;
        }
        Ok(())
    }
}
