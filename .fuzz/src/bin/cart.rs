#![no_main]

pcjr_fuzz::target!(CART);
