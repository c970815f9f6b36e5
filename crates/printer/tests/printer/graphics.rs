use pcjr_printer::Model::Graphics;

use crate::{DOT, assert_dots, dots_on, moved, pages, repeated};

fn dots(bytes: &[u8]) -> Vec<(f64, f64)> {
    crate::dots(Graphics, bytes)
}

#[track_caller]
fn assert_head(bytes: &[u8], x: f64, y: f64) {
    crate::assert_head(Graphics, bytes, 1, x, y);
}

#[test]
fn each_pitch_fills_the_line_and_then_wraps() {
    for (mode, per_inch, per_line) in [
        (&b""[..], 10.0, 80),
        (b"\x1bW\x01", 5.0, 40),
        (b"\x0f", 16.5, 132),
        (b"\x0f\x1bW1", 8.25, 66),
    ] {
        assert_head(&repeated(mode, b'x', 3), 3.0 / per_inch, 0.0);
        let full = repeated(mode, b'x', per_line);
        assert_head(&[&full[..], b"\r\n"].concat(), 0.0, 1.0 / 6.0);
        assert_head(&[&full[..], b"x"].concat(), 1.0 / per_inch, 1.0 / 6.0);
    }
}

#[test]
fn shift_out_ends_with_the_line_and_escape_w_does_not() {
    assert_head(b"\x0ex\x14x", 0.3, 0.0);
    assert_head(b"\x0ex\rx", 0.1, 0.0);
    assert_head(b"\x0ex\nx", 0.1, 1.0 / 6.0);
    assert_head(b"\x1bW\x01x\n\x14x\x1bW\x00x", 0.3, 1.0 / 6.0);
    assert_head(b"\x0f\n\x12x", 0.1, 1.0 / 6.0);
}

#[test]
fn heavy_styles_strike_again_beside_and_below() {
    let plain = dots(b"R");
    let emphasized = [plain.clone(), moved(&plain, 1.0 / 120.0, 0.0)].concat();
    let twice = |dots: &[_]| [dots, &moved(dots, 0.0, 1.0 / 216.0)].concat();
    assert_dots(&dots(b"\x1bER"), &emphasized);
    assert_dots(&dots(b"\x1bGR"), &twice(&plain));
    assert_dots(&dots(b"\x1bE\x1bGR"), &twice(&emphasized));
    assert_dots(
        &dots(b"\x1bE\x1bG\x1bS0\x1b-1\x1bF\x1bH\x1bT\x1b-0R"),
        &plain,
    );
}

#[test]
fn modes_that_do_not_combine_give_way() {
    assert_dots(&dots(b"\x0f\x1bERR"), &dots(b"\x1bERR"));
    assert_dots(&dots(b"\x0f\x1bE\x1bFRR"), &dots(b"\x0fRR"));
    assert_dots(&dots(b"\x1bG\x1bS\x00R"), &dots(b"\x1bS\x00R"));
}

#[test]
fn nine_wires_hold_descenders_scripts_and_the_underline() {
    let wires = |bytes: &[u8]| {
        let rows = dots(bytes)
            .into_iter()
            .map(|(_, y)| (y * 72.0).round() as i32);
        (rows.clone().min().unwrap(), rows.max().unwrap())
    };
    assert_eq!(wires(b"H"), (0, 6));
    assert_eq!(wires(b"g"), (2, 8));
    assert_eq!(wires(b"\x1bS\x00H"), (0, 4));
    assert_eq!(wires(b"\x1bS\x01H"), (3, 7));
    let line: Vec<_> = (0..12).map(|x| (f64::from(x) / 60.0, 8.0 / 72.0)).collect();
    assert_dots(&dots(b"\x1b-\x01  \t"), &line);
    assert_dots(&dots(b"\x1b-\x01\x0e "), &line);
}

#[test]
fn lines_and_blocks_meet_their_neighbours() {
    let across: Vec<_> = (0..24)
        .map(|x| (f64::from(x) / 120.0, 4.0 / 72.0))
        .collect();
    assert_dots(&dots(b"\xc4\xc4"), &across);
    let down: Vec<_> = (0..24)
        .map(|y| (5.0 / 120.0, f64::from(y) / 72.0))
        .collect();
    assert_dots(&dots(b"\xb3\n\xb3"), &down);
    let double = [
        moved(&across, 0.0, -1.0 / 72.0),
        moved(&across, 0.0, 1.0 / 72.0),
    ];
    assert_dots(&dots(b"\xcd\xcd"), &double.concat());
    assert_dots(&dots(b"\xdc\r\xdf"), &dots(b"\xdb"));
}

#[test]
fn set_1_has_control_codes_where_set_2_has_letters() {
    assert_head(
        b"x\x8d\x8a\x9b\x30\x8a\x03\x15\x82",
        0.0,
        1.0 / 6.0 + 1.0 / 8.0,
    );
    assert_head(b"\x1b6\x8d\x8a\x9b\x03\x06\x15\x01\x7f", 0.6, 0.0);
    assert_head(b"\x1b6\x1b7\x8a\xa0\xff", 0.2, 1.0 / 6.0);
}

#[test]
fn line_spacing() {
    assert_head(b"\x1b0\n", 0.0, 1.0 / 8.0);
    assert_head(b"\x1b1\n", 0.0, 7.0 / 72.0);
    assert_head(b"\x1b0\x1b2\n", 0.0, 1.0 / 6.0);
    assert_head(b"\x1b3\x36\n", 0.0, 0.25);
    assert_head(b"\x1bA\x18\n\x1b2\n", 0.0, 1.0 / 6.0 + 24.0 / 72.0);
    assert_head(b"\x1bA\x56\x1b2\x1b3\x00\n", 0.0, 1.0 / 6.0);
    assert_head(b"x\x1bJ\x32\n", 0.0, 50.0 / 216.0 + 1.0 / 6.0);
}

#[test]
fn form_length_and_perforation_skip() {
    for (setting, inches, lines) in [
        (&b""[..], 11.0, 66),
        (b"\x1bC\x37", 55.0 / 6.0, 55),
        (b"\x1bC\x00\x0c", 12.0, 72),
        (b"\x1bC\x00\x17\x1bC\x80", 11.0, 66),
        (b"\x1b0\x1bC\x10\x1b2", 2.0, 12),
        (b"\x1bN\x0c", 11.0, 54),
        (b"\x1bN\x0c\x1bO", 11.0, 66),
        (b"\x1bN\x0c\x1bC\x42", 11.0, 66),
        (b"\x1bN\x42", 11.0, 66),
    ] {
        let last_line = (lines - 1) as f64 / 6.0;
        assert_head(&repeated(setting, b'\n', lines - 1), 0.0, last_line);
        let full = repeated(setting, b'\n', lines);
        crate::assert_head(Graphics, &full, 2, 0.0, 0.0);
        assert_eq!(pages(Graphics, &full)[0].size(), (8.5, inches));
    }
}

#[test]
fn only_forms_that_were_fed_or_inked_are_pages() {
    assert_eq!(pages(Graphics, b"  \r\n").len(), 0);
    assert_eq!(pages(Graphics, b"x\x0c\r\n").len(), 1);
    crate::assert_head(Graphics, b"x\n\x0c\x0c", 3, 0.0, 0.0);
}

#[test]
fn a_column_across_the_perforation_is_on_both_pages() {
    let pages = pages(Graphics, b"\x1bC\x00\x01\x1bJ\xd2\x1bK\x01\x00\x81");
    assert_dots(&dots_on(&pages[0]), &[(0.0, 210.0 / 216.0)]);
    assert_dots(&dots_on(&pages[1]), &[(0.0, 5.0 / 72.0)]);
}

#[test]
fn tabs() {
    assert_head(b"x\t\t", 1.6, 0.0);
    assert_head(b"\x0f\t", 8.0 / 16.5, 0.0);
    assert_head(b"\x1bD\x0a\x14\x05\x28\x00\t\t\t\t", 3.9, 0.0);
    assert_head(b"\x1bD\x00\t", 0.0, 0.0);
    assert_head(b"\x1bD\x64\x00\t", 0.0, 0.0);
    assert_head(b"\x1bD\x64\x00\x0f\t", 6.0, 0.0);
    let many = [&b"\x1bD"[..], &Vec::from_iter(2..60), b"\x00"].concat();
    assert_head(&repeated(&many, b'\t', 40), 2.8, 0.0);
}

#[test]
fn cancel_loses_the_buffer_but_return_overstrikes() {
    assert_dots(&dots(b"O\r/"), &[dots(b"O"), dots(b"/")].concat());
    assert_dots(&dots(b"O\r\x1bE\x0elost\x18/"), &dots(b"O\r\x1bE/"));
}

#[test]
fn bit_images_have_their_densities() {
    for (letter, per_inch) in [(b'K', 60.0), (b'L', 120.0), (b'Y', 120.0), (b'Z', 240.0)] {
        assert_dots(
            &dots(&[b' ', 0x1b, letter, 3, 0, 0x80, 0x0a, 0x01]),
            &[
                (0.1, 0.0),
                (0.1 + 1.0 / per_inch, 4.0 / 72.0),
                (0.1 + 1.0 / per_inch, 6.0 / 72.0),
                (0.1 + 2.0 / per_inch, 7.0 / 72.0),
            ],
        );
    }
}

#[test]
fn fast_bit_images_drop_dots_that_come_too_soon() {
    let row = |letter| dots(&repeated(&[0x1b, letter, 6, 0], 0x80, 6));
    assert_eq!(row(b'L').len(), 6);
    assert_dots(
        &row(b'Y'),
        &[(0.0, 0.0), (2.0 / 120.0, 0.0), (4.0 / 120.0, 0.0)],
    );
    assert_dots(&row(b'Z'), &[(0.0, 0.0), (3.0 / 240.0, 0.0)]);
}

#[test]
fn twenty_characters_leave_room_for_360_columns() {
    let start = [&[b' '; 20][..], b"\x1bK\xe0\x01"].concat();
    let mut expected: Vec<_> = (120..480).map(|x| (f64::from(x) / 60.0, 0.0)).collect();
    expected.push((0.0, 1.0 / 6.0));
    let bytes = [&repeated(&start, 0x80, 480), &b"\n"[..], DOT].concat();
    assert_dots(&dots(&bytes), &expected);
}

#[test]
fn other_codes_leave_no_trace() {
    assert_head(
        b"\x00\x07\x08\x0b\x1b8\x1b9\x1b<\x1bU1\x1bBxy\x00\x1bK\x00\x00",
        0.0,
        0.0,
    );
    assert_head(b"\x0f\x1b@\x1bx1", 1.0 / 16.5, 0.0);
}
