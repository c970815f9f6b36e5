//! The few 8088 instructions that headers and start-up code are made of.

pub(crate) const MOV_CX: u8 = 0xB9;
pub(crate) const MOV_BX: u8 = 0xBB;
pub(crate) const RETF: u8 = 0xCB;
pub(crate) const CALL: u8 = 0xE8;
pub(crate) const JMP: u8 = 0xE9;
pub(crate) const JMP_FAR: u8 = 0xEA;
pub(crate) const JMP_SHORT: u8 = 0xEB;
