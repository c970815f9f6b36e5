//! What the driver knows of the mouse, and what programs have set.
//!
//! It is all words, so that a program can save and restore it; any value of any word is safe.
//! Places are on a screen of 640 by 200 in every mode, and pairs are across and then down.

pub const BOTH_BUTTONS: u16 = 3;
/// The bits of a handler's mask for Shift, Ctrl and Alt.
pub const KEY_BITS: u16 = 0xE0;
pub const MOST_SENSITIVE: u16 = 100;

const MOVED: u16 = 0x01;
/// What Microsoft's driver multiplies counts by, in 32nds, for each five steps of sensitivity.
const GAINS: [i32; 21] = [
    0, 1, 2, 4, 8, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112,
];
const WHOLE_GAIN: i32 = 32;
/// A ratio is the counts for this many dots.
const RATIO_DOTS: i32 = 8;

#[derive(Clone, Copy, Debug, Default)]
pub struct Handler {
    pub mask: u16,
    pub segment: u16,
    pub offset: u16,
}

/// How often a button has gone down, or up, since a program last asked, and where it last did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub count: u16,
    pub place: [u16; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    /// Bit 0 is the left one.
    pub buttons: u16,
    /// The left button's presses and releases, and then the right's.
    pub tallies: [Tally; 4],
    /// The movement since a program last asked.
    pub counts: [u16; 2],
    /// Signed, as are the ranges, the hot spot and the area.
    pub position: [u16; 2],
    pub ranges: [[u16; 2]; 2],
    pub ratios: [u16; 2],
    /// Across, down, and the threshold of double speed, which is only kept.
    pub sensitivities: [u16; 3],
    /// What is left over from applying the sensitivities, and the ratios.
    remainders: [[u16; 2]; 2],
    /// The cursor shows at 0.
    pub hidden: u16,
    /// Whether the cursor hides on meeting the area: left, top, right and bottom.
    pub has_area: u16,
    pub area: [u16; 4],
    pub page: u16,
    /// Whether the text cursor is the 6845's; and its lines, or else the masks for AND and XOR.
    pub is_hardware_cursor: u16,
    pub text_cursor: [u16; 2],
    /// Whether a program has given a graphics cursor: 16 rows for AND, and 16 for XOR.
    pub has_shape: u16,
    pub shape: [u16; 32],
    pub hot_spot: [u16; 2],
    pub is_pen: u16,
    /// The usual one, and three for when keys are held.
    pub handlers: [Handler; 4],
}

impl Default for State {
    fn default() -> State {
        State {
            buttons: 0,
            tallies: Default::default(),
            counts: [0; 2],
            position: [320, 100],
            ranges: [[0, 639], [0, 199]],
            ratios: [8, 16],
            sensitivities: [50; 3],
            remainders: [[0; 2]; 2],
            hidden: 1,
            has_area: 0,
            area: [0; 4],
            page: 0,
            is_hardware_cursor: 0,
            text_cursor: [0xFFFF, 0x7700],
            has_shape: 0,
            shape: [0; 32],
            hot_spot: [0; 2],
            is_pen: 1,
            handlers: Default::default(),
        }
    }
}

pub fn signed(word: u16) -> i32 {
    (word as i16).into()
}

/// Divides, and carries the remainder to the next time.
fn divide(value: i32, divisor: i32, remainder: &mut u16) -> i32 {
    let value = value + signed(*remainder);
    *remainder = (value % divisor) as u16;
    value / divisor
}

impl State {
    pub fn reset(&mut self) {
        *self = State {
            buttons: self.buttons,
            sensitivities: self.sensitivities,
            ..State::default()
        };
    }

    /// Every word but the buttons', which only the mouse changes.
    pub fn words(&mut self) -> Vec<&mut u16> {
        let mut words = vec![
            &mut self.hidden,
            &mut self.has_area,
            &mut self.page,
            &mut self.is_hardware_cursor,
            &mut self.has_shape,
            &mut self.is_pen,
        ];
        let arrays: [&mut [u16]; 10] = [
            &mut self.counts,
            &mut self.position,
            self.ranges.as_flattened_mut(),
            &mut self.ratios,
            &mut self.sensitivities,
            self.remainders.as_flattened_mut(),
            &mut self.area,
            &mut self.text_cursor,
            &mut self.shape,
            &mut self.hot_spot,
        ];
        words.extend(arrays.into_iter().flatten());
        for tally in &mut self.tallies {
            words.push(&mut tally.count);
            words.extend(&mut tally.place);
        }
        for handler in &mut self.handlers {
            words.extend([&mut handler.mask, &mut handler.segment, &mut handler.offset]);
        }
        words
    }

    /// The position as programs are told it: the corner of its dot or cell, whose size is `grain`.
    pub fn place(&self, grain: [u16; 2]) -> [u16; 2] {
        [0, 1].map(|axis| self.position[axis] & !(grain[axis] - 1))
    }

    /// Goes as near as the range allows.
    pub fn go_to(&mut self, axis: usize, position: i32) {
        let [least, most] = self.ranges[axis].map(signed);
        self.position[axis] = position.min(most).max(least) as u16;
    }

    /// Gives the events that a report amounts to.
    pub fn take_report(&mut self, counts: [i8; 2], buttons: u16, grain: [u16; 2]) -> u16 {
        for (axis, counts) in counts.into_iter().enumerate() {
            let step = (self.sensitivities[axis].min(MOST_SENSITIVE) + 2) / 5;
            let gained = i32::from(counts) * GAINS[usize::from(step)];
            let counts = divide(gained, WHOLE_GAIN, &mut self.remainders[0][axis]);
            self.counts[axis] = self.counts[axis].wrapping_add(counts as u16);
            let ratio = signed(self.ratios[axis]).max(1);
            let dots = divide(counts * RATIO_DOTS, ratio, &mut self.remainders[1][axis]);
            self.go_to(axis, signed(self.position[axis]) + dots);
        }
        let mut events = if counts == [0; 2] { 0 } else { MOVED };
        let changed = std::mem::replace(&mut self.buttons, buttons) ^ buttons;
        for button in (0..2).filter(|button| changed >> button & 1 != 0) {
            let index = 2 * button + usize::from(buttons >> button & 1 == 0);
            self.tallies[index] = Tally {
                count: self.tallies[index].count.wrapping_add(1),
                place: self.place(grain),
            };
            events |= 2 << index;
        }
        events
    }

    /// The handler that wants any of the events, given the BIOS's shift flags.
    pub fn handler_for(&self, events: u16, shift_flags: u8) -> Option<Handler> {
        let is_shifted = shift_flags & 3 != 0;
        let keys = u16::from(is_shifted) << 5 | u16::from(shift_flags & 0x0C) << 4;
        let [usual, for_keys @ ..] = self.handlers;
        let for_keys = (for_keys.into_iter()).filter(|it| it.mask & KEY_BITS == keys);
        for_keys.chain([usual]).find(|it| it.mask & events != 0)
    }
}
