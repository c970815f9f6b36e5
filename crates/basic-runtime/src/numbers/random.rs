//! RND and RANDOMIZE: a linear congruential generator of 24 bits, of which the low 16 give the next.
//!
//! The constants were solved for from the numbers that IBM's ROM gives.

use super::float::{SINGLE, Wide};
use super::number::{Kind, Number};
use crate::basic::Basic;
use crate::cost;
use crate::error::Result;
use crate::value::Value;

const FIRST_SEED: u32 = 0x4F_C752;
const MULTIPLIER: u32 = 214_013;
const INCREMENT: u32 = 0xD1_9EC3;
const MODULUS: u32 = 1 << 24;
/// A new number has this byte below the seed's, which RND(0) leaves out.
const LOWEST_BYTE: u32 = 0xC4;

pub(crate) struct State {
    seed: u32,
}

impl Default for State {
    fn default() -> State {
        State { seed: FIRST_SEED }
    }
}

impl State {
    fn go_on_from(&mut self, seed: u32) {
        self.seed = (seed & 0xFFFF)
            .wrapping_mul(MULTIPLIER)
            .wrapping_add(INCREMENT)
            % MODULUS;
    }
}

impl Basic<'_> {
    /// RUN and CLEAR start RND's sequence again.
    pub fn clear_numbers(&mut self) {
        self.numbers = State::default();
    }
}

pub(super) fn rnd(basic: &mut Basic) -> Result<Value> {
    basic.charge(cost::RND);
    let mut argument = Number::Integer(1);
    if basic.next_is("(") {
        argument = basic.sole_argument()?.number()?;
    }
    let argument = basic.convert(argument, Kind::Single)?.float();
    let state = &mut basic.numbers;
    let mut lowest = LOWEST_BYTE;
    if argument.is_negative() {
        let [.., low, middle, _, _] = argument.to_bytes();
        state.go_on_from(u16::from_le_bytes([low, middle]).into());
    } else if argument.is_zero() {
        lowest = 0;
    } else {
        state.go_on_from(state.seed);
    }
    let fraction = Wide {
        magnitude: (state.seed << 8 | lowest).into(),
        scale: -32,
        is_negative: false,
    };
    let number = Kind::Single.outcome(fraction.round(SINGLE));
    basic.settle(number).map(Value::Number)
}

pub(super) fn randomize(basic: &mut Basic) -> Result<()> {
    let number = match basic.optional(Basic::number)? {
        Some(number) => number,
        None => ask_for_seed(basic)?,
    };
    // For `RANDOMIZE TIMER`, a float that is too large for an integer has its two highest words folded into one.
    let word = match number.to_kind(Kind::Integer).unwrap_or(number) {
        Number::Integer(integer) => integer.cast_unsigned(),
        Number::Single(float) | Number::Double(float) => {
            let [.., a, b, c, d] = float.to_bytes();
            u16::from_le_bytes([a ^ c, b ^ d])
        }
    };
    let state = &mut basic.numbers;
    state.go_on_from(u32::from(word) << 8 | state.seed & 0xFF);
    Ok(())
}

fn ask_for_seed(basic: &mut Basic) -> Result<Number> {
    loop {
        basic.write_screen(b"Random number seed (-32768 to 32767)? ")?;
        let line = basic.read_screen_line(true)?;
        let (number, length) = Number::parse(&line);
        if length == line.len() {
            let number = basic.settle(number)?;
            return basic.convert(number, Kind::Integer);
        }
    }
}
