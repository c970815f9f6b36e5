//! Keys through INT 16h, and Break.

use std::collections::VecDeque;

use pcjr_machine::Address;

use super::layout;
use crate::basic::Basic;
use crate::bios;
use crate::error::{Failure, Result};

pub(super) const CTRL_C: u8 = 0x03;
/// Break leaves this in the BIOS's queue.
const BREAK_KEY: u16 = 0;
const ECHO_KEY: u16 = 0x7200;
const BREAK_VECTOR: u8 = 0x1B;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Character(u8),
    /// By its scan code.
    Extended(u8),
}

#[derive(Default)]
pub(super) struct Keyboard {
    /// What is left of a function key's text.
    expansion: VecDeque<u8>,
    old_break_handler: Option<Address>,
    /// Break has struck a running program, and `^C` is still to be shown.
    owes_break_mark: bool,
}

impl Basic<'_> {
    /// Programs disable Break by pointing its vector elsewhere, so the handler is real code.
    pub(super) fn hook_break(&mut self) {
        let [low, high] = layout::BREAK_FLAG.to_le_bytes();
        // mov byte [cs:flag], 1; iret
        self.write(
            layout::BREAK_HANDLER,
            &[0x2E, 0xC6, 0x06, low, high, 1, 0xCF],
        );
        let old = self.replace_vector(BREAK_VECTOR, self.at(layout::BREAK_HANDLER));
        self.console.keyboard.old_break_handler = Some(old);
    }

    pub(super) fn unhook_break(&mut self) {
        if let Some(old) = self.console.keyboard.old_break_handler.take() {
            self.replace_vector(BREAK_VECTOR, old);
        }
    }

    /// Fails with `Failure::Break`. It is called before every statement, so must be cheap.
    pub fn check_break(&mut self) -> Result<()> {
        if self.guest_ref().byte(self.at(layout::BREAK_FLAG)) == 0 {
            return Ok(());
        }
        self.write(layout::BREAK_FLAG, &[0]);
        self.guest().write(bios::BREAK_FLAG, &[0]);
        self.console.keyboard.expansion.clear();
        self.console.keyboard.owes_break_mark = true;
        Err(Failure::Break)
    }

    pub(super) fn take_break_mark(&mut self) -> bool {
        std::mem::take(&mut self.console.keyboard.owes_break_mark)
    }

    /// One key for INPUT$ and KYBD:, with no echo. One with no character gives 0.
    pub fn wait_for_key(&mut self) -> Result<u8> {
        match self.next_key()? {
            Key::Character(CTRL_C) => Err(Failure::Break),
            Key::Character(code) => Ok(code),
            Key::Extended(_) => Ok(0),
        }
    }

    pub(super) fn next_key(&mut self) -> Result<Key> {
        loop {
            let may_block = self.options.input.is_none() && !self.is_playing();
            if let Some(key) = self.read_key(may_block)? {
                return Ok(key);
            }
            self.check_host_input()?;
            self.idle()?;
        }
    }

    /// `None` if there is no key, or it was not for the program.
    pub(super) fn read_key(&mut self, may_block: bool) -> Result<Option<Key>> {
        if let Some(code) = self.next_of_expansion() {
            return Ok(Some(Key::Character(code)));
        }
        if !may_block && self.bios(0x16, 0x0100, |_| {})?.flags & bios::ZERO != 0 {
            return Ok(self.host_key().map(Key::Character));
        }
        let key = self.bios(0x16, 0, |_| {})?.ax;
        if key == BREAK_KEY {
            return self.check_break().map(|()| None);
        }
        if key == ECHO_KEY {
            self.console.echoes_to_printer ^= true;
            return Ok(None);
        }
        Ok(match key.to_le_bytes() {
            [0, scan_code] => match self.console.soft_keys.text(scan_code) {
                [] => Some(Key::Extended(scan_code)),
                text => {
                    self.console.keyboard.expansion.extend(text);
                    self.write(layout::IS_EXPANDING, &[1]);
                    self.next_of_expansion().map(Key::Character)
                }
            },
            [code, _] => Some(Key::Character(code)),
        })
    }

    fn next_of_expansion(&mut self) -> Option<u8> {
        let code = self.console.keyboard.expansion.pop_front()?;
        if self.guest_ref().byte(self.at(layout::IS_EXPANDING)) == 0 {
            self.console.keyboard.expansion.clear();
            return None;
        }
        Some(code)
    }
}
