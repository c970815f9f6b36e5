//! The format's fields, which `asm/unpack.inc` describes, and the writing of a step.

pub const LITERALS_SHIFT: u8 = 5;
/// The value of the token's field for literals that says that a count follows.
pub const COUNTED_LITERALS: usize = 7;
/// The same for a repeat.
pub const COUNTED_REPEAT: usize = 15;
/// A shorter repeat would save nothing.
pub const SHORTEST: usize = 3;
pub const LONGEST: usize = 0xFFFF;
/// The greatest distance that takes one byte, and the greatest of all.
pub const NEAR: usize = 0x100;
pub const FARTHEST: usize = 0xFFFF;
/// In place of a count's byte: a word follows, or the data ends.
pub const WORD_COUNT: u8 = 0;
pub const END: u8 = 1;

/// Bytes that are copied from earlier in the output.
#[derive(Clone, Copy, Debug, Default)]
pub struct Repeat {
    pub distance: usize,
    pub length: usize,
}

fn write_count(packed: &mut Vec<u8>, count: usize) {
    match u8::try_from(count) {
        Ok(byte) if byte > END => packed.push(byte),
        _ => packed.extend([WORD_COUNT, count as u8, (count >> 8) as u8]),
    }
}

/// Writes literals and a repeat, or with no repeat the last step.
pub fn write_step(packed: &mut Vec<u8>, mut literals: &[u8], repeat: Option<Repeat>) {
    while literals.len() > LONGEST {
        let nothing = Repeat {
            distance: 1,
            length: 0,
        };
        write_step(packed, &literals[..LONGEST], Some(nothing));
        literals = &literals[LONGEST..];
    }
    let Repeat { distance, length } = repeat.unwrap_or_default();
    let literal_field = literals.len().min(COUNTED_LITERALS);
    let repeat_field = length.wrapping_sub(SHORTEST).min(COUNTED_REPEAT);
    let is_far = distance > NEAR;
    packed.push((literal_field << LITERALS_SHIFT | repeat_field << 1) as u8 | u8::from(is_far));
    if literal_field == COUNTED_LITERALS {
        write_count(packed, literals.len());
    }
    packed.extend(literals);
    packed.extend(&distance.wrapping_neg().to_le_bytes()[..=usize::from(is_far)]);
    if repeat.is_none() {
        packed.push(END);
    } else if repeat_field == COUNTED_REPEAT {
        write_count(packed, length);
    }
}
