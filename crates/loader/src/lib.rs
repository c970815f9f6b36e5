//! Starts `.com` and `.exe` programs on an IBM PCjr from ROM or a boot sector, with or without DOS.
//! Without it, the loader can give them a read-only [`Drive`].
//!
//! ```
//! use pcjr_loader::{Host, Program};
//!
//! let program = Program::parse(&[0xB4, 0x3D, 0xCD, 0x21, 0xC3])?;
//! assert_eq!(program.missing_calls()[0].to_string(), "INT 21h function 3Dh");
//! assert!(program.fits(Host::Standalone, 64));
//! let rom = program.with_loader(Host::Standalone)?;
//! # Ok::<(), pcjr_loader::Error>(())
//! ```

mod boot;
mod calls;
mod constants;
mod drive;
mod exe;
mod instruction;
mod package;
mod program;
mod review;
mod survey;

pub use boot::NO_SYSTEM_BOOT_SECTOR;
pub use calls::Call;
pub use drive::Drive;
pub use exe::ExeHeader;
pub use package::{Host, Package};
pub use program::Program;
pub use review::Review;
pub use survey::Survey;

const PARAGRAPH: usize = 16;
const PSP_SIZE: usize = 0x100;
const SEGMENT_SIZE: usize = 0x10000;

/// Why a program cannot be loaded.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no code.
    #[error("the program is empty")]
    Empty,
    /// A `.com` program does not fit its segment.
    #[error("it has {size} bytes, but a .com program holds at most {limit}")]
    ComTooLarge {
        /// The bytes of the program.
        size: usize,
        /// The most that there may be.
        limit: usize,
    },
    /// An `.exe` file is shorter than its header says.
    #[error("the .exe file is cut short: it should have {stated} bytes, but has {actual}")]
    Truncated {
        /// The bytes that the header calls for.
        stated: usize,
        /// The bytes of the file.
        actual: usize,
    },
    /// A relocation points outside the program.
    #[error("relocation {number} is at offset {offset:X}h, outside the program")]
    StrayRelocation {
        /// Which one, from 1.
        number: usize,
        /// Where it points, from the start of the image.
        offset: usize,
    },
    /// The entry point is outside the program.
    #[error("its entry point {0:04X}:{1:04X} is outside the program")]
    StrayEntry(u16, u16),
    /// The file is for Windows or OS/2.
    #[error("it is a Windows or OS/2 program, not a DOS one")]
    NotForDos,
    /// A 128K machine has too little memory.
    #[error(
        "it needs {needed} bytes of RAM, but a 128K PCjr has {available} for it: {} too few",
        needed - available
    )]
    NoRoom {
        /// The bytes that the program needs.
        needed: usize,
        /// The bytes that are free.
        available: usize,
    },
    /// The same, for a program that has files.
    #[error(
        "it needs {program} bytes of RAM and its drive {drive}, but a 128K PCjr has {available} for them: {} too few",
        program + drive - available
    )]
    NoRoomWithDrive {
        /// The bytes that the program needs.
        program: usize,
        /// The bytes of the drive's buffers and variables, and on a diskette of its code.
        drive: usize,
        /// The bytes that are free.
        available: usize,
    },
    /// The ROM is too small.
    #[error(
        "it needs {needed} bytes of ROM even when compressed from {unpacked}, but there are {room} for it: {} too few",
        needed - room
    )]
    NoRoomInRom {
        /// The least that the loader, the program and any files come to.
        needed: usize,
        /// What they come to as they are.
        unpacked: usize,
        /// The bytes that there are.
        room: usize,
    },
    /// The files are far more than a cartridge holds.
    #[error(
        "its files have {bytes} bytes, and the limit for a ROM of 64K is {limit} before compression"
    )]
    FilesTooLarge {
        /// The bytes of them all.
        bytes: usize,
        /// The most that there may be.
        limit: usize,
    },
}
