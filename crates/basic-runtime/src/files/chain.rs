//! CHAIN, and the variables that COMMON hands on.

use std::collections::HashSet;

use crate::basic::Basic;
use crate::editing::LineRange;
use crate::error::{Result, legal};
use crate::value::{Type, Value};
use crate::variables::{Name, Variable};

/// A name, and whether it is an array's.
type Common = (Name, bool);

enum Held {
    Value(Value),
    /// A string that FIELD has placed in a file's record.
    Field(u16, u8),
}

struct Kept {
    name: Name,
    bounds: Option<Vec<u16>>,
    values: Vec<Held>,
}

/// `CHAIN [MERGE] name [,[line] [,ALL] [,DELETE range]]`.
pub fn chain(basic: &mut Basic) -> Result<()> {
    let merges = basic.take("MERGE");
    let name = basic.string()?;
    let start = basic.further(Basic::unsigned)?;
    let (mut keeps_all, mut deleted) = (false, None);
    while basic.take(",") {
        keeps_all |= basic.take("ALL");
        if basic.take("DELETE") {
            let range = LineRange::parse(basic);
            range.check_last(basic)?;
            deleted = Some(range.numbers());
            if basic.next_is(",") {
                basic.cursor.skip_statement();
            }
        }
    }
    basic.expect_end()?;
    let common = if keeps_all {
        None
    } else {
        Some(common_names(basic)?)
    };
    let content = basic.read_program(&name)?;

    let kept = keep(basic, common.as_ref());
    let (base, default_types) = (basic.variables.base, basic.variables.default_types);
    let functions = basic.user_functions.definitions.clone();
    if merges {
        let mut lines = basic.program.to_lines();
        lines.retain(|(number, _)| deleted.as_ref().is_none_or(|range| !range.contains(number)));
        basic.merge_program(lines, content)?;
    } else {
        basic.replace_program(content)?;
    }
    basic.clear()?;
    if merges {
        basic.variables.default_types = default_types;
    }
    if merges || keeps_all {
        basic.user_functions.definitions = functions;
    }
    if merges || kept.iter().any(|kept| kept.bounds.is_some()) {
        (basic.variables.base, basic.variables.has_inherited_base) = (base, true);
    }
    kept.into_iter().try_for_each(|kept| restore(basic, kept))?;
    legal(start.is_none_or(|line| basic.program.find(line).is_ok()))?;
    basic.start_at(start)
}

/// From every COMMON that starts a line or follows a colon. A fault in one is reported in its line.
fn common_names(basic: &mut Basic) -> Result<HashSet<Common>> {
    let (mut names, chain) = (HashSet::new(), basic.cursor.clone());
    let mut next = basic.program.cursor(0);
    while let Some(line) = next {
        next = basic.program.after(&line);
        basic.cursor = line;
        let mut previous = ":";
        while !previous.is_empty() {
            let starts_statement = previous == ":";
            previous = basic.cursor.pass();
            if previous == "COMMON" && starts_statement && !basic.at_end() {
                basic.each(|basic| common_name(basic).map(|name| names.extend(name)))?;
            }
        }
    }
    basic.cursor = chain;
    Ok(names)
}

/// An array needs round brackets. With square ones, nothing is handed on.
fn common_name(basic: &mut Basic) -> Result<Option<Common>> {
    let name = basic.name()?;
    if basic.next_is("[") {
        return basic.subscripts().map(|_| None);
    }
    let is_array = basic.take("(");
    while is_array && !matches!(basic.cursor.pass(), ")" | "]" | "") {}
    Ok(Some((name, is_array)))
}

/// These variables, or all, in the order in which they lie.
fn keep(basic: &Basic, common: Option<&HashSet<Common>>) -> Vec<Kept> {
    let (scalars, arrays) = (
        basic.variables.scalars.iter(),
        basic.variables.arrays.iter(),
    );
    let scalars = scalars.map(|(name, &variable)| (name, None, vec![variable]));
    let arrays =
        arrays.map(|(name, array)| (name, Some(&array.bounds), array.elements().collect()));
    let mut all = Vec::from_iter(scalars.chain(arrays).filter(|&(name, bounds, _)| {
        common.is_none_or(|common| common.contains(&(name.clone(), bounds.is_some())))
    }));
    all.sort_by_key(|(_, _, variables)| variables.first().map(|first| first.address));
    let hold = |variable: Variable| match basic.descriptor(variable) {
        (address, length) if variable.kind == Type::Text && address < basic.program.start => {
            Held::Field(address, length)
        }
        _ => Held::Value(basic.load(variable)),
    };
    let kept = all.into_iter().map(|(name, bounds, variables)| Kept {
        name: name.clone(),
        bounds: bounds.cloned(),
        values: variables.into_iter().map(hold).collect(),
    });
    kept.collect()
}

fn restore(basic: &mut Basic, kept: Kept) -> Result<()> {
    let variables = match kept.bounds {
        Some(bounds) => basic.make_array(&kept.name, bounds)?.elements().collect(),
        None => vec![basic.scalar(&kept.name)?],
    };
    for (variable, held) in variables.into_iter().zip(kept.values) {
        match held {
            Held::Value(value) => basic.put(variable, value)?,
            Held::Field(address, length) => basic.set_descriptor(variable, address, length),
        }
    }
    Ok(())
}
