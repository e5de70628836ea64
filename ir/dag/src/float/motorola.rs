//! Motorola's extended format. It has the fields of the x87's, but an exponent field of zero counts
//! like any other, so the numbers reach one binade further down. In memory, 16 bits of padding
//! follow the exponent.

use rustc_apfloat::ieee::{IeeeFloat, Semantics};

/// The same numbers with a hidden bit, and so with one more value of the exponent.
pub(super) struct HiddenBit;

impl Semantics for HiddenBit {
    const BITS: usize = 80;
    const EXP_BITS: usize = 16;
    const MAX_EXP: i32 = 16383;
    const MIN_EXP: i32 = -16383;
}

pub(super) type Host = IeeeFloat<HiddenBit>;

const SIGN: u128 = 1 << 79;
const INTEGER_BIT: u64 = 1 << 63;
const NOT_FINITE: u32 = 0x7fff;

/// The encoding of the same number as a [`Host`]. The processor takes unnormalized ones too.
pub(super) fn to_host(bits: u128) -> u128 {
    let (exponent, significand) = ((bits >> 64) as u32 & NOT_FINITE, bits as u64);
    let (field, significand) = match significand.leading_zeros() {
        _ if exponent == NOT_FINITE => (exponent + 1, significand),
        64 => (0, 0),
        zeros if zeros > exponent => (0, significand << exponent),
        zeros => (exponent - zeros + 1, significand << zeros),
    };
    bits & SIGN | u128::from(field) << 63 | u128::from(significand & !INTEGER_BIT)
}

/// The inverse of [`to_host`].
pub(super) fn from_host(bits: u128) -> u128 {
    let fraction = u128::from(bits as u64 & !INTEGER_BIT);
    match ((bits & !SIGN) >> 63).checked_sub(1) {
        None => bits,
        Some(exponent) => bits & SIGN | exponent << 64 | u128::from(INTEGER_BIT) | fraction,
    }
}
