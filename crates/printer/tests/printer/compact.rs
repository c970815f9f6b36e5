use pcjr_printer::Model::Compact;

use crate::{assert_dots, repeated};

fn dots(bytes: &[u8]) -> Vec<(f64, f64)> {
    crate::dots(Compact, bytes)
}

#[track_caller]
fn assert_head(bytes: &[u8], x: f64, y: f64) {
    crate::assert_head(Compact, bytes, 1, x, y);
}

#[test]
fn each_pitch_fills_the_line_and_then_wraps() {
    for (mode, per_inch, per_line) in [
        (&b""[..], 10.0, 80),
        (b"\x1bW\x01", 5.0, 40),
        (b"\x0f", 17.5, 136),
        (b"\x0f\x1bW1", 8.75, 68),
    ] {
        assert_head(
            &repeated(mode, b'x', per_line + 1),
            1.0 / per_inch,
            1.0 / 6.0,
        );
    }
}

#[test]
fn double_width_takes_the_whole_line() {
    assert_dots(&dots(b"a\tb\t\x0ec\x14d\ne"), &dots(b"\x0ea\tb\tcd\ne"));
    assert_head(b"ab\x0ec\x14d", 0.8, 0.0);
    let long = repeated(b"", b'x', 50);
    assert_head(&[&long[..], b"\x0ex"].concat(), 2.2, 1.0 / 6.0);
}

#[test]
fn spacing_and_automatic_line_feed() {
    assert_head(b"\x1b0\n\x1b1\n\x1b2\n", 0.0, 2.0 / 9.0 + 1.0 / 6.0);
    assert_head(b"\x1b5\x01\r\x1b5\x00\r", 0.0, 1.0 / 6.0);
}

#[test]
fn it_skips_an_inch_at_the_perforation_until_told_otherwise() {
    for (setting, lines) in [
        (&b""[..], 60),
        (b"\x1bO", 66),
        (b"\x1bN\x0c", 54),
        (b"\x1bC\x37", 55),
    ] {
        assert_head(
            &repeated(setting, b'\n', lines - 1),
            0.0,
            (lines - 1) as f64 / 6.0,
        );
        crate::assert_head(Compact, &repeated(setting, b'\n', lines), 2, 0.0, 0.0);
    }
}

#[test]
fn vertical_tabs_and_clearing_tabs() {
    assert_head(b"x\x0b", 0.0, 1.0 / 6.0);
    assert_head(b"\x1bB\x0a\x14\x28\x00\x0b\x0b", 0.0, 19.0 / 6.0);
    assert_head(b"\x1bB\x0a\x00\x0b\x0b", 0.0, 10.0 / 6.0);
    assert_head(b"\x1bB\x0a\x00\x1bB\x00\x0b", 0.0, 1.0 / 6.0);
    assert_head(b"\x1bB\x0a\x00\x1bD\x03\x00\x1bR\x0b\t", 0.8, 1.0 / 6.0);
}

#[test]
fn cancel_restores_the_defaults() {
    assert_dots(&dots(b"\x0f\x1b-1\x1b0lost\x18\nx"), &dots(b"\nx"));
}

#[test]
fn a_bit_image_has_82_and_a_half_dots_to_the_inch() {
    assert_dots(
        &dots(b"\x1bK\x02\x00\x80\x01"),
        &[(0.0, 0.0), (1.0 / 82.5, 7.0 / 82.5)],
    );
}

#[test]
fn it_has_pictures_for_spare_codes_and_lacks_the_heavy_styles() {
    assert_head(b"\x03\x07\x10\x1f\x8a\x9b", 0.6, 0.0);
    assert_dots(&dots(b"\x1bE\x1bG\x1bS1\x1bLx"), &dots(b"1x"));
}
