#![no_main]

pcjr_fuzz::target!(TAPE_MANIFEST);
