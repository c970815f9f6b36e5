//! An encoded picture, and the forms in which a PCjr can take it.

use crate::mode::BANK;
use crate::{Dump, Frame, Mode, Palette};

const VIEWER: &[u8] = include_bytes!("stub/viewer.bin");
/// The bytes at the start of each bank that hold dots.
const BANK_SHOWN: usize = 8000;
const WINDOW_SEGMENT: u16 = 0xB800;
/// The window shows only 16K, so a larger page is reached where a 128K machine keeps it.
const SEGMENT_OF_32K_MODES: u16 = 0x1800;
const BLACK_BORDER: u8 = 0;
const BYTES_A_LINE: usize = 16;
/// The BIOS and DOS look for this at each multiple of `SCAN_STEP` in ROM.
const ROM_SIGNATURE: [u8; 2] = [0x55, 0xAA];
const SCAN_STEP: usize = 0x800;

/// A page of a graphics mode, with its palette.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Screen {
    pub(super) mode: Mode,
    pub(super) palette: Palette,
    pub(super) memory: Vec<u8>,
    pub(super) is_exact: bool,
}

impl Screen {
    /// The offset in a cartridge at which [`Screen::viewer`] lies, and is entered.
    pub const VIEWER_ORG: u16 = 0x60;

    /// The whole page: 16K or 32K.
    pub fn memory(&self) -> &[u8] {
        &self.memory
    }

    /// The colour of each value that the mode's dots can have.
    pub fn colours(&self) -> Vec<u8> {
        super::colours_of(&self.palette, self.mode)
    }

    /// Whether every dot has the colour that the scaled picture has there.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// How it looks.
    pub fn frame(&self) -> Frame {
        crate::render(&self.memory, self.mode, &self.palette, &[0; 2048])
    }

    /// A file that BASIC's BLOAD puts on the screen.
    pub fn bsave(&self) -> Vec<u8> {
        let segment = match self.memory.len() / BANK {
            2 => WINDOW_SEGMENT,
            _ => SEGMENT_OF_32K_MODES,
        };
        Dump::bsave(&self.memory, (segment, 0)).expect("a page is at most 32K")
    }

    /// NASM source of the page and the palette, with labels made from `name`.
    pub fn nasm(&self, name: &str) -> String {
        let mut label = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        if !label.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            label.insert_str(0, "picture_");
        }
        format!(
            "; A picture for the IBM PCjr, {description}.\n\n\
             {label}_mode equ 0x{mode:02X}\n\
             {label}_size equ {size}\n\n\
             ; Display memory, in banks of 8K.\n\
             {label}_dots:\n{dots}\n\
             ; The sixteen registers and the border, for INT 10h with AX=1002h.\n\
             {label}_palette:\n{palette}",
            description = self.mode.description(),
            mode = self.mode.number(),
            size = self.memory.len(),
            dots = db_lines(&self.memory),
            palette = db_lines(&self.registers()),
        )
    }

    /// A program that shows the picture from ROM, to be entered with DS equal to CS.
    pub fn viewer(&self) -> Vec<u8> {
        let shown = self
            .memory
            .chunks(BANK)
            .flat_map(|bank| &bank[..BANK_SHOWN]);
        let head = [VIEWER, &[self.mode.number()], &self.registers()].concat();
        let program = |key: u8| -> Vec<u8> {
            let dots = shown.clone().map(|byte| byte ^ key);
            head.iter().copied().chain([key]).chain(dots).collect()
        };
        let has_no_signature = |program: &Vec<u8>| {
            let from_first_step = &program[SCAN_STEP - usize::from(Screen::VIEWER_ORG)..];
            !(from_first_step.chunks(SCAN_STEP)).any(|step| step.starts_with(&ROM_SIGNATURE))
        };
        (0..=u8::MAX)
            .map(program)
            .find(has_no_signature)
            .expect("each of at most 16 steps rules out one key")
    }

    fn registers(&self) -> Vec<u8> {
        let colours = (0..16).map(|address| self.palette.colour(address));
        colours.chain([BLACK_BORDER]).collect()
    }
}

fn db_lines(bytes: &[u8]) -> String {
    let line = |bytes: &[u8]| {
        let numbers: Vec<_> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
        format!("        db {}\n", numbers.join(","))
    };
    bytes.chunks(BYTES_A_LINE).map(line).collect()
}
