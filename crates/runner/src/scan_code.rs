//! The scan codes of the keys that the code has to know by name.

pub(crate) const ESCAPE: u8 = 0x01;
pub(crate) const BACKSPACE: u8 = 0x0E;
pub(crate) const TAB: u8 = 0x0F;
pub(crate) const LEFT_BRACKET: u8 = 0x1A;
pub(crate) const RIGHT_BRACKET: u8 = 0x1B;
pub(crate) const ENTER: u8 = 0x1C;
pub(crate) const CTRL: u8 = 0x1D;
pub(crate) const QUOTE: u8 = 0x28;
pub(crate) const LEFT_SHIFT: u8 = 0x2A;
pub(crate) const N: u8 = 0x31;
pub(crate) const PERIOD: u8 = 0x34;
pub(crate) const SLASH: u8 = 0x35;
pub(crate) const RIGHT_SHIFT: u8 = 0x36;
pub(crate) const ALT: u8 = 0x38;
pub(crate) const SPACE: u8 = 0x39;
pub(crate) const FN: u8 = 0x54;

/// Set in the code of a key that comes up.
pub(crate) const UP: u8 = 0x80;
