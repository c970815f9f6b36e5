//! SCREEN and WIDTH: going from one mode to another.

use pcjr_screen::Mode;

use super::display::Display;
use crate::basic::Basic;
use crate::bios;
use crate::error::{Error, Result, legal};

const KEEP_MEMORY: u16 = 0x80;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Erase {
    Nothing,
    PagesInUse,
    Everything,
}

impl Display {
    fn columns(&self) -> u8 {
        (self.mode.width() / 8) as u8
    }

    /// The width counts only in text. A true `burst` turns colour on there, and off in graphics.
    fn with_screen(self, screen: u8, burst: bool, columns: u8) -> Result<Display> {
        let number = match screen {
            0 if columns == 80 => 2 + u8::from(burst),
            0 => u8::from(burst),
            1 | 4 => 4 + u8::from(burst),
            2 => 6,
            3 => 8,
            5 => 9,
            6 => 0xA,
            _ => u8::MAX,
        };
        let mode = Mode::from_number(number).ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
        Ok(Display {
            screen,
            burst,
            mode,
            ..self
        })
    }
}

/// `SCREEN [mode] [,burst] [,active] [,visible] [,erase]`
pub fn screen(basic: &mut Basic) -> Result<()> {
    let screen = basic.argument(Basic::byte)?;
    let burst = basic.next_argument(Basic::byte)?;
    let active = basic.next_argument(Basic::byte)?;
    let visible = basic.next_argument(Basic::byte)?;
    let erase = match basic.next_argument(|basic| basic.integer_in(0..=2))? {
        Some(0) => Erase::Nothing,
        Some(2) => Erase::Everything,
        _ => Erase::PagesInUse,
    };
    basic.expect_end()?;
    let old = basic.graphics.display;
    let screen = screen.unwrap_or(old.screen);
    let burst = burst.map_or(old.burst && screen == old.screen, |burst| burst != 0);
    let mut new = old.with_screen(screen, burst, old.columns())?;
    let pages = new.pages();
    let kept = |page| if page < pages { page } else { 0 };
    new.active = active.unwrap_or(kept(old.active));
    new.visible = visible.or(active).unwrap_or(kept(old.visible));
    basic.change_display(new, erase)
}

impl Basic<'_> {
    /// A text mode is taken over as it is.
    pub fn start_graphics(&mut self) -> Result<()> {
        let guest = self.guest_ref();
        let found = Mode::from_number(guest.byte(bios::MODE)).filter(|mode| mode.is_text());
        let mode = found.unwrap_or(Mode::ALL[0]);
        self.graphics.display = Display {
            mode,
            burst: mode.has_colour_burst(),
            all_blocks: if guest.word(bios::TRUE_KILOBYTES) < 128 {
                4
            } else {
                8
            },
            data_limit: self.variables.highest_top,
            ..Display::default()
        };
        if found.is_none() {
            self.bios(0x10, mode.number().into(), |_| {})?;
        }
        self.reset_colours();
        self.select_pages()
    }

    /// Before DOS has the machine back: the display gives up all but the BIOS's own block.
    /// With `exits`, the screen is the program's result, and stays.
    pub fn leave_graphics(&mut self) -> Result<()> {
        if self.options.exits {
            return Ok(());
        }
        let display = self.graphics.display;
        self.shrink_display(Display {
            blocks: 1,
            ..display
        })
    }

    /// Falls back on page 0, and then on text, if there is no longer room for what is in use.
    pub(super) fn shrink_display(&mut self, mut new: Display) -> Result<()> {
        if !new.fits() {
            (new.active, new.visible) = (0, 0);
        }
        if !new.fits() {
            new = new.with_screen(0, false, new.columns())?;
        }
        self.change_display(new, Erase::PagesInUse)
    }

    /// SCREEN's number.
    pub fn screen_mode(&self) -> u8 {
        self.graphics.display.screen
    }

    /// WIDTH for the screen. In graphics it picks the nearest mode that is so wide.
    pub fn set_screen_width(&mut self, columns: u8) -> Result<()> {
        let old = self.graphics.display;
        if columns == old.columns() {
            return Ok(());
        }
        let screen = match (old.screen, columns) {
            (0, 40 | 80) => 0,
            (1.., 20) => 3,
            (2 | 3, 40) => 1,
            (6, 40) => 5,
            (5, 80) => 6,
            (_, 80) => 2,
            _ => return legal(false),
        };
        let mut new = old.with_screen(screen, old.burst && screen == 0, columns)?;
        (new.active, new.visible) = (0, 0);
        self.change_display(new, Erase::PagesInUse)
    }

    fn change_display(&mut self, new: Display, erase: Erase) -> Result<()> {
        legal(new.fits())?;
        let old = std::mem::replace(&mut self.graphics.display, new);
        let is_new_mode = (new.screen, new.mode) != (old.screen, old.mode);
        if is_new_mode {
            let keep = if erase == Erase::Nothing {
                KEEP_MEMORY
            } else {
                0
            };
            self.bios(0x10, u16::from(new.mode.number()) | keep, |_| {})?;
            match erase {
                Erase::Nothing => {}
                Erase::PagesInUse => self.erase_pages(new, [new.active, new.visible]),
                Erase::Everything => self.erase_pages(new, 0..new.pages()),
            }
            self.reset_colours();
            self.clear_graphics();
        } else if (new.active, new.visible) == (old.active, old.visible) {
            return Ok(());
        }
        self.select_pages()?;
        self.screen_has_changed(is_new_mode)
    }
}
