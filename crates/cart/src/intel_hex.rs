//! Intel HEX, the text that EPROM programmers take.

use ihex::Record;

use crate::container::ROM_SPACE;
use crate::{Container, ERASED, Error, Image, LARGEST_ROM};

const RECORD_BYTES: usize = 16;

/// `rom` as Intel HEX from address 0, which is where a programmer expects a chip to begin.
pub fn to_intel_hex(rom: &[u8]) -> Vec<u8> {
    let mut records = Vec::new();
    for (index, value) in rom.chunks(RECORD_BYTES).enumerate() {
        let address = index * RECORD_BYTES;
        let offset = address as u16;
        if offset == 0 && address > 0 {
            records.push(Record::ExtendedLinearAddress((address >> 16) as u16));
        }
        let value = value.to_vec();
        records.push(Record::Data { offset, value });
    }
    records.push(Record::EndOfFile);
    ihex::create_object_file_representation(&records)
        .expect("the records are short, and end once")
        .replace('\n', "\r\n")
        .into_bytes()
}

pub(crate) fn is_plausible(file: &[u8]) -> bool {
    let record = file.trim_ascii_start().strip_prefix(b":");
    (record.and_then(|record| record.get(..10)))
        .is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}

/// Addresses within the ROM space give the segment. Gaps read as erased.
pub(crate) fn parse(file: &[u8]) -> Result<Image, Error> {
    let blocks = data_blocks(&String::from_utf8_lossy(file))?;
    let start = blocks
        .iter()
        .map(|(address, _)| address & !0xF)
        .min()
        .ok_or(Error::NoData)?;
    let ends = blocks
        .iter()
        .map(|(address, bytes)| address.saturating_add(bytes.len()));
    let length = ends.max().unwrap_or(start) - start;
    if length > LARGEST_ROM {
        return Err(Error::TooLarge(length));
    }
    let mut rom = vec![ERASED; length];
    for (address, bytes) in blocks {
        rom[address - start..][..bytes.len()].copy_from_slice(&bytes);
    }
    let segment = ROM_SPACE.contains(&start).then_some((start / 16) as u16);
    Ok(Image::new(Container::IntelHex, segment, &rom))
}

fn data_blocks(text: &str) -> Result<Vec<(usize, Vec<u8>)>, Error> {
    let text = text.replace("\r\n", "\n");
    let mut blocks = Vec::new();
    let mut base = 0;
    let mut last_line = 0;
    let lines = (1..).zip(text.split(['\r', '\n']).map(str::trim));
    for (line, record) in lines.filter(|(_, record)| !record.is_empty()) {
        last_line = line;
        match Record::from_record_string(record.trim_end_matches('\x1A')) {
            Ok(Record::Data { offset, value }) if !value.is_empty() => {
                blocks.push((base + usize::from(offset), value))
            }
            Ok(Record::ExtendedSegmentAddress(segment)) => base = usize::from(segment) << 4,
            Ok(Record::ExtendedLinearAddress(upper)) => base = usize::from(upper) << 16,
            Ok(Record::EndOfFile) => return Ok(blocks),
            Ok(_) => {}
            Err(error) => {
                return Err(Error::IntelHex {
                    line,
                    cause: error.to_string(),
                });
            }
        }
    }
    Err(Error::IntelHex {
        line: last_line,
        cause: "the file ends without an end record, so it is cut short".into(),
    })
}
