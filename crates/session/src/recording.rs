//! Inputs with their times, as the lines of a script that replays them.

use std::path::Path;

use pcjr_machine::{TIMING_REVISION, Ticks};

use crate::Input;
use crate::script::VERSION;

/// Gives a medium's name as it is to stand in the script.
pub(crate) type Rename<'a> = &'a dyn Fn(&Path) -> std::path::PathBuf;

#[derive(Default)]
pub(crate) struct Recording {
    has_begun: bool,
    inputs: Vec<(Ticks, Input)>,
}

impl Recording {
    pub fn note(&mut self, time: Ticks, input: &Input) {
        self.inputs.push((time, input.clone()));
    }

    /// The lines that have not been taken yet.
    pub fn take(&mut self, goes_on_to_prompt: bool, rename: Rename) -> String {
        let mut text = String::new();
        if !std::mem::replace(&mut self.has_begun, true) {
            text = format!("version {VERSION}\ntiming {TIMING_REVISION}\n");
            if goes_on_to_prompt {
                text += "prompt\n";
            }
        }
        for (time, input) in self.inputs.drain(..) {
            text += &line(time, &step(&input, rename));
        }
        text
    }
}

pub(crate) fn line(time: Ticks, step: &str) -> String {
    format!("at {time}t {step}\n")
}

fn step(input: &Input, rename: Rename) -> String {
    let word = |name: &Path| quoted(&rename(name));
    let option = |is_given: bool, word: &'static str| if is_given { word } else { "" };
    match input {
        Input::ScanCodes(codes) => {
            let codes = Vec::from_iter(codes.iter().map(|code| format!("{code:02X}")));
            format!("scancode {}", codes.join(" "))
        }
        Input::Joystick(index, stick) => format!(
            "joystick {} {} {}{}{}",
            ["a", "b"][*index],
            stick.x,
            stick.y,
            option(stick.buttons[0], " button1"),
            option(stick.buttons[1], " button2")
        ),
        Input::Pen(Some(pen)) => {
            format!("pen {} {}{}", pen.x, pen.y, option(pen.is_pressed, " down"))
        }
        Input::Pen(None) => "pen off".into(),
        Input::Mouse(action) => format!(
            "mouse {} {}{}{}",
            action.right,
            action.down,
            option(action.buttons[0], " left"),
            option(action.buttons[1], " right")
        ),
        Input::Reset => "reset".into(),
        Input::Cartridges(cartridges) if cartridges.names().is_empty() => "eject cartridge".into(),
        Input::Cartridges(cartridges) => {
            let words = Vec::from_iter(cartridges.names().iter().map(|name| word(name)));
            format!("insert cartridge {}", words.join(" "))
        }
        Input::Diskette { file, is_protected } => {
            format!(
                "insert diskette {}{}",
                word(&file.name),
                option(*is_protected, " protected")
            )
        }
        Input::EjectDiskette => "eject diskette".into(),
        Input::Tape(Some(tape)) => format!("insert tape {}", word(tape.name())),
        Input::Tape(None) => "eject tape".into(),
        Input::Program(program) => format!("insert program {}", word(&program.name)),
    }
}

/// A path as one word. What a text file cannot hold is written as %XX.
fn quoted(path: &Path) -> String {
    let mut text = String::new();
    let escape = |byte: &u8| format!("%{byte:02X}");
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\\' if cfg!(windows) => text.push('/'),
                '\\' | '\0'..' ' => text += &escape(&(character as u8)),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(escape));
    }
    format!("\"{}\"", text.replace('"', "\\\""))
}
