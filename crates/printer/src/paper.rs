//! Continuous paper, which is torn into pages as it leaves the printer.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::face::Face;
use crate::page::{LEFT_MARGIN, Mark, Page, TOP_MARGIN};
use crate::{INCH, Model};

const LENGTHS: RangeInclusive<i64> = INCH as i64 / 12..=INCH as i64 * 22;
/// Bounds the memory that a page takes and the time to draw it, in columns of a bit image.
const LOAD_LIMIT: usize = 2_000_000;
const CHARACTER_LOAD: usize = 20;
/// No dot is further below the top wire.
const MARK_HEIGHT: i32 = INCH / 6;

#[derive(Clone, Debug)]
pub struct Paper {
    page: Page,
    /// From the top of the form.
    position: i32,
    /// How much of the end of the form is skipped.
    skip: i32,
    /// What has been struck on this form.
    load: usize,
    finished: Vec<Page>,
}

impl Paper {
    pub fn new(model: Model) -> Paper {
        let mut paper = Paper {
            page: Page {
                model,
                length: 0,
                marks: Vec::new(),
                is_overfull: false,
            },
            position: 0,
            skip: 0,
            load: 0,
            finished: Vec::new(),
        };
        paper.reset_form();
        paper
    }

    pub fn reset_form(&mut self) {
        self.set_length(11, INCH);
        if self.page.model == Model::Compact {
            self.set_skip(1, INCH);
        }
    }

    pub fn set_length(&mut self, lines: u8, spacing: i32) {
        let length = i64::from(lines) * i64::from(spacing);
        if LENGTHS.contains(&length) {
            (self.page.length, self.skip) = (length as i32, 0);
            self.feed(0);
        }
    }

    pub fn set_skip(&mut self, lines: u8, spacing: i32) {
        let skip = i32::from(lines) * spacing;
        if skip < self.page.length {
            self.skip = skip;
        }
    }

    /// How far it is to the next of these places on the form.
    pub fn distance_to_next(&self, stops: &[i32]) -> Option<i32> {
        let next = stops.iter().find(|&&stop| stop > self.position)?;
        (*next < self.page.length).then(|| next - self.position)
    }

    pub fn strike(&mut self, line: &[Mark]) {
        let Some(last) = line.iter().rposition(|mark| mark.face.has_ink(mark.code)) else {
            return;
        };
        if self.load >= LOAD_LIMIT {
            self.page.is_overfull = true;
            return;
        }
        for mark in &line[..=last] {
            self.load += match mark.face {
                Face::Text(_) => CHARACTER_LOAD,
                Face::Image(_) => 1,
            };
        }
        self.page
            .marks
            .extend(line[..=last].iter().map(|&mark| Mark {
                x: LEFT_MARGIN + mark.x,
                y: TOP_MARGIN + self.position,
                ..mark
            }));
    }

    pub fn feed(&mut self, distance: i32) {
        self.position += distance;
        if self.skip > 0 && self.position >= self.page.length - self.skip {
            self.position = self.page.length;
        }
        while self.position >= self.page.length {
            self.position -= self.page.length;
            self.tear_off();
        }
    }

    pub fn feed_form(&mut self) {
        self.position = 0;
        self.tear_off();
    }

    /// A mark that lies across the perforation is on both pages.
    fn tear_off(&mut self) {
        let Page { model, length, .. } = self.page;
        let mut depths = BTreeMap::new();
        let mut lowest_dot = |&Mark { y, face, code, .. }: &Mark| {
            let depth = || face.dots(model, code).iter().map(|dot| dot.1).max();
            depths
                .entry((face, code))
                .or_insert_with(depth)
                .map(|depth| y + depth)
        };
        let rest = (self.page.marks.iter())
            .filter(|mark| mark.y + MARK_HEIGHT >= length)
            .filter(|mark| lowest_dot(mark) >= Some(length))
            .map(|&mark| Mark {
                y: mark.y - length,
                ..mark
            });
        let next = Page {
            marks: rest.collect(),
            is_overfull: false,
            ..self.page
        };
        let mut page = std::mem::replace(&mut self.page, next);
        page.marks.retain(|mark| mark.y < length);
        page.marks.shrink_to_fit();
        self.finished.push(page);
        self.load = 0;
    }

    pub fn take_pages(&mut self) -> Vec<Page> {
        std::mem::take(&mut self.finished)
    }

    pub fn finish(mut self) -> Vec<Page> {
        while !self.page.marks.is_empty() {
            self.tear_off();
        }
        self.finished
    }
}
