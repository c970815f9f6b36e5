//! LIST, LLIST and DELETE.

use pcjr_basic::line;

use super::LineRange;
use crate::basic::Basic;
use crate::error::{Failure, Result, legal};

/// Each line's number and text.
fn listing(basic: &mut Basic, range: &LineRange) -> Result<Vec<(u16, Vec<u8>)>> {
    basic.expect_end()?;
    legal(!basic.program.is_protected)?;
    let lines = basic.program.lines().iter();
    Ok(lines
        .filter(|line| range.numbers().contains(&line.number))
        .map(|line| (line.number, line::show(line.number, &line.code)))
        .collect())
}

pub(super) fn list(basic: &mut Basic) -> Result<()> {
    let range = LineRange::parse(basic);
    if basic.take(",") {
        let name = basic.string()?;
        return list_to(basic, &range, &name);
    }
    for (number, text) in listing(basic, &range)? {
        basic.program.last_line = number;
        basic.write_listed_line(&text)?;
        basic.spend(0)?;
        basic.check_break()?;
    }
    Err(Failure::Ready)
}

pub(super) fn list_on_printer(basic: &mut Basic) -> Result<()> {
    let range = LineRange::parse(basic);
    list_to(basic, &range, b"LPT1:")
}

fn list_to(basic: &mut Basic, range: &LineRange, name: &[u8]) -> Result<()> {
    let (numbers, lines): (Vec<_>, Vec<_>) = listing(basic, range)?.into_iter().unzip();
    basic.write_listing(name, &lines)?;
    basic.program.last_line = numbers.last().copied().unwrap_or(basic.program.last_line);
    Err(Failure::Ready)
}

pub(super) fn delete(basic: &mut Basic) -> Result<()> {
    let range = LineRange::parse(basic);
    basic.expect_end()?;
    legal(range.is_given())?;
    range.check_last(basic)?;
    let mut lines = basic.program.to_lines();
    lines.retain(|(number, _)| !range.numbers().contains(number));
    legal(lines.len() < basic.program.lines().len())?;
    basic.close_files()?;
    basic.set_program(lines)?;
    Err(Failure::Ready)
}
