//! The host's standard input, standing in for a keyboard.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read};

/// Keys from a stream of UTF-8: in code page 437, with CR at the end of each line.
#[derive(Debug, Default)]
pub struct KeyStream {
    keys: VecDeque<u8>,
    has_ended: bool,
    /// The start of a character.
    partial: Vec<u8>,
    follows_return: bool,
}

impl KeyStream {
    /// Whether a key is ready. If none was, it reads on, until `source` would block.
    pub fn is_ready(&mut self, source: &mut dyn Read) -> bool {
        let mut buffer = [0; 4096];
        while self.keys.is_empty() && !self.has_ended {
            match source.read(&mut buffer) {
                Ok(length @ 1..) => self.take(&buffer[..length]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                _ => {
                    self.keys.extend(self.partial.drain(..));
                    self.has_ended = true;
                }
            }
        }
        !self.keys.is_empty()
    }

    /// Takes a key that is ready.
    pub fn next_key(&mut self) -> Option<u8> {
        self.keys.pop_front()
    }

    /// Whether the last key has been taken, and no more will come.
    pub fn has_ended(&self) -> bool {
        self.has_ended && self.keys.is_empty()
    }

    /// What is not UTF-8 is taken to be code page 437 already.
    fn take(&mut self, bytes: &[u8]) {
        let all = [&std::mem::take(&mut self.partial), bytes].concat();
        let mut chunks = all.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            for character in chunk.valid().chars() {
                let follows_return = std::mem::replace(&mut self.follows_return, character == '\r');
                self.keys.extend(match character {
                    '\u{FEFF}' => None,
                    '\n' => (!follows_return).then_some(b'\r'),
                    _ => Some(crate::code_of(character).unwrap_or(b'?')),
                });
            }
            if chunks.peek().is_some() {
                self.keys.extend(chunk.invalid());
                self.follows_return = false;
            } else {
                self.partial = chunk.invalid().to_vec();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn input_is_the_same_however_it_was_saved_or_split() {
        for file in ["\u{FEFF}é!\r\nb\n".as_bytes(), b"\x82!\nb\r\n"] {
            for size in [1, 2, 100] {
                let mut input = KeyStream::default();
                file.chunks(size).for_each(|chunk| input.take(chunk));
                assert_eq!(input.keys, b"\x82!\rb\r");
            }
        }
    }
}
