#![no_main]

pcjr_fuzz::target!(MODEM_COMMANDS);
