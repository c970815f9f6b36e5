//! What each command does.

use crate::command::{Command, Parser};
use crate::face::{Face, Script, Style};
use crate::line::Line;
use crate::paper::Paper;
use crate::{INCH, Model, Page, STEP};

const HT: u8 = 9;
const LF: u8 = 10;
const VT: u8 = 11;
const FF: u8 = 12;
const CR: u8 = 13;
const SO: u8 = 14;
const SI: u8 = 15;
const DC2: u8 = 18;
const DC4: u8 = 20;
const CAN: u8 = 24;

/// A printer with its switches as they left the factory, and paper 8.5 inches wide.
#[derive(Clone, Debug)]
pub struct Printer {
    model: Model,
    parser: Parser,
    settings: Settings,
    line: Line,
    paper: Paper,
}

#[derive(Clone, Debug)]
struct Settings {
    style: Style,
    /// Double width by SO, which ends with the line.
    is_shifted_out: bool,
    spacing: i32,
    /// What ESC A has made ready for ESC 2.
    prepared_spacing: i32,
    feeds_on_return: bool,
    tab_columns: Vec<u8>,
    /// From the top of the form.
    vertical_tabs: Vec<i32>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            style: Style::default(),
            is_shifted_out: false,
            spacing: INCH / 6,
            prepared_spacing: INCH / 6,
            feeds_on_return: false,
            tab_columns: (9..136).step_by(8).collect(),
            vertical_tabs: Vec::new(),
        }
    }
}

impl Printer {
    /// Switches it on, at the top of a form.
    pub fn new(model: Model) -> Printer {
        Printer {
            model,
            parser: Parser::new(model),
            settings: Settings::default(),
            line: Line::default(),
            paper: Paper::new(model),
        }
    }

    /// Takes the next bytes. The stream may be split anywhere.
    pub fn print(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            match self.parser.accept(byte) {
                Some(Command::Character(code)) => self.character(code),
                Some(Command::Control(code)) => self.control(code),
                Some(Command::Escape(letter, value)) => self.escape(letter, value),
                Some(Command::FormInches(inches)) => self.paper.set_length(inches, INCH),
                Some(Command::Stops(letter, stops)) => self.set_stops(letter, stops),
                Some(Command::Column(density, wires)) => self.put(Face::Image(density), wires),
                None => {}
            }
        }
    }

    /// Removes the pages that have left the printer, blank ones too. They are kept until then.
    pub fn take_pages(&mut self) -> Vec<Page> {
        self.paper.take_pages()
    }

    /// Prints what is still in the buffer, and gives the pages not yet taken. The form in the
    /// printer is among them only if it has ink on it.
    pub fn finish(mut self) -> Vec<Page> {
        self.print_line();
        self.paper.finish()
    }

    fn style(&self) -> Style {
        let mut style = self.settings.style.legal();
        style.wide |= self.settings.is_shifted_out;
        style.wide |= self.line.is_wide;
        style
    }

    fn character(&mut self, code: u8) {
        self.widen_line();
        if !self.line.has_room(self.model, Face::Text(self.style())) {
            self.feed(self.settings.spacing);
            self.widen_line();
        }
        self.put(Face::Text(self.style()), code);
    }

    /// What is beyond the right margin is lost.
    fn put(&mut self, face: Face, code: u8) {
        if self.line.has_room(self.model, face) {
            self.line.push(self.model, face, code);
        }
    }

    /// On the Compact Printer, double width takes in the text that is already on the line.
    fn widen_line(&mut self) {
        if self.model != Model::Compact || !self.style().wide || self.line.is_wide {
            return;
        }
        let narrow = std::mem::take(&mut self.line);
        let mut end = 0;
        for mut mark in narrow.marks {
            self.line.head += 2 * (mark.x - end);
            end = mark.x + mark.face.advance(self.model);
            if let Face::Text(style) = &mut mark.face {
                style.wide = true;
                if !self.line.has_room(self.model, mark.face) {
                    self.print_line();
                    self.paper.feed(self.settings.spacing);
                }
            }
            self.put(mark.face, mark.code);
        }
        self.line.head += 2 * (narrow.head - end);
        self.line.is_wide = true;
    }

    fn print_line(&mut self) {
        self.paper.strike(&std::mem::take(&mut self.line).marks);
    }

    fn end_line(&mut self) {
        self.print_line();
        self.settings.is_shifted_out = false;
    }

    fn feed(&mut self, distance: i32) {
        self.end_line();
        self.paper.feed(distance);
    }

    fn control(&mut self, code: u8) {
        let settings = &mut self.settings;
        match code {
            HT => {
                self.widen_line();
                let face = Face::Text(self.style());
                self.line.tab(self.model, face, &self.settings.tab_columns);
            }
            LF => self.feed(self.settings.spacing),
            VT if self.model == Model::Compact => {
                let distance = self.paper.distance_to_next(&settings.vertical_tabs);
                self.feed(distance.unwrap_or(self.settings.spacing));
            }
            FF => {
                self.end_line();
                self.paper.feed_form();
            }
            CR if settings.feeds_on_return => self.feed(self.settings.spacing),
            CR => self.end_line(),
            SO | DC4 => settings.is_shifted_out = code == SO,
            SI | DC2 => settings.style.compressed = code == SI,
            CAN => {
                self.line = Line::default();
                settings.is_shifted_out = false;
                if self.model == Model::Compact {
                    *settings = Settings::default();
                    self.paper.reset_form();
                }
            }
            _ => {}
        }
    }

    fn escape(&mut self, letter: u8, value: u8) {
        let settings = &mut self.settings;
        let style = &mut settings.style;
        // Programs send the digits "0" and "1" as often as the bytes.
        let is_on = value & 1 == 1;
        match (letter, value) {
            (b'-', _) => style.underline = is_on,
            (b'E' | b'F', _) => style.emphasized = letter == b'E',
            (b'G' | b'H', _) => style.double_strike = letter == b'G',
            (b'S', _) => style.script = Some(if is_on { Script::Sub } else { Script::Super }),
            (b'T', _) => style.script = None,
            (b'W', _) => style.wide = is_on,
            (b'0' | b'1', _) if self.model == Model::Compact => settings.spacing = INCH / 9,
            (b'0', _) => settings.spacing = INCH / 8,
            (b'1', _) => settings.spacing = INCH * 7 / 72,
            (b'2', _) => settings.spacing = settings.prepared_spacing,
            (b'3', 1..) => settings.spacing = i32::from(value) * STEP,
            (b'5', _) => settings.feeds_on_return = is_on,
            (b'A', 1..=85) => settings.prepared_spacing = i32::from(value) * (INCH / 72),
            (b'J', 1..) => self.feed(i32::from(value) * STEP),
            (b'C', 1..=127) => self.paper.set_length(value, settings.spacing),
            (b'N', 1..=127) | (b'O', _) => self.paper.set_skip(value, settings.spacing),
            (b'R', _) => {
                settings.tab_columns = Settings::default().tab_columns;
                settings.vertical_tabs.clear();
            }
            _ => {}
        }
    }

    fn set_stops(&mut self, letter: u8, mut stops: Vec<u8>) {
        let settings = &mut self.settings;
        if letter == b'D' {
            stops.truncate(match self.model {
                Model::Graphics => 28,
                Model::Compact => 112,
            });
            settings.tab_columns = stops;
        } else {
            let place = |&line: &u8| (i32::from(line) - 1) * settings.spacing;
            settings.vertical_tabs = stops.iter().take(64).map(place).collect();
        }
    }
}
