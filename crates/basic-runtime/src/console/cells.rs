//! The active page's cells and the cursor, through INT 10h.

use super::{Place, layout};
use crate::basic::Basic;
use crate::bios::{self, pair};
use crate::error::Result;

pub(super) const UNDERLINE: [u8; 2] = [7, 7];
const HIDDEN: [u8; 2] = [0x20, 0];
const BLOCK: u8 = 0xDB;
const XOR: u8 = 0x80;
/// The BIOS has a cursor for each of this many pages.
const PAGES: u8 = 8;

impl Basic<'_> {
    pub(super) fn is_text(&self) -> bool {
        self.screen_mode() == 0
    }

    /// In a graphics mode the page register chooses the page, not the BIOS.
    fn text_page(&self) -> u8 {
        if self.is_text() {
            self.active_page() % PAGES
        } else {
            0
        }
    }

    pub(super) fn text_attribute(&self) -> u8 {
        if self.is_text() {
            return self.console.attribute;
        }
        match self.guest_ref().byte(self.at(layout::TEXT_COLOUR)) {
            0 => self.graphics_foreground(),
            poked => poked,
        }
    }

    fn point_at(&mut self, place: Place) -> Result<()> {
        let (bx, dx) = (pair(self.text_page(), 0), pair(place.row, place.column));
        self.bios(0x10, 0x0200, |registers| {
            (registers.bx, registers.dx) = (bx, dx)
        })?;
        Ok(())
    }

    /// Brings the BIOS's cursor to BASIC's.
    pub(super) fn place_cursor(&mut self) -> Result<()> {
        self.point_at(self.console.place)
    }

    pub(super) fn put_cell(&mut self, place: Place, code: u8, attribute: u8) -> Result<()> {
        self.point_at(place)?;
        let bx = pair(self.text_page(), attribute);
        self.bios(0x10, pair(0x09, code), |registers| {
            (registers.bx, registers.cx) = (bx, 1)
        })?;
        Ok(())
    }

    /// Its code and attribute.
    pub(super) fn cell(&mut self, place: Place) -> Result<[u8; 2]> {
        self.point_at(place)?;
        let bx = pair(self.text_page(), 0);
        let found = self.bios(0x10, 0x0800, |registers| registers.bx = bx)?;
        Ok(found.ax.to_le_bytes())
    }

    /// Moves these rows up by `count`, or down if it is negative; 0 clears them.
    pub(super) fn scroll_rows(&mut self, top: u8, bottom: u8, count: i8) -> Result<()> {
        let function = if count < 0 { 0x07 } else { 0x06 };
        let count = if top == bottom { 0 } else { count };
        let fill = if self.is_text() {
            self.console.attribute
        } else {
            0
        };
        let corners = (pair(top, 0), pair(bottom, self.console.width - 1));
        // The BIOS scrolls only the page that it takes to be on show.
        let page = self.text_page();
        let guest = self.guest();
        let shown = (guest.byte(bios::TEXT_PAGE), guest.word(bios::PAGE_OFFSET));
        if page != shown.0 {
            let offset = guest.word(bios::PAGE_LENGTH).wrapping_mul(page.into());
            self.name_shown_page((page, offset));
        }
        self.bios(0x10, pair(function, count.unsigned_abs()), |registers| {
            registers.bx = pair(fill, 0);
            (registers.cx, registers.dx) = corners;
        })?;
        self.name_shown_page(shown);
        Ok(())
    }

    fn name_shown_page(&mut self, (page, offset): (u8, u16)) {
        self.guest().write(bios::TEXT_PAGE, &[page]);
        self.guest().set_word(bios::PAGE_OFFSET, offset);
    }

    /// `None` hides it.
    pub(super) fn set_cursor_shape(&mut self, shape: Option<[u8; 2]>) -> Result<()> {
        let cx = u16::from_be_bytes(shape.unwrap_or(HIDDEN));
        self.bios(0x10, 0x0100, |registers| registers.cx = cx)?;
        Ok(())
    }

    /// Gives the cursor the look that it has while a program runs.
    pub(super) fn rest_cursor(&mut self) -> Result<()> {
        self.set_cursor_shape(self.console.shows_cursor.then_some(self.console.shape))
    }

    /// The graphics modes have no cursor, so the editor inverts a cell; a second call restores it.
    pub(super) fn invert_cursor_cell(&mut self) -> Result<()> {
        if self.is_text() {
            return self.place_cursor();
        }
        self.put_cell(self.console.place, BLOCK, self.text_attribute() | XOR)
    }
}
