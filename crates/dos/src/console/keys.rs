//! ANSI.SYS's reassigned keys, and the characters that they and its reports have yet to give.

use std::collections::{BTreeMap, VecDeque};

/// A key is its character, or else 0 and its scan code.
#[derive(Default)]
pub(super) struct Keys {
    meanings: BTreeMap<Vec<u8>, Vec<u8>>,
    waiting: VecDeque<u8>,
}

impl Keys {
    /// Takes a key and then what it is to give. With nothing after it, the key is itself again.
    pub fn reassign(&mut self, parameters: &[u8]) {
        let length = if parameters.starts_with(&[0]) { 2 } else { 1 };
        match parameters.split_at_checked(length) {
            Some((key, [])) => self.meanings.remove(key),
            Some((key, meaning)) => self.meanings.insert(key.into(), meaning.into()),
            None => None,
        };
    }

    pub fn meaning<'a>(&'a self, key: &'a [u8]) -> &'a [u8] {
        self.meanings.get(key).map_or(key, Vec::as_slice)
    }

    pub fn strike(&mut self, key: &[u8]) {
        let meaning = self.meaning(key).to_vec();
        self.waiting.extend(meaning);
    }

    /// Takes the place of whatever was waiting.
    pub fn report(&mut self, text: &str) {
        self.waiting = text.bytes().collect();
    }

    pub fn peek(&self) -> Option<u8> {
        self.waiting.front().copied()
    }

    pub fn take(&mut self) -> Option<u8> {
        self.waiting.pop_front()
    }

    pub fn flush(&mut self) {
        self.waiting.clear();
    }
}
