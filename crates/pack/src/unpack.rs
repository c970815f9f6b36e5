//! Unpacking on the host, which checks all that the 8088's routine takes on trust.

use crate::format::{COUNTED_LITERALS, COUNTED_REPEAT, END, LITERALS_SHIFT, SHORTEST, WORD_COUNT};

/// Five packed bytes can stand for 64K, so a small file could otherwise fill the host's memory.
const MOST_BYTES: usize = 256 << 20;

/// Why bytes cannot be unpacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The last step is missing.
    #[error("the packed data is cut short")]
    CutShort,
    /// A repeat begins outside what has been unpacked.
    #[error("the step at byte {at} repeats what has not been unpacked")]
    Distance {
        /// The offset of its token.
        at: usize,
    },
    /// Something follows the last step.
    #[error("the packed data ends at byte {at}, but more follows")]
    Surplus {
        /// The length of the packed data.
        at: usize,
    },
    /// The result would be too large.
    #[error("it unpacks to more than the limit of {} MB", MOST_BYTES >> 20)]
    TooLarge,
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Result<&'a [u8], Error> {
        self.0.split_off(..count).ok_or(Error::CutShort)
    }

    fn byte(&mut self) -> Result<u8, Error> {
        Ok(self.bytes(1)?[0])
    }

    fn count(&mut self) -> Result<usize, Error> {
        Ok(match self.byte()? {
            WORD_COUNT => u16::from_le_bytes([self.byte()?, self.byte()?]).into(),
            count => count.into(),
        })
    }
}

/// Gives back what [`pack`](crate::pack) was given, up to 256 MB.
pub fn unpack(packed: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut reader, mut bytes) = (Reader(packed), Vec::new());
    loop {
        let at = packed.len() - reader.0.len();
        let token = usize::from(reader.byte()?);
        let literals = match token >> LITERALS_SHIFT {
            COUNTED_LITERALS => reader.count()?,
            count => count,
        };
        bytes.extend(reader.bytes(literals)?);
        let low = reader.byte()?;
        let high = if token & 1 == 1 { reader.byte()? } else { 0xFF };
        let distance = usize::from(u16::from_le_bytes([low, high]).wrapping_neg());
        let length = match (token >> 1 & COUNTED_REPEAT, reader.0) {
            (COUNTED_REPEAT, [END]) => return Ok(bytes),
            (COUNTED_REPEAT, [END, rest @ ..]) => {
                let at = packed.len() - rest.len();
                return Err(Error::Surplus { at });
            }
            (COUNTED_REPEAT, _) => reader.count()?,
            (field, _) => field + SHORTEST,
        };
        if !(1..=bytes.len()).contains(&distance) {
            return Err(Error::Distance { at });
        }
        let (from, end) = (bytes.len() - distance, bytes.len() + length);
        if end > MOST_BYTES {
            return Err(Error::TooLarge);
        }
        while bytes.len() < end {
            bytes.extend_from_within(from..bytes.len().min(from + end - bytes.len()));
        }
    }
}
