//! IBM PCjr diskettes: tracks of sectors as the controller meets them, and the raw image files
//! that hold them.

mod geometry;
mod raw;
mod recognise;
mod track;

pub use raw::RawImage;
pub use track::{Sector, SectorId, Track};

/// Why a file cannot be used as a diskette.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file has no bytes.
    #[error("the file is empty")]
    Empty,
    /// The image is of an 80-cylinder or high-density diskette.
    #[error(
        "this is a {} diskette image; the PCjr's 40-track drive cannot take it (it takes 160K, 180K, 320K and 360K)",
        geometry::capacity_name(*kilobytes)
    )]
    WrongDrive {
        /// The diskette's capacity.
        kilobytes: usize,
    },
    /// The file is recognisably something else, which is named.
    #[error("this is {0}, not a raw diskette image")]
    OtherFormat(&'static str),
    /// Neither the size nor the content is that of a diskette.
    #[error(
        "not a raw diskette image: {0} bytes is not the size of a 160K, 180K, 320K or 360K diskette, and no boot sector or FAT gives a format that fits"
    )]
    UnknownSize(usize),
}

/// A double-density 5.25-inch diskette. The default one is unformatted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diskette {
    cylinders: Vec<[Track; 2]>,
    origin: Option<raw::Origin>,
}

impl Diskette {
    /// The track on side `head` (0 or 1) of a cylinder. Where nothing is recorded it has no sectors.
    pub fn track(&self, cylinder: u8, head: u8) -> &Track {
        static UNFORMATTED: Track = Track::UNFORMATTED;
        self.cylinders
            .get(usize::from(cylinder))
            .map_or(&UNFORMATTED, |sides| &sides[usize::from(head != 0)])
    }

    /// The same track, to write on or replace.
    pub fn track_mut(&mut self, cylinder: u8, head: u8) -> &mut Track {
        let cylinder = usize::from(cylinder);
        if self.cylinders.len() <= cylinder {
            self.cylinders.resize_with(cylinder + 1, Default::default);
        }
        &mut self.cylinders[cylinder][usize::from(head != 0)]
    }
}
