//! Ranges of lines, as LIST, DELETE and CHAIN take them.

use std::ops::RangeInclusive;

use crate::basic::Basic;
use crate::error::{Result, legal};

/// `[first] [-[last]]`.
pub(crate) struct LineRange {
    first: Option<u16>,
    last: Option<u16>,
}

impl LineRange {
    pub fn parse(basic: &mut Basic) -> LineRange {
        let first = basic.optional_line_number();
        let last = if basic.take("-") {
            basic.optional_line_number()
        } else {
            first
        };
        LineRange { first, last }
    }

    pub fn numbers(&self) -> RangeInclusive<u16> {
        self.first.unwrap_or(0)..=self.last.unwrap_or(u16::MAX)
    }

    pub fn is_given(&self) -> bool {
        self.first.or(self.last).is_some()
    }

    /// For deleting: a last line that is named must exist.
    pub fn check_last(&self, basic: &Basic) -> Result<()> {
        legal(
            self.last
                .is_none_or(|last| basic.program.find(last).is_ok()),
        )
    }
}
