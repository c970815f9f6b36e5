//! The IBM Graphics Printer and the IBM PC Compact Printer: bytes in, pages out.
//!
//! ```
//! use pcjr_printer::{Model, Pdf, Printer};
//!
//! let mut printer = Printer::new(Model::Graphics);
//! printer.print(b"\x1bEEmphasized\x1bF and plain\r\n\x0cThe second page");
//! let pages = printer.finish();
//! assert_eq!(pages.len(), 2);
//! assert_eq!(pages[0].size(), (8.5, 11.0));
//! assert!(pages[0].to_png().starts_with(b"\x89PNG"));
//!
//! let mut pdf = Pdf::new();
//! pages.iter().for_each(|page| pdf.add(page));
//! assert!(pdf.finish().starts_with(b"%PDF"));
//! ```

mod command;
mod face;
mod font;
mod line;
mod page;
mod paper;
mod pdf;
mod printer;
mod raster;

pub use page::Page;
pub use pdf::Pdf;
pub use printer::Printer;

/// Lengths are whole numbers of a unit that divides every pitch of both printers.
const INCH: i32 = 16 * 27 * 5 * 49 * 11;
/// The finest step of the paper.
const STEP: i32 = INCH / 216;

fn inches(length: i32) -> f64 {
    f64::from(length) / f64::from(INCH)
}

/// Which printer it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Model {
    /// The IBM Graphics Printer: nine wires and a ribbon, on the parallel port.
    Graphics,
    /// The IBM PC Compact Printer: eight thermal elements, on the serial port.
    Compact,
}

impl Model {
    fn wire_pitch(self) -> i32 {
        match self {
            Model::Graphics => INCH / 72,
            Model::Compact => INCH * 2 / 165,
        }
    }

    fn dot_radius(self) -> i32 {
        match self {
            Model::Graphics => INCH / 132,
            Model::Compact => INCH / 140,
        }
    }
}
