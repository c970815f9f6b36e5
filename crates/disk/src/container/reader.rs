//! Reading a container from front to back.

use super::{Container, UNPACKED_LIMIT};
use crate::Error;

pub(super) struct Reader<'a> {
    container: Container,
    rest: &'a [u8],
    unpacked: usize,
}

impl<'a> Reader<'a> {
    pub fn new(container: Container, rest: &'a [u8]) -> Reader<'a> {
        Reader {
            container,
            rest,
            unpacked: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8], Error> {
        self.rest
            .split_off(..length)
            .ok_or_else(|| self.container.damaged("it is cut short"))
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        self.take(N)
            .map(|bytes| std::array::from_fn(|index| bytes[index]))
    }

    pub fn word(&mut self) -> Result<usize, Error> {
        Ok(u16::from_le_bytes(self.bytes()?).into())
    }

    /// Counts a sector against the limit, since a few bytes of file can stand for a large one.
    pub fn allow(&mut self, size: usize) -> Result<(), Error> {
        self.unpacked += size;
        if self.unpacked > UNPACKED_LIMIT {
            Err(Error::TooLarge)
        } else {
            Ok(())
        }
    }
}
