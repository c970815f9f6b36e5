//! The cipher of `SAVE "NAME",P`. It repeats every 11 x 13 bytes.

const LONG_KEY: [u8; 13] = *b"\xA9\x84\x8D\xCD\x75\x83\x43\x63\x24\x83\x19\xF7\x9A";
const SHORT_KEY: [u8; 11] = *b"\x1E\x1D\xC4\x77\x26\x97\xE0\x74\x59\x88\x7C";

/// For each byte in turn: the two keys' countdowns, and the mask.
fn schedule() -> impl Iterator<Item = (u8, u8, u8)> {
    let long = (1..=13).rev().zip(LONG_KEY).cycle();
    let short = (1..=11).rev().zip(SHORT_KEY).cycle();
    long.zip(short)
        .map(|((long, a), (short, b))| (long, short, a ^ b))
}

pub fn protect(plain: &[u8]) -> Vec<u8> {
    schedule()
        .zip(plain)
        .map(|((long, short, mask), byte)| (byte.wrapping_sub(long) ^ mask).wrapping_add(short))
        .collect()
}

pub fn unprotect(secret: &[u8]) -> Vec<u8> {
    schedule()
        .zip(secret)
        .map(|((long, short, mask), byte)| (byte.wrapping_sub(short) ^ mask).wrapping_add(long))
        .collect()
}
