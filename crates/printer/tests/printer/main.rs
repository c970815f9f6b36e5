//! Expected places are worked out from section 3 of the PCjr Technical Reference, in inches.

mod compact;
mod files;
mod graphics;
mod streams;

use pcjr_printer::{Model, Page, Printer};

/// A bit image of one dot, on the top wire: it shows where the head is.
const DOT: &[u8] = b"\x1bK\x01\x00\x80";

fn pages(model: Model, bytes: &[u8]) -> Vec<Page> {
    let mut printer = Printer::new(model);
    printer.print(bytes);
    printer.finish()
}

/// From where the head starts.
fn dots_on(page: &Page) -> Vec<(f64, f64)> {
    let dots = page.dots();
    dots.map(|(x, y)| (x - 0.25, y - 1.0 / 120.0)).collect()
}

fn dots(model: Model, bytes: &[u8]) -> Vec<(f64, f64)> {
    pages(model, bytes).iter().flat_map(dots_on).collect()
}

/// In any order, and however often each is struck.
#[track_caller]
fn assert_dots(found: &[(f64, f64)], expected: &[(f64, f64)]) {
    let millionths = |dots: &[(f64, f64)]| -> std::collections::BTreeSet<_> {
        let round = |inches: f64| (inches * 1e6).round() as i64;
        dots.iter().map(|&(x, y)| (round(x), round(y))).collect()
    };
    assert_eq!(millionths(found), millionths(expected));
}

/// The page, counted from 1, and the place of the head after the bytes.
#[track_caller]
fn assert_head(model: Model, bytes: &[u8], page: usize, x: f64, y: f64) {
    let pages = pages(model, &[bytes, DOT].concat());
    assert_eq!(pages.len(), page);
    let dots = dots_on(&pages[page - 1]);
    assert_dots(&dots[dots.len() - 1..], &[(x, y)]);
}

fn moved(dots: &[(f64, f64)], right: f64, down: f64) -> Vec<(f64, f64)> {
    dots.iter().map(|(x, y)| (x + right, y + down)).collect()
}

fn repeated(before: &[u8], byte: u8, count: usize) -> Vec<u8> {
    [before, &vec![byte; count]].concat()
}
