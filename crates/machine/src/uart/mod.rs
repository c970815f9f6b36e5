//! The INS8250A of the serial port and of the modem.
//!
//! Its clock is the crystal divided by 8. OUT2 goes nowhere, so its interrupt is not gated
//! as on a PC. Software may write the line and modem status registers to simulate events, and
//! IBM's self-test does.
//!
//! Not modelled: single bits. A character arrives whole as its last stop bit ends,
//! rather than in the middle of the first, in the format that it had when it was sent.

pub(crate) mod bits;
mod far_end;
mod mouse;
#[cfg(test)]
mod tests;

use crate::time::{NEVER, SECOND, Ticks};
use bits::*;
pub(crate) use far_end::{FarEnd, Wiring};
pub use mouse::MouseAction;

const CLOCK: Ticks = 8;
/// Periods of the baud generator in one bit.
const BIT: u64 = 16;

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
    far: FarEnd,
}

impl Uart {
    pub(crate) fn new(far: FarEnd) -> Self {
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
            far,
        }
    }

    pub(crate) fn describe(&self) -> String {
        let (line, interrupt) = (
            self.receiver_status | self.transmitter_status(),
            self.interrupt_id(),
        );
        let modem = self.modem_inputs() | self.modem_changes;
        format!(
            "divisor {:04X}, {} baud; line control {:02X}, modem control {:02X}, interrupts enabled {:02X}\n\
             line status {line:02X}, modem status {modem:02X}, interrupt identity {interrupt:02X}, received {:02X}",
            self.divisor,
            SECOND / self.bit_time(),
            self.line_control,
            self.modem_control,
            self.interrupt_enable,
            self.received
        )
    }

    pub(crate) fn read(&mut self, register: u16, now: Ticks) -> u8 {
        self.catch_up(now);
        self.note_read(register & 7, now);
        match register & 7 {
            half @ (0 | 1) if self.line_control & DIVISOR_ACCESS != 0 => {
                self.divisor.to_le_bytes()[usize::from(half)]
            }
            DATA => {
                self.receiver_status &= !DATA_READY;
                self.received
            }
            INTERRUPT_ENABLE => self.interrupt_enable,
            INTERRUPT_ID => {
                let id = self.interrupt_id();
                self.holding_empty_interrupt &= id != ID_HOLDING_EMPTY;
                id
            }
            LINE_CONTROL => self.line_control,
            MODEM_CONTROL => self.modem_control,
            LINE_STATUS => {
                let status = self.receiver_status | self.transmitter_status();
                self.receiver_status &= !LINE_ERRORS;
                status
            }
            MODEM_STATUS => self.modem_inputs() | std::mem::take(&mut self.modem_changes),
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
            DATA => {
                self.holding = Some(value);
                self.holding_empty_interrupt = false;
                if self.transmitter_due == NEVER {
                    // An idle transmitter starts 8 to 24 periods later.
                    self.transmitter_due = now + self.bit_time();
                }
            }
            INTERRUPT_ENABLE => {
                if value & !self.interrupt_enable & ENABLE_HOLDING_EMPTY != 0 {
                    self.holding_empty_interrupt = self.holding.is_none();
                }
                self.interrupt_enable = value & 0x0F;
            }
            INTERRUPT_ID => {}
            LINE_CONTROL => {
                if (value ^ self.line_control) & !SEND_BREAK != 0 {
                    self.give_back();
                }
                self.line_control = value;
            }
            MODEM_CONTROL => {
                if value & LOOPBACK != 0 {
                    self.give_back();
                }
                self.change_signals(|uart| uart.modem_control = value & 0x1F);
                self.power_mouse(now);
            }
            LINE_STATUS => {
                self.give_back();
                self.receiver_status = value & (DATA_READY | LINE_ERRORS);
                self.holding_empty_interrupt |=
                    value & HOLDING_EMPTY != 0 && self.holding.is_none();
            }
            MODEM_STATUS => self.modem_changes = value & 0x0F,
            _ => self.scratch = value,
        }
        if self.is_looping_break() != was_breaking {
            self.break_due = if was_breaking {
                NEVER
            } else {
                now + self.character_time()
            };
        }
        self.pace_far_end(now + self.character_time());
    }

    fn change_signals(&mut self, change: impl FnOnce(&mut Uart)) {
        let before = self.modem_inputs();
        change(self);
        let after = self.modem_inputs();
        // Only the end of a ring counts as a change.
        self.modem_changes |= ((before ^ after) & !(after & RING)) >> 4;
    }

    pub(crate) fn irq(&mut self, now: Ticks) -> bool {
        self.catch_up(now);
        self.interrupt_id() != ID_NONE
    }

    /// When the interrupt may next rise by itself.
    pub(crate) fn next_event(&self) -> Ticks {
        if self.can_interrupt() {
            self.due()
        } else {
            NEVER
        }
    }

    pub(crate) fn can_interrupt(&self) -> bool {
        self.interrupt_enable != 0
    }

    pub(crate) fn due(&self) -> Ticks {
        let received = self.far.due.min(self.mouse_due());
        self.transmitter_due.min(self.break_due).min(received)
    }

    pub(crate) fn catch_up(&mut self, now: Ticks) {
        while self.due() <= now {
            if self.break_due == self.due() {
                self.break_due = NEVER;
                self.receive(0, BREAK | FRAMING_ERROR);
            } else if self.far.due == self.due() {
                self.arrive();
            } else if self.mouse_due() == self.due() {
                self.receive_from_mouse();
            } else if self.far.is_full() {
                self.transmitter_due += self.character_time();
            } else {
                self.shift();
            }
        }
    }

    fn shift(&mut self) {
        match self
            .shifting
            .filter(|_| self.line_control & SEND_BREAK == 0)
        {
            Some(sent) if self.modem_control & LOOPBACK != 0 => self.receive(sent, 0),
            Some(sent) => self.far.take(sent),
            None => {}
        }
        self.shifting = self.holding.take().map(|byte| self.fitted(byte));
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
        self.far.has_rate = true;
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

    /// As much of a byte as a character holds.
    fn fitted(&self, byte: u8) -> u8 {
        byte & 0xFF >> (8 - self.data_bits())
    }

    pub(crate) fn bit_time(&self) -> Ticks {
        BIT * self.period()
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
        let outputs = self.modem_control;
        if outputs & LOOPBACK == 0 {
            return self.far.signals(outputs);
        }
        (outputs & RTS) << 3 | (outputs & DTR) << 5 | (outputs & (OUT1 | OUT2)) << 4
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
