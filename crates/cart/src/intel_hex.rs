//! Intel HEX, the text that EPROM programmers take.

use ihex::Record;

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
