//! The header of an `.exe` file.

/// The fields of an `.exe` header, unchecked. Segments count from where the image is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExeHeader {
    /// The bytes in the last page, or 0 if it is full. Early linkers wrote 4 whatever the length.
    pub last_page_bytes: usize,
    /// The [pages](Self::PAGE) that the header and the image take.
    pub pages: usize,
    /// The entries in the relocation table, each an offset and a segment.
    pub relocation_count: usize,
    /// Where that table is in the file.
    pub relocation_table: usize,
    /// The paragraphs before the image.
    pub header_paragraphs: usize,
    /// The paragraphs that the program needs beyond its image.
    pub least_extra: usize,
    /// Those that it would like, or 0 to be loaded at the top of memory.
    pub most_extra: usize,
    /// The stack's segment.
    pub ss: u16,
    /// The stack's top.
    pub sp: u16,
    /// The entry point's segment.
    pub cs: u16,
    /// The entry point's offset.
    pub ip: u16,
}

impl ExeHeader {
    /// The bytes in a page.
    pub const PAGE: usize = 512;
    pub(crate) const SIZE: usize = 28;

    /// `None` if the file lacks the signature, or ends within the header.
    pub fn parse(file: &[u8]) -> Option<ExeHeader> {
        let header = file.get(..Self::SIZE).filter(|_| has_signature(file))?;
        let word = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
        Some(ExeHeader {
            last_page_bytes: word(0x02).into(),
            pages: word(0x04).into(),
            relocation_count: word(0x06).into(),
            header_paragraphs: word(0x08).into(),
            least_extra: word(0x0A).into(),
            most_extra: word(0x0C).into(),
            ss: word(0x0E),
            sp: word(0x10),
            ip: word(0x14),
            cs: word(0x16),
            relocation_table: word(0x18).into(),
        })
    }
}

pub(crate) fn has_signature(file: &[u8]) -> bool {
    file.starts_with(b"MZ") || file.starts_with(b"ZM")
}
