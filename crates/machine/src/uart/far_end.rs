//! What is at the other end of an 8250's wires.
//!
//! It sends at the 8250's own rate, but never overruns it: a character waits until the guest
//! listens and has read the one before.

use std::collections::VecDeque;
use std::mem;

use super::Uart;
use super::bits::*;
use super::mouse::Mouse;
use crate::config::SerialDevice;
use crate::time::{NEVER, SECOND, Ticks};

/// With this much sent and not taken away, the transmitter waits.
const MOST_SENT: usize = 4096;
/// For how long after a look at a status register the guest counts as waiting for news.
const ATTENTION: Ticks = 2 * SECOND;

/// Where DSR, CTS and DCD come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wiring {
    Open,
    /// DSR and CTS are always on.
    Ready,
    /// The plug joins DTR to DSR and RTS to DCD.
    CompactPrinter,
    /// Only the received data are wired.
    Mouse,
}

impl From<Option<SerialDevice>> for Wiring {
    fn from(device: Option<SerialDevice>) -> Wiring {
        match device {
            None => Wiring::Open,
            Some(SerialDevice::Computer) => Wiring::Ready,
            Some(SerialDevice::CompactPrinter) => Wiring::CompactPrinter,
            Some(SerialDevice::Mouse) => Wiring::Mouse,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FarEnd {
    wiring: Wiring,
    /// RI and DCD.
    driven: u8,
    sent: Vec<u8>,
    /// A character stays at the front until the guest has read it.
    waiting: VecDeque<u8>,
    /// When the front one reached the receiver buffer, if it is there.
    arrived_at: Option<Ticks>,
    /// When it will.
    pub(super) due: Ticks,
    /// The divisor has been written.
    pub(super) has_rate: bool,
    /// When the guest last read a status register, since it last set the port up.
    polled_at: Option<Ticks>,
    /// It keeps its own pace, so nothing above concerns it.
    pub(super) mouse: Option<Box<Mouse>>,
}

impl FarEnd {
    pub fn new(wiring: Wiring) -> FarEnd {
        FarEnd {
            wiring,
            driven: 0,
            sent: Vec::new(),
            waiting: VecDeque::new(),
            arrived_at: None,
            due: NEVER,
            has_rate: false,
            polled_at: None,
            mouse: (wiring == Wiring::Mouse).then(|| Mouse::new().into()),
        }
    }

    pub(super) fn signals(&self, outputs: u8) -> u8 {
        match self.wiring {
            Wiring::Open | Wiring::Mouse => 0,
            Wiring::Ready => DSR | CTS | self.driven,
            Wiring::CompactPrinter => CTS | (outputs & DTR) << 5 | (outputs & RTS) << 6,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.sent.len() >= MOST_SENT
    }

    pub(super) fn take(&mut self, byte: u8) {
        if !matches!(self.wiring, Wiring::Open | Wiring::Mouse) {
            self.sent.push(byte);
        }
    }
}

impl Uart {
    /// What is on its way in either direction stays so.
    pub(crate) fn reset(&mut self) {
        *self = Uart::new(FarEnd {
            driven: self.far.driven,
            sent: mem::take(&mut self.far.sent),
            waiting: mem::take(&mut self.far.waiting),
            mouse: (self.far.mouse.as_ref()).map(|mouse| mouse.without_power().into()),
            ..FarEnd::new(self.far.wiring)
        });
    }

    pub(crate) fn offer(&mut self, bytes: &[u8], now: Ticks) {
        if self.far.wiring == Wiring::Ready {
            self.far.waiting.extend(bytes);
            self.pace_far_end(now + self.character_time());
        }
    }

    /// How much of what was offered the guest has yet to read.
    pub(crate) fn unread(&self) -> usize {
        self.far.waiting.len()
    }

    pub(crate) fn take_sent(&mut self) -> Vec<u8> {
        mem::take(&mut self.far.sent)
    }

    pub(crate) fn take_sent_byte(&mut self) -> Option<u8> {
        (!self.far.sent.is_empty()).then(|| self.far.sent.remove(0))
    }

    /// Sends what the transmitter holds at once.
    pub(crate) fn flush(&mut self) {
        while self.transmitter_due != NEVER {
            self.shift();
        }
    }

    /// Switches RI or DCD.
    pub(crate) fn drive(&mut self, signal: u8, is_on: bool) {
        let driven = self.far.driven & !signal | if is_on { signal } else { 0 };
        self.change_signals(|uart| uart.far.driven = driven);
    }

    /// Whether the far end sees DTR, RTS or OUT1. Loopback holds them all off.
    pub(crate) fn is_asserting(&self, signal: u8) -> bool {
        self.modem_control & (signal | LOOPBACK) == signal
    }

    /// Whether nothing is under way, and the guest would notice a character or a change of signal.
    pub(crate) fn is_awaiting(&self, now: Ticks) -> bool {
        let is_attended = self.interrupt_enable & (ENABLE_RECEIVED | ENABLE_MODEM_STATUS) != 0
            || self.far.polled_at.is_some_and(|at| now < at + ATTENTION);
        is_attended && self.unread() == 0 && self.transmitter_due == NEVER
    }

    /// A self-test uses the registers without DTR and before it sets a rate, and so is sent nothing.
    fn is_listening(&self) -> bool {
        let looks = self.far.polled_at.is_some() || self.interrupt_enable & ENABLE_RECEIVED != 0;
        self.modem_control & LOOPBACK == 0
            && self.line_control & DIVISOR_ACCESS == 0
            && (self.modem_control & DTR != 0 || self.far.has_rate && looks)
    }

    /// Starts the next character, to arrive at `time`, or stops one that nobody listens for.
    pub(super) fn pace_far_end(&mut self, time: Ticks) {
        if self.far.waiting.is_empty() || self.far.arrived_at.is_some() || !self.is_listening() {
            self.far.due = NEVER;
        } else if self.far.due == NEVER {
            self.far.due = time;
        }
    }

    pub(super) fn arrive(&mut self) {
        self.far.arrived_at = Some(mem::replace(&mut self.far.due, NEVER));
        self.receive(self.fitted(self.far.waiting[0]), 0);
    }

    pub(super) fn note_read(&mut self, register: u16, now: Ticks) {
        if matches!(register, INTERRUPT_ID | LINE_STATUS | MODEM_STATUS)
            && self.far.wiring == Wiring::Ready
        {
            self.far.polled_at = Some(now);
            self.pace_far_end(now + self.character_time());
        } else if register == DATA
            && let Some(arrived_at) = self.far.arrived_at.take()
        {
            self.far.waiting.pop_front();
            // One that was kept waiting still gives the interrupt line time to fall.
            self.pace_far_end((arrived_at + self.character_time()).max(now + self.bit_time()));
        }
    }

    /// The guest is setting the port up, so a character that it has not read will come again.
    pub(super) fn give_back(&mut self) {
        if self.far.arrived_at.take().is_some() {
            self.receiver_status &= !DATA_READY;
        }
        (self.far.due, self.far.polled_at) = (NEVER, None);
    }
}
