//! What the interpreter's work takes in IBM's BASIC, by the timer's ticks over many repeats.

use pcjr_machine::{SECOND, Ticks};

use crate::numbers::{Kind, Number, Operator};

pub(crate) const fn microseconds(count: u64) -> Ticks {
    count * SECOND / 1_000_000
}

pub(crate) const STATEMENT: Ticks = microseconds(150);
pub(crate) const LINE: Ticks = microseconds(130);
pub(crate) const CONSTANT: Ticks = microseconds(170);
pub(crate) const BRACKETS: Ticks = microseconds(380);
pub(crate) const ASSIGNMENT: Ticks = microseconds(230);

pub(crate) const VARIABLE: Ticks = microseconds(320);
pub(crate) const LETTER: Ticks = microseconds(47);
/// For each scalar that was made before the one that is wanted.
pub(crate) const EARLIER_VARIABLE: Ticks = microseconds(24);
pub(crate) const SUBSCRIPT: Ticks = microseconds(500);

pub(crate) const JUMP: Ticks = microseconds(200);
pub(crate) const RETURN: Ticks = microseconds(170);
pub(crate) const IF: Ticks = microseconds(420);
pub(crate) const ON: Ticks = microseconds(850);
pub(crate) const FOR: Ticks = microseconds(1900);
pub(crate) const WHILE: Ticks = microseconds(600);
/// For each byte of a remark, of a branch that is not taken, and of a loop whose end is looked for.
pub(crate) const SKIPPED_BYTE: Ticks = microseconds(48);

pub(crate) const LOGIC: Ticks = microseconds(520);
pub(crate) const COMPARISON: Ticks = microseconds(580);
pub(crate) const SIGN: Ticks = microseconds(280);

pub(crate) const FUNCTION: Ticks = microseconds(450);
/// PEEK, POKE, INP and OUT.
pub(crate) const ACCESS: Ticks = microseconds(480);
pub(crate) const USER_FUNCTION: Ticks = microseconds(2400);
pub(crate) const INT: Ticks = microseconds(550);
pub(crate) const RND: Ticks = microseconds(200);
pub(crate) const SQR: Ticks = microseconds(6400);
pub(crate) const SIN: Ticks = microseconds(15_800);
pub(crate) const COS: Ticks = microseconds(24_400);
pub(crate) const TAN: Ticks = microseconds(41_600);
pub(crate) const ATN: Ticks = microseconds(7800);
pub(crate) const LOG: Ticks = microseconds(7000);
pub(crate) const EXP: Ticks = microseconds(5900);

pub(crate) const STRING: Ticks = microseconds(700);
pub(crate) const STRING_BYTE: Ticks = microseconds(18);
/// Beyond what the BIOS takes to show it.
pub(crate) const CHARACTER: Ticks = microseconds(1100);
pub(crate) const READ: Ticks = microseconds(1000);

fn by_kind(kind: Kind, [integer, single, double]: [u64; 3]) -> Ticks {
    microseconds(match kind {
        Kind::Integer => integer,
        Kind::Single => single,
        Kind::Double => double,
    })
}

pub(crate) fn conversion(from: Kind, to: Kind) -> Ticks {
    if from == to {
        0
    } else {
        by_kind(to, [500, 270, 200])
    }
}

/// With the conversion of its operands.
pub(crate) fn arithmetic(operator: Operator, a: Number, b: Number) -> Ticks {
    let widest = a.kind().max(b.kind());
    let (kind, times) = match operator {
        Operator::Add | Operator::Subtract => (widest, [480, 620, 980]),
        Operator::Multiply => (widest, [480, 900, 2460]),
        Operator::Divide => (widest.max(Kind::Single), [0, 1720, 19_500]),
        Operator::Quotient | Operator::Modulo => (Kind::Integer, [550; 3]),
        Operator::Power if b.to_f64().fract() == 0.0 => (Kind::Single, [3000; 3]),
        Operator::Power => (Kind::Single, [14_500; 3]),
    };
    by_kind(kind, times) + conversion(a.kind(), kind) + conversion(b.kind(), kind)
}

/// Stepping and testing a loop's counter.
pub(crate) fn next(kind: Kind) -> Ticks {
    by_kind(kind, [340, 860, 860])
}

/// Finding a number's digits.
pub(crate) fn formatting(kind: Kind) -> Ticks {
    by_kind(kind, [1100, 4000, 16_800])
}

/// The same for PRINT and WRITE.
pub(crate) fn printing(kind: Kind) -> Ticks {
    by_kind(kind, [1200, 4500, 12_000])
}

/// Reading a number from text. It is built up as a double, unless a single is wanted.
pub(crate) fn parsing(text: &[u8], kind: Kind) -> Ticks {
    let fractions = u64::from(text.contains(&b'.'));
    text.len() as u64 * by_kind(kind, [1900, 300, 1900]) + fractions * microseconds(19_500)
}
