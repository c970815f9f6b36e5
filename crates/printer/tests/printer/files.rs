use std::io::{Cursor, Write};
use std::process::{Command, Stdio};

use pcjr_printer::{Model, Pdf};

use crate::pages;

/// On a form of two inches, one dot an inch from the margin and half an inch down.
const ONE_DOT: &[u8] = b"\x1bC\x00\x02\n\n\n          \x1bK\x01\x00\x80\x0c";

/// Checks the ink of `ONE_DOT` at 360 pixels to the inch.
fn assert_one_dot(file: &[u8]) {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    assert_eq!(reader.info().size(), (3060, 720));
    let resolution = reader.info().pixel_dims.unwrap();
    assert_eq!((resolution.xppu, resolution.yppu), (14173, 14173));
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let samples = reader.next_frame(&mut pixels).unwrap().color_type.samples();
    let (mut area, mut x, mut y) = (0.0, 0.0, 0.0);
    for (index, &grey) in (0..).zip(pixels.iter().step_by(samples)) {
        let ink = 1.0 - f64::from(grey) / 255.0;
        area += ink;
        x += ink * (f64::from(index % 3060) + 0.5);
        y += ink * (f64::from(index / 3060) + 0.5);
    }
    let (x, y) = (x / area, y / area);
    assert!(
        (x - 450.0).abs() < 0.5 && (y - 183.0).abs() < 0.5,
        "{x}, {y}"
    );
    // A circle of 1/66 inch covers 23 pixels.
    assert!((20.0..30.0).contains(&area), "{area}");
}

#[test]
fn a_png_has_the_dot_in_its_place() {
    assert_one_dot(&pages(Model::Graphics, ONE_DOT)[0].to_png());
}

#[test]
#[ignore = "needs poppler-utils"]
fn poppler_finds_the_sizes_the_dot_and_the_text() {
    let text = b"\x1bC\x42\x1b6Caf\x82 \x1bEau\x1bF lait\n\x0eWide\x14 and \x0fnarrow";
    let mut pdf = Pdf::new();
    (pages(Model::Graphics, &[ONE_DOT, text].concat()).iter()).for_each(|page| pdf.add(page));
    let pdf = pdf.finish();
    let poppler = |program: &str, arguments: &[&str]| {
        let mut child = Command::new(program)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(&pdf).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        output.stdout
    };
    let info = String::from_utf8(poppler("pdfinfo", &["-l", "9", "-"])).unwrap();
    assert!(info.contains("1 size:  612 x 144 pts"), "{info}");
    assert!(info.contains("2 size:  612 x 792 pts"), "{info}");
    assert_one_dot(&poppler("pdftoppm", &["-png", "-r", "360", "-l", "1", "-"]));
    let text = String::from_utf8(poppler("pdftotext", &["-", "-"])).unwrap();
    assert_eq!(text.trim(), "Café au lait\nWide and narrow");
}
