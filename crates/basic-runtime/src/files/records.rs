//! Random files. Their records lie in the data segment, where FIELD points strings at them.

use super::channel::{Channel, Device, check_mode};
use crate::basic::{Basic, layout};
use crate::error::{Error, Failure, Result, legal};

const HIGHEST_RECORD: f64 = (1 << 25) as f64;
/// How far into IBM's file control block the record is.
const RECORD_IN_BLOCK: u16 = 188;

#[derive(Clone, Copy)]
pub struct Record {
    address: u16,
    length: u16,
    /// Where PRINT# and INPUT# have got to.
    pub offset: u16,
    /// The latest to be got or put.
    pub number: u32,
    pub is_past_end: bool,
}

impl Record {
    pub fn new(address: u16, length: u16) -> Record {
        Record {
            address,
            length,
            offset: 0,
            number: 0,
            is_past_end: false,
        }
    }

    pub fn fill(&self, basic: &mut Basic, mut bytes: Vec<u8>) {
        bytes.resize(self.length.into(), 0);
        basic.write(self.address, &bytes);
    }

    pub fn peek(&self, basic: &Basic) -> Option<u8> {
        (self.offset < self.length).then(|| basic.read(self.address + self.offset, 1)[0])
    }

    /// The bytes that PRINT# and INPUT# have yet to pass.
    pub fn room(&self) -> usize {
        (self.length - self.offset).into()
    }

    pub fn write(&mut self, basic: &mut Basic, bytes: &[u8]) -> Result<()> {
        let fitting = bytes.len().min(self.room());
        basic.write(self.address + self.offset, &bytes[..fitting]);
        self.offset += fitting as u16;
        if fitting < bytes.len() {
            return Err(Error::FIELD_OVERFLOW.into());
        }
        Ok(())
    }
}

impl Basic<'_> {
    pub(super) fn record_address(&self, number: u8) -> Result<u16> {
        let end =
            u32::from(layout::RECORDS) + u32::from(number) * u32::from(self.options.record_size);
        if !(1..=self.options.file_count()).contains(&number) || end >= self.program.start.into() {
            return Err(Error::BAD_FILE_NUMBER.into());
        }
        Ok(end as u16 - self.options.record_size)
    }

    /// After `VARPTR(#`.
    pub fn file_pointer(&mut self) -> Result<u16> {
        let number = self.byte()?;
        // File 0 is BASIC's own, for LOAD and SAVE.
        let record = match number {
            0 => layout::RECORDS.saturating_sub(self.options.record_size),
            _ => self.record_address(number)?,
        };
        Ok(record.wrapping_sub(RECORD_IN_BLOCK))
    }
}

fn random_file(basic: &mut Basic) -> Result<(u8, Record)> {
    let number = basic.file_number()?;
    let record = basic.with_file(number, |file, _| Ok(file.record))?;
    Ok((number, record.ok_or(Error::BAD_FILE_MODE)?))
}

pub fn field(basic: &mut Basic) -> Result<()> {
    let (_, record) = random_file(basic)?;
    let mut offset = 0;
    while basic.take(",") {
        let width = basic.byte()?;
        basic.expect("AS")?;
        let variable = basic.string_variable()?;
        if offset + u16::from(width) > record.length {
            return Err(Error::FIELD_OVERFLOW.into());
        }
        basic.set_descriptor(variable, record.address + offset, width);
        offset += u16::from(width);
    }
    Ok(())
}

/// LSET and RSET.
pub fn justify(basic: &mut Basic, is_right: bool) -> Result<()> {
    let variable = basic.string_variable()?;
    basic.expect("=")?;
    let mut text = basic.string()?;
    let width = usize::from(basic.descriptor(variable).1);
    let padding = width.saturating_sub(text.len());
    text.resize(width, b' ');
    if is_right {
        text.rotate_right(padding);
    }
    basic.charge(crate::cost::ASSIGNMENT);
    basic.overwrite_string(variable, &text)
}

pub fn get(basic: &mut Basic) -> Result<()> {
    transfer(basic, |channel, basic, record, length| {
        let bytes = match &mut channel.device {
            Device::Disk(file) => file.read(basic, length)?,
            _ => {
                let bytes = (0..length).map(|_| Ok(channel.next(basic)?.unwrap_or(0)));
                bytes.collect::<Result<_>>()?
            }
        };
        record.is_past_end = bytes.len() < length;
        record.fill(basic, bytes);
        Ok(())
    })
}

pub fn put(basic: &mut Basic) -> Result<()> {
    transfer(basic, |channel, basic, record, length| {
        let bytes = basic.read(record.address, length);
        record.is_past_end = false;
        match &mut channel.device {
            Device::Disk(file) => file.write(basic, &bytes),
            _ => channel.write(basic, &bytes),
        }
    })
}

/// The argument is a record's number, or for COM1: how many bytes to move.
fn transfer(
    basic: &mut Basic,
    work: fn(&mut Channel, &mut Basic, &mut Record, usize) -> Result<()>,
) -> Result<()> {
    let (number, mut record) = match random_file(basic) {
        Err(Failure::Error(Error::BAD_FILE_NUMBER)) => return check_mode(false),
        file => file?,
    };
    let argument = basic.next_argument(Basic::real)?.map(f64::round);
    basic.expect_end()?;
    basic.with_file(number, |channel, basic| {
        let mut length = usize::from(record.length);
        if let Device::Disk(file) = &channel.device {
            let wanted = argument.unwrap_or(f64::from(record.number + 1));
            let start = (wanted - 1.0) * length as f64;
            if !(1.0..=HIGHEST_RECORD).contains(&wanted) || start > u32::MAX.into() {
                return Err(Error::BAD_RECORD_NUMBER.into());
            }
            record.number = wanted as u32;
            file.seek(basic, start as u32)?;
        } else {
            check_mode(matches!(channel.device, Device::Serial(_)))?;
            let count = argument.unwrap_or(length as f64);
            legal((0.0..=length as f64).contains(&count))?;
            length = count as usize;
        }
        work(channel, basic, &mut record, length)?;
        (record.offset, channel.carriage.column) = (0, 0);
        channel.record = Some(record);
        Ok(())
    })
}
