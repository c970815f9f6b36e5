//! The console's screen, through INT 10h, with what ANSI.SYS's sequences do to it.

use pcjr_machine::Address;

use super::sequences::{ESCAPE, Parser, Piece};
use crate::error::Result;
use crate::kernel::{Dos, MILLISECOND};
use crate::registers::pair;

const CHARACTER_TIME: u64 = MILLISECOND / 4;
const GREY: u8 = 7;
const LAST_ROW: u8 = 24;
const FIRST_GRAPHICS_MODE: u8 = 4;
/// The number that stands, among the modes, for going on to the next row at the end of one.
const WRAPPING: u8 = 7;
/// The display's number for each of ANSI's colours, in which red and blue change places.
const COLOURS: [u8; 8] = [0, 4, 2, 6, 1, 5, 3, 7];

// The BIOS's data.
const MODE: Address = Address::new(0x40, 0x49);
const COLUMNS: Address = Address::new(0x40, 0x4A);
const CURSORS: Address = Address::new(0x40, 0x50);
const PAGE: Address = Address::new(0x40, 0x62);

// INT 10h's functions.
const SET_MODE: u8 = 0x00;
const SET_CURSOR: u8 = 0x02;
const SCROLL_UP: u8 = 0x06;
const WRITE_CELL: u8 = 0x09;
const TELETYPE: u8 = 0x0E;

/// A row and a column, from 0.
type Cell = (u8, u8);

pub(super) struct Screen {
    parser: Parser,
    /// Until a sequence chooses one, characters take the colours that their cells have, as without ANSI.SYS.
    attribute: Option<u8>,
    wraps: bool,
    /// Whether an escape that begins no sequence is an arrow, as without ANSI.SYS.
    pub shows_escapes: bool,
    /// Where the cursor was at the last escape.
    escaped_at: Cell,
    saved: Cell,
}

impl Default for Screen {
    fn default() -> Screen {
        Screen {
            parser: Parser::default(),
            attribute: None,
            wraps: true,
            shows_escapes: true,
            escaped_at: (0, 0),
            saved: (0, 0),
        }
    }
}

/// An attribute after one parameter of the sequence that ends in `m`.
fn rendered(attribute: u8, parameter: &u8) -> u8 {
    match *parameter {
        0 => GREY,
        1 => attribute | 0x08,
        // Underlined on a PC's monochrome display, and so blue here.
        4 => attribute & 0xF8 | 0x01,
        5 => attribute | 0x80,
        7 => attribute & 0x88 | 0x70,
        8 => attribute & 0x88,
        colour @ 30..=37 => attribute & 0xF8 | COLOURS[usize::from(colour - 30)],
        colour @ 40..=47 => attribute & 0x8F | COLOURS[usize::from(colour - 40)] << 4,
        _ => attribute,
    }
}

impl Dos<'_> {
    /// From now on, text is shown just as ANSI.SYS shows it.
    pub fn load_ansi(&mut self) {
        self.console.screen.attribute = Some(GREY);
        self.console.screen.shows_escapes = false;
    }

    pub(super) fn put_on_screen(&mut self, byte: u8) -> Result<()> {
        if byte == ESCAPE {
            self.console.screen.escaped_at = self.cursor();
        }
        match self.console.screen.parser.take(byte) {
            Some(Piece::AfterEscape(byte)) if self.console.screen.shows_escapes => {
                self.draw_escape()?;
                self.draw(byte)?;
            }
            Some(Piece::AfterEscape(byte) | Piece::Character(byte)) => self.draw(byte)?,
            Some(Piece::Sequence(command, parameters)) => self.obey(command, &parameters)?,
            None => {}
        }
        self.take_time(CHARACTER_TIME)
    }

    /// It comes a character late, when the program may have moved the cursor.
    fn draw_escape(&mut self) -> Result<()> {
        let (then, now) = (self.console.screen.escaped_at, self.cursor());
        if then == now {
            return self.draw(ESCAPE);
        }
        self.move_cursor(then)?;
        self.draw(ESCAPE)?;
        self.move_cursor(now)
    }

    fn draw(&mut self, byte: u8) -> Result<()> {
        let attribute = self.console.screen.attribute;
        let Some(attribute) = attribute.filter(|_| !b"\x07\x08\r".contains(&byte)) else {
            return self.video(pair(TELETYPE, byte), [GREY.into(), 0, 0]);
        };
        let (row, mut column) = self.cursor();
        if byte != b'\n' {
            let bx = pair(self.guest.byte(PAGE), attribute);
            self.video(pair(WRITE_CELL, byte), [bx, 1, 0])?;
            if column < self.last_column() {
                return self.move_cursor((row, column + 1));
            } else if !self.console.screen.wraps {
                return Ok(());
            }
            column = 0;
        }
        if row >= LAST_ROW {
            self.scroll(1, (0, 0), LAST_ROW)?;
        }
        self.move_cursor((row.min(LAST_ROW - 1) + 1, column))
    }

    fn obey(&mut self, command: u8, parameters: &[u8]) -> Result<()> {
        let ((row, column), last_column) = (self.cursor(), self.last_column());
        let count = |index| parameters.get(index).map_or(1, |&count: &u8| count.max(1));
        let screen = &mut self.console.screen;
        match (command, parameters[0]) {
            (b'A', _) => self.move_cursor((row.saturating_sub(count(0)), column))?,
            (b'B', _) => self.move_cursor((row.saturating_add(count(0)).min(LAST_ROW), column))?,
            (b'C', _) => {
                self.move_cursor((row, column.saturating_add(count(0)).min(last_column)))?
            }
            (b'D', _) => self.move_cursor((row, column.saturating_sub(count(0))))?,
            // ANSI.SYS ignores a row that is off the screen, but not a column.
            (b'H' | b'f', _) if count(0) - 1 <= LAST_ROW => {
                self.move_cursor((count(0) - 1, last_column.min(count(1) - 1)))?;
            }
            (b'J', _) => self.clear_screen()?,
            (b'K', _) => self.scroll(0, (row, column), row)?,
            (b's', _) => screen.saved = (row, column),
            (b'u', _) => {
                let saved = screen.saved;
                self.move_cursor(saved)?;
            }
            (b'm', _) => {
                let old = screen.attribute.unwrap_or(GREY);
                screen.attribute = Some(parameters.iter().fold(old, rendered));
            }
            (b'h' | b'l', WRAPPING) => {
                screen.wraps = command == b'h';
                screen.attribute.get_or_insert(GREY);
            }
            (b'h' | b'l', mode @ ..WRAPPING) => self.video(pair(SET_MODE, mode), [0; 3])?,
            (b'n', _) => {
                let [row, column] = [row, column].map(|it| u16::from(it) + 1);
                (self.console.keys).report(&format!("\x1B[{row:02};{column:02}R\r"));
            }
            (b'p', _) => self.console.keys.reassign(parameters),
            _ => {}
        }
        Ok(())
    }

    pub fn clear_screen(&mut self) -> Result<()> {
        self.scroll(0, (0, 0), LAST_ROW)?;
        self.move_cursor((0, 0))
    }

    /// Moves up what lies between a cell and the end of a row, or with no `rows` erases it.
    fn scroll(&mut self, rows: u8, (top, left): Cell, bottom: u8) -> Result<()> {
        let blank = match self.guest.byte(MODE) {
            ..FIRST_GRAPHICS_MODE => self.console.screen.attribute.unwrap_or(GREY),
            _ => 0,
        };
        let end = pair(bottom, self.last_column());
        self.video(
            pair(SCROLL_UP, rows),
            [pair(blank, 0), pair(top, left), end],
        )
    }

    fn last_column(&self) -> u8 {
        self.guest.byte(COLUMNS).saturating_sub(1)
    }

    fn cursor(&self) -> Cell {
        let at = CURSORS.plus(2 * i16::from(self.guest.byte(PAGE) % 8));
        (self.guest.byte(at.plus(1)), self.guest.byte(at))
    }

    fn move_cursor(&mut self, (row, column): Cell) -> Result<()> {
        let page = pair(self.guest.byte(PAGE), 0);
        self.video(pair(SET_CURSOR, 0), [page, 0, pair(row, column)])
    }

    fn video(&mut self, ax: u16, [bx, cx, dx]: [u16; 3]) -> Result<()> {
        self.bios(0x10, ax, |registers| {
            (registers.bx, registers.cx, registers.dx) = (bx, cx, dx);
        })?;
        Ok(())
    }
}
