#![no_main]

pcjr_fuzz_targets::target!(MUSIC);
