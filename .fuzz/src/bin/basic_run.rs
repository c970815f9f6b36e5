#![no_main]

pcjr_fuzz::target!(BASIC_RUN);
