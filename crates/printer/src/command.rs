//! Gathers bytes into commands, however the stream is split.

use crate::Model;
use crate::face::Density;

const ESC: u8 = 0x1B;

pub enum Command {
    Character(u8),
    Control(u8),
    /// The letter after ESC, and its parameter or 0.
    Escape(u8, u8),
    FormInches(u8),
    /// The letter after ESC, and ascending stops.
    Stops(u8, Vec<u8>),
    Column(Density, u8),
}

#[derive(Clone, Debug, Default)]
enum State {
    #[default]
    Text,
    Letter,
    Parameter(u8),
    FormInches,
    Stops(u8, Vec<u8>),
    CountHigh(u8, u8),
    Image {
        letter: u8,
        left: u16,
        /// The wires that fired in the last column, and in the one before.
        fired: [u8; 2],
    },
}

#[derive(Clone, Debug)]
pub struct Parser {
    model: Model,
    state: State,
    is_set_2: bool,
}

impl Parser {
    pub fn new(model: Model) -> Parser {
        Parser {
            model,
            state: State::Text,
            is_set_2: false,
        }
    }

    pub fn accept(&mut self, byte: u8) -> Option<Command> {
        match std::mem::take(&mut self.state) {
            State::Text => return self.text(byte),
            State::Letter => return self.letter(byte),
            State::Parameter(b'C') if byte == 0 && self.model == Model::Graphics => {
                self.state = State::FormInches;
            }
            State::Parameter(letter @ (b'K' | b'L' | b'Y' | b'Z')) => {
                self.state = State::CountHigh(letter, byte);
            }
            State::Parameter(letter) => return Some(Command::Escape(letter, byte)),
            State::FormInches => return Some(Command::FormInches(byte)),
            State::Stops(letter, stops) if byte == 0 => return Some(Command::Stops(letter, stops)),
            State::Stops(letter, mut stops) => {
                if stops.last() < Some(&byte) {
                    stops.push(byte);
                }
                self.state = State::Stops(letter, stops);
            }
            State::CountHigh(letter, low) => {
                self.expect_columns(letter, u16::from_le_bytes([low, byte]), [0; 2]);
            }
            State::Image {
                letter,
                left,
                fired,
            } => {
                // At full speed a wire is not back in time for the next column or two.
                let (density, wires) = match letter {
                    b'L' => (Density::Double, byte),
                    b'Y' => (Density::Double, byte & !fired[0]),
                    b'Z' => (Density::Quadruple, byte & !fired[0] & !fired[1]),
                    _ if self.model == Model::Compact => (Density::Compact, byte),
                    _ => (Density::Single, byte),
                };
                self.expect_columns(letter, left - 1, [wires, fired[0]]);
                return Some(Command::Column(density, wires));
            }
        }
        None
    }

    fn expect_columns(&mut self, letter: u8, left: u16, fired: [u8; 2]) {
        if left > 0 {
            self.state = State::Image {
                letter,
                left,
                fired,
            };
        }
    }

    fn text(&mut self, byte: u8) -> Option<Command> {
        let is_control = match (self.model, byte) {
            (_, 0x7F) => return None,
            (Model::Compact, _) => matches!(byte, 0 | 9..=15 | 18 | 20 | 24 | ESC),
            (Model::Graphics, 3..=6 | 21 | 0x80..=0x9F) => !self.is_set_2,
            (Model::Graphics, _) => byte < b' ',
        };
        if !is_control {
            Some(Command::Character(byte))
        } else if byte & 0x7F == ESC {
            self.state = State::Letter;
            None
        } else {
            Some(Command::Control(byte & 0x7F))
        }
    }

    fn letter(&mut self, letter: u8) -> Option<Command> {
        let (plain, with_parameter): (&[u8], &[u8]) = match self.model {
            Model::Graphics => (b"012EFGHOT", b"-3ACJKLNSUWYZ"),
            Model::Compact => (b"012OR", b"-5CKNW"),
        };
        match letter {
            b'6' | b'7' => self.is_set_2 = letter == b'6',
            b'B' | b'D' => self.state = State::Stops(letter, Vec::new()),
            _ if with_parameter.contains(&letter) => self.state = State::Parameter(letter),
            _ if plain.contains(&letter) => return Some(Command::Escape(letter, 0)),
            // ESC 8, 9 and < leave no trace on the paper, like those that the printer lacks.
            _ => {}
        }
        None
    }
}
