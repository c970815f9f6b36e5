//! The INS8250A serial port, with nothing plugged in.
//!
//! Its clock is the crystal divided by 8. OUT1 and OUT2 go nowhere, so its interrupt is not gated
//! as on a PC. Software may write the line and modem status registers to simulate events, and
//! IBM's self-test does.
//!
//! Not modelled: single bits. A looped-back character arrives whole as its last stop bit ends,
//! rather than in the middle of the first, in the format that it had when it was sent.

use crate::time::{NEVER, Ticks};

const CLOCK: Ticks = 8;
/// Periods of the baud generator in one bit.
const BIT: u64 = 16;

const ENABLE_RECEIVED: u8 = 0x01;
const ENABLE_HOLDING_EMPTY: u8 = 0x02;
const ENABLE_LINE_STATUS: u8 = 0x04;
const ENABLE_MODEM_STATUS: u8 = 0x08;

const ID_MODEM_STATUS: u8 = 0x00;
const ID_NONE: u8 = 0x01;
const ID_HOLDING_EMPTY: u8 = 0x02;
const ID_RECEIVED: u8 = 0x04;
const ID_LINE_STATUS: u8 = 0x06;

const LONG_STOP: u8 = 0x04;
const PARITY: u8 = 0x08;
const SEND_BREAK: u8 = 0x40;
const DIVISOR_ACCESS: u8 = 0x80;

const LOOPBACK: u8 = 0x10;

const DATA_READY: u8 = 0x01;
const OVERRUN: u8 = 0x02;
const FRAMING_ERROR: u8 = 0x08;
const BREAK: u8 = 0x10;
const LINE_ERRORS: u8 = 0x1E;
const HOLDING_EMPTY: u8 = 0x20;
const TRANSMITTER_EMPTY: u8 = 0x40;

const RING: u8 = 0x40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Uart {
    divisor: u16,
    interrupt_enable: u8,
    line_control: u8,
    modem_control: u8,
    scratch: u8,
    received: u8,
    /// Line status bits 0-4.
    receiver_status: u8,
    /// Modem status bits 0-3.
    modem_changes: u8,
    holding: Option<u8>,
    shifting: Option<u8>,
    holding_empty_interrupt: bool,
    /// When the shift register next finishes or takes a character.
    transmitter_due: Ticks,
    /// When a looped-back break has lasted a whole character.
    break_due: Ticks,
}

impl Uart {
    pub(crate) fn new() -> Self {
        Self {
            // The real latch starts with any value.
            divisor: 1,
            interrupt_enable: 0,
            line_control: 0,
            modem_control: 0,
            scratch: 0,
            received: 0,
            receiver_status: 0,
            modem_changes: 0,
            holding: None,
            shifting: None,
            holding_empty_interrupt: false,
            transmitter_due: NEVER,
            break_due: NEVER,
        }
    }

    pub(crate) fn read(&mut self, register: u16, now: Ticks) -> u8 {
        self.catch_up(now);
        match register & 7 {
            half @ (0 | 1) if self.line_control & DIVISOR_ACCESS != 0 => {
                self.divisor.to_le_bytes()[usize::from(half)]
            }
            0 => {
                self.receiver_status &= !DATA_READY;
                self.received
            }
            1 => self.interrupt_enable,
            2 => {
                let id = self.interrupt_id();
                self.holding_empty_interrupt &= id != ID_HOLDING_EMPTY;
                id
            }
            3 => self.line_control,
            4 => self.modem_control,
            5 => {
                let status = self.receiver_status | self.transmitter_status();
                self.receiver_status &= !LINE_ERRORS;
                status
            }
            6 => self.modem_inputs() | std::mem::take(&mut self.modem_changes),
            _ => self.scratch,
        }
    }

    pub(crate) fn write(&mut self, register: u16, value: u8, now: Ticks) {
        self.catch_up(now);
        let was_breaking = self.is_looping_break();
        match register & 7 {
            half @ (0 | 1) if self.line_control & DIVISOR_ACCESS != 0 => {
                self.write_divisor(half.into(), value, now)
            }
            0 => {
                self.holding = Some(value);
                self.holding_empty_interrupt = false;
                if self.transmitter_due == NEVER {
                    // An idle transmitter starts 8 to 24 periods later.
                    self.transmitter_due = now + BIT * self.period();
                }
            }
            1 => {
                if value & !self.interrupt_enable & ENABLE_HOLDING_EMPTY != 0 {
                    self.holding_empty_interrupt = self.holding.is_none();
                }
                self.interrupt_enable = value & 0x0F;
            }
            2 => {}
            3 => self.line_control = value,
            4 => {
                let before = self.modem_inputs();
                self.modem_control = value & 0x1F;
                let after = self.modem_inputs();
                // Only the end of a ring counts as a change.
                self.modem_changes |= ((before ^ after) & !(after & RING)) >> 4;
            }
            5 => {
                self.receiver_status = value & (DATA_READY | LINE_ERRORS);
                self.holding_empty_interrupt |=
                    value & HOLDING_EMPTY != 0 && self.holding.is_none();
            }
            6 => self.modem_changes = value & 0x0F,
            _ => self.scratch = value,
        }
        if self.is_looping_break() != was_breaking {
            self.break_due = if was_breaking {
                NEVER
            } else {
                now + self.character_time()
            };
        }
    }

    pub(crate) fn irq(&mut self, now: Ticks) -> bool {
        self.catch_up(now);
        self.interrupt_id() != ID_NONE
    }

    /// When the interrupt may next rise by itself.
    pub(crate) fn next_event(&self) -> Ticks {
        if self.interrupt_enable == 0 {
            NEVER
        } else {
            self.due()
        }
    }

    fn due(&self) -> Ticks {
        self.transmitter_due.min(self.break_due)
    }

    fn catch_up(&mut self, now: Ticks) {
        while self.due() <= now {
            if self.break_due == self.due() {
                self.break_due = NEVER;
                self.receive(0, BREAK | FRAMING_ERROR);
            } else {
                self.shift();
            }
        }
    }

    fn shift(&mut self) {
        if let Some(sent) = self.shifting
            && self.modem_control & LOOPBACK != 0
            && !self.is_looping_break()
        {
            self.receive(sent, 0);
        }
        self.shifting = self
            .holding
            .take()
            .map(|byte| byte & 0xFF >> (8 - self.data_bits()));
        if self.shifting.is_some() {
            self.holding_empty_interrupt = true;
            self.transmitter_due += self.character_time();
        } else {
            self.transmitter_due = NEVER;
        }
    }

    fn receive(&mut self, byte: u8, errors: u8) {
        let overrun = if self.receiver_status & DATA_READY != 0 {
            OVERRUN
        } else {
            0
        };
        self.receiver_status |= DATA_READY | overrun | errors;
        self.received = byte;
    }

    /// The baud counter reloads at once, so what is under way continues at the new rate.
    fn write_divisor(&mut self, half: usize, value: u8, now: Ticks) {
        let old_period = self.period();
        let mut bytes = self.divisor.to_le_bytes();
        bytes[half] = value;
        self.divisor = u16::from_le_bytes(bytes);
        let period = self.period();
        for due in [&mut self.transmitter_due, &mut self.break_due] {
            if *due != NEVER {
                *due = now + (*due - now).div_ceil(old_period) * period;
            }
        }
    }

    /// One period of the baud generator. A divisor of 0 counts 65,536.
    fn period(&self) -> Ticks {
        CLOCK * (Ticks::from(self.divisor.wrapping_sub(1)) + 1)
    }

    fn data_bits(&self) -> u64 {
        5 + u64::from(self.line_control & 3)
    }

    fn character_time(&self) -> Ticks {
        let stop = match (self.line_control & LONG_STOP != 0, self.data_bits()) {
            (false, _) => BIT,
            (true, 5) => BIT * 3 / 2,
            (true, _) => BIT * 2,
        };
        let bits = 1 + self.data_bits() + u64::from(self.line_control & PARITY != 0);
        (bits * BIT + stop) * self.period()
    }

    fn is_looping_break(&self) -> bool {
        self.modem_control & LOOPBACK != 0 && self.line_control & SEND_BREAK != 0
    }

    fn transmitter_status(&self) -> u8 {
        match (self.holding, self.shifting) {
            (Some(_), _) => 0,
            (None, Some(_)) => HOLDING_EMPTY,
            (None, None) => HOLDING_EMPTY | TRANSMITTER_EMPTY,
        }
    }

    /// Modem status bits 4-7. Loopback joins RTS to CTS, DTR to DSR, OUT1 to RI and OUT2 to DCD.
    fn modem_inputs(&self) -> u8 {
        let outputs = if self.modem_control & LOOPBACK != 0 {
            self.modem_control
        } else {
            0
        };
        (outputs & 0x02) << 3 | (outputs & 0x01) << 5 | (outputs & 0x0C) << 4
    }

    fn interrupt_id(&self) -> u8 {
        let by_priority = [
            (
                ENABLE_LINE_STATUS,
                self.receiver_status & LINE_ERRORS != 0,
                ID_LINE_STATUS,
            ),
            (
                ENABLE_RECEIVED,
                self.receiver_status & DATA_READY != 0,
                ID_RECEIVED,
            ),
            (
                ENABLE_HOLDING_EMPTY,
                self.holding_empty_interrupt,
                ID_HOLDING_EMPTY,
            ),
            (
                ENABLE_MODEM_STATUS,
                self.modem_changes != 0,
                ID_MODEM_STATUS,
            ),
        ];
        let active = by_priority
            .into_iter()
            .find(|&(enable, pending, _)| pending && self.interrupt_enable & enable != 0);
        active.map_or(ID_NONE, |(_, _, id)| id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One bit at divisor 12.
    const BIT_TIME: Ticks = 12 * 16 * 8;

    fn looped_back(line_control: u8, interrupts: u8) -> Uart {
        let mut uart = Uart::new();
        for (register, value) in [
            (3, 0x80),
            (0, 12),
            (1, 0),
            (3, line_control),
            (4, 0x10),
            (1, interrupts),
        ] {
            uart.write(register, value, 0);
        }
        uart
    }

    #[test]
    fn reset_values_and_unused_bits() {
        let mut uart = Uart::new();
        assert_eq!(
            [1, 2, 3, 4, 5, 6].map(|register| uart.read(register, 0)),
            [0, 1, 0, 0, 0x60, 0]
        );
        for (register, read_back) in [(1, 0x0F), (4, 0x1F), (5, 0x7F), (7, 0xFF)] {
            uart.write(register, 0xFF, 0);
            assert_eq!(uart.read(register, 0), read_back);
        }
    }

    #[test]
    fn written_status_bits_interrupt_until_the_usual_read() {
        let line = (1..5).map(|bit| (5, 1 << bit, 6, 5));
        let modem = (0..4).map(|bit| (6, 1 << bit, 0, 6));
        for (register, bit, id, cleared_by) in line.chain(modem).chain([(5, 1, 4, 0)]) {
            let mut uart = Uart::new();
            uart.write(1, 0x0D, 0);
            uart.write(register, bit, 0);
            assert!(uart.irq(0));
            assert_eq!(uart.read(2, 0), id);
            assert_eq!(uart.read(register, 0) & 0x1F, bit);
            uart.read(cleared_by, 0);
            assert!(!uart.irq(0));
        }
    }

    #[test]
    fn a_character_takes_its_bits_to_loop_back() {
        for (line_control, half_bits, byte) in
            [(0x0F, 24, 0xFF), (0x02, 18, 0x7F), (0x04, 15, 0x1F)]
        {
            let mut uart = looped_back(line_control, 1);
            uart.write(0, 0xFF, 0);
            assert_eq!(uart.read(5, BIT_TIME), 0x20);
            let end = BIT_TIME + half_bits * BIT_TIME / 2;
            assert_eq!(uart.next_event(), end);
            assert!(!uart.irq(end - 1));
            assert_eq!(
                [2, 5, 0, 2].map(|register| uart.read(register, end)),
                [4, 0x61, byte, 1]
            );
        }
    }

    #[test]
    fn the_empty_holding_register_interrupts_once_for_each_character() {
        let mut uart = looped_back(0x03, 2);
        assert_eq!([uart.read(2, 0), uart.read(2, 0)], [2, 1]);
        uart.write(0, 1, 0);
        assert!(!uart.irq(0) && uart.irq(BIT_TIME));
        uart.write(0, 2, BIT_TIME);
        assert!(!uart.irq(11 * BIT_TIME - 1) && uart.irq(11 * BIT_TIME));
        assert_eq!(
            [5, 0].map(|register| uart.read(register, 21 * BIT_TIME)),
            [0x63, 2],
            "overrun"
        );
    }

    #[test]
    fn a_break_loops_back_after_one_character_time() {
        let mut uart = looped_back(0x43, 0);
        assert_eq!(uart.read(5, 10 * BIT_TIME - 1), 0x60);
        assert_eq!(uart.read(5, 10 * BIT_TIME), 0x79);
    }

    #[test]
    fn modem_outputs_loop_back_with_their_changes() {
        for (output, rising, falling) in [(1, 0x22, 2), (2, 0x11, 1), (4, 0x40, 4), (8, 0x88, 8)] {
            let mut uart = looped_back(0, 0);
            uart.write(4, 0x10 | output, 0);
            assert_eq!(uart.read(6, 0), rising);
            uart.write(4, 0x10, 0);
            assert_eq!([uart.read(6, 0), uart.read(6, 0)], [falling, 0]);
        }
    }

    #[test]
    fn under_random_traffic_the_interrupt_changes_only_at_announced_events() {
        let (mut plain, mut watched) = (Uart::new(), Uart::new());
        let (mut seed, mut now) = (8250_u64, 0);
        for _ in 0..100_000 {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let [.., action, register, value, wait] = seed.to_le_bytes();
            let level = watched.irq(now);
            let quiet_until = watched.next_event() - 1;
            now += 1 << (wait % 28);
            assert_eq!(watched.irq(now.min(quiet_until)), level);
            if action < 128 {
                plain.write(register.into(), value, now);
                watched.write(register.into(), value, now);
            } else {
                assert_eq!(
                    plain.read(register.into(), now),
                    watched.read(register.into(), now)
                );
            }
        }
        assert_eq!(plain, watched);
    }
}
