//! The text screen, the keyboard, and the editor that joins them.

mod cells;
mod editor;
mod host;
mod keyboard;
mod logical_line;
mod output;
mod soft_keys;
mod statements;

use crate::basic::Basic;
use crate::bios;
use crate::error::Result;

pub(crate) use statements::{FUNCTIONS, STATEMENTS};

const ROWS: u8 = 25;
/// The row of the function keys, which does not scroll.
const LAST_ROW: u8 = ROWS - 1;
const GREY: u8 = 7;

/// Places in the data segment that programs know from IBM's.
mod layout {
    pub const WIDTH: u16 = 0x29;
    /// A POKE here colours the text in a graphics mode.
    pub const TEXT_COLOUR: u16 = 0x4E;
    /// The first and last rows that scroll, from 1.
    pub const WINDOW: u16 = 0x5B;
    /// A POKE of 0 here drops the rest of a function key's text.
    pub const IS_EXPANDING: u16 = 0x6A;
    /// These two are our own.
    pub const BREAK_FLAG: u16 = 0x370;
    pub const BREAK_HANDLER: u16 = 0x371;
}

/// A cell, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    row: u8,
    column: u8,
}

impl Place {
    fn start_of(row: u8) -> Place {
        Place { row, column: 0 }
    }
}

pub(crate) struct State {
    place: Place,
    width: u8,
    /// The rows whose logical lines go on in the next.
    wraps: [bool; ROWS as usize],
    /// How many rows have scrolled off, so that the editor can follow its line.
    scrolls: usize,
    /// VIEW PRINT has set the window.
    has_view: bool,
    /// For the text modes.
    attribute: u8,
    /// The cursor's first and last scan lines, and whether a running program shows it.
    shape: [u8; 2],
    shows_cursor: bool,
    echoes_to_printer: bool,
    keyboard: keyboard::Keyboard,
    soft_keys: soft_keys::SoftKeys,
    host: host::Streams,
}

impl Default for State {
    fn default() -> State {
        State {
            place: Place::default(),
            width: 40,
            wraps: Default::default(),
            scrolls: 0,
            has_view: false,
            attribute: GREY,
            shape: cells::UNDERLINE,
            shows_cursor: false,
            echoes_to_printer: false,
            keyboard: Default::default(),
            soft_keys: Default::default(),
            host: Default::default(),
        }
    }
}

impl Basic<'_> {
    pub fn start_console(&mut self) -> Result<()> {
        self.hook_break();
        self.console.soft_keys.are_shown = self.options.program.is_none();
        self.screen_has_changed(true)?;
        self.clear_screen()
    }

    /// BASIC is about to return to DOS.
    pub fn leave_console(&mut self) -> Result<()> {
        self.unhook_break();
        // With `exits`, the screen is the program's result.
        if !self.options.exits {
            self.show_soft_keys(false)?;
        }
        self.set_cursor_shape(Some(cells::UNDERLINE))?;
        self.place_cursor()
    }

    /// `graphics` has changed the mode, the width or a page.
    pub fn screen_has_changed(&mut self, is_erased: bool) -> Result<()> {
        if is_erased {
            let width = self.guest_ref().byte(bios::COLUMNS).clamp(20, 80);
            self.write(layout::WIDTH, &[width]);
            self.write(layout::TEXT_COLOUR, &[0]);
            if !self.is_text() {
                self.console.attribute = GREY;
            }
            let console = &mut self.console;
            console.width = width;
            (console.place, console.wraps) = Default::default();
            self.set_window(None);
            self.rest_cursor()?;
            self.refresh_soft_keys()?;
        }
        self.place_cursor()
    }

    /// The cursor's, from 1.
    pub fn column(&self) -> u8 {
        self.console.place.column + 1
    }

    pub fn width(&self) -> u8 {
        self.console.width
    }
}
