//! Integer arithmetic and logic by other operators at the same width.

use burg_ir::Op::*;
use burg_ir::Type;

use super::Operands;
use crate::{Condition, Emitter, Key};

/// The usual identity for each operator.
pub(super) fn identity<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    if !key.ty.is_int() {
        return None;
    }
    let sign = key.ty.bits() - 1;
    Some(match (key.op, operands.values) {
        (Neg, &[a]) => {
            let zero = e.constant(key.ty, 0);
            e.binary(Sub, zero, a)
        }
        (Not, &[a]) => e.immediate(Xor, a, key.ty.mask()),
        (Add | Sub, &[a, b]) => {
            let negated = e.unary(Neg, b);
            e.binary(if key.op == Add { Sub } else { Add }, a, negated)
        }
        (And | Or, &[a, b]) => {
            let [a, b] = [a, b].map(|value| e.unary(Not, value));
            let dual = e.binary(if key.op == And { Or } else { And }, a, b);
            e.unary(Not, dual)
        }
        (Xor, &[a, b]) => {
            let (either, both) = (e.binary(Or, a, b), e.binary(And, a, b));
            e.binary(Sub, either, both)
        }
        (Rem | RemU, &[a, b]) => {
            let quotient = e.binary(if key.op == Rem { Div } else { DivU }, a, b);
            let product = e.binary(Mul, quotient, b);
            e.binary(Sub, a, product)
        }
        // The two readings of a negative operand differ by the other operand in the high half.
        (MulHi | MulHiU, &[a, b]) => {
            let (other, correct) = match key.op {
                MulHi => (MulHiU, Sub),
                _ => (MulHi, Add),
            };
            let product = e.binary(other, a, b);
            [(a, b), (b, a)].into_iter().fold(product, |sum, (a, b)| {
                let negative = e.immediate(Sar, a, sign);
                let correction = e.binary(And, negative, b);
                e.binary(correct, sum, correction)
            })
        }
        (Div, &[a, b]) => {
            let [a_sign, b_sign] = [a, b].map(|value| e.immediate(Sar, value, sign));
            let (a, b) = (negate_if(e, a, a_sign), negate_if(e, b, b_sign));
            let quotient = e.binary(DivU, a, b);
            let unlike = e.binary(Xor, a_sign, b_sign);
            negate_if(e, quotient, unlike)
        }
        (DivU, &[a, b]) => unsigned_quotient(e, a, b, key.ty),
        _ => return None,
    })
}

/// Negates a value where `mask` is all ones, and keeps it where `mask` is zero.
fn negate_if<E: Emitter>(e: &mut E, value: E::Value, mask: E::Value) -> E::Value {
    let flipped = e.binary(Xor, value, mask);
    e.binary(Sub, flipped, mask)
}

/// Twice the signed quotient of half the dividend is right or one short. So is zero, where the
/// divisor has its top bit set.
fn unsigned_quotient<E: Emitter>(e: &mut E, a: E::Value, b: E::Value, ty: Type) -> E::Value {
    let (estimated, [quotient, rest]) = e.label([ty, ty]);
    let (divide, []) = e.label([]);
    let zero = e.constant(ty, 0);
    let huge = e.passing(estimated, &[zero, a]);
    e.branch(Condition::new(Lt, b, zero), huge, divide);

    e.enter(divide);
    let halved = e.immediate(Shr, a, 1u8);
    let estimate = e.binary(Div, halved, b);
    let estimate = e.binary(Add, estimate, estimate);
    let product = e.binary(Mul, estimate, b);
    let remainder = e.binary(Sub, a, product);
    e.jump_with(estimated, &[estimate, remainder]);

    e.enter(estimated);
    let short = e.flag(Condition::new(GeU, rest, b), ty);
    e.binary(Add, quotient, short)
}

/// Identities for a machine on which the usual ones would go in a circle.
pub(super) fn other_identity<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    if !key.ty.is_int() {
        return None;
    }
    Some(match (key.op, operands.values) {
        (Neg, &[a]) => {
            let flipped = e.unary(Not, a);
            e.immediate(Add, flipped, 1u8)
        }
        (Not, &[a]) => {
            let ones = e.constant(key.ty, key.ty.mask());
            e.binary(Sub, ones, a)
        }
        (And | Or, &[a, b]) => {
            let dual = e.binary(if key.op == And { Or } else { And }, a, b);
            let sum = e.binary(Add, a, b);
            e.binary(Sub, sum, dual)
        }
        (Xor, &[a, b]) => {
            let (either, both) = (e.binary(Or, a, b), e.binary(And, a, b));
            let not_both = e.unary(Not, both);
            e.binary(And, either, not_both)
        }
        _ => return None,
    })
}

/// Multiplies at twice the width. A program without 128-bit integers never needs their runtime.
pub(super) fn high_product_by_double<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let extension = match key.op {
        MulHi => Sext,
        MulHiU => Zext,
        _ => return None,
    };
    let double = Type::int(key.ty.bits() * 2).filter(|&ty| ty != Type::I128)?;
    let [a, b] = (operands.exactly()?).map(|value| e.convert(extension, value, double));
    let product = e.binary(Mul, a, b);
    let high = e.immediate(Shr, product, key.ty.bits());
    Some(e.convert(Trunc, high, key.ty))
}

/// Long multiplication, with digits of half the width.
pub(super) fn high_product_by_quarters<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a, b] = operands.exactly().filter(|_| key.op == MulHiU)?;
    let width = key.ty.bits() / 2;
    let low = |e: &mut E, value| e.immediate(And, value, key.ty.mask() >> width);
    let high = |e: &mut E, value| e.immediate(Shr, value, width);
    let multiply_add = |e: &mut E, a, b, addend| {
        let product = e.binary(Mul, a, b);
        e.binary(Add, product, addend)
    };
    let (a_low, a_high, b_low, b_high) = (low(e, a), high(e, a), low(e, b), high(e, b));
    let lowest = e.binary(Mul, a_low, b_low);
    let carry = high(e, lowest);
    let first = multiply_add(e, a_high, b_low, carry);
    let (digit, first_carry) = (low(e, first), high(e, first));
    let second = multiply_add(e, a_low, b_high, digit);
    let second_carry = high(e, second);
    let highest = multiply_add(e, a_high, b_high, first_carry);
    Some(e.binary(Add, highest, second_carry))
}
