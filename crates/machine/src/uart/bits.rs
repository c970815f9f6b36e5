//! The 8250's registers, and their bits.

pub const DATA: u16 = 0;
pub const INTERRUPT_ENABLE: u16 = 1;
pub const INTERRUPT_ID: u16 = 2;
pub const LINE_CONTROL: u16 = 3;
pub const MODEM_CONTROL: u16 = 4;
pub const LINE_STATUS: u16 = 5;
pub const MODEM_STATUS: u16 = 6;

pub const ENABLE_RECEIVED: u8 = 0x01;
pub const ENABLE_HOLDING_EMPTY: u8 = 0x02;
pub const ENABLE_LINE_STATUS: u8 = 0x04;
pub const ENABLE_MODEM_STATUS: u8 = 0x08;

pub const ID_MODEM_STATUS: u8 = 0x00;
pub const ID_NONE: u8 = 0x01;
pub const ID_HOLDING_EMPTY: u8 = 0x02;
pub const ID_RECEIVED: u8 = 0x04;
pub const ID_LINE_STATUS: u8 = 0x06;

pub const LONG_STOP: u8 = 0x04;
pub const PARITY: u8 = 0x08;
pub const SEND_BREAK: u8 = 0x40;
pub const DIVISOR_ACCESS: u8 = 0x80;

pub const DTR: u8 = 0x01;
pub const RTS: u8 = 0x02;
pub const OUT1: u8 = 0x04;
pub const OUT2: u8 = 0x08;
pub const LOOPBACK: u8 = 0x10;

pub const DATA_READY: u8 = 0x01;
pub const OVERRUN: u8 = 0x02;
pub const FRAMING_ERROR: u8 = 0x08;
pub const BREAK: u8 = 0x10;
pub const LINE_ERRORS: u8 = 0x1E;
pub const HOLDING_EMPTY: u8 = 0x20;
pub const TRANSMITTER_EMPTY: u8 = 0x40;

pub const CTS: u8 = 0x10;
pub const DSR: u8 = 0x20;
pub const RING: u8 = 0x40;
pub const CARRIER: u8 = 0x80;
