//! INT 21h's file functions: from registers to calls, and back.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use super::fcb_records::Direction;
use super::{Access, Origin};
use crate::drive::FOLDER;
use crate::error::{Error, Result, granted};
use crate::kernel::Dos;
use crate::registers::{Halves, Parts};

impl Dos<'_> {
    pub(crate) fn file_call(&mut self, registers: &mut Registers) -> Result<()> {
        let (function, dl) = (registers.ax.high(), registers.dx.low());
        match function {
            // Nothing is ever left unwritten.
            0x0D => self.buffers.clear(),
            0x0E => {
                self.select_drive(dl);
                registers
                    .ax
                    .set_low(FOLDER + u8::from(self.has_drive(FOLDER)));
            }
            0x19 => registers.ax.set_low(self.files.drive),
            0x1A => self.files.dta = registers.ds_dx(),
            0x2F => (registers.es, registers.bx) = (self.files.dta.segment, self.files.dta.offset),
            0x1B | 0x1C | 0x1F | 0x32 | 0x36 => {
                if granted(self.describe_drive(function, registers))?.is_none() {
                    registers.ax |= if function == 0x36 { 0xFFFF } else { 0xFF };
                }
            }
            0x24 => self.fcb_mark_position(self.fcb(registers.ds_dx())),
            0x29 => {
                let answer = self.fcb_parse(registers);
                registers.ax.set_low(answer);
            }
            0x0F..=0x13 | 0x16 | 0x17 | 0x23 => {
                let outcome = granted(self.fcb_call(function, registers))?;
                registers.ax.set_low(outcome.map_or(0xFF, |()| 0));
            }
            0x14 | 0x15 | 0x21 | 0x22 | 0x27 | 0x28 => {
                let outcome = granted(self.record_call(function, registers))?;
                registers.ax.set_low(outcome.unwrap_or(1));
            }
            _ => self.handle_call(function, registers)?,
        }
        Ok(())
    }

    fn fcb_call(&mut self, function: u8, registers: &Registers) -> Result<()> {
        let fcb = self.fcb(registers.ds_dx());
        match function {
            0x0F => self.fcb_open(fcb),
            0x10 => self.fcb_close(fcb),
            0x11 | 0x12 => self.fcb_find(fcb, function == 0x11),
            0x13 => self.fcb_delete(fcb),
            0x16 => self.fcb_create(fcb),
            0x17 => self.fcb_rename(fcb),
            _ => self.fcb_measure(fcb),
        }
    }

    fn record_call(&mut self, function: u8, registers: &mut Registers) -> Result<u8> {
        let fcb = self.fcb(registers.ds_dx());
        let direction = match function {
            0x14 | 0x21 | 0x27 => Direction::Read,
            _ => Direction::Write,
        };
        let status = match function {
            0x14 | 0x15 => self.fcb_sequential(fcb, direction),
            0x21 | 0x22 => self.fcb_random(fcb, direction),
            _ => self.fcb_block(fcb, direction, &mut registers.cx),
        };
        Ok(status? as u8)
    }

    fn handle_call(&mut self, function: u8, registers: &mut Registers) -> Result<()> {
        let Registers { bx, cx, dx, .. } = *registers;
        let (al, data) = (registers.ax.low(), registers.ds_dx());
        let path = &self.path_at(data);
        // A transfer runs on past the end of its segment, and does not wrap.
        let length = usize::from(cx).min(0x1_0000 - usize::from(dx % 16));
        let buffer = Address::new(data.segment.wrapping_add(dx / 16), dx % 16);
        match (function, al) {
            (0x39, _) => self.make_directory(path)?,
            (0x3A, _) => self.remove_directory(path)?,
            (0x3B, _) => self.change_directory(path)?,
            (0x3C, _) => registers.ax = self.create(path, cx as u8)?,
            (0x3D, 0) => registers.ax = self.open(path, Access::Read)?,
            (0x3D, 1) => registers.ax = self.open(path, Access::Write)?,
            (0x3D, 2) => registers.ax = self.open(path, Access::Both)?,
            (0x3D, _) => return Err(Error::INVALID_ACCESS.into()),
            (0x3E, _) => self.close(bx)?,
            (0x3F, _) => {
                let bytes = self.read(bx, length)?;
                self.guest.write(buffer, &bytes);
                registers.ax = bytes.len() as u16;
            }
            (0x40, _) => {
                let bytes = self.guest.read(buffer, length);
                registers.ax = self.write(bx, &bytes)? as u16;
            }
            (0x41, _) => self.delete(path)?,
            (0x42, 0..=2) => {
                let origin = [Origin::Start, Origin::Here, Origin::End][usize::from(al)];
                let position = self.seek(bx, origin, i32::from(cx) << 16 | i32::from(dx))?;
                (registers.dx, registers.ax) = ((position >> 16) as u16, position as u16);
            }
            (0x43, 0) => registers.cx = self.attributes(path)?.into(),
            (0x43, 1) => self.set_attributes(path, cx)?,
            (0x44, _) => self.control(registers)?,
            (0x45, _) => registers.ax = self.duplicate(bx)?,
            (0x46, _) => self.duplicate_onto(bx, cx)?,
            (0x47, _) => {
                let drive = self.numbered_drive(dx as u8).ok_or(Error::INVALID_DRIVE)?;
                let text = [self.current_directory(drive), vec![0]].concat();
                self.guest
                    .write(Address::new(registers.ds, registers.si), &text);
            }
            (0x4E, _) => self.find_first(path, cx as u8).map(|()| registers.ax = 0)?,
            (0x4F, _) => self.find_next().map(|()| registers.ax = 0)?,
            (0x56, _) => self.rename(
                path,
                &self.path_at(Address::new(registers.es, registers.di)),
            )?,
            (0x57, 0) => {
                let stamp = self.file_stamp(bx)?;
                (registers.dx, registers.cx) = ((stamp >> 16) as u16, stamp as u16);
            }
            (0x57, 1) => self.set_file_stamp(bx, u32::from(dx) << 16 | u32::from(cx))?,
            _ => return Err(Error::INVALID_FUNCTION.into()),
        }
        Ok(())
    }
}
