//! A line for each instruction.

use std::ops::RangeInclusive;

use pcjr_machine::inspect::{Registers, Step};

use crate::symbols::Meaning;
use crate::words::Words;
use crate::{Error, Result, Symbols, invalid, listing};

#[derive(Debug)]
pub struct Trace {
    /// As they were written, since a program's symbols move when it is loaded.
    wanted: Vec<String>,
    ranges: Vec<RangeInclusive<u32>>,
    pub lines: String,
}

impl Trace {
    pub fn new(ranges: &[String], symbols: &Symbols) -> Result<Trace> {
        for text in ranges {
            if let Err(Error::Invalid(cause)) = range(text, symbols) {
                return invalid(format!("{text}: {cause}"));
            }
        }
        let mut trace = Trace {
            wanted: ranges.to_vec(),
            ranges: Vec::new(),
            lines: String::new(),
        };
        trace.follow(symbols);
        Ok(trace)
    }

    pub fn follow(&mut self, symbols: &Symbols) {
        self.ranges = self
            .wanted
            .iter()
            .filter_map(|text| range(text, symbols).ok())
            .collect();
    }

    pub fn note(&mut self, step: &Step, symbols: &Symbols) {
        let address = listing::place(&step.registers).linear();
        let is_wanted =
            self.wanted.is_empty() || self.ranges.iter().any(|range| range.contains(&address));
        if is_wanted && listing::is_listed(step) {
            self.lines += &listing::past(step, symbols);
        }
    }
}

/// `FIRST-LAST`, or a label for all of its routine.
fn range(text: &str, symbols: &Symbols) -> Result<RangeInclusive<u32>> {
    let address = |text, segment| {
        let mut words = Words::new(text, Registers::default(), symbols);
        let address = words.address(segment)?;
        words.finish().map(|()| address)
    };
    let Some((first, last)) = text.split_once('-') else {
        return match symbols.find(text.trim()).transpose()? {
            Some(Meaning::Label(start, end)) => {
                Ok(start.linear()..=u32::from(start.segment) * 16 + end.saturating_sub(1))
            }
            _ => invalid(
                "there is no such label; a range is a label, or FIRST-LAST as in E000:0100-01FF or E0000-EFFFF",
            ),
        };
    };
    let first = address(first, 0)?;
    let last = address(last, first.segment)?;
    if last.linear() < first.linear() {
        return invalid("it ends before it starts");
    }
    Ok(first.linear()..=last.linear())
}
