#![no_main]

pcjr_fuzz::target!(SCREEN_DUMP);
