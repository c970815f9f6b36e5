//! Microsoft binary floats to decimal and back, in exact arithmetic.
//!
//! The mantissa comes first, low byte first, with the sign in place of its leading 1.
//! The last byte is the exponent plus 128, or 0 for zero; the value is 0.1mmm x 2^exponent.

use num_bigint::BigUint;

const BIAS: i64 = 128;
/// No float comes near 10 to this power, or to its negative.
const DECIMAL_RANGE: i64 = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    pub fn size(self) -> usize {
        match self {
            Precision::Single => 4,
            Precision::Double => 8,
        }
    }

    /// How many digits BASIC shows.
    pub fn digits(self) -> usize {
        match self {
            Precision::Single => 7,
            Precision::Double => 16,
        }
    }

    /// What a constant that overflows becomes.
    pub fn largest(self) -> Vec<u8> {
        let mut bytes = vec![0xFF; self.size()];
        bytes[self.size() - 2] = 0x7F;
        bytes
    }

    fn bits(self) -> i64 {
        self.size() as i64 * 8 - 8
    }
}

/// The value 0.`digits` x 10^`point`. The first digit is not 0, and zero has none.
pub struct Decimal {
    pub digits: String,
    pub point: i64,
}

impl Decimal {
    /// The nearest float, or `None` on overflow. What is too small becomes zero.
    pub fn to_float(&self, precision: Precision) -> Option<Vec<u8>> {
        let zero = Some(vec![0; precision.size()]);
        if self.digits.is_empty() || self.point < -DECIMAL_RANGE {
            return zero;
        }
        if self.point > DECIMAL_RANGE {
            return None;
        }
        // Even a value halfway between two floats has fewer digits than this.
        let digits = &self.digits[..self.digits.len().min(200)];
        let scale = self.point - digits.len() as i64;
        const FRACTION_BITS: i64 = 256;
        let fixed = ((digits.parse::<BigUint>().ok()? * power(10, scale)) << FRACTION_BITS)
            / power(10, -scale);
        let mut exponent = fixed.bits() as i64 - FRACTION_BITS;
        let with_guard_bit = &fixed >> (fixed.bits() as i64 - precision.bits() - 1);
        let mut mantissa = (u64::try_from(with_guard_bit).ok()? + 1) >> 1;
        if mantissa >> precision.bits() != 0 {
            mantissa >>= 1;
            exponent += 1;
        }
        if exponent + BIAS <= 0 {
            return zero;
        }
        mantissa ^= 1 << (precision.bits() - 1);
        let mut bytes = mantissa.to_le_bytes()[..precision.size() - 1].to_vec();
        bytes.push(u8::try_from(exponent + BIAS).ok()?);
        Some(bytes)
    }

    /// Every digit of a float's magnitude.
    fn exactly(bytes: &[u8], precision: Precision) -> Decimal {
        let (mantissa, exponent) = bytes.split_at(precision.size() - 1);
        if exponent == [0] {
            return Decimal {
                digits: String::new(),
                point: 0,
            };
        }
        let mantissa = BigUint::from_bytes_le(mantissa) | power(2, precision.bits() - 1);
        let scale = i64::from(exponent[0]) - BIAS - precision.bits();
        let digits = (mantissa * power(2, scale) * power(5, -scale)).to_string();
        Decimal {
            point: digits.len() as i64 + scale.min(0),
            digits,
        }
    }

    fn rounded(&self, count: usize) -> Decimal {
        let (kept, dropped) = self.digits.split_at(count.min(self.digits.len()));
        let carry = u128::from(dropped >= "5");
        let digits = kept
            .parse()
            .map_or(String::new(), |kept: u128| (kept + carry).to_string());
        Decimal {
            point: self.point + (digits.len() - kept.len()) as i64,
            digits: digits.trim_end_matches('0').to_owned(),
        }
    }

    fn fixed(&self) -> String {
        let Decimal { digits, point } = self;
        match usize::try_from(*point) {
            _ if digits.is_empty() => "0".to_owned(),
            Ok(point) if point >= digits.len() => format!("{digits:0<point$}"),
            Ok(point) => format!("{}.{}", &digits[..point], &digits[point..]),
            Err(_) => format!(".{}{digits}", "0".repeat(point.unsigned_abs() as usize)),
        }
    }

    fn scientific(&self, letter: char) -> String {
        let mantissa = Decimal {
            digits: self.digits.clone(),
            point: 1,
        };
        format!("{}{letter}{:+03}", mantissa.fixed(), self.point - 1)
    }
}

/// `base` to the power of `exponent`, or 1 if that is negative.
fn power(base: u8, exponent: i64) -> BigUint {
    BigUint::from(base).pow(u32::try_from(exponent).unwrap_or(0))
}

/// A constant as LIST shows it. If it must be exact, it gets the further digits that it takes to get the same float back.
pub fn list(bytes: &[u8], precision: Precision, is_exact: bool) -> String {
    let mut magnitude = bytes.to_vec();
    magnitude[precision.size() - 2] &= 0x7F;
    let exact = Decimal::exactly(bytes, precision);
    let sign = if magnitude == bytes || exact.digits.is_empty() {
        ""
    } else {
        "-"
    };
    let usual = precision.digits();
    let reads_back = |decimal: &Decimal| {
        let float = decimal.to_float(precision);
        float.unwrap_or_else(|| precision.largest()) == magnitude
    };
    let decimal = (usual..usual + 4)
        .map(|count| exact.rounded(count))
        .find(|decimal| !is_exact || reads_back(decimal))
        .unwrap_or(exact);
    let length = decimal.digits.len();
    let width = decimal.point.max(length as i64 - decimal.point.min(0));
    let is_short = width <= usual.max(length) as i64;
    let text = match precision {
        // Only a `!` keeps eight digits single, and it cannot follow an exponent.
        Precision::Single if length > usual => decimal.fixed() + "!",
        Precision::Single if !is_short => decimal.scientific('E'),
        Precision::Single if decimal.point >= length as i64 => decimal.fixed() + "!",
        Precision::Single => decimal.fixed(),
        Precision::Double if is_short => decimal.fixed() + "#",
        Precision::Double => decimal.scientific('D'),
    };
    format!("{sign}{text}")
}
