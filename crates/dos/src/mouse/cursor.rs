//! Draws the mouse's cursor, in each of the PCjr's modes.

use pcjr_machine::Address;
use pcjr_machine::guest::Guest;

use super::state::{State, signed};
use crate::kernel::Dos;
use crate::registers::Halves;

// In the BIOS's data area.
const MODE: Address = Address::new(0x40, 0x49);
const PAGE_LENGTH: Address = Address::new(0x40, 0x4C);
const PAGE_REGISTER: Address = Address::new(0x40, 0x8A);

const WINDOW: u16 = 0xB800;
const CPU_PAGE_BITS: u8 = 0x38;
const BANK_BYTES: i32 = 0x2000;
const CRTC_INDEX: u16 = 0x3D4;
const CRTC_CURSOR_LINES: u8 = 10;
const CRTC_CURSOR_ADDRESS: u8 = 14;
const WIDTH: i32 = 640;
const HEIGHT: i32 = 200;
const SHAPE_SIZE: usize = 16;

/// The graphics cursor until a program gives one: `#` is white, and `.` black.
const ARROW: [&[u8]; 13] = [
    b"..",
    b".#.",
    b".##.",
    b".###.",
    b".####.",
    b".#####.",
    b".######.",
    b".####...",
    b".#.##.",
    b"....##.",
    b"   .##.",
    b"    .#.",
    b"    ...",
];

/// A byte of the display, and what it is ANDed and then XORed with.
type Change = (Address, u8, u8);

/// The display, as the BIOS has set it.
pub struct Screen {
    mode: u8,
    segment: u16,
    page_length: u16,
}

impl Screen {
    pub fn of(guest: &dyn Guest) -> Screen {
        let mode = guest.byte(MODE);
        Screen {
            mode,
            // The window shows only half of a 32K mode.
            segment: match mode {
                ..9 => WINDOW,
                _ => u16::from(guest.byte(PAGE_REGISTER) & CPU_PAGE_BITS) << 7,
            },
            page_length: guest.word(PAGE_LENGTH),
        }
    }

    fn is_text(&self) -> bool {
        self.mode < 4
    }

    /// How many of the 640 places across a dot takes.
    pub fn dot_width(&self) -> u16 {
        match self.mode {
            8 => 4,
            0 | 1 | 4 | 5 | 9 => 2,
            _ => 1,
        }
    }

    /// The size of the cursor's steps.
    pub fn grain(&self) -> [u16; 2] {
        if self.is_text() {
            [8 * self.dot_width(), 8]
        } else {
            [self.dot_width(), 1]
        }
    }

    /// How many places across a bit of a shape takes. With four colours, two bits make a dot, as
    /// on a PC; with sixteen, each is a dot.
    fn bit_width(&self) -> i32 {
        match self.mode {
            8 | 9 => self.dot_width().into(),
            _ => 1,
        }
    }

    /// The cursor's left, top, right and bottom.
    fn bounds(&self, state: &State) -> [i32; 4] {
        let [x, y] = state.place(self.grain()).map(signed);
        if self.is_text() {
            let [width, height] = self.grain().map(i32::from);
            return [x, y, x + width - 1, y + height - 1];
        }
        let [hot_x, hot_y] = state.hot_spot.map(signed);
        let whole_dots = !(i32::from(self.dot_width()) - 1);
        let (left, top) = (x - ((hot_x * self.bit_width()) & whole_dots), y - hot_y);
        let size = SHAPE_SIZE as i32;
        [
            left,
            top,
            left + size * self.bit_width() - 1,
            top + size - 1,
        ]
    }

    /// The offset of the cell under the cursor, if that is on the screen.
    fn cell(&self, state: &State) -> Option<u16> {
        let [x, y, ..] = self.bounds(state);
        let [width, height] = self.grain().map(i32::from);
        let cell = y / height * (WIDTH / width) + x / width;
        let page = state.page.wrapping_mul(self.page_length);
        is_on_screen(x, y).then(|| page.wrapping_add(2 * cell as u16) & 0x3FFF)
    }

    fn text_changes(&self, state: &State) -> Vec<Change> {
        let [and, xor] = state.text_cursor;
        let changes = self.cell(state).map(|offset| {
            let at = Address::new(self.segment, offset);
            [
                (at, and.low(), xor.low()),
                (at.plus(1), and.high(), xor.high()),
            ]
        });
        changes.into_iter().flatten().collect()
    }

    /// Whether a bit of the shape keeps what is under it, and whether it then inverts that.
    fn shape_bit(&self, state: &State, row: usize, column: usize) -> (bool, bool) {
        if state.has_shape != 0 {
            let is_set = |row: usize| state.shape[row] << column & 0x8000 != 0;
            return (is_set(row), is_set(SHAPE_SIZE + row));
        }
        let column = if self.bit_width() == 1 {
            column / 2
        } else {
            column
        };
        match ARROW.get(row).and_then(|dots| dots.get(column)) {
            Some(b'#') => (false, true),
            Some(b'.') => (false, false),
            _ => (true, false),
        }
    }

    /// The bytes that hold a place, with its bits in each.
    fn bits_at(&self, x: i32, y: i32) -> Vec<(Address, u8)> {
        let (banks, line_bytes) = if self.mode < 9 { (2, 80) } else { (4, 160) };
        let line = y % banks * BANK_BYTES + y / banks * line_bytes;
        let at = |offset: i32| Address::new(self.segment, (line + offset) as u16);
        let bit = 0x80 >> (x % 8);
        match self.mode {
            ..8 => vec![(at(x / 8), bit)],
            8 | 9 => {
                let dot = x / self.bit_width();
                vec![(at(dot / 2), 0xF0 >> (dot % 2 * 4))]
            }
            _ => vec![(at(x / 8 * 2), bit), (at(x / 8 * 2 + 1), bit)],
        }
    }

    fn graphics_changes(&self, state: &State) -> Vec<Change> {
        let [left, top, ..] = self.bounds(state);
        let mut changes = Vec::new();
        for (row, y) in (0..SHAPE_SIZE).zip(top..) {
            for column in 0..SHAPE_SIZE {
                let x = left + column as i32 * self.bit_width();
                let (keeps, inverts) = self.shape_bit(state, row, column);
                if is_on_screen(x, y) && (!keeps || inverts) {
                    changes.extend(self.bits_at(x, y).into_iter().map(|(at, bits)| {
                        (at, !(bits * u8::from(!keeps)), bits * u8::from(inverts))
                    }));
                }
            }
        }
        changes
    }
}

fn is_on_screen(x: i32, y: i32) -> bool {
    (0..WIDTH).contains(&x) && (0..HEIGHT).contains(&y)
}

impl Dos<'_> {
    /// Puts back what the cursor covered, and draws it again unless it is hidden.
    pub(super) fn redraw_mouse_cursor(&mut self) {
        while let Some((at, byte)) = self.mouse.covered.pop() {
            self.guest.write(at, &[byte]);
        }
        let screen = Screen::of(self.guest);
        let state = &mut self.mouse.state;
        let ([left, top, right, bottom], area) = (screen.bounds(state), state.area.map(signed));
        let meets_area = left <= area[2] && top <= area[3] && right >= area[0] && bottom >= area[1];
        if state.hidden == 0 && state.has_area != 0 && meets_area {
            (state.hidden, state.has_area) = (1, 0);
        }
        let state = *state;
        let changes = if screen.is_text() && state.is_hardware_cursor != 0 {
            return self.place_hardware_cursor(&screen, &state);
        } else if state.hidden != 0 {
            return;
        } else if screen.is_text() {
            screen.text_changes(&state)
        } else {
            screen.graphics_changes(&state)
        };
        for (at, and, xor) in changes {
            let byte = self.guest.byte(at);
            self.mouse.covered.push((at, byte));
            self.guest.write(at, &[byte & and ^ xor]);
        }
    }

    /// A hidden one is put beyond the screen's memory.
    fn place_hardware_cursor(&mut self, screen: &Screen, state: &State) {
        let cell = screen.cell(state).filter(|_| state.hidden == 0);
        let address = cell.map_or(u16::MAX, |offset| offset / 2);
        for (register, value) in [
            (CRTC_CURSOR_LINES, state.text_cursor[0].low()),
            (CRTC_CURSOR_LINES + 1, state.text_cursor[1].low()),
            (CRTC_CURSOR_ADDRESS, address.high()),
            (CRTC_CURSOR_ADDRESS + 1, address.low()),
        ] {
            self.guest.output(CRTC_INDEX, register);
            self.guest.output(CRTC_INDEX + 1, value);
        }
    }
}
