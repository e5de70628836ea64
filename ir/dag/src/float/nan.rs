//! The two ways in which machines tell quiet NaNs from signalling ones.
//!
//! [`Float`] computes in the standard way, and [`Nans::result`] carries a result over.

use super::{Class, Float, Rounded};
use crate::FloatFormat;

/// What the top bit of a NaN's fraction means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Nans {
    /// It is quiet, as IEEE 754 has advised since 2008.
    #[default]
    Standard,
    /// It signals. The NaN of an invalid operation has all other bits of the fraction set.
    Legacy,
}

fn top_fraction_bit(format: FloatFormat) -> u128 {
    1 << (format.precision() - 2)
}

impl Nans {
    /// A positive NaN with that payload or the default one, if the format has NaNs.
    pub fn make(self, format: FloatFormat, signals: bool, payload: Option<u128>) -> Option<Float> {
        let (top, is_legacy) = (top_fraction_bit(format), self == Nans::Legacy);
        let payload = payload.unwrap_or(if is_legacy { u128::MAX } else { 0 }) & (top - 1);
        let fraction = match payload {
            _ if signals == is_legacy => top | payload,
            // With no bit set it would be an infinity.
            0 => top >> 1,
            _ => payload,
        };
        let infinity = Float::infinity(format)?;
        Some(Float::from_bits(format, infinity.bits() | fraction))
    }

    /// Whether it is a signalling NaN.
    pub fn signals(self, value: Float) -> bool {
        let is_set = value.bits() & top_fraction_bit(value.format()) != 0;
        value.class() == Class::Nan && is_set == (self == Nans::Legacy)
    }

    /// The value that this kind of machine computes where a standard one computes `value`.
    pub fn quiet(self, value: Float) -> Float {
        let format = value.format();
        let payload = Some(value.bits() & (top_fraction_bit(format) - 1)).filter(|&it| it != 0);
        match self
            .signals(value)
            .then(|| self.make(format, false, payload))
        {
            Some(Some(nan)) => nan.with_sign(value.is_negative()),
            _ => value,
        }
    }

    /// What an operation gives on this kind of machine, from what [`Float`] made of its operands.
    pub fn result(self, mut result: Rounded, operands: &[Float]) -> Rounded {
        let format = result.value.format();
        if !format.is_ieee() || result.value.class() != Class::Nan {
            return result;
        }
        result.value = self.quiet(result.value);
        if let Some(source) = operands.iter().find(|it| it.class() == Class::Nan) {
            result.invalid = operands.iter().any(|&operand| self.signals(operand));
            // The default NaN of one format stands for that of another.
            if Some(source.abs()) == self.make(source.format(), false, None)
                && let Some(nan) = self.make(format, false, None)
            {
                result.value = nan.with_sign(source.is_negative());
            }
        }
        result
    }
}
