//! Compression that an 8088 undoes quickly: whole bytes, and copies that `REP MOVS` can make.
//!
//! ```
//! let text = b"one potato, two potato, three potato, four";
//! let packed = pcjr_pack::pack(text);
//! assert!(packed.len() < text.len());
//! assert_eq!(pcjr_pack::unpack(&packed)?, text);
//! # Ok::<(), pcjr_pack::Error>(())
//! ```

mod format;
mod matches;
mod parse;
mod unpack;

pub use unpack::{Error, unpack};

/// NASM source of the routine `unpack`, which unpacks DS:SI to ES:DI, within one segment each.
/// Its opening comment describes the format.
pub const UNPACK_SOURCE: &str = include_str!("../asm/unpack.inc");

/// Longer inputs are parsed in pieces of this size, which bounds the time and memory for each byte.
const PIECE: usize = 256 << 10;

/// Packs any bytes. For up to 64K, the format has no shorter way to say them.
pub fn pack(bytes: &[u8]) -> Vec<u8> {
    let (mut packed, mut done) = (Vec::new(), 0);
    for start in (0..bytes.len()).step_by(PIECE) {
        let first = start.saturating_sub(format::FARTHEST);
        let text = &bytes[first..bytes.len().min(start + PIECE)];
        for (at, repeat) in parse::cheapest(text, start - first) {
            format::write_step(&mut packed, &bytes[done..first + at], Some(repeat));
            done = first + at + repeat.length;
        }
    }
    format::write_step(&mut packed, &bytes[done..], None);
    packed
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Noise in a small alphabet, with runs and copies from near and far.
    fn sample(random: &mut fastrand::Rng, length: usize) -> Vec<u8> {
        let (mut bytes, alphabet) = (vec![0], random.u8(1..));
        while bytes.len() < length {
            let most = [4, 20, 300][random.usize(..3)];
            let (count, distance) = (random.usize(1..most), random.usize(1..=bytes.len()));
            let distance = [0, 1, distance][random.usize(..3)];
            for _ in 0..count {
                let copy = bytes.get(bytes.len() - distance).copied();
                bytes.push(copy.unwrap_or_else(|| random.u8(..=alphabet)));
            }
        }
        bytes.truncate(length);
        bytes
    }

    /// The least size, by trying every step at every place.
    fn least_size(bytes: &[u8]) -> usize {
        let extra = |count, in_token| usize::from(count > in_token) + 2 * usize::from(count > 255);
        let end = bytes.len();
        let (mut from_step, mut from_repeat) = (vec![3; end + 1], vec![usize::MAX / 2; end + 1]);
        from_repeat[end] = 3;
        for at in (0..end).rev() {
            for distance in 1..=at {
                let same = (at..end).take_while(|&it| bytes[it] == bytes[it - distance]);
                for length in 3..=same.count() {
                    let size = 2 + usize::from(distance > 256) + extra(length, 17);
                    from_repeat[at] = from_repeat[at].min(size + from_step[at + length]);
                }
            }
            let sizes = (0..=end - at).map(|it| it + extra(it, 6) + from_repeat[at + it]);
            from_step[at] = sizes.min().unwrap();
        }
        from_step[0]
    }

    #[test]
    fn the_bytes_are_those_that_the_format_describes() {
        assert_eq!(pack(b""), [0x1E, 0, 1]);
        assert_eq!(pack(b"abababa!"), b"\x44ab\xFE\x3E!\x00\x01");
        assert_eq!(pack(&[7; 301]), [0x3E, 7, 0xFF, 0, 44, 1, 0x1E, 0, 1]);
    }

    #[test]
    fn no_parse_is_shorter() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in (0..700).step_by(13) {
            let bytes = sample(&mut random, length);
            let packed = pack(&bytes);
            assert_eq!(unpack(&packed).unwrap(), bytes);
            assert_eq!(packed.len(), least_size(&bytes), "{bytes:?}");
        }
    }

    #[test]
    fn counts_and_distances_past_a_word_are_split() {
        let mut random = fastrand::Rng::with_seed(2);
        let noise = Vec::from_iter((0..=u16::MAX).flat_map(u16::to_be_bytes));
        let mixed = [&noise[..], &sample(&mut random, 140_000), &[0; 70_000]].concat();
        for bytes in [&mixed, &noise[..0x10000].repeat(2)] {
            let packed = pack(bytes);
            assert!(packed.len() < bytes.len() + 32);
            assert!(unpack(&packed).unwrap() == *bytes);
        }
    }

    #[test]
    fn damage_is_named() {
        let packed = pack(b"abababa!");
        for length in 0..packed.len() {
            assert_eq!(unpack(&packed[..length]), Err(Error::CutShort));
        }
        assert_eq!(unpack(b"\x20a\xFE"), Err(Error::Distance { at: 0 }));
        assert_eq!(unpack(b"\x21a\0\0"), Err(Error::Distance { at: 0 }));
        assert_eq!(unpack(b"\x1E\0\x01!"), Err(Error::Surplus { at: 3 }));
    }
}
