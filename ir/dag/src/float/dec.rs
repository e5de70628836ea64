//! DEC's F and D formats, by way of binary128.
//!
//! From the top, the fields are a sign, an 8-bit exponent and a fraction with a hidden bit. Memory
//! holds the 16-bit words most significant first, so an integer load sees them reversed.

use rustc_apfloat::Float as _;
use rustc_apfloat::ieee::Quad;

use super::{Float, QUAD_BIAS, QUAD_FRACTION, Rounded, split_quad};
use crate::FloatFormat;

/// The exponent field of 1.0.
const BIAS: i32 = 129;

/// Turns the fields in order into the encoding, or back.
fn reverse_words(format: FloatFormat, bits: u128) -> u128 {
    (0..format.ty().bits() / 16).fold(0, |words, n| words << 16 | (bits >> (16 * n)) & 0xffff)
}

/// The encoding of the same number as a binary128; of a NaN for the reserved operand.
pub(super) fn to_quad(float: Float) -> u128 {
    let width = float.format.precision() - 1;
    let fields = reverse_words(float.format, float.bits);
    let (sign, exponent) = (fields >> (width + 8), (fields >> width) as i32 & 0xff);
    match (sign, exponent) {
        (0, 0) => 0,
        (_, 0) => Quad::NAN.to_bits(),
        _ => {
            let fraction = (fields & ((1 << width) - 1)) << (QUAD_FRACTION - width);
            sign << 127 | ((exponent - BIAS + QUAD_BIAS) as u128) << QUAD_FRACTION | fraction
        }
    }
}

/// Rounds a result whose bits are still a binary128's, cut toward zero.
pub(super) fn round_quad(mut result: Rounded) -> Rounded {
    let Float { format, bits } = result.value;
    let width = format.precision() - 1;
    let dropped = QUAD_FRACTION - width;
    let magnitude = bits & (u128::MAX >> 1);
    result.inexact |= magnitude & ((1 << dropped) - 1) != 0;

    let quad = Quad::from_bits(bits);
    let half = if quad.is_finite() {
        1 << (dropped - 1)
    } else {
        0
    };
    let (field, fraction) = split_quad(magnitude + half);
    let sign = bits >> 127 << (width + 8);
    let fields = match field - QUAD_BIAS + BIAS {
        _ if quad.is_nan() => {
            result.invalid = true;
            1 << (width + 8)
        }
        ..=0 => {
            result.underflow |= magnitude != 0;
            0
        }
        exponent @ 1..=255 => sign | (exponent as u128) << width | fraction >> dropped,
        256.. => {
            result.overflow |= !result.invalid;
            sign | ((1 << (width + 8)) - 1)
        }
    };
    result.inexact |= result.overflow || result.underflow;
    result.value.bits = reverse_words(format, fields);
    result
}
