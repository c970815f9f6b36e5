//! The JRC container: 512 bytes of header, then the ROM.

use std::ops::Range;

use crate::{Cartridge, Container, Error, Image};

pub(crate) const SIGNATURE: &[u8] = b"PCjr Cartridge image file";
pub(crate) const CURRENT_VERSION: [u8; 2] = [1, 0];

const CREATOR: Range<usize> = 27..57;
const COMMENT: Range<usize> = 59..459;
const VERSION: usize = 460;
const SEGMENT: usize = 462;
const MASK: usize = 464;
const HEADER: usize = 512;
const END_OF_TEXT: u8 = 0x1A;

/// What a JRC file says besides the segment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    pub creator: Vec<u8>,
    pub comment: Vec<u8>,
    pub version: [u8; 2],
    pub mask: u16,
}

pub(crate) fn parse(file: &[u8]) -> Result<Image, Error> {
    let (header, rom) = file.split_at_checked(HEADER).ok_or(Error::NoData)?;
    let pair = |at: usize| [header[at], header[at + 1]];
    let mut image = Image::new(Container::Jrc, Some(u16::from_le_bytes(pair(SEGMENT))), rom);
    image.header = Header {
        creator: unpadded(&header[CREATOR]),
        comment: unpadded(&header[COMMENT]),
        version: pair(VERSION),
        mask: u16::from_le_bytes(pair(MASK)),
    };
    Ok(image)
}

pub(crate) fn unpadded(field: &[u8]) -> Vec<u8> {
    let text = field.split(|&byte| byte == END_OF_TEXT || byte == 0).next();
    text.unwrap_or_default().trim_ascii_end().to_vec()
}

impl Image {
    /// The image as a JRC file, with its creator, comment and mirrors.
    pub fn to_jrc(&self) -> Vec<u8> {
        let mut file = [SIGNATURE, b"\r\n"].concat();
        file.extend(match self.creator() {
            [] => b"pcjr",
            creator => creator,
        });
        file.resize(CREATOR.end, b' ');
        file.extend(b"\r\n");
        file.extend(self.comment());
        file.resize(VERSION, END_OF_TEXT);
        file.extend(CURRENT_VERSION);
        file.extend(self.segment().to_le_bytes());
        file.extend(self.mirror_mask().to_le_bytes());
        file.resize(HEADER, 0);
        file.extend(&self.rom);
        file
    }
}

impl Cartridge {
    /// The cartridge as a JRC file.
    pub fn to_jrc(&self) -> Vec<u8> {
        Image::from(self.clone()).to_jrc()
    }
}
