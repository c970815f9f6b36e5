//! INPUT, LINE INPUT and INPUT$, from the keyboard and from files.

use super::channel::{Channel, Device};
use crate::basic::Basic;
use crate::error::{Result, legal};
use crate::numbers::Number;
use crate::value::{LONGEST_STRING, Type, Value};

/// The number and comma of a file to read, if one is named.
fn source(basic: &mut Basic) -> Result<Option<u8>> {
    if !basic.next_is("#") {
        return Ok(None);
    }
    let number = basic.file_number()?;
    basic.expect(",")?;
    basic.with_file(number, |file, _| {
        file.check_readable().map(|()| Some(number))
    })
}

struct Prompt {
    text: Vec<u8>,
    ends_line: bool,
}

impl Prompt {
    /// `mark` follows the text unless a comma does.
    fn parse(basic: &mut Basic, mark: &[u8]) -> Result<Prompt> {
        let ends_line = !basic.take(";");
        let mut text = mark.to_vec();
        if basic.next_is("\"") {
            text = basic.literal();
            if !basic.take(",") {
                basic.expect(";")?;
                text.extend(mark);
            }
        }
        Ok(Prompt { text, ends_line })
    }

    fn ask(&self, basic: &mut Basic) -> Result<Vec<u8>> {
        basic.write_screen(&self.text)?;
        self.read(basic)
    }

    fn read(&self, basic: &mut Basic) -> Result<Vec<u8>> {
        let mut line = basic.read_screen_line(self.ends_line)?;
        line.truncate(LONGEST_STRING);
        Ok(line)
    }
}

pub fn input(basic: &mut Basic) -> Result<()> {
    if let Some(file) = source(basic)? {
        return basic.each(|basic| input_from(basic, file));
    }
    let prompt = Prompt::parse(basic, b"? ")?;
    let values = loop {
        let (line, types) = (prompt.ask(basic)?, types_ahead(basic)?);
        if let Some(values) = answers(basic, &line, &types)? {
            break values;
        }
        let start = if basic.column() > 1 { "\r" } else { "" };
        basic.write_screen(format!("{start}?Redo from start\r").as_bytes())?;
    };
    for value in values {
        let variable = basic.variable()?;
        basic.store(variable, value)?;
        basic.take(",");
    }
    Ok(())
}

/// The types of the listed variables. Their subscripts may depend on the answers, so are passed over.
fn types_ahead(basic: &mut Basic) -> Result<Vec<Type>> {
    let (start, mut types) = (basic.cursor.clone(), Vec::new());
    basic.each(|basic| {
        types.push(basic.name()?.kind);
        let mut depth = 0;
        while !basic.at_end() && (depth > 0 || basic.next_is("(") || basic.next_is("[")) {
            match basic.cursor.pass() {
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                _ => {}
            }
        }
        Ok(())
    })?;
    basic.expect_end()?;
    basic.cursor = start;
    Ok(types)
}

/// A value of each type, if that is just what the line has.
fn answers(basic: &mut Basic, mut line: &[u8], types: &[Type]) -> Result<Option<Vec<Value>>> {
    let mut values = Vec::new();
    for (index, &kind) in types.iter().enumerate() {
        line = line.trim_ascii_start();
        let is_quoted = kind == Type::Text && line.starts_with(b"\"");
        let end = if is_quoted { b'"' } else { b',' };
        let mut pieces = line[is_quoted.into()..].split(|&byte| byte == end);
        let item = pieces.next().unwrap_or_default();
        let length = item.len() + if is_quoted { 2 } else { 0 };
        line = line.get(length..).unwrap_or_default().trim_ascii_start();
        let item = if is_quoted { item } else { item.trim_ascii() };
        values.push(match (kind, Number::parse(item)) {
            (Type::Text, _) => Value::Text(item.to_vec()),
            (_, (Ok(number), length)) if length >= item.len() => Value::Number(number),
            (_, (Ok(_), _)) => return Ok(None),
            (_, (Err(fault), _)) => return basic.settle(Err(fault)).map(|_| None),
        });
        let separator = (index + 1 < types.len()).then_some(&b',');
        if line.split_off_first() != separator {
            return Ok(None);
        }
    }
    Ok(Some(values))
}

fn input_from(basic: &mut Basic, file: u8) -> Result<()> {
    let variable = basic.variable()?;
    let is_text = variable.kind == Type::Text;
    let item = basic.with_file(file, |file, basic| file.item(basic, is_text))?;
    let value = match variable.kind {
        Type::Text => Value::Text(item),
        Type::Number(kind) => {
            Value::Number(basic.settle(Number::parsed_as(Number::parse(&item).0, kind))?)
        }
    };
    basic.store(variable, value)
}

pub fn line_input(basic: &mut Basic) -> Result<()> {
    let file = source(basic)?;
    let prompt = Prompt::parse(basic, b"")?;
    if file.is_none() {
        basic.write_screen(&prompt.text)?;
    }
    let variable = basic.string_variable()?;
    let line = match file {
        Some(file) => basic.with_file(file, Channel::line)?,
        None => prompt.read(basic)?,
    };
    basic.store(variable, Value::Text(line))
}

/// INPUT$.
pub fn characters(basic: &mut Basic) -> Result<Value> {
    basic.expect("$")?;
    basic.expect("(")?;
    let count = basic.byte()?;
    let file = basic
        .take(",")
        .then(|| basic.open_file_number())
        .transpose()?;
    basic.expect(")")?;
    legal(count > 0)?;
    let text = (0..count).map(|_| match file {
        Some(file) => basic.with_file(file, |file, basic| {
            file.check_readable()?;
            file.next(basic)?.ok_or(file.past_end().into())
        }),
        None => basic.wait_for_key(),
    });
    text.collect::<Result<_>>().map(Value::Text)
}

impl Channel {
    fn is_line_end(&self, byte: u8) -> bool {
        byte == b'\r' || byte == b'\n' && !self.has_returns
    }

    /// Passes the LF that may follow a CR.
    fn finish_line(&mut self, basic: &mut Basic, end: Option<u8>) -> Result<()> {
        if end == Some(b'\r') && !self.is_live() {
            self.next_if(basic, |byte| byte == b'\n')?;
        }
        Ok(())
    }

    fn line(&mut self, basic: &mut Basic) -> Result<Vec<u8>> {
        self.peek(basic)?.ok_or(self.past_end())?;
        let mut line = Vec::new();
        while line.len() < LONGEST_STRING
            && let Some(byte) = self.next(basic)?
        {
            // LF CR breaks a line without ending it.
            if self.is_line_end(byte) && line.last() != Some(&b'\n') {
                self.finish_line(basic, Some(byte))?;
                break;
            }
            line.push(byte);
        }
        Ok(line)
    }

    /// The text of the next item for INPUT#.
    fn item(&mut self, basic: &mut Basic, is_text: bool) -> Result<Vec<u8>> {
        // In a sequential file, a string that starts with NUL or LF is not quoted.
        let passes_padding = !is_text || self.record.is_some();
        while let Some(byte) = self.peek(basic)?
            && (byte == b' ' || passes_padding && matches!(byte, 0 | b'\n'))
            && !self.is_line_end(byte)
        {
            self.next(basic)?;
            basic.spend(0)?;
        }
        self.peek(basic)?.ok_or(self.past_end())?;
        let is_quoted = is_text && self.next_if(basic, |byte| byte == b'"')?.is_some();
        let mut item = Vec::new();
        while item.len() < LONGEST_STRING
            && let Some(byte) = self.next(basic)?
        {
            match byte {
                0 => {}
                b'"' if is_quoted => return self.pass_separator(basic).map(|()| item),
                _ if is_quoted => item.push(byte),
                _ if byte == b',' || self.is_line_end(byte) => {
                    self.finish_line(basic, Some(byte))?;
                    break;
                }
                b'\n' => drop(self.next_if(basic, |byte| byte == b'\r')?),
                b' ' if !is_text => return self.pass_separator(basic).map(|()| item),
                _ => item.push(byte),
            }
        }
        let keeps_blanks = is_quoted || matches!(self.device, Device::Keyboard);
        while !keeps_blanks && item.pop_if(|byte| *byte == b' ').is_some() {}
        Ok(item)
    }

    /// Blanks, and then a comma or a line's end if there is one.
    fn pass_separator(&mut self, basic: &mut Basic) -> Result<()> {
        while self.next_if(basic, |byte| byte == b' ')?.is_some() {}
        let feeds_end_lines = !self.has_returns;
        let is_separator = |byte| matches!(byte, b',' | b'\r') || byte == b'\n' && feeds_end_lines;
        let end = self.next_if(basic, is_separator)?;
        self.finish_line(basic, end)
    }
}
