//! Statements that declare and set variables.

use pcjr_basic::number_token::ZERO;

use crate::basic::Basic;
use crate::cost;
use crate::dispatch::{Statement, Table};
use crate::error::{Error, Result, legal};
use crate::value::Type;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("LET", |basic| basic.assign()),
    ("SWAP", swap),
    ("DIM", |basic| basic.each(dimension)),
    ("ERASE", |basic| {
        basic.each(|basic| basic.name().and_then(|name| basic.erase(&name)))
    }),
    ("OPTION", option_base),
    ("DEFINT", |basic| set_default_type(basic, Type::INTEGER)),
    ("DEFSNG", |basic| set_default_type(basic, Type::SINGLE)),
    ("DEFDBL", |basic| set_default_type(basic, Type::DOUBLE)),
    ("DEFSTR", |basic| set_default_type(basic, Type::Text)),
];

impl Basic<'_> {
    pub fn assign(&mut self) -> Result<()> {
        let variable = self.variable()?;
        self.expect("=")?;
        if variable.kind == Type::Text && self.next_is("\"") {
            let start = self.cursor.clone();
            let text = self.literal();
            if self.at_end() {
                self.charge(cost::ASSIGNMENT);
                let address = self.program.address(&start).map(|quote| quote + 1);
                return self.store_literal(variable, &text, address);
            }
            self.cursor = start;
        }
        let value = self.expression()?;
        self.store(variable, value)
    }
}

fn swap(basic: &mut Basic) -> Result<()> {
    let first = basic.variable()?;
    basic.expect(",")?;
    let scalars = basic.variables.scalars.len();
    let second = basic.variable()?;
    if first.kind != second.kind {
        return Err(Error::TYPE_MISMATCH.into());
    }
    // The second must have been there before.
    legal(basic.variables.scalars.len() == scalars)?;
    let [a, b] =
        [first, second].map(|variable| basic.read(variable.address, variable.kind.size().into()));
    basic.write(first.address, &b);
    basic.write(second.address, &a);
    basic.charge(cost::ASSIGNMENT);
    Ok(())
}

fn dimension(basic: &mut Basic) -> Result<()> {
    let (name, bounds) = (basic.name()?, basic.subscripts()?);
    if bounds.is_empty() {
        return basic.scalar(&name).map(drop);
    }
    basic.make_array(&name, bounds).map(drop)
}

fn option_base(basic: &mut Basic) -> Result<()> {
    basic.expect("BASE")?;
    let variables = &mut basic.variables;
    let inherited = std::mem::take(&mut variables.has_inherited_base);
    if !inherited && (variables.base.is_some() || !variables.arrays.is_empty()) {
        return Err(Error::DUPLICATE_DEFINITION.into());
    }
    const ONE: u8 = ZERO + 1;
    let base = match basic.cursor.rest() {
        [b'0' | ZERO, ..] => 0,
        [b'1' | ONE, ..] => 1,
        _ => return Err(Error::SYNTAX.into()),
    };
    basic.cursor.offset += 1;
    if !variables.arrays.is_empty() && variables.base.unwrap_or(0) != base {
        return Err(Error::DUPLICATE_DEFINITION.into());
    }
    variables.base = Some(base);
    Ok(())
}

fn set_default_type(basic: &mut Basic, kind: Type) -> Result<()> {
    let letter = |basic: &mut Basic| match *basic.cursor.pass().as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => {
            Ok(usize::from(letter.to_ascii_uppercase() - b'A'))
        }
        _ => Err(Error::SYNTAX),
    };
    basic.each(|basic| {
        let first = letter(basic)?;
        let last = if basic.take("-") {
            letter(basic)?
        } else {
            first
        };
        let types = basic.variables.default_types.get_mut(first..=last);
        types
            .filter(|_| first <= last)
            .ok_or(Error::SYNTAX)?
            .fill(kind);
        Ok(())
    })
}
