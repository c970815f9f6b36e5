//! Printing: control codes, wrapping, and the window that scrolls.

use super::{LAST_ROW, Place, ROWS, layout};
use crate::basic::Basic;
use crate::cost;
use crate::error::Result;

pub(super) mod code {
    pub const BELL: u8 = 0x07;
    pub const TAB: u8 = 0x09;
    pub const LINE_FEED: u8 = 0x0A;
    pub const HOME: u8 = 0x0B;
    pub const CLEAR: u8 = 0x0C;
    pub const RETURN: u8 = 0x0D;
    pub const RIGHT: u8 = 0x1C;
    pub const LEFT: u8 = 0x1D;
    pub const UP: u8 = 0x1E;
    pub const DOWN: u8 = 0x1F;
    /// It looks blank, and follows each of BASIC's messages.
    pub const MESSAGE_END: u8 = 0xFF;
}

const TAB_WIDTH: u8 = 8;

impl Basic<'_> {
    /// CR alone starts a new line.
    pub fn write_screen(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_lines(bytes, true)
    }

    /// One of BASIC's own messages, on a line of its own; not to the host's output if `options.error` has it.
    pub fn write_message(&mut self, message: &str) -> Result<()> {
        if self.take_break_mark() {
            self.write_screen(b"^C")?;
        }
        self.start_fresh_line()?;
        let is_for_host = self.options.error.borrow().is_none();
        self.write_lines(message.as_bytes(), is_for_host)?;
        self.show_glyph(if self.is_text() {
            code::MESSAGE_END
        } else {
            b' '
        })?;
        self.write_lines(b"\r", is_for_host)
    }

    /// For a file on SCRN:, in which a tab is a character like any other.
    pub fn write_screen_file(&mut self, bytes: &[u8]) -> Result<()> {
        for (index, part) in bytes.split(|&byte| byte == code::TAB).enumerate() {
            if index > 0 {
                self.copy_to_host(code::TAB);
                self.show_glyph(code::TAB)?;
            }
            self.write_screen(part)?;
        }
        Ok(())
    }

    /// Leaves a row of the screen blank, which the host's output does not get.
    pub fn skip_row(&mut self) -> Result<()> {
        self.write_lines(b"\r", false)
    }

    pub fn start_fresh_line(&mut self) -> Result<()> {
        if self.console.place.column == 0 {
            self.end_host_line();
            return Ok(());
        }
        self.write_screen(b"\r")
    }

    fn write_lines(&mut self, bytes: &[u8], is_for_host: bool) -> Result<()> {
        for &byte in bytes {
            if is_for_host {
                self.copy_to_host(byte);
            }
            self.echo_to_printer(byte)?;
            self.charge(cost::CHARACTER);
            self.show(byte)?;
        }
        self.place_cursor()
    }

    pub(super) fn echo_to_printer(&mut self, byte: u8) -> Result<()> {
        if self.console.echoes_to_printer {
            let feed = (byte == code::RETURN).then_some(code::LINE_FEED);
            for byte in [byte].into_iter().chain(feed) {
                self.bios(0x17, byte.into(), |_| {})?;
            }
        }
        Ok(())
    }

    /// Shows a character, or obeys it.
    pub(super) fn show(&mut self, byte: u8) -> Result<()> {
        let Place { row, column } = self.console.place;
        let (top, bottom) = self.window();
        match byte {
            code::BELL => self.beep()?,
            code::TAB => (0..self.tab_distance()).try_for_each(|_| self.show_glyph(b' '))?,
            code::LINE_FEED | code::RETURN => {
                self.console.wraps[usize::from(row)] = false;
                self.next_row()?;
            }
            code::HOME => self.console.place = Place::start_of(top),
            code::CLEAR => self.clear_screen()?,
            code::RIGHT if column + 1 == self.console.width => self.next_row()?,
            code::RIGHT => self.console.place.column += 1,
            code::LEFT if column > 0 => self.console.place.column -= 1,
            code::LEFT if row > top => {
                let (row, column) = (row - 1, self.console.width - 1);
                self.console.place = Place { row, column };
            }
            code::UP if row > top => self.console.place.row -= 1,
            code::DOWN if row < bottom => self.console.place.row += 1,
            code::LEFT | code::UP | code::DOWN => {}
            _ => self.show_glyph(byte)?,
        }
        Ok(())
    }

    /// To the next tab stop, or to the next row.
    pub(super) fn tab_distance(&self) -> u8 {
        let column = self.console.place.column;
        (TAB_WIDTH - column % TAB_WIDTH).min(self.console.width - column)
    }

    /// The cursor leaves the last column at once, even if that scrolls the screen.
    pub(super) fn show_glyph(&mut self, code: u8) -> Result<()> {
        let place = self.console.place;
        self.put_cell(place, code, self.text_attribute())?;
        if place.column + 1 < self.console.width {
            self.console.place.column += 1;
            return Ok(());
        }
        self.wrap()
    }

    /// Goes on in the next row, in the same logical line.
    pub(super) fn wrap(&mut self) -> Result<()> {
        let row = self.console.place.row;
        self.console.wraps[usize::from(row)] = row <= self.window().1;
        self.next_row()
    }

    /// From below the window, too, the cursor goes to a new last row.
    pub(super) fn next_row(&mut self) -> Result<()> {
        let (row, bottom) = (self.console.place.row, self.window().1);
        if row >= bottom {
            self.scroll_window()?;
        }
        self.console.place = Place::start_of(bottom.min(row + 1));
        Ok(())
    }

    pub(super) fn scroll_window(&mut self) -> Result<()> {
        let (top, bottom) = self.window();
        let wraps = &mut self.console.wraps[top.into()..=bottom.into()];
        wraps[0] = false;
        wraps.rotate_left(1);
        self.console.scrolls += 1;
        self.scroll_rows(top, bottom, 1)
    }

    /// The first and last rows that scroll.
    pub(super) fn window(&self) -> (u8, u8) {
        let rows = self.guest_ref().word(self.at(layout::WINDOW)).to_le_bytes();
        let [top, bottom] = rows.map(|row| row.clamp(1, ROWS) - 1);
        (top.min(bottom), bottom)
    }

    /// The rows count from 1.
    pub(super) fn set_window(&mut self, rows: Option<[u8; 2]>) {
        self.console.has_view = rows.is_some();
        self.write(layout::WINDOW, &rows.unwrap_or([1, LAST_ROW]));
    }

    pub(super) fn clear_screen(&mut self) -> Result<()> {
        let (top, bottom) = self.window();
        self.console.place = Place::start_of(top);
        self.console.wraps = Default::default();
        if self.console.has_view {
            self.scroll_rows(top, bottom, 0)?;
        } else {
            self.scroll_rows(0, LAST_ROW, 0)?;
            self.refresh_soft_keys()?;
        }
        self.place_cursor()
    }
}
