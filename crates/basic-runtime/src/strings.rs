//! String functions.

use crate::basic::Basic;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result, legal};
use crate::value::{LONGEST_STRING, Value};

pub(crate) const STATEMENTS: Table<Statement> = &[("MID$", replace_middle)];

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("LEN", |basic| {
        Ok((basic.bracketed(Basic::string)?.len() as i16).into())
    }),
    ("ASC", |basic| {
        Ok(first_byte(&basic.bracketed(Basic::string)?)?.into())
    }),
    ("CHR$", |basic| {
        basic
            .bracketed(Basic::byte)
            .and_then(|byte| basic.text_result(vec![byte]))
    }),
    ("SPACE$", |basic| {
        let count = basic.bracketed(Basic::byte)?;
        basic.text_result(vec![b' '; count.into()])
    }),
    ("STRING$", |basic| basic.bracketed(repeat)),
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
            basic.bracketed(|basic| Ok((basic.string()?, part(basic)?)))?;
        basic.text_result(text.into_iter().skip(start).take(count).collect())
    }),
    ("INSTR", |basic| basic.bracketed(search)),
];

fn first_byte(text: &[u8]) -> Result<u8> {
    text.first()
        .copied()
        .ok_or(Error::ILLEGAL_FUNCTION_CALL.into())
}

fn repeat(basic: &mut Basic) -> Result<Value> {
    let count = basic.byte()?;
    basic.expect(",")?;
    let byte = match basic.expression()? {
        Value::Text(text) => first_byte(&text)?,
        Value::Number(code) => basic.byte_of(code)?,
    };
    basic.text_result(vec![byte; count.into()])
}

fn text_and_count(basic: &mut Basic) -> Result<(Vec<u8>, usize)> {
    let text = basic.string()?;
    basic.expect(",")?;
    let count = text.len().min(basic.byte()?.into());
    Ok((text, count))
}

/// `,start[,count]`, with the start counted from 0.
fn part(basic: &mut Basic) -> Result<(usize, usize)> {
    basic.expect(",")?;
    let start = basic.integer_in(1..=255)? as usize - 1;
    let count = if basic.take(",") {
        basic.byte()?.into()
    } else {
        LONGEST_STRING
    };
    Ok((start, count))
}

fn search(basic: &mut Basic) -> Result<Value> {
    let (start, text) = match basic.expression()? {
        Value::Text(text) => (1, text),
        Value::Number(start) => {
            let start = basic.integer_of(start)?;
            legal((1..=255).contains(&start))?;
            basic.expect(",")?;
            (start, basic.string()?)
        }
    };
    basic.expect(",")?;
    let wanted = basic.string()?;
    let found =
        (start..=text.len() as i16).find(|&at| text[at as usize - 1..].starts_with(&wanted));
    basic.charge(crate::cost::STRING_BYTE * found.map_or(text.len() as u64, |at| at as u64));
    Ok(found.unwrap_or(0).into())
}

fn replace_middle(basic: &mut Basic) -> Result<()> {
    let (variable, (start, count)) =
        basic.bracketed(|basic| Ok((basic.variable()?, part(basic)?)))?;
    basic.expect("=")?;
    let new = basic.string()?;
    let mut text = basic.load(variable).text()?;
    legal(start < text.len() || count == 0)?;
    for (byte, new) in text.iter_mut().skip(start).take(count).zip(new) {
        *byte = new;
    }
    basic.charge(crate::cost::STRING);
    basic.overwrite_string(variable, &text)
}
