#![no_main]

pcjr_fuzz::target!(ZIP_AND_RAW);
