//! The 8259A interrupt controller, at ports 20h and 21h.
//!
//! Its inputs are the timer (0), the serial port (3), the modem (4), vertical retrace (5), the diskette
//! watchdog (6) and the printer (7). Not modelled: cascading and the 8080's call format.

use crate::describe::on_off;

/// The command word that the odd port takes next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Expecting {
    Icw2,
    Icw3,
    Icw4,
    #[default]
    Mask,
}

const ICW1_NEEDS_ICW4: u8 = 0x01;
const ICW1_SINGLE: u8 = 0x02;
const ICW1_LEVEL_TRIGGERED: u8 = 0x08;
const SPURIOUS_LEVEL: u8 = 7;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pic {
    lines: u8,
    /// Lines that have risen since they were last acknowledged and are still high.
    edges: u8,
    in_service: u8,
    mask: u8,
    icw1: u8,
    vector_base: u8,
    expecting: Expecting,
    highest_priority: u8,
    auto_eoi: bool,
    rotate_on_auto_eoi: bool,
    special_mask: bool,
    reads_in_service: bool,
    poll_pending: bool,
}

impl Pic {
    pub fn new() -> Pic {
        Pic {
            mask: 0xFF,
            ..Pic::default()
        }
    }

    /// Gives a line's level now. `pulsed` says that it has risen since the last call,
    /// which the level alone does not show if it was high then too.
    pub fn drive(&mut self, level: u8, is_high: bool, pulsed: bool) {
        let bit = 1 << level;
        if !is_high {
            self.lines &= !bit;
            self.edges &= !bit;
        } else if pulsed || self.lines & bit == 0 {
            self.lines |= bit;
            self.edges |= bit;
        }
    }

    pub fn describe(&self) -> String {
        let is_level_triggered = self.icw1 & ICW1_LEVEL_TRIGGERED != 0;
        format!(
            "mask {:02X}, requests {:02X}, in service {:02X}, lines {:02X}\n\
             vectors from {:02X}, {}-triggered, IRQ{} first, automatic EOI {}",
            self.mask,
            self.requests(),
            self.in_service,
            self.lines,
            self.vector_base,
            if is_level_triggered { "level" } else { "edge" },
            self.highest_priority,
            on_off(self.auto_eoi)
        )
    }

    pub fn is_masked(&self, level: u8) -> bool {
        self.mask >> level & 1 == 1
    }

    pub fn is_requesting(&self, level: u8) -> bool {
        self.requests() >> level & 1 == 1
    }

    fn requests(&self) -> u8 {
        if self.icw1 & ICW1_LEVEL_TRIGGERED == 0 {
            self.edges
        } else {
            self.lines
        }
    }

    /// How far down the priorities the first of `levels` is; 8 if there is none.
    fn rank(&self, levels: u8) -> u8 {
        levels
            .rotate_right(self.highest_priority.into())
            .trailing_zeros() as u8
    }

    fn level_at(&self, rank: u8) -> u8 {
        (rank + self.highest_priority) % 8
    }

    fn blocking(&self) -> u8 {
        if self.special_mask {
            self.in_service & !self.mask
        } else {
            self.in_service
        }
    }

    /// The level for which INT is high.
    pub fn pending(&self) -> Option<u8> {
        let rank = self.rank(self.requests() & !self.mask);
        (rank < self.rank(self.blocking())).then(|| self.level_at(rank))
    }

    pub fn acknowledge(&mut self) -> u8 {
        self.vector_base | self.accept().unwrap_or(SPURIOUS_LEVEL)
    }

    fn accept(&mut self) -> Option<u8> {
        let level = self.pending()?;
        self.edges &= !(1 << level);
        self.in_service |= 1 << level;
        if self.auto_eoi {
            self.end_interrupt(level, self.rotate_on_auto_eoi);
        }
        Some(level)
    }

    fn end_interrupt(&mut self, level: u8, rotate: bool) {
        self.in_service &= !(1 << level);
        if rotate {
            self.highest_priority = (level + 1) % 8;
        }
    }

    pub fn read(&mut self, port: u16) -> u8 {
        if std::mem::take(&mut self.poll_pending) {
            self.accept().map_or(0, |level| 0x80 | level)
        } else if port & 1 == 1 {
            self.mask
        } else if self.reads_in_service {
            self.in_service
        } else {
            self.requests()
        }
    }

    pub fn write(&mut self, port: u16, value: u8) {
        if port & 1 == 1 {
            self.write_odd(value);
        } else if value & 0x10 != 0 {
            *self = Pic {
                lines: self.lines,
                icw1: value,
                expecting: Expecting::Icw2,
                ..Pic::default()
            };
        } else if value & 0x08 == 0 {
            self.write_ocw2(value);
        } else {
            self.write_ocw3(value);
        }
    }

    fn write_odd(&mut self, value: u8) {
        match self.expecting {
            Expecting::Icw2 => self.vector_base = value & 0xF8,
            Expecting::Icw3 => {}
            Expecting::Icw4 => self.auto_eoi = value & 0x02 != 0,
            Expecting::Mask => self.mask = value,
        }
        self.expecting = match self.expecting {
            Expecting::Icw2 if self.icw1 & ICW1_SINGLE == 0 => Expecting::Icw3,
            Expecting::Icw2 | Expecting::Icw3 if self.icw1 & ICW1_NEEDS_ICW4 != 0 => {
                Expecting::Icw4
            }
            _ => Expecting::Mask,
        };
    }

    fn write_ocw2(&mut self, value: u8) {
        let [rotate, specific, end] = [0x80, 0x40, 0x20].map(|bit| value & bit != 0);
        let level = value & 7;
        match (specific, end) {
            (true, true) => self.end_interrupt(level, rotate),
            (false, true) if self.blocking() != 0 => {
                self.end_interrupt(self.level_at(self.rank(self.blocking())), rotate);
            }
            (true, false) if rotate => self.highest_priority = (level + 1) % 8,
            (false, false) => self.rotate_on_auto_eoi = rotate,
            _ => {}
        }
    }

    fn write_ocw3(&mut self, value: u8) {
        if value & 0x40 != 0 {
            self.special_mask = value & 0x20 != 0;
        }
        if value & 0x02 != 0 {
            self.reads_in_service = value & 0x01 != 0;
        }
        self.poll_pending = value & 0x04 != 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn initialised(icw1: u8, icw4: u8) -> Pic {
        let mut pic = Pic::new();
        pic.write(0x20, icw1);
        pic.write(0x21, 0x08);
        pic.write(0x21, icw4);
        pic
    }

    #[test]
    fn a_level_in_service_holds_off_lower_ones_until_eoi() {
        let mut pic = initialised(0x13, 0x09);
        pic.drive(5, true, false);
        pic.drive(3, true, false);
        assert_eq!(pic.acknowledge(), 0x0B);
        assert_eq!(pic.pending(), None);
        pic.drive(0, true, false);
        assert_eq!(pic.acknowledge(), 0x08);
        pic.write(0x20, 0x0B);
        assert_eq!(pic.read(0x20), 0b1001);
        pic.write(0x20, 0x20);
        assert_eq!((pic.read(0x20), pic.pending()), (0b1000, None));
        pic.write(0x20, 0x63);
        assert_eq!(pic.pending(), Some(5));
    }

    #[test]
    fn a_request_lasts_only_while_its_line_is_high() {
        let mut pic = initialised(0x13, 0x09);
        pic.drive(5, true, false);
        pic.drive(5, false, false);
        assert_eq!((pic.acknowledge(), pic.in_service), (0x0F, 0));
    }

    #[test]
    fn a_held_line_repeats_only_when_level_triggered() {
        for (icw1, again) in [(0x13, None), (0x1B, Some(6))] {
            let mut pic = initialised(icw1, 0x03);
            pic.drive(6, true, false);
            assert_eq!(pic.acknowledge(), 0x0E);
            assert_eq!(pic.pending(), again);
        }
    }

    #[test]
    fn priorities_rotate_and_polling_acknowledges() {
        let mut pic = initialised(0x13, 0x09);
        pic.write(0x20, 0xC4);
        pic.drive(0, true, false);
        pic.drive(5, true, false);
        pic.write(0x20, 0x0C);
        assert_eq!(pic.read(0x20), 0x85);
        assert_eq!(pic.pending(), None);
        pic.write(0x21, 0x20);
        pic.write(0x20, 0x68);
        assert_eq!(pic.pending(), Some(0));
    }
}
