//! A clock-exact Intel 8088.
