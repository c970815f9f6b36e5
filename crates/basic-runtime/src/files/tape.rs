//! CAS1:, through INT 15h.

use std::collections::VecDeque;

use pcjr_machine::Address;
use pcjr_tape::{BLOCK, FileType, Header, Record, items_of};

use super::channel::Device;
use crate::basic::{Basic, layout};
use crate::bios::CARRY;
use crate::error::{Error, Failure, Result};

const MOTOR_ON: u16 = 0x0000;
const MOTOR_OFF: u16 = 0x0100;
const READ: u16 = 0x0200;
const WRITE: u16 = 0x0300;
const NO_LEADER: u16 = 4;
/// The bytes of text in a record, after its count.
const PIECE: usize = BLOCK - 1;
/// What is read into the ROM is only passed over.
const NOWHERE: Address = Address::new(0xF000, 0);
const ANY_NAME: TapeName = [b' '; 8];

pub type TapeName = [u8; 8];

pub fn name(text: &[u8]) -> TapeName {
    std::array::from_fn(|index| text.get(index).copied().unwrap_or(b' '))
}

pub fn motor(basic: &mut Basic) -> Result<()> {
    let state = basic.optional(Basic::byte)?;
    let is_on = state.map_or(!basic.files.motor_is_on, |state| state != 0);
    basic.files.motor_is_on = is_on;
    basic
        .bios(0x15, if is_on { MOTOR_ON } else { MOTOR_OFF }, |_| {})
        .map(drop)
}

impl Basic<'_> {
    fn move_record(&mut self, ax: u16, at: Address, length: u16) -> Result<()> {
        self.files.motor_is_on = false;
        let results = self.bios(0x15, ax, |registers| {
            // An empty file still has its record.
            (registers.es, registers.bx, registers.cx) = (at.segment, at.offset, length.max(1));
        })?;
        if ax == WRITE || results.flags & CARRY == 0 {
            return Ok(());
        }
        self.check_break()?;
        Err(Failure::Error(match results.ax >> 8 {
            NO_LEADER => Error::DEVICE_TIMEOUT,
            _ => Error::DEVICE_IO,
        }))
    }

    pub(super) fn read_record(&mut self, at: Address, length: u16) -> Result<()> {
        self.move_record(READ, if length == 0 { NOWHERE } else { at }, length)
    }

    pub(super) fn write_record(&mut self, at: Address, length: u16) -> Result<()> {
        self.move_record(WRITE, at, length)
    }

    fn read_block(&mut self) -> Result<Vec<u8>> {
        self.read_record(self.at(layout::SCRATCH), BLOCK as u16)?;
        Ok(self.read(layout::SCRATCH, BLOCK))
    }

    fn write_block(&mut self, record: &Record) -> Result<()> {
        self.write(layout::SCRATCH, &record.bytes());
        self.write_record(self.at(layout::SCRATCH), BLOCK as u16)
    }

    fn check_tape_is_free(&self) -> Result<()> {
        self.check_not_open(|device| matches!(device, Device::Tape { .. }))
    }

    pub(super) fn write_header(
        &mut self,
        name: TapeName,
        file_type: FileType,
        from: Address,
        length: u16,
    ) -> Result<()> {
        self.check_tape_is_free()?;
        let header = Header {
            name,
            file_type,
            length,
            segment: from.segment,
            offset: from.offset,
        };
        self.write_block(&header.records(&[])[0])
    }

    /// Plays on to the content of a file with this name, or any if it is blank.
    pub(super) fn find_on_tape(&mut self, name: TapeName, types: &[FileType]) -> Result<Header> {
        self.check_tape_is_free()?;
        loop {
            let Some(block) = despite_damage(self.read_block())? else {
                continue;
            };
            let Some(header) = items_of(&[Record::new(&block)])[0].header else {
                continue;
            };
            let is_wanted =
                (name == ANY_NAME || name == header.name) && types.contains(&header.file_type);
            self.announce(&header, if is_wanted { "Found" } else { "Skipped" })?;
            if is_wanted {
                return Ok(header);
            }
            despite_damage(self.pass_content(&header))?;
        }
    }

    fn announce(&mut self, header: &Header, verdict: &str) -> Result<()> {
        if self.current_line().is_some() {
            return Ok(());
        }
        let letter = match header.file_type {
            FileType::Data => 'D',
            FileType::Memory => 'M',
            FileType::Ascii => 'A',
            FileType::Tokenised => 'B',
            FileType::Protected => 'P',
        };
        self.write_screen(&[&header.name, format!(".{letter} {verdict}.\r").as_bytes()].concat())
    }

    /// Content can look like a header, so is not searched.
    fn pass_content(&mut self, header: &Header) -> Result<()> {
        if !matches!(header.file_type, FileType::Data | FileType::Ascii) {
            return self.read_record(NOWHERE, header.length);
        }
        let mut has_more = true;
        while has_more {
            self.read_piece(&mut has_more)?;
        }
        Ok(())
    }

    /// The text in the next record of a data or ASCII file.
    pub(super) fn read_piece(&mut self, has_more: &mut bool) -> Result<Vec<u8>> {
        let block = self.read_block()?;
        *has_more = block[0] == 0;
        Ok(block[1..if *has_more { BLOCK } else { block[0].into() }].to_vec())
    }

    /// Takes as much of the text as fills records, or at its end all of it.
    pub(super) fn write_pieces(&mut self, text: &mut VecDeque<u8>, is_end: bool) -> Result<()> {
        while text.len() >= PIECE {
            let piece = Vec::from_iter([0].into_iter().chain(text.drain(..PIECE)));
            self.write_block(&Record::new(&piece))?;
        }
        if is_end {
            text.push_front(text.len() as u8 + 1);
            self.write_block(&Record::new(text.make_contiguous()))?;
        }
        Ok(())
    }

    /// INT 15h needs a whole record in memory, so `work` borrows that much from the program's start.
    pub(super) fn with_room<T>(
        &mut self,
        length: u16,
        work: impl FnOnce(&mut Self, u16) -> Result<T>,
    ) -> Result<T> {
        let start = self.program.start;
        if length > self.variables.top.saturating_sub(start) {
            return Err(Error::OUT_OF_MEMORY.into());
        }
        let borrowed = self.read(start, length.into());
        let result = work(self, start);
        self.write(start, &borrowed);
        result
    }
}

/// A bad record that is not wanted does not end a search.
fn despite_damage<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Failure::Error(Error::DEVICE_IO)) => Ok(None),
        result => result.map(Some),
    }
}
