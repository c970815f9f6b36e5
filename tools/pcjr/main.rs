//! The `pcjr` command.

fn main() {}
