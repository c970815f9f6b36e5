//! DEF FN.

use std::collections::HashMap;

use crate::basic::Basic;
use crate::cursor::Cursor;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result};
use crate::value::Value;
use crate::variables::Name;

pub(crate) const STATEMENTS: Table<Statement> = &[("DEF", define)];
pub(crate) const FUNCTIONS: Table<Function> = &[("FN", call)];

/// A function takes a variable's room, under its name with this bit in the first letter.
const FUNCTION_MARK: u8 = 0x80;

#[derive(Default)]
pub(crate) struct UserFunctions {
    /// The place after each one's name.
    pub definitions: HashMap<Name, Cursor>,
    /// How deep the expression under way is.
    pub nesting: usize,
}

fn define(basic: &mut Basic) -> Result<()> {
    if !basic.take("FN") {
        return basic.define_address();
    }
    let name = basic.name()?;
    if basic.cursor.line.is_none() {
        return Err(Error::ILLEGAL_DIRECT.into());
    }
    let mut stored = name.clone();
    stored.letters[0] |= FUNCTION_MARK;
    basic.scalar(&stored)?;
    basic
        .user_functions
        .definitions
        .insert(name, basic.cursor.clone());
    if basic.next_is("(") {
        basic.bracketed(|basic| basic.each(|basic| basic.variable().map(drop)))?;
    }
    basic.cursor.skip_statement();
    Ok(())
}

/// Parses the definition, with errors put down to the caller's line.
fn within<T>(
    basic: &mut Basic,
    place: &mut Cursor,
    parse: impl FnOnce(&mut Basic) -> Result<T>,
) -> Result<T> {
    std::mem::swap(&mut basic.cursor, place);
    let result = parse(basic);
    std::mem::swap(&mut basic.cursor, place);
    result
}

fn call(basic: &mut Basic) -> Result<Value> {
    basic.charge(crate::cost::USER_FUNCTION);
    basic.catch_up()?;
    let name = basic.name()?;
    let definition = basic.user_functions.definitions.get(&name);
    let mut place = definition.ok_or(Error::UNDEFINED_USER_FUNCTION)?.clone();
    let mut arguments = Vec::new();
    let mut mark = "(";
    while within(basic, &mut place, |basic| Ok(basic.take(mark)))? {
        let parameter = within(basic, &mut place, |basic| basic.name())?;
        basic.expect(mark)?;
        let value = basic.expression()?;
        let value = basic.as_type(value, parameter.kind)?;
        arguments.push((basic.scalar(&parameter)?, value));
        mark = ",";
    }
    if !arguments.is_empty() {
        basic.expect(")")?;
        within(basic, &mut place, |basic| basic.expect(")"))?;
    }
    let hidden = Vec::from_iter(
        arguments
            .iter()
            .map(|&(variable, _)| (variable, basic.load(variable))),
    );
    let value = within(basic, &mut place, |basic| {
        (arguments.into_iter()).try_for_each(|(variable, value)| basic.store(variable, value))?;
        basic.expect("=")?;
        let value = basic.expression()?;
        basic.expect_end().map(|()| value)
    });
    hidden
        .into_iter()
        .try_for_each(|(variable, value)| basic.put(variable, value))?;
    basic.variables.source_of_text = None;
    basic.as_type(value?, name.kind)
}
