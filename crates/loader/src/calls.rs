//! Looking through a program for DOS calls that the standalone loader does not supply.

use std::collections::BTreeSet;
use std::fmt;

use crate::Program;

/// The functions in the table of `asm/services.inc`.
const SUPPLIED: [u8; 33] = [
    0x00, 0x01, 0x02, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D, 0x19, 0x1A, 0x25, 0x2A, 0x2B,
    0x2C, 0x2D, 0x2F, 0x30, 0x31, 0x33, 0x35, 0x3E, 0x3F, 0x40, 0x44, 0x48, 0x49, 0x4A, 0x4C, 0x51,
    0x62,
];
const LAST_FUNCTION: u8 = 0x6C;
/// How far before an INT 21h the instruction that sets AH is sought.
const REACH: usize = 16;
const INT: u8 = 0xCD;
const MOV_AH: u8 = 0xB4;
const MOV_AX: u8 = 0xB8;

/// A call on DOS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Call {
    /// INT 21h, with this in AH.
    Function(u8),
    /// Another interrupt.
    Interrupt(u8),
}

impl Call {
    /// The calls that `code` appears to make. Code and data are not told apart, so this is a guess.
    pub fn find_all(code: &[u8]) -> Vec<Call> {
        let mut calls = BTreeSet::new();
        let mut previous = 0;
        for (at, pair) in code.windows(2).enumerate() {
            let before = &code[previous.max(at.saturating_sub(REACH)).min(at)..at];
            match *pair {
                [INT, 0x21] => calls.extend(function_set_by(before).map(Call::Function)),
                [INT, number @ (0x25 | 0x26)] => calls.extend([Call::Interrupt(number)]),
                _ => continue,
            }
            previous = at + 2;
        }
        calls.into_iter().collect()
    }
}

fn function_set_by(code: &[u8]) -> Option<u8> {
    (0..code.len()).rev().find_map(|at| match code[at..] {
        [MOV_AH, function, ..] | [MOV_AX, _, function, ..] if function <= LAST_FUNCTION => {
            Some(function)
        }
        _ => None,
    })
}

impl fmt::Display for Call {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Call::Function(number) => write!(formatter, "INT 21h function {number:02X}h"),
            Call::Interrupt(number) => write!(formatter, "INT {number:02X}h"),
        }
    }
}

impl Program {
    /// The calls that it appears to make and that would fail without DOS.
    pub fn missing_calls(&self) -> Vec<Call> {
        let mut calls = Call::find_all(&self.image);
        calls.retain(|call| !matches!(call, Call::Function(number) if SUPPLIED.contains(number)));
        calls
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_list_matches_the_loader() {
        let table: Vec<u8> = include_str!("../asm/services.inc")
            .lines()
            .filter_map(|line| line.trim().strip_prefix("service 0x"))
            .map(|entry| u8::from_str_radix(&entry[..2], 16).unwrap())
            .collect();
        assert_eq!(table, SUPPLIED);
    }

    #[test]
    fn only_calls_beyond_the_loader_are_missing() {
        let code = [
            0xB4, 0x09, 0xCD, 0x21, 0xB8, 0x00, 0x3D, 0xBA, 0x00, 0x02, 0xCD, 0x21, 0xCD, 0x25,
        ];
        assert_eq!(
            Program::parse(&code).unwrap().missing_calls(),
            [Call::Function(0x3D), Call::Interrupt(0x25)]
        );
    }
}
