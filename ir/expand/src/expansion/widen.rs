//! Integer operators at another width that registers hold, and extensions by other operators.

use burg_ir::Op::*;
use burg_ir::Type;

use super::compare::{consume, is_signed, resigned};
use super::{Operands, top_bit};
use crate::{Condition, Emitter, Key};

/// Extends the operands as far as the operator needs, and truncates the result.
pub(super) fn operator<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    wide: Type,
) -> Option<E::Value> {
    if !key.ty.is_int() || key.ty >= wide || !e.facts().holds(wide) {
        return None;
    }
    let extensions: &[_] = match key.op {
        Neg | Not | Ctz | Bswap => &[Widen],
        Clz | Popcount => &[Zext],
        Add | Sub | Mul | And | Or | Xor => &[Widen, Widen],
        Div | Rem => &[Sext, Sext],
        DivU | RemU => &[Zext, Zext],
        Shl => &[Widen, Zext],
        Shr => &[Zext, Zext],
        Sar => &[Sext, Zext],
        _ => return None,
    };
    let a = e.convert(extensions[0], operands.values[0], wide);
    let result = match (extensions, key.constant()) {
        (_, Some(constant)) => e.immediate(key.op, a, constant),
        (&[_, extension], None) => {
            let b = e.convert(extension, operands.values[1], wide);
            e.binary(key.op, a, b)
        }
        _ => e.unary(key.op, a),
    };
    let added = wide.bits() - key.ty.bits();
    let result = match key.op {
        Clz => e.immediate(Sub, result, added),
        Bswap => e.immediate(Shr, result, added),
        _ => result,
    };
    Some(e.convert(Trunc, result, key.ty))
}

/// Compares extended operands. Sign extension keeps both orders, and after zero extension they
/// are the same.
pub(super) fn comparison<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    wide: Type,
    signed: bool,
) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    let fits = key.from.is_int() && key.from < wide && e.facts().holds(wide);
    if !fits || is_signed(op) && !signed {
        return None;
    }
    let extension = if signed { Sext } else { Zext };
    let left = e.convert(extension, left, wide);
    let right = match key.constant() {
        Some(constant) => e.constant(wide, constant),
        None => e.convert(extension, right, wide),
    };
    let op = resigned(op).filter(|_| !signed).unwrap_or(op);
    Some(consume(e, key, operands, Condition::new(op, left, right)))
}

/// Makes an extension, flag or selection at another type first.
pub(super) fn result<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    other: Type,
) -> Option<E::Value> {
    if !key.ty.is_int() || other == key.ty || !e.facts().holds(other) {
        return None;
    }
    let value = match (key.op, operands.condition(key)) {
        (Zext, Some(condition)) => e.flag(condition, other),
        (Zext | Sext, None) if other > key.from => e.convert(key.op, operands.values[0], other),
        (Select, Some(condition)) if other > key.ty => {
            let [then, otherwise] = [2, 3].map(|n| e.convert(Widen, operands.values[n], other));
            e.select(condition, then, otherwise)
        }
        _ => return None,
    };
    Some(e.resize(key.op, value, key.ty))
}

/// Clears the new bits; for a sign, then flips and subtracts the old top bit.
pub(super) fn extend_by_mask<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = operands.exactly()?;
    Some(match key.op {
        Widen if !e.facts().holds(key.ty) => return None,
        Widen => e.convert(Zext, a, key.ty),
        Zext => {
            let wide = e.convert(Widen, a, key.ty);
            e.immediate(And, wide, key.from.mask())
        }
        Sext => {
            let wide = e.convert(Zext, a, key.ty);
            let biased = e.immediate(Xor, wide, top_bit(key.from));
            e.immediate(Sub, biased, top_bit(key.from))
        }
        _ => return None,
    })
}

/// Shifts the value to the top and back.
pub(super) fn extend_by_shifts<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = operands.exactly()?;
    if !matches!(key.op, Zext | Sext) || !e.facts().holds(key.ty) {
        return None;
    }
    let added = key.ty.bits() - key.from.bits();
    let wide = e.convert(Widen, a, key.ty);
    let top = e.immediate(Shl, wide, added);
    Some(e.immediate(if key.op == Sext { Sar } else { Shr }, top, added))
}
