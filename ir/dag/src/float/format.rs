//! The parameters of each float format, as `<float.h>` states them.

use super::Float;
use crate::{FloatFormat, Type};

/// The floor of `n` × log10(2), for the `n` that formats have.
fn log10_of_power(n: i32) -> i32 {
    (i64::from(n) * 301_029_995_664).div_euclid(1_000_000_000_000) as i32
}

impl FloatFormat {
    /// The type that has this format.
    pub fn ty(self) -> Type {
        match self {
            FloatFormat::Single | FloatFormat::DecF => Type::F32,
            FloatFormat::Double | FloatFormat::DecD => Type::F64,
            FloatFormat::Extended | FloatFormat::Motorola => Type::F80,
            FloatFormat::Quad => Type::F128,
        }
    }

    /// The mask of the sign in the encoding.
    pub fn sign_bit(self) -> u128 {
        match self.is_ieee() {
            true => 1 << (self.ty().bits() - 1),
            false => 1 << 15,
        }
    }

    /// `MANT_DIG`: the bits of the significand.
    pub fn precision(self) -> u32 {
        match self {
            FloatFormat::Single | FloatFormat::DecF => 24,
            FloatFormat::Double => 53,
            FloatFormat::DecD => 56,
            FloatFormat::Extended | FloatFormat::Motorola => 64,
            FloatFormat::Quad => 113,
        }
    }

    /// `MAX_EXP`: every number is below two to this power.
    pub fn max_exponent(self) -> i32 {
        match self {
            FloatFormat::DecF | FloatFormat::DecD => 127,
            FloatFormat::Single => 128,
            FloatFormat::Double => 1024,
            FloatFormat::Extended | FloatFormat::Motorola | FloatFormat::Quad => 16384,
        }
    }

    /// `MIN_EXP`: the least normal number is half of two to this power.
    pub fn min_exponent(self) -> i32 {
        match self {
            FloatFormat::DecF | FloatFormat::DecD => -127,
            FloatFormat::Motorola => 2 - self.max_exponent(),
            _ => 3 - self.max_exponent(),
        }
    }

    /// `MAX_10_EXP`: the greatest power of ten in range.
    pub fn max_decimal_exponent(self) -> i32 {
        log10_of_power(self.max_exponent())
    }

    /// `MIN_10_EXP`: the least power of ten that is normal.
    pub fn min_decimal_exponent(self) -> i32 {
        log10_of_power(self.min_exponent() - 1) + 1
    }

    /// `DIG`: the decimal digits that survive a trip through the format.
    pub fn digits(self) -> u32 {
        log10_of_power(self.precision() as i32 - 1) as u32
    }

    /// `DECIMAL_DIG`: the decimal digits that tell all its numbers apart.
    pub fn decimal_digits(self) -> u32 {
        log10_of_power(self.precision() as i32) as u32 + 2
    }

    /// `MAX`: the largest finite number.
    pub fn largest(self) -> Float {
        let ones = Float::from_unsigned(self, (1 << self.precision()) - 1).value;
        ones.scale(self.max_exponent() - self.precision() as i32)
    }

    /// `MIN`: the least positive normal number.
    pub fn smallest_normal(self) -> Float {
        self.power_of_two(self.min_exponent() - 1)
    }

    /// `TRUE_MIN`: the least positive number.
    pub fn smallest(self) -> Float {
        match self.is_ieee() {
            true => Float::from_bits(self, 1),
            false => self.smallest_normal(),
        }
    }

    /// `EPSILON`: the step from 1 to the next number.
    pub fn epsilon(self) -> Float {
        self.power_of_two(1 - self.precision() as i32)
    }

    fn power_of_two(self, exponent: i32) -> Float {
        Float::from_unsigned(self, 1).value.scale(exponent)
    }
}
