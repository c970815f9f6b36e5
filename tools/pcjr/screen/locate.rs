//! Which bytes of a dump are the screen, and in which mode.

use std::fmt;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use pcjr_screen::{Dump, Guess, Mode};
use serde::Serialize;

use crate::values;

/// The unit in which port 3DFh counts RAM.
const RAM_PAGE: usize = 0x4000;
const SMALLEST_RAM: usize = 0x10000;
const SHARED_RAM: usize = 0x20000;
const WINDOW: usize = 0xB8000;

/// Where the user says that the screen is.
#[derive(Args, Default)]
pub struct Place {
    /// The page to show, from 0: a 16K page of RAM if the dump has 64K or more, else a screenful
    #[arg(long, value_name = "N")]
    page: Option<u8>,
    /// The screen starts this far into the data: hexadecimal as in 1C000, or SEG:OFF
    #[arg(long, value_name = "ADDRESS", value_parser = address, conflicts_with = "page")]
    offset: Option<usize>,
}

fn address(text: &str) -> Result<usize> {
    if let Some((segment, offset)) = text.split_once(':') {
        return Ok(usize::from(values::hex(segment)?) * 16 + usize::from(values::hex(offset)?));
    }
    if text.to_ascii_uppercase().ends_with('K') {
        return values::size(text);
    }
    values::long_hex(text)
        .map(|offset| offset as usize)
        .context("expected a hexadecimal offset as in 1C000, or SEG:OFF as in 1800:4000")
}

/// What the BIOS's variables at 0040:0000 say of the display.
#[derive(Clone, Copy)]
pub struct DataArea {
    mode: Mode,
    /// Zero on other machines than the PCjr, where page 0 holds the vectors.
    ram_page: usize,
    text_offset: usize,
}

impl DataArea {
    pub fn find(memory: &[u8]) -> Option<DataArea> {
        let area = &memory.get(..SMALLEST_RAM)?[0x400..];
        let word = |at: usize| usize::from(u16::from_le_bytes([area[at], area[at + 1]]));
        let mode = Mode::from_number(area[0x49])?;
        let pages = if word(0x15) == 64 { 4 } else { 8 };
        (word(0x4A) == mode.width() / 8 && word(0x63) == 0x3D4).then(|| DataArea {
            mode,
            ram_page: usize::from(area[0x8A]) % pages,
            text_offset: if mode.is_text() {
                word(0x4E) % RAM_PAGE
            } else {
                0
            },
        })
    }
}

/// A mode, and the reason for it.
#[derive(Clone, Copy, Serialize)]
pub struct Choice {
    #[serde(serialize_with = "as_text")]
    pub mode: Mode,
    #[serde(flatten)]
    pub reason: Reason,
}

#[derive(Clone, Copy, Serialize)]
#[serde(tag = "mode_from", rename_all = "kebab-case")]
pub enum Reason {
    Option,
    DataArea,
    Guess { confidence: f32 },
}

fn as_text<S: serde::Serializer>(mode: &Mode, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(mode)
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "mode {} ({})",
            self.mode,
            self.mode.description()
        )?;
        match self.reason {
            Reason::Option => Ok(()),
            Reason::DataArea => formatter.write_str(", by its BIOS data area"),
            Reason::Guess { confidence } => {
                write!(formatter, ", guessed, {:.0}% sure", confidence * 100.0)
            }
        }
    }
}

/// A page cut from a dump.
pub struct Page {
    pub bytes: Vec<u8>,
    /// Where in the dump's data it starts.
    pub start: usize,
    pub notes: Vec<String>,
}

/// A dump, and all that is known of where its screen is.
pub struct Source<'a> {
    dump: &'a Dump,
    place: &'a Place,
    data_area: Option<DataArea>,
}

impl<'a> Source<'a> {
    pub fn new(dump: &'a Dump, place: &'a Place) -> Source<'a> {
        Source {
            dump,
            place,
            data_area: DataArea::find(dump.data()),
        }
    }

    fn is_whole_memory(&self) -> bool {
        self.dump.data().len() >= SMALLEST_RAM
    }

    pub fn choose_mode(&self, given: Option<Mode>) -> Result<Choice> {
        let (mode, reason) = match (given, self.data_area) {
            (Some(mode), _) => (mode, Reason::Option),
            (None, Some(area)) => (area.mode, Reason::DataArea),
            (None, None) => {
                let Guess {
                    mode, confidence, ..
                } = self.guess()?;
                (mode, Reason::Guess { confidence })
            }
        };
        Ok(Choice { mode, reason })
    }

    fn guess(&self) -> Result<Guess> {
        let best = |dump: &Dump| pcjr_screen::guess(dump).into_iter().next();
        let data = self.dump.data();
        let rest = |start: usize| data.get(start..).unwrap_or_default();
        let guess = if self.is_whole_memory() {
            // The size says nothing here, so a page of each size is tried where it would be.
            let in_page = |size: usize| {
                let rest = rest(self.start(size, 0));
                let page = &rest[..size.min(rest.len())];
                best(&Dump::raw(page)).map(|guess| (guess, page))
            };
            let large = in_page(2 * RAM_PAGE).filter(|(guess, page)| {
                guess.mode.memory_size() > RAM_PAGE && !page.chunks(RAM_PAGE).any(is_blank)
            });
            large.or_else(|| in_page(RAM_PAGE)).map(|(guess, _)| guess)
        } else {
            match self.place.offset {
                Some(offset @ 1..) => best(&Dump::raw(rest(offset))),
                _ => best(self.dump),
            }
        };
        guess.context("its mode cannot be told; give --mode")
    }

    /// Where a page of this size starts in data that loads `lead` bytes into one.
    fn start(&self, size: usize, lead: usize) -> usize {
        let data = self.dump.data();
        // A 32K mode ignores the low bit of the page.
        let ram_page = |page: usize| page * RAM_PAGE / size * size;
        match (
            self.place.offset,
            self.place.page.map(usize::from),
            self.data_area,
        ) {
            (Some(offset), ..) => offset,
            (_, Some(page), _) if self.is_whole_memory() => ram_page(page),
            (_, Some(page), _) => (page * size).saturating_sub(lead),
            (.., Some(area)) => {
                let start = match area.ram_page {
                    0 => WINDOW,
                    page => ram_page(page),
                };
                start + if size < RAM_PAGE { area.text_offset } else { 0 }
            }
            _ if self.is_whole_memory() => {
                // The BIOS displays the top of the shared RAM, but 64K may as well be one segment from B800.
                let likely: &[usize] = if data.len() < SHARED_RAM {
                    &[0, ram_page(3)]
                } else {
                    &[ram_page(7), WINDOW, 0]
                };
                let has_picture = |start: &usize| {
                    data.get(*start..start + size)
                        .is_some_and(|page| !is_blank(page))
                };
                likely
                    .iter()
                    .copied()
                    .find(has_picture)
                    .unwrap_or(likely[0])
            }
            // Programs save a few bytes of their own in front of a screen.
            _ if lead > size / 2 && data.len() > 2 * (size - lead) => size - lead,
            _ => 0,
        }
    }

    pub fn page(&self, mode: Mode) -> Result<Page> {
        let (data, size) = (self.dump.data(), mode.memory_size());
        let is_placed = self.place.page.is_some() || self.place.offset.is_some();
        let start = self.start(size, self.dump.page_offset(mode));
        if start >= data.len() {
            ensure!(
                is_placed,
                "its BIOS data area puts the screen at {start:X}h, but it ends at {:X}h; \
                 --page or --offset chooses another part",
                data.len()
            );
            bail!(
                "the screen would start at {start:X}h, but the data ends at {:X}h",
                data.len()
            );
        }
        let (lands_at, bytes) = match start {
            0 if self.place.offset.is_none() => (self.dump.page_offset(mode), self.dump.page(mode)),
            _ => (0, Dump::raw(&data[start..]).page(mode)),
        };
        let length = data.len() - start;
        let mut notes = Vec::new();
        if let missing @ 1.. = self.dump.missing() {
            notes.push(format!(
                "it is cut short: {missing} of the bytes that its header states are missing"
            ));
        }
        if lands_at > 0 {
            notes.push(format!(
                "it loads {lands_at:X}h bytes into the screen; what comes before is left blank"
            ));
        }
        if lands_at + length < mode.displayed_size() {
            notes.push(format!(
                "it is short: {length} bytes, where mode {mode} spans {}; the rest is left blank",
                mode.displayed_size()
            ));
        }
        if lands_at + length > size && start == 0 && !is_placed {
            notes.push(format!(
                "it is longer than a page of mode {mode}: the last {} bytes are left out; \
                 --page or --offset chooses another part",
                lands_at + length - size
            ));
        } else if self.is_whole_memory() && !is_placed && self.data_area.is_none() {
            notes.push(format!(
                "it has no BIOS data area, so the screen is taken from {start:X}h; \
                 --page or --offset chooses another part"
            ));
        }
        Ok(Page {
            bytes,
            start,
            notes,
        })
    }
}

/// Whether every cell is like the first.
pub fn is_blank(page: &[u8]) -> bool {
    page.iter()
        .zip(page.iter().skip(2))
        .all(|(left, right)| left == right)
}
