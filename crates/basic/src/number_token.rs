//! The bytes that begin a number in a tokenised line.

/// A word follows, which was typed with `&O`.
pub const OCTAL: u8 = 0x0B;
/// A word follows, which was typed with `&H`.
pub const HEXADECIMAL: u8 = 0x0C;
/// Running a jump turns its line number into the address of the byte before that line.
pub(crate) const POINTER: u8 = 0x0D;
/// A line's number follows, in a word.
pub const LINE_NUMBER: u8 = 0x0E;
/// An integer follows, in a byte.
pub const BYTE: u8 = 0x0F;
/// The integer 0. The tokens from here to [`TEN`] count up.
pub const ZERO: u8 = 0x11;
/// The integer 10.
pub const TEN: u8 = 0x1B;
/// An integer follows, in a word.
pub const INTEGER: u8 = 0x1C;
/// A float of four bytes follows.
pub const SINGLE: u8 = 0x1D;
/// A float of eight bytes follows.
pub const DOUBLE: u8 = 0x1F;
