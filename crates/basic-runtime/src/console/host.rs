//! The host's standard input and output, standing beside the screen and the keyboard.

use pcjr_text::KeyStream;

use super::output::code;
use crate::basic::Basic;
use crate::error::{Failure, Result};

const CTRL_Z: u8 = 0x1A;

#[derive(Default)]
pub(super) struct Streams {
    input: KeyStream,
    /// The key that EOF(0) has looked at.
    next_key: Option<u8>,
    /// The output's last line has text in it, and no end yet.
    is_in_line: bool,
    /// Its last character went into the screen's last column.
    has_filled_row: bool,
}

impl Basic<'_> {
    /// Called before the byte is shown. Long lines stay whole.
    pub(super) fn copy_to_host(&mut self, byte: u8) {
        let is_last_column = self.column() == self.width();
        let has_filled_row = std::mem::take(&mut self.console.host.has_filled_row);
        match byte {
            // As on the screen, a blank line follows a full one.
            code::LINE_FEED | code::RETURN if has_filled_row && self.column() == 1 => {
                self.send_to_host("\n\n");
            }
            code::LINE_FEED | code::RETURN => self.send_to_host("\n"),
            code::TAB => self.send_to_host("\t"),
            code::BELL | code::HOME | code::CLEAR | code::RIGHT..=code::DOWN => {}
            _ => {
                self.send_to_host(pcjr_text::glyph(byte).encode_utf8(&mut [0; 4]));
                self.console.host.has_filled_row = is_last_column;
            }
        }
    }

    /// For a line that the editor has shown in its own way.
    pub(super) fn copy_line_to_host(&mut self, line: &[u8], ends_line: bool) {
        let text = line.iter().map(|&code| match code {
            code::TAB | code::LINE_FEED => code.into(),
            _ => pcjr_text::glyph(code),
        });
        self.send_to_host(&String::from_iter(text.chain(ends_line.then_some('\n'))));
        self.console.host.has_filled_row = false;
    }

    pub(super) fn end_host_line(&mut self) {
        if self.console.host.is_in_line {
            self.copy_line_to_host(b"", true);
        }
    }

    /// Whoever owns the stream notices if it fails.
    fn send_to_host(&mut self, text: &str) {
        if let Some(output) = self.options.output.as_ref().filter(|_| !text.is_empty()) {
            let _ = output.borrow_mut().write_all(text.as_bytes());
            self.console.host.is_in_line = !text.ends_with('\n');
        }
    }

    pub(super) fn host_key(&mut self) -> Option<u8> {
        if let Some(key) = self.console.host.next_key.take() {
            return Some(key);
        }
        let (source, input) = (self.options.input.as_ref()?, &mut self.console.host.input);
        input.is_ready(&mut *source.borrow_mut());
        input.next_key()
    }

    /// Waits for standard input's next key or its end. The machine's own keyboard never ends.
    pub fn host_input_has_ended(&mut self) -> Result<bool> {
        while self.options.input.is_some() {
            self.console.host.next_key = self.host_key();
            match self.console.host.next_key {
                Some(key) => return Ok(key == CTRL_Z),
                None if self.console.host.input.has_ended() => return Ok(true),
                None => self.idle()?,
            }
        }
        Ok(false)
    }

    /// A wait for a key that can never come ends BASIC; as a failure, if a program is waiting.
    pub(super) fn check_host_input(&mut self) -> Result<()> {
        if !self.console.host.input.has_ended() {
            return Ok(());
        }
        self.end_host_line();
        let Some(line) = self.current_line() else {
            return Err(Failure::Exit(0));
        };
        let message = format!("standard input has ended, but line {line} still asks for more");
        self.options.error.replace(Some(message));
        Err(Failure::Exit(1))
    }
}
