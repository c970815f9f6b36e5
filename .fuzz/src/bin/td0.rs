#![no_main]

pcjr_fuzz::target!(TD0);
