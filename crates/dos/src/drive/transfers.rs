//! Moving the diskette's sectors through INT 13h, which is done only while a program has hooked it.

use pcjr_disk::fat::Location;
use pcjr_machine::Address;

use super::{DriveError, DriveResult, FOLDER};
use crate::critical::Fault;
use crate::error::Result;
use crate::kernel::{Dos, layout};
use crate::registers::{CARRY, Halves, pair};

pub(super) const VECTOR: u8 = 0x13;
const RESET: u8 = 0;
const READ: u8 = 2;
const WRITE: u8 = 3;
const VERIFY: u8 = 4;
const ATTEMPTS: usize = 3;

/// The critical error for a status of INT 13h.
fn fault(status: u8, is_write: bool) -> u8 {
    match status {
        0x03 => Fault::WRITE_PROTECTED,
        0x02 | 0x04 => Fault::NO_SECTOR,
        0x10 => Fault::DATA,
        0x40 => Fault::SEEK,
        0x80 => Fault::NOT_READY,
        _ if is_write => Fault::WRITE,
        _ => Fault::READ,
    }
}

/// Parts sectors into those that one call can move.
pub(super) fn runs(locations: &[Location]) -> impl Iterator<Item = &[Location]> {
    let follows = |one: &Location, next: &Location| *next == (one.0, one.1, one.2.wrapping_add(1));
    let runs = locations.chunk_by(follows);
    runs.flat_map(|run| run.chunks(layout::TRACK_SECTORS.into()))
}

impl Dos<'_> {
    pub fn goes_through_bios(&self, drive: u8) -> bool {
        drive < FOLDER && !self.guest.machine().is_system_rom(self.vector(VECTOR))
    }

    /// Reads or writes one of [`runs`].
    pub(super) fn transfer_run(
        &mut self,
        is_write: bool,
        run: &[Location],
        at: Address,
    ) -> Result<DriveResult<()>> {
        let outcome = self.call_diskette(if is_write { WRITE } else { READ }, run, at)?;
        if outcome.is_ok() && is_write && self.verifies {
            return self.call_diskette(VERIFY, run, at);
        }
        Ok(outcome)
    }

    fn call_diskette(
        &mut self,
        function: u8,
        run: &[Location],
        at: Address,
    ) -> Result<DriveResult<()>> {
        let ((cylinder, head, record), mut code) = (run[0], 0);
        for _ in 0..ATTEMPTS {
            let results = self.bios(VECTOR, pair(function, run.len() as u8), |registers| {
                (registers.cx, registers.dx) = (pair(cylinder, record), pair(head, 0));
                (registers.es, registers.bx) = (at.segment, at.offset);
            })?;
            if results.flags & CARRY == 0 {
                return Ok(Ok(()));
            }
            code = fault(results.ax.high(), function != READ);
            self.bios(VECTOR, pair(RESET, 0), |registers| registers.dx = 0)?;
            if matches!(code, Fault::NOT_READY | Fault::WRITE_PROTECTED) {
                break;
            }
        }
        Ok(Err(DriveError::Fault(code)))
    }

    /// For INT 25h and 26h: moves as many of `count` sectors as one call can, and says how many.
    pub fn transfer_numbered(
        &mut self,
        is_write: bool,
        first: u16,
        count: u16,
        at: Address,
    ) -> Result<DriveResult<u16>> {
        let numbers = (usize::from(first)..).take(count.min(layout::TRACK_SECTORS).into());
        let locations = match self.locate_sectors(numbers)? {
            Ok(locations) => locations,
            Err(error) => return Ok(Err(error)),
        };
        let Some(run) = runs(&locations).next() else {
            return Ok(Err(DriveError::Fault(Fault::NO_SECTOR)));
        };
        if is_write {
            self.buffers.forget(run);
        }
        Ok(self
            .transfer_run(is_write, run, at)?
            .map(|()| run.len() as u16))
    }
}
