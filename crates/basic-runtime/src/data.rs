//! DATA, READ and RESTORE.

use crate::basic::Basic;
use crate::cost;
use crate::cursor::Cursor;
use crate::dispatch::{Statement, Table};
use crate::error::{Error, Result};
use crate::numbers::Number;
use crate::value::{Type, Value};

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("DATA", |basic| {
        // Its text is passed together with its token.
        basic.cursor.offset -= 1;
        basic.cursor.pass();
        Ok(())
    }),
    ("READ", |basic| basic.each(read)),
    ("RESTORE", |basic| {
        let line = (!basic.at_end()).then(|| basic.optional_line_number().unwrap_or(0));
        let line = line.map(|line| basic.program.find(line));
        basic.data = DataPointer {
            place: line.transpose()?,
            is_in_list: false,
        };
        Ok(())
    }),
];

#[derive(Default)]
pub(crate) struct DataPointer {
    /// `None` for the start of the program.
    place: Option<Cursor>,
    is_in_list: bool,
}

impl Basic<'_> {
    /// The start of the next item.
    fn next_datum(&self) -> Option<Cursor> {
        let mut place = self.data.place.clone().or_else(|| self.program.cursor(0))?;
        let mut starts_statement = !self.data.is_in_list;
        loop {
            match place.peek() {
                (",", 1) if self.data.is_in_list && !starts_statement => place.offset += 1,
                ("DATA", length) if starts_statement => place.offset += length,
                ("", _) => {
                    (place, starts_statement) = (self.program.after(&place)?, true);
                    continue;
                }
                _ => {
                    if place.pass() != ":" {
                        place.skip_statement();
                        while matches!(place.peek().0, "ELSE" | "'") {
                            place.pass();
                            place.skip_statement();
                        }
                    }
                    starts_statement = true;
                    continue;
                }
            }
            return Some(place);
        }
    }
}

fn read(basic: &mut Basic) -> Result<()> {
    let variable = basic.variable()?;
    let mut place = basic.next_datum().ok_or(Error::OUT_OF_DATA)?;
    let start = (basic.data.place.clone()).or_else(|| basic.program.cursor(0));
    let address = |place: &Cursor| basic.program.address(place);
    let searched = (start.as_ref().and_then(address).zip(address(&place)))
        .map_or(0, |(start, end)| end.saturating_sub(start));
    basic.charge(u64::from(searched) * cost::SKIPPED_BYTE);
    let is_quoted = place.rest().starts_with(b"\"");
    place.offset += usize::from(is_quoted);
    let (code, address) = (place.code.clone(), basic.program.address(&place));
    let ends: &[u8] = if is_quoted { b"\"" } else { b",:" };
    let rest = &code[place.offset..];
    let text = rest
        .split(|byte| ends.contains(byte))
        .next()
        .unwrap_or_default();
    place.offset += text.len() + usize::from(is_quoted);
    let text = if is_quoted {
        text
    } else {
        text.trim_ascii_end()
    };

    let mut is_whole = matches!(place.peek().0, "" | "," | ":");
    basic.charge(cost::READ);
    if let Type::Number(kind) = variable.kind {
        let (number, length) = Number::parse(if is_quoted { b"" } else { text });
        is_whole &= !is_quoted && length == text.len();
        basic.charge(cost::parsing(text, kind));
        let number = basic.settle(Number::parsed_as(number, kind))?;
        basic.store(variable, Value::Number(number))?;
    } else {
        basic.store_literal(variable, text, address)?;
    }
    if !is_whole {
        // The fault is reported in the line of the data, and the item stays unread.
        basic.cursor = place;
        return Err(Error::SYNTAX.into());
    }
    basic.data = DataPointer {
        place: Some(place),
        is_in_list: true,
    };
    Ok(())
}
