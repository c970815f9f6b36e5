//! A converted asset, and its forms as NASM and C source.

use std::fmt::Write;

use image::RgbaImage;
use pcjr_screen::{Layout, Mode};

use crate::dots::dots_in_unit;
use crate::{Error, Warning};

const SEGMENT_BYTES: usize = 0x10000;
const BYTES_A_LINE: usize = 16;

/// Bytes for a PCjr's program, with the numbers that it needs to know about them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Asset {
    pub(crate) bytes: Vec<u8>,
    pub(crate) description: String,
    pub(crate) constants: Vec<(&'static str, usize)>,
    pub(crate) mode: Option<Mode>,
    pub(crate) palette: Vec<u8>,
    pub(crate) preview: Option<RgbaImage>,
    pub(crate) warnings: Vec<Warning>,
}

/// Any bytes, compressed for the 8088's unpacker.
pub fn pack(file: &[u8]) -> Asset {
    let asset = Asset {
        bytes: file.to_vec(),
        description: "data".into(),
        ..Asset::default()
    };
    asset.packed()
}

/// A number that must fit a word, as an offset within an asset must.
pub(crate) fn word(number: usize) -> Result<[u8; 2], Error> {
    let number = u16::try_from(number).map_err(|_| Error::TooLarge)?;
    Ok(number.to_le_bytes())
}

/// Whether both NASM and C take it for a name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|letter: char| letter.is_ascii_alphabetic() || letter == '_')
        && (text.chars()).all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
}

/// A [name](is_name) made from any text, such as a file's name.
pub fn name_from(text: &str) -> String {
    let name = text.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    if is_name(&name) {
        name
    } else {
        format!("asset_{name}")
    }
}

impl Asset {
    /// What goes into the program.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What it is, as in `4 frames of 16x16 dots for mode 8`.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The numbers that its sources define, such as `width`. The last is `size`, that of its bytes.
    pub fn constants(&self) -> impl Iterator<Item = (&'static str, usize)> {
        (self.constants.iter().copied()).chain([("size", self.bytes.len())])
    }

    /// The mode that a picture is for.
    pub fn mode(&self) -> Option<Mode> {
        self.mode
    }

    /// The colour of each value that a picture's dots can have; nothing for other assets.
    pub fn palette(&self) -> &[u8] {
        &self.palette
    }

    /// A picture as its bytes draw it, with a pixel for each dot.
    pub fn preview(&self) -> Option<&RgbaImage> {
        self.preview.as_ref()
    }

    /// What had to be changed or left out.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The same, compressed, and with the constant `unpacked_size`.
    pub fn packed(mut self) -> Asset {
        let size = self.bytes.len();
        self.bytes = pcjr_pack::pack(&self.bytes);
        self.constants.push(("unpacked_size", size));
        self.description += &format!(", packed from {size} bytes");
        if size.max(self.bytes.len()) > SEGMENT_BYTES {
            self.warnings.push(Warning::BeyondSegment(size));
        }
        self
    }

    /// NASM source with the bytes at the label `name`, and constants whose names begin with it.
    pub fn nasm(&self, name: &str) -> String {
        let mut text = format!("; For the IBM PCjr: {}.\n\n", self.description);
        if let Some(mode) = self.mode {
            // No mode of the runtime has bit planes.
            let dots = match mode.layout() {
                Layout::FourColourPlanar => 0,
                layout => dots_in_unit(layout),
            };
            let _ = writeln!(
                text,
                "%ifdef RUNTIME_DOTS_PER_BYTE\n  %if RUNTIME_DOTS_PER_BYTE != {dots}\n    \
                 %fatal \"{name} was converted for mode {mode}, whose dots are not those of GAME_MODE\"\n  \
                 %endif\n%endif\n"
            );
        }
        for (constant, value) in self.constants() {
            let _ = writeln!(text, "{name}_{constant} equ {value}");
        }
        for (suffix, bytes) in self.arrays("") {
            // The dollar sign lets a label be named as an instruction or a register is.
            let _ = write!(
                text,
                "\n${name}{suffix}:\n{}",
                lines(bytes, "        db ", "")
            );
        }
        text
    }

    /// A C header with the array `name_data`, and macros whose names begin with `NAME`.
    pub fn c_header(&self, name: &str) -> String {
        let upper = name.to_ascii_uppercase();
        let mut text = format!(
            "/* For the IBM PCjr: {}. */\n\n#ifndef {upper}_ASSET_H\n#define {upper}_ASSET_H\n\n",
            self.description
        );
        for (constant, value) in self.constants() {
            let constant = constant.to_ascii_uppercase();
            let _ = writeln!(text, "#define {upper}_{constant} {value}");
        }
        for (suffix, bytes) in self.arrays("_data") {
            let _ = write!(
                text,
                "\nstatic const unsigned char {name}{suffix}[{}] = {{\n{}}};\n",
                bytes.len(),
                lines(bytes, "    ", ",")
            );
        }
        text + "\n#endif\n"
    }

    fn arrays(&self, suffix: &'static str) -> impl Iterator<Item = (&'static str, &[u8])> {
        let arrays = [(suffix, &self.bytes[..]), ("_palette", &self.palette)];
        arrays.into_iter().filter(|(_, bytes)| !bytes.is_empty())
    }
}

fn lines(bytes: &[u8], start: &str, end: &str) -> String {
    let line = |bytes: &[u8]| {
        let numbers = Vec::from_iter(bytes.iter().map(|byte| format!("0x{byte:02X}")));
        format!("{start}{}{end}\n", numbers.join(","))
    };
    bytes.chunks(BYTES_A_LINE).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_makes_a_name() {
        for (text, name) in [
            ("hero", "hero"),
            ("Level 1-2", "Level_1_2"),
            ("01 intro", "asset_01_intro"),
            ("", "asset_"),
        ] {
            assert_eq!(name_from(text), name);
        }
    }

    #[test]
    fn packing_past_a_segment_is_warned_of() {
        assert_eq!(pack(&[7; SEGMENT_BYTES]).warnings(), []);
        assert_eq!(
            pack(&[7; SEGMENT_BYTES + 1]).warnings(),
            [Warning::BeyondSegment(SEGMENT_BYTES + 1)]
        );
    }
}
