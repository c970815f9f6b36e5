//! An original BIOS and font for the IBM PCjr.
//!
//! Both are kept assembled beside their sources; `cargo xtask assemble` rebuilds them.
//!
//! ```
//! use pcjr_firmware::{BIOS, FONT};
//!
//! assert_eq!(BIOS[0xFFFE], 0xFD); // the PCjr's model byte
//! let full_block = &FONT[0xDB * 8..][..8];
//! assert_eq!(full_block, [0xFF; 8]);
//! ```

/// The system ROM, for addresses F0000h to FFFFFh.
pub static BIOS: &[u8; 65536] = include_bytes!("../bios.rom");

/// The character generator: code page 437, eight bytes a glyph, top row first, leftmost dot in
/// bit 7.
pub static FONT: &[u8; 2048] = include_bytes!("../font.rom");

#[cfg(test)]
mod tests {
    use super::*;

    fn glyph(code: u8) -> &'static [u8] {
        &FONT[usize::from(code) * 8..][..8]
    }

    #[test]
    fn each_rom_chip_sums_to_zero() {
        for chip in BIOS.chunks(0x8000) {
            assert_eq!(chip.iter().copied().fold(0, u8::wrapping_add), 0);
        }
    }

    #[test]
    fn the_model_byte_is_the_pcjrs() {
        assert_eq!(BIOS[0xFFFE], 0xFD);
    }

    #[test]
    fn the_notice_has_the_bytes_that_programs_look_for() {
        assert_eq!(&BIOS[0xE008..][..9], b"COPR. IBM");
    }

    #[test]
    fn reset_jumps_into_the_rom() {
        assert_eq!(BIOS[0xFFF0], 0xEA);
        assert_eq!(BIOS[0xFFF3..0xFFF5], [0x00, 0xF0]);
    }

    #[test]
    fn the_bios_holds_the_font_where_programs_look_for_it() {
        assert_eq!(BIOS[0xFA6E..][..1024], FONT[..1024]);
        assert_eq!(BIOS[0xE05E..][..1024], FONT[1024..]);
    }

    #[test]
    fn only_the_three_blanks_share_a_glyph() {
        for code in 0..=255 {
            let first = (0..=255).find(|&other| glyph(other) == glyph(code));
            let blank = matches!(code, 0x20 | 0xFF);
            assert_eq!(first, Some(if blank { 0 } else { code }), "{code:02X}");
        }
        assert_eq!(glyph(0), [0; 8]);
    }

    #[test]
    fn block_glyphs_are_exact() {
        assert_eq!(glyph(0xDB), [0xFF; 8]);
        assert_eq!(glyph(0xDC), [[0x00; 4], [0xFF; 4]].concat());
        assert_eq!(glyph(0xDD), [0xF0; 8]);
        assert_eq!(glyph(0xDE), [0x0F; 8]);
        assert_eq!(glyph(0xDF), [[0xFF; 4], [0x00; 4]].concat());
    }

    #[test]
    fn box_glyphs_meet_their_edges_where_the_straight_lines_do() {
        let column =
            |code, bit: u8| -> Vec<u8> { glyph(code).iter().map(|row| (row >> bit) & 1).collect() };
        let across = [0x20, 0xC4, 0xCD].map(|code| column(code, 0));
        let upright = [0x20, 0xB3, 0xBA].map(|code| glyph(code)[0]);
        for code in 0xB3..=0xDA {
            assert!(across.contains(&column(code, 0)), "{code:02X}");
            assert!(across.contains(&column(code, 7)), "{code:02X}");
            assert!(upright.contains(&glyph(code)[0]), "{code:02X}");
            assert!(upright.contains(&glyph(code)[7]), "{code:02X}");
        }
    }
}
