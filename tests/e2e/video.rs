//! The 6845 and the gate array. Expected dots are worked out from the Technical Reference.

use std::collections::BTreeSet;

use crate::support::Desk;
use crate::support::picture::Picture;
use crate::support::script::Script;

const WINDOW: u32 = 0xB8000;
/// Where the BIOS puts the 32K modes.
const PAGE_6: u32 = 0x18000;
const PALETTE_MASK: u8 = 1;
const BORDER: u8 = 2;
const MODE_2: u8 = 3;
const PALETTE: u8 = 0x10;

/// Something seen in the screen every 8 frames, through a whole blink of characters.
fn over_a_blink<T: Ord>(script: &Script, look: impl Fn(Picture) -> T) -> BTreeSet<T> {
    let at = |step| 1.5 + f64::from(step) * 8.0 / 59.92;
    (0..4)
        .map(|step| look(script.clone().picture_at(at(step), &["--native"])))
        .collect()
}

#[test]
fn graphics_modes_turn_bytes_into_the_right_dots() {
    // 1Bh E4h in each format, through the BIOS's palettes.
    let four = [0, 3, 5, 15, 15, 5, 3, 0];
    let two = [0, 0, 0, 15, 15, 0, 15, 15, 15, 15, 15, 0, 0, 15, 0, 0];
    let sixteen = [1, 11, 14, 4];
    let planar = [5, 5, 5, 3, 3, 5, 3, 3];
    for (mode, width, start, banks, dots) in [
        (4, 320, WINDOW, 2, &four[..]),
        (5, 320, WINDOW, 2, &four),
        (6, 640, WINDOW, 2, &two),
        (8, 160, WINDOW, 2, &sixteen),
        (9, 320, PAGE_6, 4, &sixteen),
        (10, 640, PAGE_6, 4, &planar),
    ] {
        let marked = [0, 5, 102, 199];
        let script = marked.iter().fold(Script::in_mode(mode), |script, y| {
            let row = start + y % banks * 0x2000 + y / banks * 40 * banks;
            script.poke(row, &[0x1B, 0xE4])
        });
        let picture = script.dots();
        assert_eq!(picture.size(), (width, 200), "mode {mode}");
        for y in 0..200 {
            let mut expected = vec![0; width as usize];
            if marked.contains(&y) {
                expected[..dots.len()].copy_from_slice(dots);
            }
            let row = picture.row(y, expected.len());
            assert_eq!(row, expected, "mode {mode}, line {y}");
        }
    }
}

#[test]
fn text_modes_draw_glyphs_from_the_character_rom() {
    let desk = Desk::new();
    let mut font = [0; 2048];
    font[0x41 * 8..][..8].copy_from_slice(&[0x80, 0x40, 0x20, 0x10, 8, 4, 2, 1]);
    desk.write("font.rom", font);
    let font = desk.path("font.rom");
    for (mode, columns) in [(0, 40), (1, 40), (2, 80), (3, 80)] {
        let picture = Script::in_mode(mode)
            .poke(WINDOW + (25 * columns - 1) * 2, &[0x41, 0x1E])
            .picture_at(2.0, &["--native", "--font", font.to_str().unwrap()]);
        assert_eq!(picture.size(), (columns * 8, 200));
        for (x, y) in (0..64).map(|dot| (dot % 8, dot / 8)) {
            let colour = picture.at(columns * 8 - 8 + x, 192 + y);
            assert_eq!(colour, if x == y { 14 } else { 1 }, "mode {mode}: {x},{y}");
        }
    }
}

#[test]
fn the_default_picture_repeats_dots_to_640_by_400() {
    let script = Script::in_mode(8).poke(WINDOW + 0x2000, &[0x06]);
    let picture = script.picture_at(2.0, &[]);
    assert_eq!(picture.size(), (640, 400));
    assert_eq!(picture.extent(6), Some([(4, 2), (7, 3)]));
}

#[test]
fn a_tweaked_mode_follows_the_registers() {
    // 160x100: with no bank lines, both scan lines of a row show the same bytes.
    let script = Script::in_mode(8).out(0x3DF, &[0x3F]);
    let picture = script.poke(WINDOW + 3 * 80 + 1, &[0xC0]).dots();
    assert_eq!(picture.extent(12), Some([(2, 6), (2, 7)]));
}

#[test]
fn the_start_address_scrolls() {
    let script = Script::in_mode(8).poke(WINDOW + 82, &[0xC0]);
    assert_eq!(script.crtc(13, 40).dots().extent(12), Some([(4, 0); 2]));
}

#[test]
fn dots_go_through_the_mask_and_then_the_palette() {
    let script = Script::in_mode(8)
        .poke(WINDOW, &[0xF7, 0xA5])
        .gate_array(PALETTE_MASK, 0x05)
        .gate_array(PALETTE | 5, 12)
        .gate_array(PALETTE, 9);
    assert_eq!(script.dots().row(0, 4), [12, 12, 9, 12]);
}

#[test]
fn the_crt_page_is_shown_whatever_the_processors_page() {
    let pages = Script::in_mode(8)
        .fill(0x8000, 0x4000, 0x22)
        .fill(0xC000, 0x4000, 0x33);
    for (register, colour) in [(0x40 | 3 << 3 | 2, 2), (0x40 | 2 << 3 | 3, 3)] {
        let picture = pages.clone().out(0x3DF, &[register]).dots();
        assert_eq!(picture.colours(), [colour].into());
    }
}

#[test]
fn the_border_surrounds_a_picture_that_follows_the_syncs() {
    let screen = Script::in_mode(6).gate_array(BORDER, 2);
    let extent = |script: Script| {
        let picture = script.picture_at(2.0, &["--native", "--border"]);
        assert_eq!(picture.colours(), [0, 2].into());
        picture.extent(0).unwrap()
    };
    let [(left, top), last] = extent(screen.clone());
    assert_eq!(last, (left + 639, top + 199));
    // A later sync leaves less time before the picture: a cell is 16 dots, a row 2 lines.
    assert_eq!(extent(screen.clone().crtc(2, 0x2C))[0], (left - 16, top));
    assert_eq!(extent(screen.crtc(7, 0x6F))[0], (left, top + 2));
}

#[test]
fn the_cursor_blinks_where_the_bios_put_it() {
    let script = Script::in_mode(1)
        .video([0x0100, 0, 0x0205, 0])
        .video([0x0200, 0, 0, 0x0304]);
    let seen = over_a_blink(&script, |picture| picture.extent(15));
    assert_eq!(seen, [None, Some([(32, 26), (39, 29)])].into());
}

#[test]
fn blinking_is_switched_by_the_gate_array_and_not_by_cgas_ports() {
    let block = Script::in_mode(1).poke(WINDOW + 2, &[0xDB, 0x9E, b' ', 0x9E]);
    let cells = |picture: Picture| [picture.at(8, 0), picture.at(16, 0)];
    let as_on_cga = block.clone().out(0x3D8, &[0x08]).out(0x3D9, &[0x3F]);
    assert_eq!(over_a_blink(&as_on_cga, cells), [[1, 1], [14, 1]].into());
    let steady = block.gate_array(MODE_2, 0);
    assert_eq!(over_a_blink(&steady, cells), [[14, 9]].into());
}

#[test]
fn ports_3d8_and_3d9_do_nothing() {
    let script = Script::in_mode(4).poke(WINDOW, &[0x1B]);
    let script = script.out(0x3D8, &[0x00]).out(0x3D9, &[0x19]);
    assert_eq!(script.dots().row(0, 4), [0, 3, 5, 15]);
}

#[test]
fn graphics_text_is_drawn_from_the_fonts_in_int_44_and_int_1f() {
    Desk::new().assert_passes("fonts", &[]);
}

#[test]
fn a_frame_has_200_display_pulses_and_one_interrupt() {
    Desk::new().assert_passes("frame", &[]);
}

#[test]
fn a_palette_change_in_mid_frame_shows_from_its_line() {
    let desk = Desk::new();
    let flags = ["--seconds", "2", "--native", "--screenshot", "split.png"];
    desk.run_guest("raster", &flags).success();
    let picture = Picture::load(desk.path("split.png"));
    // The guest polls for the end of a line, so in some frames its write comes a few dots into the next.
    let [first_blue, last_blue] = picture.extent(1).unwrap();
    assert_eq!(first_blue, (0, 0));
    assert!(
        matches!(last_blue, (159, 119) | (0..16, 120)),
        "{last_blue:?}"
    );
    let [(_, first_red_line), last] = picture.extent(4).unwrap();
    assert_eq!((first_red_line, last), (120, (159, 199)));
}
