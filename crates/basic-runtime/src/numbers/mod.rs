//! Integers and Microsoft binary floats: their arithmetic, their functions and their text.

mod decimal;
mod float;
mod functions;
mod number;
mod random;
mod transcendental;
mod using;

use crate::dispatch::{Statement, Table};

pub(crate) use functions::FUNCTIONS;
pub(crate) use number::{Fault, Kind, Number, Operator};
pub(crate) use random::State;
pub(crate) use using::Using;

pub(crate) const STATEMENTS: Table<Statement> = &[("RANDOMIZE", random::randomize)];
