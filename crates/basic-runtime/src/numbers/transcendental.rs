//! Roots, logarithms, powers and trigonometry of singles.
//!
//! Each is a textbook approximation of the kind in Hart's *Computer Approximations*, worked in BASIC's
//! own arithmetic. The forms, and the arc tangent's coefficients, were fitted to the answers of IBM's ROM.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_6, LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::float::{DOUBLE, Float, Rounded, SINGLE, Wide};
use super::number::{Kind, Number, Operator, Outcome};
use crate::error::Error;

/// The coefficients run from the highest power down. Two of these give log2 x from 1/2 to 1, as a quotient.
const LOG_NUMERATOR: [f64; 4] = [4.811_474_6, 6.105_852, -8.862_659_939, -2.054_666_719];
const LOG_DENOMINATOR: [f64; 4] = [1.0, 6.427_842_09, 4.545_170_87, 0.353_553_425];
/// 2^x from 0 to 1.
const POWER_OF_TWO: [f64; 7] = [
    0.000_207_455_774,
    0.001_271_005_746,
    0.009_650_650_932,
    0.055_496_565_083,
    0.240_227_138_176,
    0.693_147_172_137,
    1.0,
];
/// The sine of x turns, up to a quarter, in odd powers.
const SINE: [f64; 5] = [
    39.710_917_66,
    -76.574_978_19,
    81.602_231_19,
    -41.341_677_47,
    6.283_185_272,
];
/// The arc tangent up to `TAN_15_DEGREES`, in odd powers.
const ARC_TANGENT: [f64; 4] = [-0.127_869_81, 0.199_340_70, -0.333_324_19, 1.0];
const TAN_15_DEGREES: f64 = 0.267_949_192;
const ROOT_3: f64 = 1.732_050_808;
/// 1/2π, to a double's 56 bits and beyond.
const TURNS_IN_A_RADIAN: Wide = Wide {
    magnitude: 0xA2F9_836E_4E44_152A,
    scale: -66,
    is_negative: false,
};
/// An angle below 2 to this power is its own sine.
const SMALL_ANGLE: i32 = -10;
const NEWTON_STEPS: usize = 4;
/// Beyond 2 to this power, or its negative, there are no floats.
const RANGE: f64 = 129.0;

/// For sums that stay in range.
#[derive(Clone, Copy)]
struct Single(Float);

impl Single {
    fn new(value: f64) -> Single {
        Single::clamped(Float::from_f64(value))
    }

    fn clamped((Ok(float) | Err(float)): Rounded) -> Single {
        Single(float)
    }

    fn value(self) -> f64 {
        self.0.to_f64()
    }

    fn polynomial(self, coefficients: &[f64]) -> Single {
        let step = |sum: Single, &coefficient| sum * self + Single::new(coefficient);
        coefficients.iter().fold(Single(Float::ZERO), step)
    }

    fn odd_polynomial(self, coefficients: &[f64]) -> Single {
        (self * self).polynomial(coefficients) * self
    }

    fn outcome(self) -> Outcome {
        Ok(Number::Single(self.0))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $float_method:ident,)*) => {$(
        impl $name for Single {
            type Output = Single;

            fn $method(self, other: Single) -> Single {
                Single::clamped(self.0.$float_method(other.0, SINGLE))
            }
        }
    )*};
}

operators! {
    Add add add,
    Sub sub subtract,
    Mul mul multiply,
    Div div divide,
}

impl Neg for Single {
    type Output = Single;

    fn neg(self) -> Single {
        Single(self.0.negate())
    }
}

pub(super) fn square_root(x: Float) -> Outcome {
    if x.is_negative() {
        return Err(Error::ILLEGAL_FUNCTION_CALL.into());
    }
    if x.is_zero() {
        return Single(x).outcome();
    }
    let guess = Single::new(2f64.powi(x.binary_point().div_euclid(2)));
    let improve = |root, _| (Single(x) / root + root) * Single::new(0.5);
    (0..NEWTON_STEPS).fold(guess, improve).outcome()
}

pub(super) fn logarithm(x: Float) -> Outcome {
    match x.to_f64() {
        ..=0.0 => Err(Error::ILLEGAL_FUNCTION_CALL.into()),
        1.0 => Single(Float::ZERO).outcome(),
        _ => {
            let mantissa = Single::clamped(x.times_power_of_two(-x.binary_point()));
            let part = mantissa.polynomial(&LOG_NUMERATOR) / mantissa.polynomial(&LOG_DENOMINATOR);
            ((part + Single::new(x.binary_point().into())) * Single::new(LN_2)).outcome()
        }
    }
}

pub(super) fn exponential(x: Float) -> Outcome {
    let power = Single(x) * Single::new(LOG2_E);
    if power.0.binary_point() < -(SINGLE as i32) {
        return Single::new(1.0).outcome();
    }
    let power = Single::new(power.value().clamp(-RANGE, RANGE));
    let whole = power.value().floor();
    let mantissa = (power - Single::new(whole)).polynomial(&POWER_OF_TWO);
    Kind::Single.outcome(mantissa.0.times_power_of_two(whole as i32))
}

/// Neither is negative, and `x` is not zero.
pub(super) fn power(x: Float, y: Float) -> Outcome {
    exponential((Single(logarithm(x)?.float()) * Single(y)).0)
}

/// The sine of a positive angle with so many quarter turns added. Whole turns are taken off in doubles.
fn shifted_sine(angle: Float, quarters: f64) -> Single {
    let double = |rounded| Single::clamped(rounded).0;
    let minus = |a: Float, b: Float| double(a.subtract(b, DOUBLE));
    let turns = double(angle.multiply(double(TURNS_IN_A_RADIAN.round_half_up(DOUBLE)), DOUBLE));
    let part = minus(turns, turns.without_fraction());
    let part = minus(part, Single::new(-quarters / 4.0).0);
    let nearest = match part.to_f64() {
        ..=0.25 => part,
        ..=0.75 => minus(Single::new(0.5).0, part),
        _ => minus(part, Single::new(1.0).0),
    };
    Single::clamped(nearest.widen().round_half_up(SINGLE)).odd_polynomial(&SINE)
}

/// Extends a function of positive numbers to an odd one.
fn odd(x: Float, function: fn(Float) -> Single) -> Outcome {
    match x.is_negative() {
        true => (-function(x.negate())).outcome(),
        false => function(x).outcome(),
    }
}

pub(super) fn sine(x: Float) -> Outcome {
    odd(x, |x| match x.binary_point() {
        ..=SMALL_ANGLE => Single(x),
        _ => shifted_sine(x, 0.0),
    })
}

pub(super) fn cosine(x: Float) -> Outcome {
    shifted_sine(if x.is_negative() { x.negate() } else { x }, 1.0).outcome()
}

pub(super) fn tangent(x: Float) -> Outcome {
    Number::arithmetic(Operator::Divide, sine(x)?, cosine(x)?)
}

pub(super) fn arc_tangent(x: Float) -> Outcome {
    odd(x, |x| match x.to_f64() {
        ..1.0 => small_arc_tangent(Single(x)),
        _ => Single::new(FRAC_PI_2) - small_arc_tangent(Single::new(1.0) / Single(x)),
    })
}

/// From 0 to 1. An angle above 15 degrees is turned back by 30.
fn small_arc_tangent(x: Single) -> Single {
    if x.value() <= TAN_15_DEGREES {
        return x.odd_polynomial(&ARC_TANGENT);
    }
    let root = Single::new(ROOT_3);
    let turned = (x * root - Single::new(1.0)) / (x + root);
    turned.odd_polynomial(&ARC_TANGENT) + Single::new(FRAC_PI_6)
}
