//! The Motorola 6845, which counts character cells and scan lines and knows nothing of dots.
//!
//! Its comparators test for equality, so a counter that a write has put past its limit runs on
//! until it wraps. Not modelled: interlace.

use crate::describe::hex;

const H_TOTAL: usize = 0;
const H_DISPLAYED: usize = 1;
const H_SYNC_POSITION: usize = 2;
const SYNC_WIDTH: usize = 3;
const V_TOTAL: usize = 4;
const V_ADJUST: usize = 5;
const V_DISPLAYED: usize = 6;
const V_SYNC_POSITION: usize = 7;
const MAX_SCAN_LINE: usize = 9;
const CURSOR_START: usize = 10;
const CURSOR_END: usize = 11;
const START_ADDRESS: usize = 12;
const CURSOR_ADDRESS: usize = 14;
const LIGHT_PEN: usize = 16;

const WRITABLE_BITS: [u8; 16] = [
    0xFF, 0xFF, 0xFF, 0x0F, 0x7F, 0x1F, 0x7F, 0x7F, 0x03, 0x1F, 0x7F, 0x1F, 0x3F, 0xFF, 0x3F, 0xFF,
];
const V_SYNC_LINES: u8 = 16;
pub(super) const ADDRESS_MASK: u16 = 0x3FFF;

/// Which syncs began in a step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Syncs {
    pub horizontal: bool,
    pub vertical: bool,
}

/// The displayed area that the registers describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Geometry {
    pub columns: usize,
    pub rows: usize,
    pub row_lines: usize,
    pub start: u16,
}

/// A cell of the frame, by the counters' values there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    column: u8,
    scan_line: u8,
    row: u8,
    in_adjust: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Crtc {
    registers: [u8; 18],
    index: u8,
    column: u8,
    scan_line: u8,
    row: u8,
    in_adjust: bool,
    row_address: u16,
    next_row_address: u16,
    h_display: bool,
    v_display: bool,
    v_sync_lines_left: u8,
    in_cursor_lines: bool,
}

impl Crtc {
    pub fn select(&mut self, index: u8) {
        self.index = index & 0x1F;
    }

    /// Whether the selected register has a say in when vertical sync comes.
    pub fn selects_timing(&self) -> bool {
        usize::from(self.index) <= MAX_SCAN_LINE
    }

    pub fn write(&mut self, value: u8) {
        let index = usize::from(self.index);
        if let Some(bits) = WRITABLE_BITS.get(index) {
            self.registers[index] = value & bits;
        }
    }

    pub fn read(&self) -> u8 {
        match usize::from(self.index) {
            index @ CURSOR_ADDRESS..18 => self.registers[index],
            _ => 0,
        }
    }

    fn address_in(&self, register: usize) -> u16 {
        u16::from_be_bytes([self.registers[register], self.registers[register + 1]])
    }

    pub fn strobe_light_pen(&mut self) {
        let address = self.address().to_be_bytes();
        self.registers[LIGHT_PEN..].copy_from_slice(&address);
    }

    fn row_lines(&self) -> usize {
        usize::from(self.registers[MAX_SCAN_LINE]) + 1
    }

    fn frame_lines(&self) -> usize {
        (usize::from(self.registers[V_TOTAL]) + 1) * self.row_lines()
            + usize::from(self.registers[V_ADJUST])
    }

    /// The cells and the lines from the start of each sync to the display.
    pub fn syncs_to_display(&self) -> (usize, usize) {
        let sync_line = usize::from(self.registers[V_SYNC_POSITION]) * self.row_lines();
        (
            (self.line_cells() as usize).saturating_sub(self.registers[H_SYNC_POSITION].into()),
            self.frame_lines().saturating_sub(sync_line),
        )
    }

    /// The place that is so many cells and lines from the first that is displayed.
    pub fn place(&self, cells: isize, lines: isize) -> Place {
        let line_cells = self.line_cells() as isize;
        let line = (lines + cells.div_euclid(line_cells)).rem_euclid(self.frame_lines() as isize);
        let row = (line as usize / self.row_lines()).min(usize::from(self.registers[V_TOTAL]) + 1);
        Place {
            column: cells.rem_euclid(line_cells) as u8,
            scan_line: (line as usize - row * self.row_lines()) as u8,
            row: row as u8 & 0x7F,
            in_adjust: row > usize::from(self.registers[V_TOTAL]),
        }
    }

    pub fn is_at(&self, place: Place) -> bool {
        (self.column, self.scan_line, self.row) == (place.column, place.scan_line, place.row)
            && self.in_adjust == place.in_adjust
    }

    /// The cells, at least one, that can go by without passing over `place`.
    pub fn cells_towards(&self, place: Place) -> u64 {
        self.cells_to(self.registers[H_TOTAL].wrapping_add(1))
            .min(self.cells_to(place.column))
    }

    pub fn geometry(&self) -> Geometry {
        let register = |index: usize| usize::from(self.registers[index]);
        Geometry {
            columns: register(H_DISPLAYED).min(register(H_TOTAL) + 1),
            rows: register(V_DISPLAYED).min(register(V_TOTAL) + 1),
            row_lines: self.row_lines(),
            start: self.address_in(START_ADDRESS),
        }
    }

    pub fn address(&self) -> u16 {
        self.row_address.wrapping_add(self.column.into()) & ADDRESS_MASK
    }

    /// The line of the frame, counted from the first that is displayed.
    pub fn line(&self) -> u16 {
        (usize::from(self.row) * self.row_lines()) as u16 + u16::from(self.scan_line)
    }

    pub fn describe(&self) -> String {
        let doing = match () {
            () if self.in_v_sync() => "in vertical retrace",
            () if self.is_displaying() => "displaying",
            () => "in the border",
        };
        format!(
            "R0-R17 {}, index {:02X}\n\
             start {:04X}, cursor {:04X}; {} lines of {} cells\n\
             the beam is {} lines down and {} cells across, {doing}",
            hex(&self.registers),
            self.index,
            self.address_in(START_ADDRESS),
            self.address_in(CURSOR_ADDRESS),
            self.frame_lines(),
            self.line_cells(),
            self.line(),
            self.column
        )
    }

    pub fn scan_line(&self) -> u8 {
        self.scan_line
    }

    pub fn is_displaying(&self) -> bool {
        self.h_display && self.v_display
    }

    pub fn in_v_sync(&self) -> bool {
        self.v_sync_lines_left > 0
    }

    /// The address of the cursor, if it shows on this scan line of this frame.
    pub fn cursor(&self, frame: u8) -> Option<u16> {
        let is_lit = match self.registers[CURSOR_START] >> 5 {
            0 => true,
            1 => false,
            2 => frame & 0x08 == 0,
            _ => frame & 0x10 == 0,
        };
        (is_lit && self.in_cursor_lines).then(|| self.address_in(CURSOR_ADDRESS))
    }

    /// The cells from the start of the display to the cursor, unless its shape hides it.
    pub fn cursor_cell(&self) -> Option<usize> {
        let start = self.registers[CURSOR_START];
        let shows = start >> 5 != 1 && start & 0x1F <= self.registers[MAX_SCAN_LINE];
        let cell = (self.address_in(CURSOR_ADDRESS)).wrapping_sub(self.address_in(START_ADDRESS));
        shows.then_some(usize::from(cell & ADDRESS_MASK))
    }

    fn line_cells(&self) -> u64 {
        u64::from(self.registers[H_TOTAL]) + 1
    }

    #[inline]
    fn cells_to(&self, column: u8) -> u64 {
        u64::from(column.wrapping_sub(self.column).wrapping_sub(1)) + 1
    }

    /// The cells, at least one, before any output but the address and horizontal sync changes.
    #[inline]
    pub fn plain_cells(&self) -> u64 {
        self.cells_to(self.registers[H_TOTAL].wrapping_add(1))
            .min(self.cells_to(self.registers[H_DISPLAYED]))
    }

    /// The cells, at least one, before any output but the address changes.
    #[inline]
    pub fn steady_cells(&self) -> u64 {
        self.plain_cells()
            .min(self.cells_to(self.registers[H_SYNC_POSITION]))
    }

    /// Moves on if that is by less than `plain_cells`, and says whether it is.
    #[inline]
    pub fn glide(&mut self, cells: u64) -> bool {
        let is_plain = cells < self.plain_cells();
        if is_plain {
            self.column = self.column.wrapping_add(cells as u8);
        }
        is_plain
    }

    /// Moves on by no more than `plain_cells`; beyond `steady_cells`, a horizontal sync is missed.
    #[inline]
    pub fn step(&mut self, cells: u64) -> Syncs {
        let mut syncs = Syncs::default();
        let last_column = self.column.wrapping_add((cells - 1) as u8);
        if last_column == self.registers[H_TOTAL] {
            self.column = 0;
            self.h_display = true;
            syncs.vertical = self.start_line();
        } else {
            self.column = last_column.wrapping_add(1);
        }
        if self.column == self.registers[H_DISPLAYED] {
            self.h_display = false;
            if self.scan_line == self.registers[MAX_SCAN_LINE] {
                self.next_row_address = self.address();
            }
        }
        syncs.horizontal =
            self.column == self.registers[H_SYNC_POSITION] && self.registers[SYNC_WIDTH] != 0;
        syncs
    }

    /// Says whether vertical sync begins with the line.
    fn start_line(&mut self) -> bool {
        self.v_sync_lines_left = self.v_sync_lines_left.saturating_sub(1);
        if self.scan_line == self.registers[CURSOR_END] {
            self.in_cursor_lines = false;
        }
        let starts_row = self.count_line();
        if self.scan_line == self.registers[CURSOR_START] & 0x1F {
            self.in_cursor_lines = true;
        }
        if !starts_row {
            return false;
        }
        self.row_address = self.next_row_address;
        if self.row == self.registers[V_DISPLAYED] {
            self.v_display = false;
        }
        let starts_sync = self.row == self.registers[V_SYNC_POSITION] && !self.in_v_sync();
        if starts_sync {
            self.v_sync_lines_left = V_SYNC_LINES;
        }
        starts_sync
    }

    /// Says whether a row begins. The lines that adjust a frame's length count as one more row.
    fn count_line(&mut self) -> bool {
        let next_line = (self.scan_line + 1) & 0x1F;
        let ends_row = if self.in_adjust {
            next_line == self.registers[V_ADJUST]
        } else {
            self.scan_line == self.registers[MAX_SCAN_LINE]
        };
        if !ends_row {
            self.scan_line = next_line;
            return false;
        }
        let is_last_row = self.row == self.registers[V_TOTAL];
        self.scan_line = 0;
        if self.in_adjust || is_last_row && self.registers[V_ADJUST] == 0 {
            (self.row, self.in_adjust, self.v_display) = (0, false, true);
            self.next_row_address = self.address_in(START_ADDRESS);
        } else {
            (self.row, self.in_adjust) = ((self.row + 1) & 0x7F, is_last_row);
        }
        true
    }

    /// Passes over whole rows in which only the counters move, up to `limit` cells. Gives the cells passed.
    #[inline]
    pub fn skip_rows(&mut self, limit: u64) -> u64 {
        let displayed = self.registers[H_DISPLAYED];
        let row_cells = self.line_cells() * (u64::from(self.registers[MAX_SCAN_LINE]) + 1);
        let at_plain_row =
            self.column == 0 && self.scan_line == 0 && !self.in_adjust && !self.in_v_sync();
        // The last row before the limit is stepped through, which leaves every latch as it would be.
        if !at_plain_row
            || limit < 2 * row_cells
            || !(1..=self.registers[H_TOTAL]).contains(&displayed)
        {
            return 0;
        }
        let rows_before = |row: u8| u64::from(row.wrapping_sub(self.row) & 0x7F);
        let rows = (limit / row_cells - 1)
            .min(rows_before(self.registers[V_TOTAL]))
            .min(rows_before(self.registers[V_DISPLAYED].wrapping_sub(1)))
            .min(rows_before(self.registers[V_SYNC_POSITION].wrapping_sub(1)));
        if rows > 0 {
            self.row = (self.row + rows as u8) & 0x7F;
            self.row_address =
                (self.row_address + rows as u16 * u16::from(displayed)) & ADDRESS_MASK;
            self.next_row_address = self.row_address;
        }
        rows * row_cells
    }

    /// The cells until vertical sync next begins or, unless `only_rising`, ends; at most `limit`.
    pub fn cells_to_v_sync_change(&self, only_rising: bool, limit: u64) -> u64 {
        let mut future = self.clone();
        let mut cells = 0;
        while cells < limit {
            cells += future.skip_rows(limit - cells);
            let steady = future.plain_cells();
            cells += steady;
            let has_begun = future.step(steady).vertical;
            if has_begun || !only_rising && self.in_v_sync() && !future.in_v_sync() {
                break;
            }
        }
        cells.min(limit)
    }
}
