//! Program files as EXEC takes them. It is as lenient as DOS: whatever fits in memory is started.

use pcjr_loader::ExeHeader;
use pcjr_machine::Address;
use pcjr_machine::guest::Guest;

use crate::error::{Error, Result};

pub(crate) struct Image<'a> {
    bytes: &'a [u8],
    relocations: &'a [u8],
    pub paragraphs: usize,
    pub header: Option<ExeHeader>,
}

impl Image<'_> {
    pub fn parse(file: &[u8]) -> Result<Image<'_>> {
        let Some(header) = ExeHeader::parse(file) else {
            return Ok(Image {
                bytes: file,
                relocations: &[],
                paragraphs: file.len().div_ceil(16),
                header: None,
            });
        };
        let start = header.header_paragraphs * 16;
        // The length of the last page counts for nothing: early linkers did not set it.
        let end = (header.pages & 0x7FF) * ExeHeader::PAGE;
        let (table, count) = (header.relocation_table, header.relocation_count);
        let relocations = file
            .get(table..table + 4 * count)
            .or((count == 0).then_some(&[]));
        Ok(Image {
            bytes: file
                .get(start..end.min(file.len()))
                .ok_or(Error::BAD_FORMAT)?,
            relocations: relocations.ok_or(Error::BAD_FORMAT)?,
            paragraphs: (end - start) / 16,
            header: Some(header),
        })
    }

    pub fn length(&self) -> usize {
        self.bytes.len()
    }

    pub fn load(&self, guest: &mut dyn Guest, segment: u16, relocated_to: u16) {
        for (part, bytes) in (0_u16..).zip(self.bytes.chunks(0x1_0000).take(16)) {
            guest.write(Address::new(segment.wrapping_add(part << 12), 0), bytes);
        }
        for &[a, b, c, d] in self.relocations.as_chunks().0 {
            let (offset, part) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
            let at = Address::new(segment.wrapping_add(part), offset);
            guest.set_word(at, guest.word(at).wrapping_add(relocated_to));
        }
    }
}
