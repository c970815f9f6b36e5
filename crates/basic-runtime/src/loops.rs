//! FOR and WHILE.

use std::cmp::Ordering;

use crate::basic::Basic;
use crate::cost;
use crate::cursor::Cursor;
use crate::dispatch::{Statement, Table};
use crate::error::{Error, Result};
use crate::flow::Frame;
use crate::numbers::{Kind, Number, Operator};
use crate::value::{Type, Value};
use crate::variables::Variable;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("FOR", begin_for),
    ("NEXT", next),
    ("WHILE", begin_while),
    ("WEND", wend),
];

#[derive(Clone)]
pub(crate) struct Counter {
    pub variable: Variable,
    limit: Number,
    step: Number,
    body: Cursor,
}

impl Counter {
    fn is_past(&self, value: Number) -> bool {
        let direction = self.step.compare(Number::Integer(0));
        match value.compare(self.limit) {
            Ordering::Equal => direction == Ordering::Equal,
            side => side == direction,
        }
    }
}

impl Basic<'_> {
    /// The place just after the `closer`, or the comma in its list, that ends the loop which has just begun.
    fn loop_end(&mut self, opener: &str, closer: &str) -> Option<Cursor> {
        let end = self.find_loop_end(opener, closer)?;
        if let [Some(from), Some(to)] =
            [&self.cursor, &end].map(|place| self.program.address(place))
        {
            self.charge(cost::SKIPPED_BYTE * u64::from(to.saturating_sub(from)));
        }
        Some(end)
    }

    fn find_loop_end(&mut self, opener: &str, closer: &str) -> Option<Cursor> {
        let key = self.cursor.line.map(|line| (line, self.cursor.offset));
        if let Some(end) = key.and_then(|key| self.flow.loop_ends.get(&key)) {
            return Some(end.clone());
        }
        let (mut place, mut open, mut is_in_closer) = (self.cursor.clone(), 1, false);
        let mut starts_statement = false;
        while open > 0 {
            let name = place.pass();
            if name.is_empty() {
                place = self.program.after(&place)?;
            }
            if starts_statement && name == opener {
                open += 1;
            } else if starts_statement && name == closer || is_in_closer && name == "," {
                (open, is_in_closer) = (open - 1, true);
            }
            starts_statement = matches!(name, "" | ":" | "THEN" | "ELSE");
            is_in_closer &= !starts_statement;
        }
        self.flow
            .loop_ends
            .extend(key.map(|key| (key, place.clone())));
        Some(place)
    }
}

fn begin_for(basic: &mut Basic) -> Result<()> {
    basic.charge(cost::FOR);
    let name = basic.name()?;
    let variable = basic.scalar(&name)?;
    basic.expect("=")?;
    let Type::Number(kind @ (Kind::Integer | Kind::Single)) = variable.kind else {
        return Err(Error::TYPE_MISMATCH.into());
    };
    let bound = |basic: &mut Basic| {
        basic
            .number()
            .and_then(|number| basic.convert(number, kind))
    };
    let first = bound(basic)?;
    basic.expect("TO")?;
    let limit = bound(basic)?;
    let step = if basic.take("STEP") {
        bound(basic)?
    } else {
        basic.convert(Number::Integer(1), kind)?
    };
    basic.expect_end()?;
    let end = basic
        .loop_end("FOR", "NEXT")
        .ok_or(Error::FOR_WITHOUT_NEXT)?;
    basic.store(variable, Value::Number(first))?;
    let is_same = |frame: &Frame| matches!(frame, Frame::For(old) if old.variable == variable);
    if let Some(index) = basic.flow.find_loop(is_same) {
        basic.flow.stack.truncate(index);
    }
    let counter = Counter {
        variable,
        limit,
        step,
        body: basic.cursor.clone(),
    };
    if !counter.is_past(first) || first.compare(limit).is_eq() {
        return basic.flow.push(Frame::For(counter));
    }
    basic.cursor = end;
    if basic
        .optional(Basic::variable)?
        .is_some_and(|named| named != variable)
    {
        return Err(Error::NEXT_WITHOUT_FOR.into());
    }
    if basic.take(",") { next(basic) } else { Ok(()) }
}

fn next(basic: &mut Basic) -> Result<()> {
    loop {
        let named = basic.optional(Basic::variable)?;
        let is_it = |frame: &Frame| match frame {
            Frame::For(counter) => named.is_none_or(|named| named == counter.variable),
            _ => false,
        };
        let index = basic.flow.find_loop(is_it).ok_or(Error::NEXT_WITHOUT_FOR)?;
        basic.flow.stack.truncate(index + 1);
        let Frame::For(counter) = &basic.flow.stack[index] else {
            return Err(Error::NEXT_WITHOUT_FOR.into());
        };
        let counter = counter.clone();
        let value = basic.load(counter.variable).number()?;
        basic.charge(cost::next(value.kind()));
        let value = basic.settle(Number::arithmetic(Operator::Add, value, counter.step))?;
        basic.put(counter.variable, Value::Number(value))?;
        if !counter.is_past(value) {
            basic.resume_at(counter.body);
            return Ok(());
        }
        basic.flow.stack.pop();
        if !basic.take(",") {
            return Ok(());
        }
    }
}

fn begin_while(basic: &mut Basic) -> Result<()> {
    let condition = basic.cursor.clone();
    let end = basic
        .loop_end("WHILE", "WEND")
        .ok_or(Error::WHILE_WITHOUT_WEND)?;
    if let Some(index) = basic.flow.find_loop(|frame| ends_at(frame, &end)) {
        basic.flow.stack.truncate(index);
    }
    test(basic, condition, end)
}

fn ends_at(frame: &Frame, place: &Cursor) -> bool {
    matches!(frame, Frame::While(_, end) if (end.line, end.offset) == (place.line, place.offset))
}

fn test(basic: &mut Basic, condition: Cursor, end: Cursor) -> Result<()> {
    basic.charge(cost::WHILE);
    basic.cursor = condition.clone();
    if basic.real()? == 0.0 {
        basic.cursor = end;
        return Ok(());
    }
    basic.flow.push(Frame::While(condition, end))
}

fn wend(basic: &mut Basic) -> Result<()> {
    let index = basic.flow.find_loop(|frame| ends_at(frame, &basic.cursor));
    match index.and_then(|index| basic.flow.stack.drain(index..).next()) {
        Some(Frame::While(condition, end)) => test(basic, condition, end),
        _ => Err(Error::WEND_WITHOUT_WHILE.into()),
    }
}
