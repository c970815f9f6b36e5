//! Modes, pages, and the memory that is set aside for them.
//!
//! That memory is the top of the first 128K, in blocks of 16K. Page 0 is where the BIOS puts it,
//! and further pages lie below.

use pcjr_machine::Address;
use pcjr_screen::Mode;

use super::cost;
use crate::basic::Basic;
use crate::bios::{self, pair};
use crate::error::{Error, Result, legal};

const BLOCK: usize = 0x4000;
const BLOCK_PARAGRAPHS: u16 = 0x400;
const SMALLEST_PAGE: f64 = 2048.0;
/// The window shows one block, twice.
const WINDOW_SECOND_HALF: std::ops::Range<u32> = 0xBC000..0xC0000;
const KEEP_MEMORY: u16 = 0x80;
const BLANK: [u8; 2] = [b' ', 7];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Erase {
    Nothing,
    PagesInUse,
    Everything,
}

#[derive(Clone, Copy)]
pub struct Display {
    /// SCREEN's number.
    pub screen: u8,
    pub mode: Mode,
    burst: bool,
    active: u8,
    visible: u8,
    /// The blocks that are set aside, and all that the machine could display.
    blocks: u8,
    all_blocks: u8,
    /// Where BASIC's data may end while the display has only one block.
    data_limit: u16,
}

impl Default for Display {
    fn default() -> Display {
        Display {
            screen: 0,
            mode: Mode::ALL[0],
            burst: false,
            active: 0,
            visible: 0,
            blocks: 1,
            all_blocks: 8,
            data_limit: 0,
        }
    }
}

impl Display {
    fn pages(&self) -> u8 {
        (usize::from(self.blocks) * BLOCK / self.mode.memory_size()) as u8
    }

    fn fits(&self) -> bool {
        let needs_expansion = self.mode.row_bytes() > 80;
        self.active.max(self.visible) < self.pages() && (self.all_blocks == 8 || !needs_expansion)
    }

    fn columns(&self) -> u8 {
        (self.mode.width() / 8) as u8
    }

    /// A page's first block, and its number among the text pages there.
    fn place(&self, page: u8) -> (u8, u8) {
        let size = self.mode.memory_size();
        let start = usize::from(page) * size;
        let depth = (start / BLOCK + size.div_ceil(BLOCK)) as u8;
        (self.all_blocks - depth, (start % BLOCK / size) as u8)
    }

    fn address(&self, page: u8) -> Address {
        let (block, index) = self.place(page);
        let offset = usize::from(index) * self.mode.memory_size();
        Address::new(u16::from(block) * BLOCK_PARAGRAPHS, offset as u16)
    }

    pub fn active_address(&self) -> Address {
        self.address(self.active)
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

/// `PCOPY from, to`
pub fn copy_page(basic: &mut Basic) -> Result<()> {
    let from = basic.byte()?;
    basic.expect(",")?;
    let to = basic.byte()?;
    let display = basic.graphics.display;
    legal(from.max(to) < display.pages())?;
    let bytes = basic
        .guest_ref()
        .read(display.address(from), display.mode.memory_size());
    basic.guest().write(display.address(to), &bytes);
    basic.spend(bytes.len() as u64 * cost::COPIED_BYTE)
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

    /// CLEAR's fourth argument. BASIC's data makes way, or takes back what it gave.
    pub fn set_video_memory(&mut self, bytes: f64) -> Result<()> {
        legal(bytes >= SMALLEST_PAGE)?;
        let old = self.graphics.display;
        let blocks = ((bytes.round() / BLOCK as f64) as u8).max(1);
        let below = old
            .all_blocks
            .checked_sub(blocks)
            .ok_or(Error::OUT_OF_MEMORY)?;
        let start = self.at(0).linear() as usize;
        let room = if start < usize::from(old.all_blocks) * BLOCK {
            (usize::from(below) * BLOCK).saturating_sub(start)
        } else {
            usize::MAX
        };
        let limit = room.min(old.data_limit.into()) as u16;
        if limit < self.program.end {
            return Err(Error::OUT_OF_MEMORY.into());
        }
        let variables = &mut self.variables;
        if variables.top == variables.highest_top || variables.top > limit {
            variables.top = limit;
        }
        variables.highest_top = limit;
        let new = Display { blocks, ..old };
        self.erase_pages(new, old.pages()..new.pages());
        self.shrink_display(new)
    }

    /// Falls back on page 0, and then on text, if there is no longer room for what is in use.
    fn shrink_display(&mut self, mut new: Display) -> Result<()> {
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

    /// As the BIOS numbers it, within the block that is at B8000.
    pub fn active_page(&self) -> u8 {
        let display = &self.graphics.display;
        display.place(display.active).1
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

    /// Where PEEK, POKE, BLOAD and BSAVE find an address. To them all of a 32K page is at B8000.
    pub fn through_video_window(&self, at: Address) -> Address {
        let display = &self.graphics.display;
        if display.mode.memory_size() > BLOCK && WINDOW_SECOND_HALF.contains(&at.linear()) {
            let offset = BLOCK as u32 + at.linear() - WINDOW_SECOND_HALF.start;
            return display.active_address().plus(offset as i16);
        }
        at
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

    fn erase_pages(&mut self, display: Display, pages: impl IntoIterator<Item = u8>) {
        let cell = if display.mode.is_text() {
            BLANK
        } else {
            [0; 2]
        };
        let blank = cell.repeat(display.mode.memory_size() / 2);
        for page in pages {
            self.guest().write(display.address(page), &blank);
        }
    }

    fn select_pages(&mut self) -> Result<()> {
        let display = self.graphics.display;
        let (written, _) = display.place(display.active);
        let (shown, text_page) = display.place(display.visible);
        if self.guest_ref().byte(bios::PAGE_REGISTER) & 0x3F != written << 3 | shown {
            self.bios(0x10, 0x0583, |registers| {
                registers.bx = pair(shown, written);
            })?;
        }
        if self.guest_ref().byte(bios::TEXT_PAGE) != text_page {
            self.bios(0x10, 0x0500 | u16::from(text_page), |_| {})?;
        }
        Ok(())
    }
}
