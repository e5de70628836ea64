//! Counting bits and swapping octets, without branches or tables.

use burg_ir::Op::*;
use burg_ir::Type;

use super::Operands;
use crate::{Emitter, Key};

/// Alternate fields of `width` ones and zeros, with ones at the bottom.
fn stripes(ty: Type, width: u32) -> u128 {
    ty.mask() / ((1 << width) + 1)
}

/// `first`, twice that, and so on below the width of the type.
fn doublings(first: u32, ty: Type) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(first), |n| Some(n * 2)).take_while(move |&n| n < ty.bits())
}

/// The trailing zeros follow from the leading zeros of the lowest one.
pub(super) fn by_other_count<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = operands.exactly().filter(|_| key.op == Ctz)?;
    let negated = e.unary(Neg, a);
    let lowest = e.binary(And, a, negated);
    let leading = e.unary(Clz, lowest);
    Some(e.immediate(Xor, leading, key.ty.bits() - 1))
}

/// Turns just the zeros in question into ones, and counts those.
pub(super) fn by_population<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = operands.exactly()?;
    let others = match key.op {
        Ctz => {
            let negated = e.unary(Neg, a);
            e.binary(Or, a, negated)
        }
        Clz => doublings(1, key.ty).fold(a, |smeared, distance| {
            let shifted = e.immediate(Shr, smeared, distance);
            e.binary(Or, smeared, shifted)
        }),
        _ => return None,
    };
    let zeros = e.unary(Not, others);
    Some(e.unary(Popcount, zeros))
}

/// Counts within each pair, nibble and octet at once, and then sums the octets.
pub(super) fn population<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    multiply: bool,
) -> Option<E::Value> {
    let [a] = operands.exactly().filter(|_| key.op == Popcount)?;
    let ty = key.ty;
    let odd = e.immediate(Shr, a, 1u8);
    let odd = e.immediate(And, odd, stripes(ty, 1));
    let pairs = e.binary(Sub, a, odd);

    let upper = e.immediate(Shr, pairs, 2u8);
    let [lower, upper] = [pairs, upper].map(|value| e.immediate(And, value, stripes(ty, 2)));
    let nibbles = e.binary(Add, lower, upper);

    let add_shifted = |e: &mut E, sum, distance: u32| {
        let shifted = e.immediate(Shr, sum, distance);
        e.binary(Add, sum, shifted)
    };
    let octets = add_shifted(e, nibbles, 4);
    let octets = e.immediate(And, octets, stripes(ty, 4));
    Some(if multiply {
        let sums = e.immediate(Mul, octets, ty.mask() / 0xff);
        e.immediate(Shr, sums, ty.bits() - 8)
    } else {
        let sums = doublings(8, ty).fold(octets, |sum, distance| add_shifted(e, sum, distance));
        e.immediate(And, sums, 0xffu8)
    })
}

/// Exchanges neighbouring octets, then neighbouring pairs of them, and so on.
pub(super) fn swap_by_masks<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = operands.exactly().filter(|_| key.op == Bswap)?;
    Some(doublings(8, key.ty).fold(a, |value, width| {
        let mut fields = [value, e.immediate(Shr, value, width)];
        if 2 * width < key.ty.bits() {
            fields = fields.map(|field| e.immediate(And, field, stripes(key.ty, width)));
        }
        let raised = e.immediate(Shl, fields[0], width);
        e.binary(Or, raised, fields[1])
    }))
}
