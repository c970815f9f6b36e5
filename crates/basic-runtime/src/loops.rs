//! FOR and WHILE. Each is paired, when it starts, with the NEXT or WEND that the text has for it,
//! and no other will do.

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
    /// Just after its NEXT, and any variable that names.
    end: Cursor,
}

impl Counter {
    fn is_past(&self, value: Number) -> bool {
        value.compare(self.limit) == self.step.compare(Number::Integer(0))
    }
}

type Search = fn(&mut Basic, Option<Variable>) -> Result<bool>;

impl Basic<'_> {
    /// The place just after the end of the loop that has just begun. A fault on the way is reported in its own line.
    fn loop_end(&mut self, search: Search, counter: Option<Variable>) -> Result<Option<Cursor>> {
        let start = self.cursor.clone();
        let key = start.line.map(|line| (line, start.offset));
        let end = match key.and_then(|key| self.flow.loop_ends.get(&key)) {
            Some(end) => end.clone(),
            None => {
                let is_found = search(self, counter)?;
                let end = std::mem::replace(&mut self.cursor, start);
                if !is_found {
                    return Ok(None);
                }
                self.flow
                    .loop_ends
                    .extend(key.map(|key| (key, end.clone())));
                end
            }
        };
        if let [Some(from), Some(to)] =
            [&self.cursor, &end].map(|place| self.program.address(place))
        {
            self.charge(cost::SKIPPED_BYTE * u64::from(to.saturating_sub(from)));
        }
        Ok(Some(end))
    }

    /// Moves on past the first token of the next statement, and gives that, unless the program has ended.
    fn next_statement_start(&mut self) -> Option<&'static str> {
        loop {
            match self.cursor.pass() {
                "" => self.cursor = self.program.after(&self.cursor)?,
                ":" | "THEN" | "ELSE" => {}
                _ => continue,
            }
            if !self.at_end() {
                return Some(self.cursor.pass());
            }
        }
    }
}

fn find_next(basic: &mut Basic, counter: Option<Variable>) -> Result<bool> {
    let mut inner = 0;
    while let Some(keyword) = basic.next_statement_start() {
        inner += usize::from(keyword == "FOR");
        let mut has_more = keyword == "NEXT";
        while has_more {
            let named = (!basic.at_end()).then(|| basic.variable()).transpose()?;
            if inner == 0 && named.is_some() && named != counter {
                return Err(Error::NEXT_WITHOUT_FOR.into());
            } else if inner == 0 {
                return Ok(true);
            }
            (inner, has_more) = (inner - 1, basic.take(","));
        }
    }
    Ok(false)
}

fn find_wend(basic: &mut Basic, _: Option<Variable>) -> Result<bool> {
    let mut inner = 0;
    while let Some(keyword) = basic.next_statement_start() {
        match keyword {
            "WEND" if inner == 0 => return Ok(true),
            "WEND" => inner -= 1,
            "WHILE" => inner += 1,
            _ => {}
        }
    }
    Ok(false)
}

fn begin_for(basic: &mut Basic) -> Result<()> {
    basic.charge(cost::FOR);
    let name = basic.name()?;
    let variable = basic.scalar(&name)?;
    basic.expect("=")?;
    let first = basic.expression()?;
    let first = basic.as_type(first, variable.kind)?;
    basic.expect("TO")?;
    let Type::Number(kind @ (Kind::Integer | Kind::Single)) = variable.kind else {
        return Err(Error::TYPE_MISMATCH.into());
    };
    let bound = |basic: &mut Basic| {
        basic
            .number()
            .and_then(|number| basic.convert(number, kind))
    };
    let (first, limit) = (first.number()?, bound(basic)?);
    let step = if basic.take("STEP") {
        bound(basic)?
    } else {
        basic.convert(Number::Integer(1), kind)?
    };
    basic.expect_end()?;
    let end = basic.loop_end(find_next, Some(variable))?;
    let end = end.ok_or(Error::FOR_WITHOUT_NEXT)?;
    basic.store(variable, Value::Number(first))?;
    drop_loop(basic, &end);
    let counter = Counter {
        variable,
        limit,
        step,
        body: basic.cursor.clone(),
        end,
    };
    if !counter.is_past(first) {
        return basic.flow.push(Frame::For(counter));
    }
    basic.cursor = counter.end;
    if basic.take(",") {
        next_in_list(basic)
    } else {
        Ok(())
    }
}

/// A comma in NEXT's list must have a variable after it.
fn next_in_list(basic: &mut Basic) -> Result<()> {
    if basic.at_end() {
        return Err(Error::NEXT_WITHOUT_FOR.into());
    }
    next(basic)
}

fn next(basic: &mut Basic) -> Result<()> {
    let named = basic.optional(Basic::variable)?;
    // It means the innermost loop, or the innermost of its variable, and must be that one's own NEXT.
    let frames = basic.flow.stack.iter().enumerate().rev();
    let mut loops = frames.take_while(|(_, frame)| !matches!(frame, Frame::Subroutine(..)));
    let meant = loops.find_map(|(index, frame)| match frame {
        Frame::For(it) if named.is_none_or(|named| named == it.variable) => {
            Some((index, it.clone()))
        }
        _ => None,
    });
    let (index, counter) = meant
        .filter(|(_, counter)| is_same_place(&counter.end, &basic.cursor))
        .ok_or(Error::NEXT_WITHOUT_FOR)?;
    basic.flow.stack.truncate(index + 1);
    let value = basic.load(counter.variable).number()?;
    basic.charge(cost::next(value.kind()));
    let value = basic.settle(Number::arithmetic(Operator::Add, value, counter.step))?;
    basic.put(counter.variable, Value::Number(value))?;
    if !counter.is_past(value) {
        basic.resume_at(counter.body);
        return Ok(());
    }
    basic.flow.stack.pop();
    if basic.take(",") {
        next_in_list(basic)
    } else {
        Ok(())
    }
}

/// Blanks make no difference.
fn is_same_place(a: &Cursor, b: &Cursor) -> bool {
    a.line == b.line && a.clone().rest().len() == b.clone().rest().len()
}

/// Where on the stack the current subroutine has a loop that ends at this place.
fn find_loop(basic: &Basic, place: &Cursor) -> Option<usize> {
    let frames = basic.flow.stack.iter().enumerate().rev();
    let mut ends = frames.map_while(|(index, frame)| match frame {
        Frame::For(Counter { end, .. }) | Frame::While(_, end) => Some((index, end)),
        Frame::Subroutine(..) => None,
    });
    ends.find_map(|(index, end)| is_same_place(end, place).then_some(index))
}

/// A loop that starts again forgets its earlier self, and those inside that.
fn drop_loop(basic: &mut Basic, end: &Cursor) {
    if let Some(index) = find_loop(basic, end) {
        basic.flow.stack.truncate(index);
    }
}

fn begin_while(basic: &mut Basic) -> Result<()> {
    let condition = basic.cursor.clone();
    let end = basic.loop_end(find_wend, None)?;
    let end = end.ok_or(Error::WHILE_WITHOUT_WEND)?;
    drop_loop(basic, &end);
    test(basic, condition, end)
}

fn test(basic: &mut Basic, condition: Cursor, end: Cursor) -> Result<()> {
    basic.charge(cost::WHILE);
    basic.cursor = condition.clone();
    if basic.real()? == 0.0 {
        basic.cursor = end;
        return Ok(());
    }
    // If something follows the condition, RESUME NEXT goes on in the loop.
    if !basic.at_end() {
        basic.flow.statement = basic.cursor.clone();
    }
    basic.flow.push(Frame::While(condition, end))
}

fn wend(basic: &mut Basic) -> Result<()> {
    basic.expect_end()?;
    let index = find_loop(basic, &basic.cursor);
    match index.and_then(|index| basic.flow.stack.drain(index..).next()) {
        Some(Frame::While(condition, end)) => test(basic, condition, end),
        _ => Err(Error::WEND_WITHOUT_WHILE.into()),
    }
}
