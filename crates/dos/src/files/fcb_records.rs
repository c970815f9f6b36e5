//! Reading and writing records through an FCB.

use super::Device;
use super::devices::Channel;
use super::fcb::{BLOCK, Fcb, RANDOM, RECORD, RECORD_SIZE, SIZE, USUAL_RECORD_SIZE};
use crate::error::Result;
use crate::kernel::Dos;

const RECORDS_IN_BLOCK: u32 = 128;
/// From this size on, the random record number has three bytes and not four.
const LARGE_RECORD: u32 = 64;
const SEGMENT: u32 = 0x1_0000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Read,
    Write,
}

/// What AL says.
#[derive(Clone, Copy)]
pub(super) enum Status {
    Done = 0,
    /// The end of the file, or a full disk.
    Exhausted = 1,
    /// The DTA's segment is too short.
    NoRoom = 2,
    /// The last record was short, and is padded with zeros.
    Partial = 3,
}

impl Dos<'_> {
    fn record_size(&mut self, fcb: Fcb) -> u32 {
        let (guest, at) = (&mut *self.guest, fcb.field(RECORD_SIZE));
        if guest.word(at) == 0 {
            guest.set_word(at, USUAL_RECORD_SIZE);
        }
        guest.word(at).into()
    }

    fn current_record(&self, fcb: Fcb) -> u32 {
        let guest = &*self.guest;
        let within = u32::from(guest.byte(fcb.field(RECORD))) % RECORDS_IN_BLOCK;
        u32::from(guest.word(fcb.field(BLOCK))) * RECORDS_IN_BLOCK + within
    }

    fn set_current_record(&mut self, fcb: Fcb, record: u32) {
        let guest = &mut *self.guest;
        guest.set_word(fcb.field(BLOCK), (record / RECORDS_IN_BLOCK) as u16);
        guest.write(fcb.field(RECORD), &[(record % RECORDS_IN_BLOCK) as u8]);
    }

    fn random_width(&mut self, fcb: Fcb) -> usize {
        if self.record_size(fcb) < LARGE_RECORD {
            4
        } else {
            3
        }
    }

    fn random_record(&mut self, fcb: Fcb) -> u32 {
        self.long_at(fcb.field(RANDOM)) & u32::MAX >> (32 - 8 * self.random_width(fcb))
    }

    fn set_random_record(&mut self, fcb: Fcb, record: u32) {
        let bytes = &record.to_le_bytes()[..self.random_width(fcb)];
        self.guest.write(fcb.field(RANDOM), bytes);
    }

    /// Function 24h.
    pub(super) fn fcb_mark_position(&mut self, fcb: Fcb) {
        self.set_random_record(fcb, self.current_record(fcb));
    }

    /// Function 23h.
    pub(super) fn fcb_measure(&mut self, fcb: Fcb) -> Result<()> {
        let mut search = self.fcb_search(fcb)?;
        let records = self
            .advance(&mut search)?
            .size
            .div_ceil(self.record_size(fcb));
        self.set_random_record(fcb, records);
        Ok(())
    }

    pub(super) fn fcb_sequential(&mut self, fcb: Fcb, direction: Direction) -> Result<Status> {
        let record = self.current_record(fcb);
        let (status, done) = self.transfer(fcb, direction, record, 1)?;
        self.set_current_record(fcb, record + done);
        Ok(status)
    }

    pub(super) fn fcb_random(&mut self, fcb: Fcb, direction: Direction) -> Result<Status> {
        let record = self.random_record(fcb);
        self.set_current_record(fcb, record);
        Ok(self.transfer(fcb, direction, record, 1)?.0)
    }

    /// Leaves the number of records moved in `count`. Writing none sets the file's length.
    pub(super) fn fcb_block(
        &mut self,
        fcb: Fcb,
        direction: Direction,
        count: &mut u16,
    ) -> Result<Status> {
        let record = self.random_record(fcb);
        let (status, done) = self.transfer(fcb, direction, record, u32::from(*count))?;
        *count = done as u16;
        self.set_random_record(fcb, record.wrapping_add(done));
        self.set_current_record(fcb, record.wrapping_add(done));
        Ok(status)
    }

    fn transfer(
        &mut self,
        fcb: Fcb,
        direction: Direction,
        record: u32,
        wanted: u32,
    ) -> Result<(Status, u32)> {
        let (size, dta) = (self.record_size(fcb), self.files.dta);
        let count = wanted.min((SEGMENT - u32::from(dta.offset)) / size);
        let whole = if count < wanted {
            Status::NoRoom
        } else {
            Status::Done
        };
        if count == 0 && wanted != 0 {
            return Ok((whole, 0));
        }
        let (Some(path), Some(position)) = (self.fcb_path(fcb), record.checked_mul(size)) else {
            return Ok((Status::Exhausted, 0));
        };
        let length = (count * size) as usize;
        let channel = path.names.last().and_then(Device::named).map(Channel::new);
        let known_size = self.long_at(fcb.field(SIZE));

        if direction == Direction::Read {
            let mut bytes = match channel {
                Some(mut channel) => self.read_channel_fully(&mut channel, length)?,
                None => self.read_at(&path, position, length)?,
            };
            let read = bytes.len() as u32;
            let done = read.div_ceil(size);
            bytes.resize((done * size) as usize, 0);
            self.guest.write(dta, &bytes);
            let status = match read % size {
                0 if done == 0 || done < count => Status::Exhausted,
                0 => whole,
                _ => Status::Partial,
            };
            return Ok((status, done));
        }

        let bytes = self.guest.read(dta, length);
        if let Some(channel) = channel {
            return self.write_channel(&channel, &bytes).map(|_| (whole, count));
        }
        let (written, end) = if count == 0 {
            if !self.resize(&path, position)? {
                return Ok((Status::Exhausted, 0));
            }
            (0, position)
        } else {
            match self.write_at(&path, position, &bytes)? as u32 {
                0 => return Ok((Status::Exhausted, 0)),
                written => (written, known_size.max(position.saturating_add(written))),
            }
        };
        let now = self.stamp_now()?;
        self.set_fcb_state(fcb, end, now, true);
        let done = written / size;
        Ok((
            if done < count {
                Status::Exhausted
            } else {
                whole
            },
            done,
        ))
    }
}
