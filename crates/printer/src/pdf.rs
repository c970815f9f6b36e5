//! Pages as a PDF file. Each face is a Type 3 font, so the file is small and can be searched.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::types::{LineCapStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Rect, Ref, Str};

use crate::face::Face;
use crate::page::{Mark, Page, WIDTH};
use crate::{INCH, Model, inches};

const CATALOG: Ref = Ref::new(1);
const PAGE_TREE: Ref = Ref::new(2);
const RESOURCES: Ref = Ref::new(3);
/// In points: a line of 1/6 inch, which is 1000 units of a glyph.
const FONT_SIZE: f32 = 12.0;
/// Readers guess the height of a Type 3 font from its widths, and sort text into lines by that.
/// So all glyphs are squeezed to this width, and stretched back on the page.
const GLYPH_WIDTH: f32 = 600.0;
/// Below the top wire.
const BASELINE: i32 = INCH / 12;

/// A PDF file in the making. The same pages give the same bytes.
pub struct Pdf {
    file: pdf_writer::Pdf,
    next: Ref,
    pages: Vec<Ref>,
    fonts: BTreeMap<(Model, Face), Font>,
}

struct Font {
    name: String,
    codes: BTreeSet<u8>,
}

impl Default for Pdf {
    fn default() -> Pdf {
        Pdf::new()
    }
}

impl Pdf {
    /// Starts a file with no pages. Most viewers want at least one.
    pub fn new() -> Pdf {
        Pdf {
            file: pdf_writer::Pdf::new(),
            next: RESOURCES.next(),
            pages: Vec::new(),
            fonts: BTreeMap::new(),
        }
    }

    /// Appends a page, at its true size.
    pub fn add(&mut self, page: &Page) {
        let follows = |a: &Mark, b: &Mark| {
            (a.face, a.y, a.x + a.face.advance(page.model)) == (b.face, b.y, b.x)
        };
        let mut content = Content::new();
        content.begin_text();
        for run in page.marks.chunk_by(follows) {
            let Mark { x, y, face, .. } = run[0];
            let codes: Vec<u8> = run.iter().map(|mark| mark.code).collect();
            let number = self.fonts.len();
            let font = self
                .fonts
                .entry((page.model, face))
                .or_insert_with(|| Font {
                    name: format!("F{number}"),
                    codes: BTreeSet::new(),
                });
            font.codes.extend(&codes);
            let (x, y) = (points(x), points(page.length - y - BASELINE));
            content
                .set_font(Name(font.name.as_bytes()), FONT_SIZE)
                .set_text_matrix([stretch(page.model, face), 0.0, 0.0, 1.0, x, y])
                .show(Str(&codes));
        }
        content.end_text();
        let content = self.stream(&content.finish());
        let id = self.next.bump();
        self.pages.push(id);
        (self.file.page(id))
            .parent(PAGE_TREE)
            .media_box(Rect::new(0.0, 0.0, points(WIDTH), points(page.length)))
            .contents(content)
            .pair(Name(b"Resources"), RESOURCES);
    }

    /// The whole file.
    pub fn finish(mut self) -> Vec<u8> {
        let fonts: Vec<_> = (std::mem::take(&mut self.fonts).into_iter())
            .map(|((model, face), font)| (font.name, self.font(model, face, &font.codes)))
            .collect();
        (self.file.indirect(RESOURCES).dict())
            .insert(Name(b"Font"))
            .dict()
            .pairs(fonts.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));
        (self.file.pages(PAGE_TREE))
            .count(self.pages.len() as i32)
            .kids(self.pages);
        self.file.catalog(CATALOG).pages(PAGE_TREE);
        self.file.finish()
    }

    fn font(&mut self, model: Model, face: Face, codes: &BTreeSet<u8>) -> Ref {
        let glyphs: Vec<_> = (codes.iter())
            .map(|&code| {
                (
                    code,
                    format!("g{code}"),
                    self.stream(&glyph(model, face, code)),
                )
            })
            .collect();
        let to_unicode = self.stream(&unicode_map(face, codes));
        let first = codes.first().copied().unwrap_or(0);
        let last = codes.last().copied().unwrap_or(0);
        let overhang = 100.0 / stretch(model, face);
        let id = self.next.bump();
        let mut font = self.file.type3_font(id);
        font.bbox(Rect::new(-overhang, -550.0, GLYPH_WIDTH + overhang, 550.0))
            .matrix([0.001, 0.0, 0.0, 0.001, 0.0, 0.0])
            .first_char(first)
            .last_char(last)
            .widths((first..=last).map(|_| GLYPH_WIDTH))
            .to_unicode(to_unicode);
        (font.char_procs()).pairs(
            glyphs
                .iter()
                .map(|(_, name, id)| (Name(name.as_bytes()), *id)),
        );
        let mut encoding = font.encoding_custom();
        let mut differences = encoding.differences();
        for (code, name, _) in &glyphs {
            differences.consecutive(*code, [Name(name.as_bytes())]);
        }
        differences.finish();
        id
    }

    fn stream(&mut self, bytes: &[u8]) -> Ref {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        let packed = (encoder.write_all(bytes))
            .and_then(|()| encoder.finish())
            .expect("memory can be written");
        let id = self.next.bump();
        self.file.stream(id, &packed).filter(Filter::FlateDecode);
        id
    }
}

fn points(length: i32) -> f32 {
    (inches(length) * 72.0) as f32
}

fn glyph_units(length: i32) -> f32 {
    (inches(length) * 6000.0) as f32
}

fn stretch(model: Model, face: Face) -> f32 {
    glyph_units(face.advance(model)) / GLYPH_WIDTH
}

fn glyph(model: Model, face: Face, code: u8) -> Vec<u8> {
    let mut content = Content::new();
    // Viewers snap a shape-only glyph to their pixels, which puts stripes in a bit image.
    content.start_color_glyph(GLYPH_WIDTH);
    if face.has_ink(code) {
        content
            .transform([1.0 / stretch(model, face), 0.0, 0.0, 1.0, 0.0, 0.0])
            .set_line_cap(LineCapStyle::RoundCap)
            .set_line_width(glyph_units(2 * model.dot_radius()).round());
        for (x, y) in face.dots(model, code) {
            let (x, y) = (glyph_units(x).round(), glyph_units(BASELINE - y).round());
            // Viewers may leave out a stroke of no length, and snap a level one to their pixels.
            content.move_to(x, y).line_to(x + 1.0, y + 1.0);
        }
        content.stroke();
    }
    content.finish().into_vec()
}

fn unicode_map(face: Face, codes: &BTreeSet<u8>) -> Vec<u8> {
    let system = SystemInfo {
        registry: Str(b"Adobe"),
        ordering: Str(b"UCS"),
        supplement: 0,
    };
    let mut map = UnicodeCmap::<u8>::new(Name(b"Adobe-Identity-UCS"), system);
    for &code in codes {
        match face {
            Face::Text(_) => map.pair(code, pcjr_text::glyph(code)),
            Face::Image(_) => map.pair(code, ' '),
        }
    }
    map.finish().into_vec()
}
