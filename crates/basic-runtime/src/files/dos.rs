//! Calling DOS, and what its errors are to BASIC.

use pcjr_machine::guest::Registers;

use super::disk::Path;
use crate::basic::{Basic, layout};
use crate::bios::CARRY;
use crate::error::{Error, Result};

// AX for each function.
pub const CURRENT_DRIVE: u16 = 0x1900;
pub const SET_DTA: u16 = 0x1A00;
pub const GET_DTA: u16 = 0x2F00;
pub const FREE_SPACE: u16 = 0x3600;
pub const MAKE_DIRECTORY: u16 = 0x3900;
pub const REMOVE_DIRECTORY: u16 = 0x3A00;
pub const CHANGE_DIRECTORY: u16 = 0x3B00;
pub const CREATE: u16 = 0x3C00;
pub const OPEN_TO_READ: u16 = 0x3D00;
pub const OPEN_TO_UPDATE: u16 = 0x3D02;
pub const CLOSE: u16 = 0x3E00;
pub const READ: u16 = 0x3F00;
pub const WRITE: u16 = 0x4000;
pub const DELETE: u16 = 0x4100;
pub const SEEK: u16 = 0x4200;
/// It also shows whether a name exists.
pub const ATTRIBUTES: u16 = 0x4300;
pub const DEVICE_BITS: u16 = 0x4400;
pub const CURRENT_DIRECTORY: u16 = 0x4700;
pub const FIND_FIRST: u16 = 0x4E00;
pub const FIND_NEXT: u16 = 0x4F00;
pub const RENAME: u16 = 0x5600;

const CRITICAL_VECTOR: u8 = 0x24;
const CRITICAL: u8 = 0x80;
/// An INT 24h handler that goes straight back to DOS's caller, with the carry set,
/// 80h plus the fault's code in AL, and the drive in AH.
const HANDLER: &[u8] = &[
    0x83, 0xC4, 0x08, // add sp, 8: the way back into DOS, and the caller's AX
    0x97, // xchg ax, di
    0x89, 0xFB, // mov bx, di
    0x88, 0xDC, // mov ah, bl
    0x0C, CRITICAL, // or al, 80h
    0x5B, 0x59, 0x5A, 0x5E, 0x5F, 0x5D, 0x1F, 0x07, // pop bx, cx, dx, si, di, bp, ds, es
    0xFB, 0xF9, // sti, stc
    0xCA, 0x02, 0x00, // retf 2
];
const HANDLER_OFFSET: u16 = layout::VARIABLES_POINTER - HANDLER.len() as u16;

impl Basic<'_> {
    /// INT 21h, with DX at the scratch area unless `prepare` says otherwise.
    pub(super) fn dos(
        &mut self,
        ax: u16,
        prepare: impl FnOnce(&mut Registers),
    ) -> Result<Registers> {
        if !self.options.has_dos {
            return Err(Error::DEVICE_UNAVAILABLE.into());
        }
        self.write(HANDLER_OFFSET, HANDLER);
        let old = self.replace_vector(CRITICAL_VECTOR, self.at(HANDLER_OFFSET));
        let results = self.bios(0x21, ax, |registers| {
            registers.dx = layout::SCRATCH;
            prepare(registers);
        });
        self.replace_vector(CRITICAL_VECTOR, old);
        let results = results?;
        if results.flags & CARRY == 0 {
            return Ok(results);
        }
        let [code, drive] = results.ax.to_le_bytes();
        if code >= CRITICAL {
            self.files.device_error = Some((drive, code - CRITICAL));
        }
        Err(error_for(code).into())
    }

    pub(super) fn dos_with_path(&mut self, ax: u16, path: &Path) -> Result<Registers> {
        self.write(layout::SCRATCH, &path.terminated());
        self.dos(ax, |_| {})
    }
}

fn error_for(code: u8) -> Error {
    match code {
        2 | 18 => Error::FILE_NOT_FOUND,
        3 | 15 => Error::PATH_NOT_FOUND,
        4 => Error::TOO_MANY_FILES,
        17 => Error::RENAME_ACROSS_DISKS,
        ..CRITICAL => Error::PATH_ACCESS,
        _ => match code - CRITICAL {
            0 => Error::DISK_WRITE_PROTECT,
            2 => Error::DISK_NOT_READY,
            4 | 6..=8 => Error::DISK_MEDIA,
            9 => Error::OUT_OF_PAPER,
            _ => Error::DEVICE_IO,
        },
    }
}
