//! Compression, both ways.

use crate::target::{Target, accepted, file};

/// Bytes that must come back from being packed, and that may be packed data themselves.
pub const PACK: Target = Target {
    dictionary: None,
    seeds: || {
        let files = [vec![0; 700], file("tests/guests/echo.jrc")];
        Vec::from(files.map(|file| pcjr_pack::pack(&file)))
    },
    run: |input| {
        let comes_back = |bytes: &[u8]| {
            assert!(pcjr_pack::unpack(&pcjr_pack::pack(bytes)).is_ok_and(|it| it == bytes));
        };
        comes_back(input);
        let unpacked = accepted(pcjr_pack::unpack(input));
        unpacked
            .inspect(|it| comes_back(&it[..it.len().min(MOST_REPACKED)]))
            .is_some()
    },
};

const MOST_REPACKED: usize = 4096;
