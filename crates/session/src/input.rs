//! Everything that can be done to a machine from outside.

use std::rc::Rc;

use pcjr_machine::{MouseAction, Pen, Stick};
use pcjr_screen::Frame;

use crate::{Cartridges, DisketteFile, Program, Tape};

/// A joystick's coordinates go this far each way.
pub(crate) const FULL_TRAVEL: i8 = 100;
/// The most scan codes that the keyboard holds.
pub(crate) const KEYBOARD_BUFFER: usize = 16;

/// What [`Session::apply`](crate::Session::apply) takes. Each has a line in a script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// The keyboard sends these, whether or not the guest can hear.
    ScanCodes(Vec<u8>),
    /// Joystick 0 or 1 is held like this.
    Joystick(usize, Stick),
    /// The light pen is held like this, or taken away.
    Pen(Option<Pen>),
    /// The machine is reset.
    Reset,
    /// These replace what is in both slots, which resets the machine.
    Cartridges(Rc<Cartridges>),
    /// A diskette goes in the drive. If it has been there before, it has the guest's writes.
    Diskette {
        /// The diskette.
        file: Rc<DisketteFile>,
        /// Whether its notch is covered.
        is_protected: bool,
    },
    /// The drive is emptied.
    EjectDiskette,
    /// A rewound tape goes in the deck, or the deck is emptied.
    Tape(Option<Tape>),
    /// This replaces drive C: and what is run there, and the machine is reset.
    Program(Rc<Program>),
    /// The serial mouse is moved, and its buttons are held like this.
    Mouse(MouseAction),
}

impl Input {
    /// The nearest input that the hardware has, if there is any.
    pub(crate) fn within_range(mut self) -> Option<Input> {
        match &mut self {
            Input::ScanCodes(codes) if codes.is_empty() => return None,
            Input::ScanCodes(codes) => codes.truncate(KEYBOARD_BUFFER),
            Input::Joystick(2.., _) => return None,
            Input::Joystick(_, stick) => {
                stick.x = stick.x.clamp(-FULL_TRAVEL, FULL_TRAVEL);
                stick.y = stick.y.clamp(-FULL_TRAVEL, FULL_TRAVEL);
            }
            Input::Pen(Some(pen)) => {
                pen.x = pen.x.min(Frame::PICTURE_WIDTH as u16 - 1);
                pen.y = pen.y.min(Frame::PICTURE_HEIGHT as u16 - 1);
            }
            _ => {}
        }
        Some(self)
    }
}
