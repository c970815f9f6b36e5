//! The line that waits in the printer's buffer, and the place of the head in it.

use crate::Model;
use crate::face::Face;
use crate::page::Mark;

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub marks: Vec<Mark>,
    /// From the left margin.
    pub head: i32,
    /// Only the Compact Printer has whole lines in double width.
    pub is_wide: bool,
}

impl Line {
    pub fn has_room(&self, model: Model, face: Face) -> bool {
        self.head + face.advance(model) <= face.right_margin(model)
    }

    pub fn push(&mut self, model: Model, face: Face, code: u8) {
        self.marks.push(Mark {
            x: self.head,
            y: 0,
            face,
            code,
        });
        self.head += face.advance(model);
    }

    /// Moves to the next of the columns, which count from 1, if the line has one.
    pub fn tab(&mut self, model: Model, face: Face, columns: &[u8]) {
        let next = (columns.iter())
            .map(|&column| (i32::from(column) - 1) * face.advance(model))
            .find(|&x| x > self.head);
        if let Some(x) = next.filter(|&x| x < face.right_margin(model)) {
            self.head = x;
        }
    }
}
