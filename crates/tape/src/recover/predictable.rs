//! Repairing blocks whose bytes can mostly be foretold, so that little but their CRC need have been read right.

use std::ops::Range;

use super::bits::{Bits, EDGE_BITS};
use super::repair::Edge;
use crate::file::{HEADER_FIELDS, HEADER_MARK, HEADER_PADDING};
use crate::record::{BLOCK_BITS, SYNC, pack};
use crate::{BLOCK, Block, Health, Record};

/// The slots by which the clock may have slipped in a long run of one byte.
const MOST_SLIP: usize = 3;
/// A block with no more other bits than this is tried as all zeros or all ones. Hiss at the limit leaves about ten.
const MOST_ODD_BITS: usize = 64;

/// The block at `edge` and the bits that it takes, if it is a file's header or has a single kind of bit.
pub(super) fn block_at(bits: &Bits, edge: Edge) -> Option<(Block, Range<usize>)> {
    let Edge::Start(start) = edge else {
        return None;
    };
    let data = header(bits, start).or_else(|| blank(bits, start))?;
    let block = Block {
        health: Health::Repaired,
        time: bits.times[start],
        ..Record::new(&data).blocks[0]
    };
    let end = end_of(&block, bits, start)?;
    Some((block, start..end))
}

/// A header's fields as they were read, and its padding.
fn header(bits: &Bits, start: usize) -> Option<Vec<u8>> {
    let fields = bits.values.get(start..start + 8 * HEADER_FIELDS)?;
    let mut data: Vec<u8> = fields.chunks(8).map(pack).collect();
    data.resize(BLOCK, HEADER_PADDING);
    (data[0] == HEADER_MARK && bits.values[..start].ends_with(&SYNC)).then_some(data)
}

fn blank(bits: &Bits, start: usize) -> Option<Vec<u8>> {
    let read = bits.values.get(start..start + 8 * BLOCK)?;
    let ones = read.iter().filter(|&&bit| bit).count();
    let (byte, odd_bits) = match 2 * ones > read.len() {
        true => (0xFF, read.len() - ones),
        false => (0, ones),
    };
    (odd_bits <= MOST_ODD_BITS).then(|| vec![byte; BLOCK])
}

/// Where the block ends if it begins at `start`: its CRC must have been read after as many slots as it takes.
fn end_of(block: &Block, bits: &Bits, start: usize) -> Option<usize> {
    let own: Vec<bool> = block.bits().collect();
    let width = |&bit: &bool| 1 + usize::from(bit);
    let (wanted, mut slots) = (own.iter().map(width).sum::<usize>(), 0);
    let mut ends = (start + 1..)
        .zip(&bits.values[start..])
        .map_while(|(end, bit)| {
            slots += width(bit);
            (slots <= wanted + MOST_SLIP).then_some((end, slots))
        });
    let is_end = |&(end, slots): &(usize, usize)| {
        slots + MOST_SLIP >= wanted && bits.values[..end].ends_with(&own[BLOCK_BITS - EDGE_BITS..])
    };
    ends.find(is_end).map(|(end, _)| end)
}
