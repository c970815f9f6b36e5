//! Calls about a drive as a whole: its layout, and its sectors by number.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use crate::critical::Fault;
use crate::drive::{DriveError, Parameters};
use crate::error::{Error, Result};
use crate::kernel::{Dos, layout};
use crate::registers::{CARRY, Halves, Parts, pair};

const SECTOR: u16 = 512;
const ENTRIES_IN_SECTOR: u16 = 16;
const MEDIA_IN_BLOCK: i16 = 22;
/// What INT 25h and 26h give in AX.
const UNKNOWN_UNIT: u16 = 0x0201;

/// The drive parameter block, with no driver and no successor.
fn parameter_block(drive: u8, space: Parameters) -> Vec<u8> {
    let root = space.reserved_sectors + u16::from(space.fats) * space.fat_sectors;
    let data = root + space.root_entries.div_ceil(ENTRIES_IN_SECTOR);
    let shift = space.cluster_sectors.trailing_zeros() as u8;
    [
        &[drive, drive][..],
        &SECTOR.to_le_bytes(),
        &[space.cluster_sectors.saturating_sub(1), shift],
        &space.reserved_sectors.to_le_bytes(),
        &[space.fats],
        &space.root_entries.to_le_bytes(),
        &data.to_le_bytes(),
        &space.clusters.saturating_add(1).to_le_bytes(),
        &[space.fat_sectors as u8],
        &root.to_le_bytes(),
        &[0, 0, 0, 0, space.media, 0, 0xFF, 0xFF, 0xFF, 0xFF, 0, 0],
    ]
    .concat()
}

/// The BIOS's status, and the critical error's code.
fn status(error: DriveError) -> u16 {
    match error {
        DriveError::Fault(code @ Fault::WRITE_PROTECTED) => pair(0x03, code),
        DriveError::Fault(code @ Fault::NOT_READY) => pair(0x80, code),
        DriveError::Fault(code @ Fault::DATA) => pair(0x10, code),
        DriveError::Fault(code @ Fault::SEEK) => pair(0x40, code),
        DriveError::Fault(code @ (Fault::READ | Fault::WRITE)) => pair(0x20, code),
        _ => pair(0x04, Fault::NO_SECTOR),
    }
}

impl Dos<'_> {
    /// Functions 1Bh, 1Ch, 1Fh, 32h and 36h.
    pub(super) fn describe_drive(&mut self, function: u8, registers: &mut Registers) -> Result<()> {
        let number = match function {
            0x1B | 0x1F => 0,
            _ => registers.dx.low(),
        };
        let drive = self.numbered_drive(number).ok_or(Error::INVALID_DRIVE)?;
        let (space, block) = (
            self.space(drive)?,
            layout::DRIVE_BLOCKS.plus(32 * i16::from(drive)),
        );
        self.guest.write(block, &parameter_block(drive, space));
        if let 0x1F | 0x32 = function {
            (registers.ds, registers.bx) = (block.segment, block.offset);
            registers.ax.set_low(0);
            return Ok(());
        }
        (registers.cx, registers.dx) = (SECTOR, space.clusters);
        if function == 0x36 {
            (registers.ax, registers.bx) = (space.cluster_sectors.into(), space.free_clusters);
        } else {
            (registers.ds, registers.bx) = (block.segment, block.plus(MEDIA_IN_BLOCK).offset);
            registers.ax.set_low(space.cluster_sectors);
        }
        Ok(())
    }

    /// INT 25h and 26h, which raise no critical error. Whoever returns from them must leave the
    /// caller's flags on the stack.
    pub(crate) fn sector_call(&mut self, is_write: bool, registers: &mut Registers) -> Result<()> {
        let Registers { ds, bx, cx, dx, .. } = *registers;
        let drive = registers.ax.low();
        let mut outcome = self.has_drive(drive).then_some(()).ok_or(UNKNOWN_UNIT);
        let mut index = 0;
        while index < cx && outcome.is_ok() {
            let segment = ds
                .wrapping_add(bx / 16)
                .wrapping_add(index.wrapping_mul(SECTOR / 16));
            let (at, sector) = (Address::new(segment, bx % 16), dx.saturating_add(index));
            let moved = if self.goes_through_bios(drive) {
                self.transfer_numbered(is_write, sector, cx - index, at)?
            } else if is_write {
                let bytes = std::array::from_fn(|index| self.guest.byte(at.plus(index as i16)));
                self.try_drive(drive, |drive| {
                    drive.write_sector(sector, &bytes).map(|()| 1)
                })?
            } else {
                let bytes = self.try_drive(drive, |drive| drive.read_sector(sector))?;
                bytes.map(|bytes| self.guest.write(at, &bytes)).map(|()| 1)
            };
            outcome = moved.map(|moved| index += moved).map_err(status);
        }
        registers.set_flag(CARRY, outcome.is_err());
        if let Err(code) = outcome {
            registers.ax = code;
        }
        Ok(())
    }
}
