//! The function keys' texts, and their labels on the last row.

use super::output::code;
use super::{GREY, LAST_ROW, Place};
use crate::basic::Basic;
use crate::error::{Result, legal};

const F1: u8 = 0x3B;
const LONGEST_TEXT: usize = 15;
/// A label is a digit, six characters and a gap.
const LABEL_WIDTH: u8 = 8;
const LABEL_TEXT: usize = 6;
const REVERSE: u8 = 0x70;
const LEFT_ARROW: u8 = 0x1B;

pub(super) struct SoftKeys {
    texts: [Vec<u8>; 10],
    pub are_shown: bool,
}

impl Default for SoftKeys {
    fn default() -> SoftKeys {
        let texts = [
            "LIST ",
            "RUN\r",
            "LOAD\"",
            "SAVE\"",
            "CONT\r",
            ",\"LPT1:\"\r",
            "TRON\r",
            "TROFF\r",
            "KEY ",
            "SCREEN 0,0,0\r",
        ];
        SoftKeys {
            texts: texts.map(Vec::from),
            are_shown: true,
        }
    }
}

impl SoftKeys {
    /// It is empty for all but the function keys.
    pub fn text(&self, scan_code: u8) -> &[u8] {
        let text = self.texts.get(usize::from(scan_code.wrapping_sub(F1)));
        text.map_or(&[], Vec::as_slice)
    }

    fn visible_text(&self, index: u8) -> Vec<u8> {
        let visible = |&byte| match byte {
            code::RETURN => LEFT_ARROW,
            _ => byte,
        };
        self.text(F1 + index).iter().map(visible).collect()
    }
}

pub(super) fn key(basic: &mut Basic) -> Result<()> {
    if basic.next_is("(") {
        return basic.switch_key_trap();
    }
    if let Some(are_shown) = basic.on_or_off() {
        return basic.show_soft_keys(are_shown);
    }
    if basic.take("LIST") {
        return (0..10).try_for_each(|index| {
            let name = format!("F{} ", index + 1).into_bytes();
            let text = basic.console.soft_keys.visible_text(index);
            basic.write_screen(&[name, text, vec![code::RETURN]].concat())
        });
    }
    let number = basic.byte()?;
    let is_trap = (15..=20).contains(&number);
    legal(is_trap || (1..=10).contains(&number))?;
    basic.expect(",")?;
    let text = basic.string()?;
    if is_trap {
        return basic.define_trap_key(number, &text);
    }
    let text = text.into_iter().take_while(|&byte| byte != 0);
    basic.console.soft_keys.texts[usize::from(number - 1)] = text.take(LONGEST_TEXT).collect();
    basic.refresh_soft_keys()
}

impl Basic<'_> {
    pub(super) fn show_soft_keys(&mut self, are_shown: bool) -> Result<()> {
        legal(!are_shown || self.window().1 < LAST_ROW)?;
        if std::mem::replace(&mut self.console.soft_keys.are_shown, are_shown) != are_shown {
            self.scroll_rows(LAST_ROW, LAST_ROW, 0)?;
        }
        self.refresh_soft_keys()
    }

    pub(super) fn refresh_soft_keys(&mut self) -> Result<()> {
        if !self.console.soft_keys.are_shown {
            return Ok(());
        }
        let plain = self.text_attribute();
        let contrasting = match (self.is_text(), plain & REVERSE) {
            (false, _) => plain,
            (true, 0) => REVERSE,
            (true, _) => GREY,
        };
        for index in 0..self.width() / LABEL_WIDTH {
            let mut text = self.console.soft_keys.visible_text(index);
            text.resize(LABEL_TEXT, b' ');
            let text = text.into_iter().map(|code| (code, contrasting));
            let label = [(b'0' + (index + 1) % 10, plain)].into_iter().chain(text);
            for (column, (code, attribute)) in (index * LABEL_WIDTH..).zip(label) {
                let row = LAST_ROW;
                self.put_cell(Place { row, column }, code, attribute)?;
            }
        }
        self.place_cursor()
    }
}
