//! PALETTE, and COLOR in the graphics modes.

use crate::basic::{Basic, layout};
use crate::bios::{self, pair};
use crate::error::{Error, Result, legal};
use crate::value::Type;

const UNCHANGED: i16 = -1;
/// What COLOR's second argument picks for attributes 1 to 3 in SCREEN 1.
const SCREEN_1_COLOURS: [[u8; 3]; 2] = [[2, 4, 6], [3, 5, 15]];

#[derive(Default)]
pub struct Colours {
    /// The palette registers, which cannot be read.
    registers: [u8; 16],
    pub foreground: u8,
}

/// `PALETTE [attribute, colour]` and `PALETTE USING array(index)`
pub fn palette(basic: &mut Basic) -> Result<()> {
    let attributes = basic.graphics.display.mode.colours();
    if basic.at_end() {
        basic.reset_registers();
        return load_registers(basic);
    }
    if basic.take("USING") {
        return palette_from_array(basic, attributes);
    }
    let attribute = basic.byte()?;
    basic.expect(",")?;
    let colour = basic.optional(|basic| basic.integer_in(UNCHANGED..=15))?;
    let colour = colour.ok_or(Error::SYNTAX)?;
    legal(usize::from(attribute) < attributes)?;
    if let Ok(colour) = u8::try_from(colour) {
        basic.graphics.colours.registers[usize::from(attribute)] = colour;
        basic.bios(0x10, 0x1000, |registers| {
            registers.bx = pair(colour, attribute);
        })?;
    }
    Ok(())
}

fn palette_from_array(basic: &mut Basic, attributes: usize) -> Result<()> {
    let start = basic.cursor.clone();
    basic.name()?;
    if !basic.next_is("(") && !basic.next_is("[") {
        return Err(Error::SYNTAX.into());
    }
    basic.cursor = start;
    let (first, length) = basic.array()?;
    if first.kind != Type::INTEGER {
        return Err(Error::TYPE_MISMATCH.into());
    }
    legal(usize::from(length) >= 2 * attributes)?;
    let bytes = basic.read(first.address, 2 * attributes);
    let mut registers = basic.graphics.colours.registers;
    for (register, bytes) in registers.iter_mut().zip(bytes.chunks(2)) {
        let colour = i16::from_le_bytes([bytes[0], bytes[1]]);
        legal((UNCHANGED..=15).contains(&colour))?;
        *register = u8::try_from(colour).unwrap_or(*register);
    }
    basic.graphics.colours.registers = registers;
    load_registers(basic)
}

/// The BIOS sets the border with them.
fn load_registers(basic: &mut Basic) -> Result<()> {
    let mut table = basic.graphics.colours.registers.to_vec();
    table.push(basic.guest_ref().byte(bios::BORDER));
    basic.write(layout::SCRATCH, &table);
    basic
        .bios(0x10, 0x1002, |registers| registers.dx = layout::SCRATCH)
        .map(drop)
}

impl Basic<'_> {
    /// Notes what a mode starts with.
    pub(super) fn reset_colours(&mut self) {
        self.reset_registers();
        self.graphics.colours.foreground = self.attribute(u8::MAX);
    }

    fn reset_registers(&mut self) {
        let palette = self.graphics.display.mode.default_palette();
        self.graphics.colours.registers = std::array::from_fn(|index| palette.colour(index as u8));
    }

    /// The attribute of text in a graphics mode.
    pub fn graphics_foreground(&self) -> u8 {
        self.graphics.colours.foreground
    }

    /// `COLOR [background] [,palette]` in SCREEN 1, and `COLOR [foreground] [,background]` from 3 up.
    pub fn graphics_colour(&mut self) -> Result<()> {
        legal(self.screen_mode() != 2)?;
        if self.screen_mode() == 1 {
            let first = self.optional(Basic::byte)?;
            let (second, third) = (self.further(Basic::byte)?, self.further(Basic::byte)?);
            self.further(Basic::byte)?;
            if let Some(choice) = third.or(second).map(|choice| choice & 1) {
                self.graphics.colours.registers[1..4]
                    .copy_from_slice(&SCREEN_1_COLOURS[usize::from(choice)]);
                self.bios(0x10, 0x0B00, |registers| {
                    registers.bx = 0x100 | u16::from(choice)
                })?;
            }
            return self.set_background(first);
        }
        let first = self.argument(Basic::byte)?;
        let second = self.next_argument(Basic::byte)?;
        self.next_argument(Basic::byte)?;
        let attributes = 1..self.graphics.display.mode.colours() as u8;
        legal(first.is_none_or(|foreground| attributes.contains(&foreground)))?;
        legal(second.is_none_or(|background| background < 16))?;
        if let Some(foreground) = first {
            self.graphics.colours.foreground = foreground;
        }
        self.set_background(second)
    }

    fn set_background(&mut self, colour: Option<u8>) -> Result<()> {
        let Some(colour) = colour.map(|colour| colour & 15) else {
            return Ok(());
        };
        let old = std::mem::replace(&mut self.graphics.colours.registers[0], colour);
        // The BIOS waits for the retrace, which text in many colours should not have to.
        if old != colour || self.guest_ref().byte(bios::BORDER) != colour {
            self.bios(0x10, 0x0B00, |registers| registers.bx = colour.into())?;
        }
        Ok(())
    }

    /// The attribute for a statement's colour argument. DRAW goes on with it.
    pub(super) fn ink(&mut self, colour: Option<u8>) -> u8 {
        let attribute = self.attribute(colour.unwrap_or(self.graphics.colours.foreground));
        self.graphics.pen.attribute = Some(attribute);
        attribute
    }

    /// A colour that the mode lacks is its highest, but in SCREEN 2 colour 2 is black.
    pub(super) fn attribute(&self, colour: u8) -> u8 {
        match (colour, self.graphics.display.mode.colours() as u8) {
            (2, 2) => 0,
            (_, colours) => colour.min(colours - 1),
        }
    }
}
