//! Microsoft binary floats, rounded as IBM's BASIC rounds them.

use std::cmp::Ordering;

/// The bits in a single's mantissa.
pub(super) const SINGLE: u32 = 24;
pub(super) const DOUBLE: u32 = 56;

const BIAS: i32 = 128;
const LEADING_ONE: u64 = 1 << 63;
/// Singles are rounded on this many further bits alone, so a little over a half counts as a half.
const GUARD_BITS: u32 = 3;
/// The lowest of those, in the byte that follows a single's mantissa during an addition.
const LAST_GUARD_BIT: u32 = 1 << (8 - GUARD_BITS);

/// The value 0.`mantissa` x 2^(`exponent` - 128), or zero if `exponent` is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Float {
    /// At the top of the word, whatever the precision.
    mantissa: u64,
    exponent: u8,
    is_negative: bool,
}

/// After an overflow, `Err` has the largest float of the right sign.
pub(super) type Rounded = Result<Float, Float>;

/// The value `magnitude` x 2^`scale`, before it is rounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    pub magnitude: u128,
    pub scale: i32,
    pub is_negative: bool,
}

impl Wide {
    /// With a magnitude of this many bits; any lower ones are dropped.
    pub fn with_length(self, bits: u32) -> Wide {
        let zeros = self.magnitude.leading_zeros();
        Wide {
            magnitude: self.magnitude.unbounded_shl(zeros) >> (128 - bits),
            scale: self.scale + (128 - bits) as i32 - zeros as i32,
            ..self
        }
    }

    /// A half goes to the even neighbour.
    pub fn round(self, bits: u32) -> Rounded {
        let wide = self.with_length(if bits == SINGLE {
            bits + GUARD_BITS
        } else {
            127
        });
        let dropped = if bits == SINGLE {
            GUARD_BITS
        } else {
            127 - bits
        };
        let odd = wide.magnitude >> dropped & 1;
        let magnitude = wide.magnitude + (1 << (dropped - 1)) - 1 + odd;
        let magnitude = magnitude >> dropped << dropped;
        Wide { magnitude, ..wide }.truncate(bits)
    }

    /// A half goes away from zero.
    pub fn round_half_up(self, bits: u32) -> Rounded {
        let mut wide = self.with_length(bits + 1);
        wide.magnitude += wide.magnitude & 1;
        wide.truncate(bits)
    }

    /// For a product or a quotient, in which doubles are not rounded as singles are.
    fn round_product(self, bits: u32) -> Rounded {
        match bits {
            SINGLE => self.round(bits),
            _ => self.round_half_up(bits),
        }
    }

    /// What is too small becomes zero.
    fn truncate(self, bits: u32) -> Rounded {
        let wide = self.with_length(bits);
        let exponent = wide.scale + bits as i32 + BIAS;
        if wide.magnitude == 0 || exponent <= 0 {
            return Ok(Float::ZERO);
        }
        Ok(Float {
            mantissa: (wide.magnitude as u64) << (64 - bits),
            exponent: u8::try_from(exponent).map_err(|_| Float::largest(bits, self.is_negative))?,
            is_negative: self.is_negative,
        })
    }

    /// The nearest whole number to the magnitude, which is below 2^64.
    pub fn nearest_whole(self) -> u64 {
        let wide = self.with_length(127);
        let halves = wide
            .magnitude
            .unbounded_shr((-1 - wide.scale).max(0) as u32);
        halves.div_ceil(2) as u64
    }
}

impl Float {
    pub(super) const ZERO: Float = Float {
        mantissa: LEADING_ONE,
        exponent: 0,
        is_negative: false,
    };

    pub(super) fn largest(bits: u32, is_negative: bool) -> Float {
        Float {
            mantissa: u64::MAX << (64 - bits),
            exponent: u8::MAX,
            is_negative,
        }
    }

    /// The mantissa comes first, low byte first, with the sign in place of its leading 1. A single is the last four.
    pub(super) fn from_bytes(bytes: [u8; 8]) -> Float {
        let signed = u64::from_le_bytes(bytes) << 8;
        Float {
            mantissa: signed | LEADING_ONE,
            exponent: bytes[7],
            is_negative: signed >= LEADING_ONE,
        }
    }

    pub(super) fn to_bytes(self) -> [u8; 8] {
        let signed = self.mantissa & !LEADING_ONE | u64::from(self.is_negative) << 63;
        (signed >> 8 | u64::from(self.exponent) << 56).to_le_bytes()
    }

    pub(super) fn from_integer(integer: i16) -> Float {
        if integer == 0 {
            return Float::ZERO;
        }
        let magnitude = u64::from(integer.unsigned_abs());
        Float {
            mantissa: magnitude << magnitude.leading_zeros(),
            exponent: (BIAS as u32 + 64 - magnitude.leading_zeros()) as u8,
            is_negative: integer < 0,
        }
    }

    /// The nearest single. Infinities overflow.
    pub(super) fn from_f64(value: f64) -> Rounded {
        let bits = value.to_bits();
        let wide = Wide {
            magnitude: (bits & ((1 << 52) - 1) | 1 << 52).into(),
            scale: (bits >> 52 & 0x7FF) as i32 - 1075,
            is_negative: value < 0.0,
        };
        wide.round_half_up(SINGLE)
    }

    pub(super) fn to_f64(self) -> f64 {
        if self.is_zero() {
            return 0.0;
        }
        let unit = f64::from_bits(((self.binary_point() - 64 + 1023) as u64) << 52);
        let magnitude = self.mantissa as f64 * unit;
        if self.is_negative {
            -magnitude
        } else {
            magnitude
        }
    }

    pub(super) fn widen(self) -> Wide {
        Wide {
            magnitude: if self.is_zero() {
                0
            } else {
                self.mantissa.into()
            },
            scale: self.binary_point() - 64,
            is_negative: self.is_negative(),
        }
    }

    /// How many bits come before the point.
    pub(super) fn binary_point(self) -> i32 {
        i32::from(self.exponent) - BIAS
    }

    pub(super) fn is_zero(self) -> bool {
        self.exponent == 0
    }

    pub(super) fn is_negative(self) -> bool {
        self.is_negative && !self.is_zero()
    }

    /// Zero gets a sign too, which shows only in its bytes.
    pub(super) fn negate(mut self) -> Float {
        self.is_negative = !self.is_negative;
        self
    }

    /// Sorts as the magnitude does.
    fn size(self) -> u64 {
        if self.is_zero() {
            return 0;
        }
        u64::from(self.exponent) << 56 | self.mantissa >> 8
    }

    pub(super) fn compare(self, other: Float) -> Ordering {
        match (self.is_negative(), other.is_negative()) {
            (false, false) => self.size().cmp(&other.size()),
            (true, true) => other.size().cmp(&self.size()),
            (mine, theirs) => theirs.cmp(&mine),
        }
    }

    pub(super) fn without_fraction(mut self) -> Float {
        let Ok(whole_bits @ 1..) = u32::try_from(self.binary_point()) else {
            return Float::ZERO;
        };
        self.mantissa &= !u64::MAX.unbounded_shr(whole_bits);
        self
    }

    pub(super) fn add(self, other: Float, bits: u32) -> Rounded {
        let (large, small) = if self.size() < other.size() {
            (other, self)
        } else {
            (self, other)
        };
        let distance = u32::from(large.exponent - small.exponent);
        if small.is_zero() || distance > bits {
            return Ok(large);
        }
        let mut sum = large.widen().with_length(127);
        let addend = match bits {
            SINGLE => u128::from(small.single_shifted_by(distance)) << (127 - 32),
            _ => u128::from(small.mantissa) << 63 >> distance,
        };
        if large.is_negative == small.is_negative {
            sum.magnitude += addend;
        } else {
            sum.magnitude -= addend;
        }
        sum.round(bits)
    }

    pub(super) fn subtract(self, other: Float, bits: u32) -> Rounded {
        self.add(other.negate(), bits)
    }

    /// The mantissa and a byte beyond it. It moves by bytes and then by bits, and whatever passes
    /// the last guard bit sets that.
    fn single_shifted_by(self, distance: u32) -> u32 {
        let mut bits = (self.mantissa >> 32) as u32;
        for _ in 0..distance / 8 {
            let has_passed = bits & ((LAST_GUARD_BIT << 8) - 1) != 0;
            bits = bits >> 8 | if has_passed { LAST_GUARD_BIT } else { 0 };
        }
        for _ in 0..distance % 8 {
            bits = bits >> 1 | bits & LAST_GUARD_BIT;
        }
        bits
    }

    pub(super) fn times_power_of_two(self, power: i32) -> Rounded {
        let mut wide = self.widen();
        wide.scale += power;
        wide.truncate(SINGLE)
    }

    pub(super) fn multiply(self, other: Float, bits: u32) -> Rounded {
        let (a, b) = (self.widen(), other.widen());
        let product = Wide {
            magnitude: a.magnitude * b.magnitude,
            scale: a.scale + b.scale,
            is_negative: a.is_negative != b.is_negative,
        };
        product.round_product(bits)
    }

    /// The divisor is not zero. The last bits of two doubles take no part.
    pub(super) fn divide(self, divisor: Float, bits: u32) -> Rounded {
        let [a, b] = [self, divisor].map(|float| float.widen().with_length(DOUBLE - 1));
        let quotient = Wide {
            magnitude: (a.magnitude << 64) / b.magnitude,
            scale: a.scale - 64 - b.scale,
            is_negative: a.is_negative != b.is_negative,
        };
        quotient.round_product(bits)
    }
}
