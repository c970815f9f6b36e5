//! The display's pages, and the memory that is set aside for them.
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
const BLANK: [u8; 2] = [b' ', 7];

#[derive(Clone, Copy)]
pub struct Display {
    /// SCREEN's number.
    pub screen: u8,
    pub mode: Mode,
    pub burst: bool,
    pub active: u8,
    pub visible: u8,
    /// The blocks that are set aside, and all that the machine could display.
    pub blocks: u8,
    pub all_blocks: u8,
    /// Where BASIC's data may end while the display has only one block.
    pub data_limit: u16,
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
    pub fn pages(&self) -> u8 {
        (usize::from(self.blocks) * BLOCK / self.mode.memory_size()) as u8
    }

    pub fn fits(&self) -> bool {
        let needs_expansion = self.mode.row_bytes() > 80;
        self.active.max(self.visible) < self.pages() && (self.all_blocks == 8 || !needs_expansion)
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

    /// As the BIOS numbers it, within the block that is at B8000.
    pub fn active_page(&self) -> u8 {
        let display = &self.graphics.display;
        display.place(display.active).1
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

    pub(super) fn erase_pages(&mut self, display: Display, pages: impl IntoIterator<Item = u8>) {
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

    pub(super) fn select_pages(&mut self) -> Result<()> {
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
