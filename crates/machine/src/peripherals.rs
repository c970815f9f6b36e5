//! The outer ends of the serial port, the modem and the printer port.

use crate::board::{Board, Source};
use crate::modem::Party;
use crate::uart::bits::CARRIER;
use crate::{Machine, MouseAction, Ticks};

/// Where bytes leave the machine, and may enter it. One that is not in use takes and gives none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jack {
    /// The 8250 at 2F8h.
    Serial,
    /// The modem's telephone line.
    Phone,
    /// The printer port at 378h.
    Parallel,
}

impl Machine {
    /// What the guest has sent since the last call. A serial port or modem that has 4K waits for this.
    pub fn take_sent(&mut self, jack: Jack) -> Vec<u8> {
        let board = &mut self.board;
        let sent = match jack {
            Jack::Serial => Some(board.uart.take_sent()),
            Jack::Phone => board.modem.as_mut().map(|modem| modem.take_sent()),
            Jack::Parallel => (board.parallel.as_mut()).map(|it| std::mem::take(&mut it.printed)),
        };
        let sent = sent.unwrap_or_default();
        if jack == Jack::Phone && !sent.is_empty() {
            self.change_ports(|board, now| board.modem.iter_mut().for_each(|it| it.resume(now)));
        }
        sent
    }

    /// At the end of a run, sends at once what the transmitters still hold.
    pub fn flush_transmitters(&mut self) {
        self.change_ports(|board, now| {
            board.uart.flush();
            board.modem.iter_mut().for_each(|modem| modem.flush(now));
        });
    }

    /// Queues bytes for the guest. They come at the port's rate, each once the last has been read.
    pub fn offer(&mut self, jack: Jack, bytes: &[u8]) {
        self.change_ports(|board, now| match (jack, &mut board.modem) {
            (Jack::Serial, _) => board.uart.offer(bytes, now),
            (Jack::Phone, Some(modem)) => modem.offer(bytes, now),
            _ => {}
        });
    }

    /// How many bytes are in that queue.
    pub fn unread(&self, jack: Jack) -> usize {
        match (jack, &self.board.modem) {
            (Jack::Serial, _) => self.board.uart.unread(),
            (Jack::Phone, Some(modem)) => modem.unread(),
            _ => 0,
        }
    }

    /// Whether the guest is watching this port, and nothing new can come but from outside.
    pub fn is_awaiting(&self, jack: Jack) -> bool {
        match (jack, &self.board.modem) {
            (Jack::Serial, _) => self.board.uart.is_awaiting(self.now()),
            (Jack::Phone, Some(modem)) => modem.is_awaiting(self.now()),
            _ => false,
        }
    }

    /// Switches DCD at the serial port.
    pub fn set_serial_carrier(&mut self, is_on: bool) {
        self.change_ports(|board, _| board.uart.drive(CARRIER, is_on));
    }

    /// Whether a [mouse](crate::SerialDevice::Mouse) is on the serial port.
    pub fn has_mouse(&self) -> bool {
        self.board.uart.has_mouse()
    }

    /// Works the mouse, if there is one. It reports nothing while the guest gives it no power.
    pub fn move_mouse(&mut self, action: MouseAction) {
        self.change_ports(|board, now| board.uart.move_mouse(action, now));
    }

    /// Who is on the telephone line. Hanging up makes it [`Party::Nobody`].
    pub fn phone_party(&self) -> Party {
        (self.board.modem.as_ref()).map_or(Party::Nobody, |modem| modem.party())
    }

    /// Whether a call to the modem would ring.
    pub fn phone_is_free(&self) -> bool {
        (self.board.modem.as_ref()).is_some_and(|modem| modem.is_free())
    }

    /// Answers or refuses the modem's call, calls it while it is free, or leaves a call.
    pub fn set_phone_party(&mut self, party: Party) {
        self.change_ports(|board, now| {
            (board.modem.iter_mut()).for_each(|modem| modem.set_party(party, now));
        });
    }

    fn change_ports(&mut self, change: impl FnOnce(&mut Board, Ticks)) {
        let now = self.now();
        self.skipper.forget();
        (self.board).between_refreshes(Source::Ports, now, |board| change(board, now));
    }
}
