#![no_main]

pcjr_fuzz::target!(DOS_SHELL);
