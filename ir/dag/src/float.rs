//! The target's floats, computed exactly and never with the host's.
//!
//! A [`Float`] is a format and the bits that an integer load of the same size reads from memory.
//! IEEE formats round to nearest with ties to even. DEC's round ties away from zero, turn what is
//! too small into zero, and have no value for what is too large: there the result is the largest
//! number and [`Rounded::overflow`] is set.

mod dec;
mod decimal;
mod format;
mod motorola;
mod nan;
mod root;

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Quad, Single, X87DoubleExtended};
use rustc_apfloat::{Float as _, FloatConvert, Round, Status, StatusAnd};

pub use self::decimal::Decimal;
pub use self::nan::Nans;
use crate::{FloatFormat, Type};

/// A value of a target's float type. `==` compares encodings; [`compare`](Self::compare) numbers.
///
/// It displays as the shortest decimal literal that [`parse`](Self::parse) reads back, or as
/// `inf` or `nan`. Operations on two floats panic unless their formats are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Float {
    format: FloatFormat,
    bits: u128,
}

/// The result of an operation, and what rounding did to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rounded {
    /// The result.
    pub value: Float,
    /// It differs from the exact result.
    pub inexact: bool,
    /// The exact result is too large for the format.
    pub overflow: bool,
    /// The exact result is below the normal numbers, and was rounded.
    pub underflow: bool,
    /// There is no exact result, as for a division by zero.
    pub invalid: bool,
}

/// The kinds of value that C's `fpclassify` tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Zero of either sign.
    Zero,
    /// Smaller than the normal numbers.
    Subnormal,
    /// A number with full precision.
    Normal,
    /// An infinity.
    Infinite,
    /// A NaN, or DEC's reserved operand.
    Nan,
}

/// Evaluates `$body` with `$host` as the `rustc_apfloat` type that computes for the format.
macro_rules! with_host {
    ($format:expr, $host:ident => $body:expr) => {
        match $format {
            FloatFormat::Single => {
                type $host = Single;
                $body
            }
            FloatFormat::Double => {
                type $host = Double;
                $body
            }
            FloatFormat::Extended => {
                type $host = X87DoubleExtended;
                $body
            }
            FloatFormat::Motorola => {
                type $host = motorola::Host;
                $body
            }
            FloatFormat::Quad | FloatFormat::DecF | FloatFormat::DecD => {
                type $host = Quad;
                $body
            }
        }
    };
}

macro_rules! arithmetic {
    ($($(#[$doc:meta])* $name:ident => $method:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(self, other: Float) -> Rounded {
            assert_eq!(self.format, other.format);
            with_host!(self.format, Host => {
                let (a, b): (Host, Host) = (self.to_host(), other.to_host());
                from_host(self.format, a.$method(b, host_rounding(self.format)))
            })
        }
    )*};
}

/// A DEC result is first cut to binary128, which keeps the one bit that decides its rounding.
fn host_rounding(format: FloatFormat) -> Round {
    match format.is_ieee() {
        true => Round::NearestTiesToEven,
        false => Round::TowardZero,
    }
}

fn from_host<H: rustc_apfloat::Float>(format: FloatFormat, result: StatusAnd<H>) -> Rounded {
    let rounded = Rounded {
        value: Float {
            format,
            bits: match format {
                FloatFormat::Motorola => motorola::from_host(result.value.to_bits()),
                _ => result.value.to_bits(),
            },
        },
        inexact: result.status.intersects(Status::INEXACT),
        overflow: result.status.intersects(Status::OVERFLOW),
        underflow: result.status.intersects(Status::UNDERFLOW),
        invalid: (result.status).intersects(Status::INVALID_OP | Status::DIV_BY_ZERO),
    };
    match format.is_ieee() {
        true => rounded,
        false => dec::round_quad(rounded),
    }
}

impl Float {
    fn to_host<H: rustc_apfloat::Float>(self) -> H {
        H::from_bits(match self.format {
            FloatFormat::DecF | FloatFormat::DecD => dec::to_quad(self),
            FloatFormat::Motorola => motorola::to_host(self.bits),
            _ => self.bits,
        })
    }

    /// The same number as a binary128, which holds those of every format.
    fn to_quad(self) -> Quad {
        with_host!(self.format, Host => self.to_host::<Host>().convert(&mut false).value)
    }

    /// The float with the low bits of `bits` as its encoding.
    pub fn from_bits(format: FloatFormat, bits: u128) -> Self {
        let bits = bits & format.ty().mask();
        Self { format, bits }
    }

    /// The encoding, as a `Const` holds it.
    pub fn bits(self) -> u128 {
        self.bits
    }

    /// The format.
    pub fn format(self) -> FloatFormat {
        self.format
    }

    /// Positive zero.
    pub fn zero(format: FloatFormat) -> Self {
        Self::from_bits(format, 0)
    }

    /// Positive infinity, if the format has it.
    pub fn infinity(format: FloatFormat) -> Option<Self> {
        let infinity =
            || with_host!(format, Host => from_host(format, Status::OK.and(Host::INFINITY)));
        format.is_ieee().then(|| infinity().value)
    }

    /// The positive quiet NaN with that payload, if the format has NaNs.
    pub fn nan(format: FloatFormat, payload: u128) -> Option<Self> {
        Nans::Standard.make(format, false, Some(payload))
    }

    /// Reads a decimal or hexadecimal literal of C, with no sign and no suffix; a decimal one
    /// needs neither point nor exponent. Gives `None` for any other text.
    pub fn parse(format: FloatFormat, literal: &str) -> Option<Rounded> {
        let literal = decimal::normalize_literal(literal)?;
        with_host!(format, Host => {
            let result = Host::from_str_r(&literal, host_rounding(format)).ok()?;
            Some(from_host(format, result))
        })
    }

    /// The nearest float to a signed integer.
    pub fn from_signed(format: FloatFormat, value: i128) -> Rounded {
        let round = host_rounding(format);
        with_host!(format, Host => from_host(format, Host::from_i128_r(value, round)))
    }

    /// The nearest float to an unsigned integer.
    pub fn from_unsigned(format: FloatFormat, value: u128) -> Rounded {
        let round = host_rounding(format);
        with_host!(format, Host => from_host(format, Host::from_u128_r(value, round)))
    }

    /// The integer part as the bits of an integer type, or `None` if it does not fit.
    pub fn to_int(self, ty: Type, signed: bool) -> Option<u128> {
        let magnitude = self.to_quad().abs().to_u128(128);
        if magnitude.status.intersects(Status::INVALID_OP) {
            return None;
        }
        let (bits, limit) = match (self.is_negative(), signed) {
            (false, false) => (magnitude.value, ty.mask()),
            (false, true) => (magnitude.value, ty.mask() >> 1),
            (true, false) => (0, 0),
            (true, true) => (magnitude.value.wrapping_neg(), (ty.mask() >> 1) + 1),
        };
        (magnitude.value <= limit).then_some(bits & ty.mask())
    }

    /// The nearest float of another format.
    pub fn convert(self, format: FloatFormat) -> Rounded {
        let (quad, round) = (self.to_quad(), host_rounding(format));
        with_host!(format, Host => from_host::<Host>(format, quad.convert_r(round, &mut false)))
    }

    /// The nearest float to this one times two to the power `exponent`.
    pub fn scale(self, exponent: i32) -> Float {
        let exponent = exponent.clamp(-(1 << 16), 1 << 16);
        with_host!(self.format, Host => {
            let scaled = self.to_host::<Host>().scalbn_r(exponent, host_rounding(self.format));
            from_host(self.format, Status::OK.and(scaled)).value
        })
    }

    arithmetic! {
        /// The sum.
        plus => add_r;
        /// The difference.
        minus => sub_r;
        /// The product.
        times => mul_r;
        /// The quotient.
        divided_by => div_r;
    }

    /// The same magnitude with the other sign. DEC's zero stays as it is.
    pub fn negated(self) -> Float {
        self.with_sign(!self.is_negative())
    }

    /// The magnitude.
    pub fn abs(self) -> Float {
        self.with_sign(false)
    }

    /// The same magnitude, with the sign bit set or clear. DEC's zero stays as it is.
    pub fn with_sign(self, negative: bool) -> Float {
        if !self.format.is_ieee() && self.class() != Class::Normal {
            return self;
        }
        let sign = self.format.sign_bit();
        let bits = self.bits & !sign | if negative { sign } else { 0 };
        Self { bits, ..self }
    }

    /// The order of two numbers, or `None` if either is a NaN.
    pub fn compare(self, other: Float) -> Option<Ordering> {
        assert_eq!(self.format, other.format);
        with_host!(self.format, Host => self.to_host::<Host>().partial_cmp(&other.to_host()))
    }

    /// What kind of value it is.
    pub fn class(self) -> Class {
        with_host!(self.format, Host => match self.to_host::<Host>() {
            value if value.is_nan() => Class::Nan,
            value if value.is_infinite() => Class::Infinite,
            value if value.is_zero() => Class::Zero,
            value if value.is_denormal() => Class::Subnormal,
            _ => Class::Normal,
        })
    }

    /// Whether the sign bit is set.
    pub fn is_negative(self) -> bool {
        self.bits & self.format.sign_bit() != 0
    }

    /// The magnitude of a finite value as `(m, e)`, meaning m × 2^e, with m odd or both zero.
    pub fn magnitude(self) -> Option<(u128, i32)> {
        let quad = self.to_quad().abs();
        if !quad.is_finite() {
            return None;
        }
        let (field, fraction) = split_quad(quad.to_bits());
        let significand = fraction | u128::from(field != 0) << QUAD_FRACTION;
        if significand == 0 {
            return Some((0, 0));
        }
        let zeros = significand.trailing_zeros();
        let exponent = field.max(1) - QUAD_BIAS - QUAD_FRACTION as i32 + zeros as i32;
        Some((significand >> zeros, exponent))
    }
}

const QUAD_FRACTION: u32 = 112;
const QUAD_BIAS: i32 = 16383;

/// The exponent and fraction fields of a binary128.
fn split_quad(bits: u128) -> (i32, u128) {
    let field = (bits >> QUAD_FRACTION) as i32 & 0x7fff;
    (field, bits & ((1 << QUAD_FRACTION) - 1))
}

#[cfg(test)]
mod tests;
