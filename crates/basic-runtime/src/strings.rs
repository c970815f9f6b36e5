//! String functions.

use crate::basic::Basic;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result, legal};
use crate::value::{LONGEST_STRING, Value};

pub(crate) const STATEMENTS: Table<Statement> = &[("MID$", replace_middle)];

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("LEN", |basic| {
        Ok((basic.sole_argument()?.text()?.len() as i16).into())
    }),
    ("ASC", |basic| {
        Ok(first_byte(&basic.sole_argument()?.text()?)?.into())
    }),
    ("CHR$", |basic| {
        let byte = basic.sole_byte()?;
        basic.text_result(vec![byte])
    }),
    ("SPACE$", |basic| {
        let count = basic.sole_byte()?;
        basic.text_result(vec![b' '; count.into()])
    }),
    ("STRING$", repeat),
    ("LEFT$", |basic| {
        let (text, count) = basic.bracketed(text_and_count)?;
        basic.text_result(text[..count].to_vec())
    }),
    ("RIGHT$", |basic| {
        let (text, count) = basic.bracketed(text_and_count)?;
        basic.text_result(text[text.len() - count..].to_vec())
    }),
    ("MID$", |basic| {
        let (text, (start, count)) =
            basic.bracketed(|basic| Ok((first_string(basic)?, part(basic)?)))?;
        basic.text_result(text.into_iter().skip(start).take(count).collect())
    }),
    ("INSTR", search),
];

fn first_byte(text: &[u8]) -> Result<u8> {
    text.first()
        .copied()
        .ok_or(Error::ILLEGAL_FUNCTION_CALL.into())
}

/// With the comma after it, which is parsed before its type is looked at.
fn first_string(basic: &mut Basic) -> Result<Vec<u8>> {
    let value = basic.expression()?;
    basic.expect(",").and_then(|()| value.text())
}

/// With the comma before it and the bracket after it.
fn last_argument(basic: &mut Basic) -> Result<Value> {
    basic.expect(",")?;
    let value = basic.expression()?;
    basic.expect(")").map(|()| value)
}

fn repeat(basic: &mut Basic) -> Result<Value> {
    basic.expect("(")?;
    let count = basic.byte()?;
    let byte = match last_argument(basic)? {
        Value::Text(text) => first_byte(&text)?,
        Value::Number(code) => basic.byte_of(code)?,
    };
    basic.text_result(vec![byte; count.into()])
}

fn text_and_count(basic: &mut Basic) -> Result<(Vec<u8>, usize)> {
    let text = first_string(basic)?;
    let count = text.len().min(basic.byte()?.into());
    Ok((text, count))
}

/// `start[,count]`, with the start counted from 0.
fn part(basic: &mut Basic) -> Result<(usize, usize)> {
    let start = basic.integer_in(1..=255)? as usize - 1;
    let count = if basic.take(",") {
        basic.byte()?.into()
    } else {
        LONGEST_STRING
    };
    Ok((start, count))
}

fn search(basic: &mut Basic) -> Result<Value> {
    basic.expect("(")?;
    let (start, text) = match basic.expression()? {
        Value::Text(text) => (1, text),
        Value::Number(start) => {
            let start = basic.integer_of(start)?;
            legal((1..=255).contains(&start))?;
            basic.expect(",")?;
            (start, basic.string()?)
        }
    };
    let wanted = last_argument(basic)?.text()?;
    let found =
        (start..=text.len() as i16).find(|&at| text[at as usize - 1..].starts_with(&wanted));
    basic.charge(crate::cost::STRING_BYTE * found.map_or(text.len() as u64, |at| at as u64));
    Ok(found.unwrap_or(0).into())
}

fn replace_middle(basic: &mut Basic) -> Result<()> {
    let (variable, (start, count)) = basic.bracketed(|basic| {
        let variable = basic.string_variable()?;
        basic.expect(",")?;
        Ok((variable, part(basic)?))
    })?;
    basic.expect("=")?;
    let new = basic.string()?;
    let mut text = basic.load(variable).text()?;
    legal(start < text.len() || count == 0)?;
    // The bytes are copied one by one, so a string that is put into itself repeats.
    let is_itself = basic.variables.source_of_text == Some(variable);
    for (to, from) in (start..text.len()).zip(0..count.min(new.len())) {
        text[to] = if is_itself { text[from] } else { new[from] };
    }
    basic.charge(crate::cost::STRING);
    basic.overwrite_string(variable, &text)
}
