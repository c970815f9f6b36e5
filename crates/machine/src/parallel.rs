//! The Parallel Printer Attachment at ports 378h to 37Fh, with a printer that is always on line.
//!
//! Not modelled: the time that printing takes, and the effects of INIT, SLCT IN and AUTO FD XT.

use crate::time::{NEVER, Ticks, microseconds};

const STROBE: u8 = 0x01;
const INTERRUPT_ENABLE: u8 = 0x10;
const UNUSED_CONTROL: u8 = 0xE0;

/// Selected, with paper and no error. The unused bits read 1.
const ON_LINE: u8 = 0x1F;
const NOT_ACKNOWLEDGE: u8 = 0x40;
const NOT_BUSY: u8 = 0x80;

/// From the strobe to the end of the acknowledgement.
const BUSY_TIME: Ticks = microseconds(100);
const ACKNOWLEDGE_TIME: Ticks = microseconds(5);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parallel {
    data: u8,
    control: u8,
    /// When the printer is done with the latest byte.
    ready_at: Ticks,
    /// The interrupt was enabled when that byte's acknowledgement ended, or still may be.
    interrupts: bool,
    pub printed: Vec<u8>,
}

impl Parallel {
    pub fn reset(&mut self) {
        (self.control, self.interrupts) = (0, false);
    }

    pub fn describe(&self, now: Ticks) -> String {
        let [data, status, control] = [0, 1, 2].map(|port| self.read(port, now));
        format!("data {data:02X}, status {status:02X}, control {control:02X}")
    }

    pub fn read(&self, port: u16, now: Ticks) -> u8 {
        match port & 3 {
            0 => self.data,
            1 if now >= self.ready_at => ON_LINE | NOT_ACKNOWLEDGE | NOT_BUSY,
            1 if now + ACKNOWLEDGE_TIME >= self.ready_at => ON_LINE,
            1 => ON_LINE | NOT_ACKNOWLEDGE,
            2 => self.control | UNUSED_CONTROL,
            _ => 0xFF,
        }
    }

    pub fn write(&mut self, port: u16, value: u8, now: Ticks) {
        match port & 3 {
            0 => self.data = value,
            2 => {
                if value & !self.control & STROBE != 0 {
                    self.printed.push(self.data);
                    self.ready_at = now + BUSY_TIME;
                }
                self.control = value;
                self.interrupts =
                    value & INTERRUPT_ENABLE != 0 && (self.interrupts || now < self.ready_at);
            }
            _ => {}
        }
    }

    pub fn irq(&self, now: Ticks) -> bool {
        self.interrupts && now >= self.ready_at
    }

    pub fn next_event(&self, now: Ticks) -> Ticks {
        if self.interrupts && now < self.ready_at {
            self.ready_at
        } else {
            NEVER
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strobe_prints_once_and_its_acknowledgement_interrupts() {
        let mut port = Parallel::default();
        port.write(0x37A, 0x1C, 0);
        assert!(!port.irq(0));
        for (register, value) in [(0x378, b'A'), (0x37A, 0x1D), (0x37E, 0x1D), (0x37A, 0x1C)] {
            port.write(register, value, 0);
        }
        assert_eq!(port.printed, b"A");
        let end = port.next_event(0);
        let status = [0, end - 1, end].map(|time| port.read(0x379, time));
        assert_eq!(status, [0x5F, 0x1F, 0xDF]);
        assert!(!port.irq(end - 1) && port.irq(end));
        port.write(0x37A, 0x0C, end);
        assert!(!port.irq(end));
    }
}
