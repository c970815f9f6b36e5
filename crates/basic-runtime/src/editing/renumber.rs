//! RENUM.

use std::collections::HashMap;

use pcjr_basic::line::HIGHEST_LINE;
use pcjr_basic::number_token::LINE_NUMBER;

use super::USUAL_STEP;
use crate::basic::Basic;
use crate::cursor::Cursor;
use crate::error::{Error, Failure, Result, legal};

/// `RENUM [new] [,[old] [,step]]`. A program that has stopped can go on afterwards.
pub(super) fn renumber(basic: &mut Basic) -> Result<()> {
    let new = basic.optional_line_number().unwrap_or(USUAL_STEP);
    let old = basic.further(Basic::line_number)?.unwrap_or(0);
    let step = match basic.take(",") {
        true if basic.next_is(".") => return Err(Error::SYNTAX.into()),
        true => basic.optional_line_number().unwrap_or(0),
        false => USUAL_STEP,
    };
    basic.expect_end()?;
    let mut lines = basic.program.to_lines();
    let kept = lines.iter().take_while(|line| line.0 < old).count();
    let keeps_order = lines[..kept].iter().all(|line| line.0 < new);
    legal(step != 0 && keeps_order)?;

    let mut numbers = Vec::from_iter(lines[..kept].iter().map(|line| line.0));
    numbers.extend((new..=HIGHEST_LINE).step_by(step.into()).take(lines.len()));
    legal(numbers.len() >= lines.len())?;
    let olds = lines.iter().map(|line| line.0);
    let changes: HashMap<u16, u16> = olds.zip(numbers.iter().copied()).collect();
    for ((number, code), new_number) in lines.iter_mut().zip(numbers) {
        for (offset, target) in references(code) {
            match changes.get(&target) {
                Some(target) => code[offset..][..2].copy_from_slice(&target.to_le_bytes()),
                None => basic.write_message(&format!("Undefined line {target} in {number}"))?,
            }
        }
        *number = new_number;
    }
    basic.store_lines(lines)?;
    let new_number = |old| changes.get(&old).copied().unwrap_or(old);
    basic.trapping.renumber(new_number);
    basic.events.renumber(new_number);
    Err(Failure::Ready)
}

/// The offset and value of each line number in a line's code, but for the 0 of `ON ERROR GOTO 0`.
fn references(code: &[u8]) -> Vec<(usize, u16)> {
    let mut cursor = Cursor {
        code: code.into(),
        ..Cursor::default()
    };
    let (mut found, mut before) = (Vec::new(), ["", ""]);
    while !cursor.peek().0.is_empty() {
        if let [LINE_NUMBER, low, high, ..] = *cursor.rest() {
            let target = u16::from_le_bytes([low, high]);
            if target != 0 || before != ["ERROR", "GOTO"] {
                found.push((cursor.offset + 1, target));
            }
        }
        before = [before[1], cursor.pass()];
    }
    found
}
