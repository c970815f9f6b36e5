//! Microsoft's two-button serial mouse, which draws its power from DTR and RTS.
//!
//! It sends seven data bits and two stop bits at 1200 baud, whether or not the guest keeps up.
//! It says `M` when it gets power. After that, each report is three characters:
//!
//! ```text
//! 1 L R y7 y6 x7 x6    0 x5 x4 x3 x2 x1 x0    0 y5 y4 y3 y2 y1 y0
//! ```

use std::collections::VecDeque;

use super::Uart;
use super::bits::*;
use crate::time::{NEVER, SECOND, Ticks};

const BIT_TIME: Ticks = SECOND / 1200;
const DATA_BITS: u64 = 7;
const CHARACTER_TIME: Ticks = (1 + DATA_BITS + 2) * BIT_TIME;
const REPORT_CHARACTERS: u64 = 3;
/// From power to the start of the `M`.
const WAKING_TIME: Ticks = 14 * SECOND / 1000;
const IDENTITY: u8 = b'M';
const STARTS_REPORT: u8 = 0x40;
/// The most counts, each way, that one report holds.
const FARTHEST: i32 = 127;

/// What a hand does with the mouse: it moves it, and then holds the buttons so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MouseAction {
    /// Counts to the right, or if negative to the left.
    pub right: i16,
    /// Counts towards the user, which is down the screen.
    pub down: i16,
    /// Whether the left and the right button are pressed.
    pub buttons: [bool; 2],
}

impl MouseAction {
    /// How long an idle mouse takes to report the movement.
    pub fn travel_time(&self) -> Ticks {
        let counts = self.right.unsigned_abs().max(self.down.unsigned_abs());
        u64::from(counts).div_ceil(FARTHEST as u64) * REPORT_CHARACTERS * CHARACTER_TIME
    }
}

/// What has yet to be reported. Each change of the buttons gets a report, so that no click is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Change {
    Movement([i32; 2]),
    Buttons([bool; 2]),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Mouse {
    has_power: bool,
    held: [bool; 2],
    reported: [bool; 2],
    changes: VecDeque<Change>,
    /// The front one is on the wire.
    characters: VecDeque<u8>,
    /// When it ends.
    pub due: Ticks,
}

impl Mouse {
    pub fn new() -> Mouse {
        Mouse::holding([false; 2])
    }

    fn holding(held: [bool; 2]) -> Mouse {
        Mouse {
            has_power: false,
            held,
            reported: held,
            changes: VecDeque::new(),
            characters: VecDeque::new(),
            due: NEVER,
        }
    }

    pub fn without_power(&self) -> Mouse {
        Mouse::holding(self.held)
    }

    pub fn set_power(&mut self, has_power: bool, now: Ticks) {
        if has_power == self.has_power {
            return;
        }
        *self = self.without_power();
        if has_power {
            self.has_power = true;
            self.characters.push_back(IDENTITY);
            self.due = now + WAKING_TIME + CHARACTER_TIME;
        }
    }

    pub fn act(&mut self, action: MouseAction, now: Ticks) {
        let were_held = std::mem::replace(&mut self.held, action.buttons);
        if !self.has_power {
            return;
        }
        let counts = [action.right, action.down].map(i32::from);
        if let Some(Change::Movement(earlier)) = self.changes.back_mut() {
            *earlier = [0, 1].map(|axis| earlier[axis].saturating_add(counts[axis]));
        } else if counts != [0; 2] {
            self.changes.push_back(Change::Movement(counts));
        }
        if were_held != self.held {
            self.changes.push_back(Change::Buttons(self.held));
        }
        if self.due == NEVER {
            self.send_next(now);
        }
    }

    fn send_next(&mut self, now: Ticks) {
        if self.characters.is_empty() {
            self.start_report();
        }
        self.due = match self.characters.front() {
            Some(_) => now + CHARACTER_TIME,
            None => NEVER,
        };
    }

    fn start_report(&mut self) {
        let mut counts = [0; 2];
        match self.changes.pop_front() {
            None => return,
            Some(Change::Buttons(buttons)) => self.reported = buttons,
            Some(Change::Movement(all)) => {
                // Equal steps keep a long movement straight.
                let farthest = all[0].unsigned_abs().max(all[1].unsigned_abs());
                let reports = farthest.div_ceil(FARTHEST as u32).max(1) as i32;
                counts = all.map(|it| it / reports);
                if reports > 1 {
                    let rest = [0, 1].map(|axis| all[axis] - counts[axis]);
                    self.changes.push_front(Change::Movement(rest));
                }
            }
        }
        let [x, y] = counts.map(|it| it as u8);
        let [left, right] = self.reported.map(u8::from);
        let first = STARTS_REPORT | left << 5 | right << 4 | y >> 6 << 2 | x >> 6;
        self.characters.extend([first, x & 0x3F, y & 0x3F]);
    }
}

impl Uart {
    pub(crate) fn has_mouse(&self) -> bool {
        self.far.mouse.is_some()
    }

    pub(crate) fn move_mouse(&mut self, action: MouseAction, now: Ticks) {
        self.catch_up(now);
        if let Some(mouse) = &mut self.far.mouse {
            mouse.act(action, now);
        }
    }

    pub(super) fn power_mouse(&mut self, now: Ticks) {
        let has_power = self.is_asserting(DTR | RTS);
        if let Some(mouse) = &mut self.far.mouse {
            mouse.set_power(has_power, now);
        }
    }

    pub(super) fn mouse_due(&self) -> Ticks {
        self.far.mouse.as_ref().map_or(NEVER, |mouse| mouse.due)
    }

    /// Takes the character that has ended. The receiver looks at the wire by its own rate and
    /// format, so the wrong ones give the wrong byte.
    pub(super) fn receive_from_mouse(&mut self) {
        let Some(mouse) = &mut self.far.mouse else {
            return;
        };
        let sent = mouse.characters.pop_front().unwrap_or_default();
        mouse.send_next(mouse.due);
        let level = |bit: u64| match (2 * bit + 1) * self.bit_time() / 2 / BIT_TIME {
            0 => 0,
            place @ 1..=DATA_BITS => sent >> (place - 1) & 1,
            _ => 1,
        };
        let byte = (0..self.data_bits()).fold(0, |byte, bit| byte | level(1 + bit) << bit);
        let stop_bit = 1 + self.data_bits() + u64::from(self.line_control & PARITY != 0);
        let errors = match level(stop_bit) {
            0 => FRAMING_ERROR,
            _ => 0,
        };
        self.receive(byte, errors);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::uart::{FarEnd, Wiring};

    const SEVEN_BITS: u8 = 0x02;
    const DIVISOR_1200: u8 = 93;

    /// Powered at time 0.
    fn port(divisor: u8, format: u8) -> Uart {
        let mut uart = Uart::new(FarEnd::new(Wiring::Mouse));
        for (register, value) in [
            (LINE_CONTROL, DIVISOR_ACCESS),
            (DATA, divisor),
            (LINE_CONTROL, format),
            (MODEM_CONTROL, DTR | RTS),
        ] {
            uart.write(register, value, 0);
        }
        uart
    }

    /// Each character until the mouse falls silent, with its time.
    fn listen(uart: &mut Uart) -> (Vec<u8>, Vec<Ticks>) {
        let next = || {
            let due = Some(uart.due()).filter(|&due| due != NEVER)?;
            Some((uart.read(DATA, due), due))
        };
        std::iter::from_fn(next).unzip()
    }

    fn action(right: i16, down: i16, buttons: [bool; 2]) -> MouseAction {
        MouseAction {
            right,
            down,
            buttons,
        }
    }

    #[test]
    fn it_names_itself_each_time_that_rts_rises() {
        let mut uart = port(DIVISOR_1200, SEVEN_BITS);
        assert_eq!(listen(&mut uart).0, b"M");
        uart.write(MODEM_CONTROL, DTR, SECOND);
        uart.move_mouse(action(5, 5, [false; 2]), SECOND);
        assert_eq!(listen(&mut uart).0, b"");
        uart.write(MODEM_CONTROL, DTR | RTS, 2 * SECOND);
        assert_eq!(listen(&mut uart).0, b"M");
    }

    #[test]
    fn a_report_takes_25_ms_and_a_quick_click_is_not_lost() {
        let mut uart = port(DIVISOR_1200, SEVEN_BITS);
        listen(&mut uart);
        uart.move_mouse(action(-1, 65, [true, false]), SECOND);
        uart.move_mouse(action(0, 0, [false, true]), SECOND);
        let (bytes, times) = listen(&mut uart);
        assert_eq!(bytes, [0x47, 0x3F, 0x01, 0x60, 0, 0, 0x50, 0, 0]);
        assert!((times[2] - SECOND).abs_diff(SECOND / 40) < SECOND / 100_000);
    }

    #[test]
    fn a_long_movement_adds_up_and_takes_its_travel_time() {
        for (right, down) in [(127, -127), (128, 0), (-1000, 333), (i16::MIN, i16::MAX)] {
            let mut uart = port(DIVISOR_1200, SEVEN_BITS);
            listen(&mut uart);
            let action = action(right, down, [false; 2]);
            uart.move_mouse(action, SECOND);
            let (bytes, times) = listen(&mut uart);
            let sum = |axis: usize| -> i32 {
                let counts = |it: &[u8]| (it[0] >> (2 * axis) << 6 | it[1 + axis]) as i8;
                bytes.chunks(3).map(|it| i32::from(counts(it))).sum()
            };
            assert_eq!((sum(0), sum(1)), (right.into(), down.into()));
            assert_eq!(times.last(), Some(&(SECOND + action.travel_time())));
        }
    }

    #[test]
    fn it_overruns_a_guest_that_does_not_read() {
        let mut uart = port(DIVISOR_1200, SEVEN_BITS);
        uart.move_mouse(action(1, 2, [false; 2]), 0);
        assert_ne!(uart.read(LINE_STATUS, SECOND) & OVERRUN, 0);
        assert_eq!(uart.read(DATA, SECOND), 2);
    }

    #[test]
    fn another_format_or_rate_gives_another_byte() {
        assert_eq!(listen(&mut port(DIVISOR_1200, 0x03)).0, [b'M' | 0x80]);
        assert_ne!(listen(&mut port(47, SEVEN_BITS)).0, b"M");
    }
}
