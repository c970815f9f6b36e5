#![no_main]

pcjr_fuzz_targets::target!(SPRITES_AND_TILES);
