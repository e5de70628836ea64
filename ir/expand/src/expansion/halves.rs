//! Integer operators by operators on the halves of their operands.

use burg_ir::Op::{self, *};
use burg_ir::Type;

use super::compare::{consume, is_signed, resigned};
use super::{Operands, half};
use crate::{Condition, Emitter, Key};

/// The low and high halves of an integer, whether or not a register holds it.
pub(super) fn split<E: Emitter>(e: &mut E, value: E::Value, half: Type) -> [E::Value; 2] {
    if e.facts().has_halves(e.ty(value)) {
        return e.split(value);
    }
    let high = e.immediate(Shr, value, half.bits());
    [value, high].map(|part| e.convert(Trunc, part, half))
}

/// The inverse of [`split`].
pub(super) fn join<E: Emitter>(e: &mut E, [low, high]: [E::Value; 2], ty: Type) -> E::Value {
    if e.facts().has_halves(ty) {
        return e.pair(low, high);
    }
    let low = e.convert(Zext, low, ty);
    let high = e.convert(Widen, high, ty);
    let high = e.immediate(Shl, high, ty.bits() / 2);
    e.binary(Or, high, low)
}

pub(super) fn operator<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let half = half(e, key.ty)?;
    let halves = match key.op {
        // Frames are made with these, when it is too late for an expansion.
        Add | Sub if key.ty == e.facts().pointer && e.facts().is_paired(key.ty) => return None,
        Not | Neg | Bswap | Popcount | Clz | Ctz => {
            let a = split(e, operands.values[0], half);
            unary(e, key.op, a, half)
        }
        Add | Sub | Mul | And | Or | Xor => {
            let [a, b] = operands.exactly()?.map(|value| split(e, value, half));
            binary(e, key.op, a, b, half)
        }
        _ => return None,
    };
    Some(join(e, halves, key.ty))
}

fn unary<E: Emitter>(e: &mut E, op: Op, [low, high]: [E::Value; 2], half: Type) -> [E::Value; 2] {
    let zero = e.constant(half, 0);
    match op {
        Not => [e.unary(Not, low), e.unary(Not, high)],
        Bswap => [e.unary(Bswap, high), e.unary(Bswap, low)],
        Neg => {
            let borrow = e.flag(Condition::new(Ne, low, zero), half);
            let high = e.binary(Add, high, borrow);
            [e.unary(Neg, low), e.unary(Neg, high)]
        }
        Popcount => {
            let [low, high] = [low, high].map(|part| e.unary(Popcount, part));
            [e.binary(Add, low, high), zero]
        }
        _ => {
            let (first, second) = if op == Clz { (high, low) } else { (low, high) };
            let (found, [part, skipped]) = e.label([half, half]);
            let width = e.constant(half, half.bits().into());
            let in_first = e.passing(found, &[first, zero]);
            let in_second = e.passing(found, &[second, width]);
            e.branch(Condition::new(Ne, first, zero), in_first, in_second);
            e.enter(found);
            let count = e.unary(op, part);
            [e.binary(Add, count, skipped), zero]
        }
    }
}

fn binary<E: Emitter>(
    e: &mut E,
    op: Op,
    [a_low, a_high]: [E::Value; 2],
    [b_low, b_high]: [E::Value; 2],
    half: Type,
) -> [E::Value; 2] {
    let low = e.binary(op, a_low, b_low);
    if op == Mul {
        let carried = e.binary(MulHiU, a_low, b_low);
        let crossed = [(a_low, b_high), (a_high, b_low)];
        let high = crossed.into_iter().fold(carried, |sum, (a, b)| {
            let product = e.binary(Mul, a, b);
            e.binary(Add, sum, product)
        });
        return [low, high];
    }
    let high = e.binary(op, a_high, b_high);
    let carries = match op {
        Add => Condition::new(LtU, low, b_low),
        Sub => Condition::new(LtU, a_low, b_low),
        _ => return [low, high],
    };
    let carry = e.flag(carries, half);
    [low, e.binary(op, high, carry)]
}

/// Conversions to and from an integer that no one register holds.
pub(super) fn conversion<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let wide = match key.op {
        Trunc => key.from,
        Zext | Sext | Widen => key.ty,
        _ => return None,
    };
    let half = half(e, wide).filter(|_| e.facts().has_halves(wide))?;
    if key.op == Trunc {
        let [low, _] = e.split(operands.values[0]);
        return Some(e.convert(Trunc, low, key.ty));
    }
    let low = match operands.condition(key) {
        Some(condition) => e.flag(condition, half),
        None => e.convert(key.op, operands.values[0], half),
    };
    let high = match key.op {
        Sext => e.immediate(Sar, low, half.bits() - 1),
        _ => e.constant(half, 0),
    };
    Some(e.pair(low, high))
}

/// The high halves decide, unless they are equal.
pub(super) fn comparison<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    let half = half(e, key.from)?;
    let [a_low, a_high] = split(e, left, half);
    if key.by_constant {
        let deciding = match op {
            Eq | Ne => e.binary(Or, a_low, a_high),
            _ => a_high,
        };
        let condition = e.against(op, deciding, 0);
        return Some(consume(e, key, operands, condition));
    }
    let [b_low, b_high] = split(e, right, half);
    if matches!(op, Eq | Ne) {
        let low = e.binary(Xor, a_low, b_low);
        let high = e.binary(Xor, a_high, b_high);
        let difference = e.binary(Or, low, high);
        let condition = e.against(op, difference, 0);
        return Some(consume(e, key, operands, condition));
    }
    let unsigned = if is_signed(op) { resigned(op)? } else { op };
    let by_low = Condition::new(unsigned, a_low, b_low);
    let by_high = Condition::new(op, a_high, b_high);
    let tied = Condition::new(Eq, a_high, b_high);
    match key.op {
        Branch => {
            let (then, otherwise) = (operands.labels[0], operands.labels[1]);
            let [(lows, []), (highs, [])] = [e.label([]), e.label([])];
            e.branch(tied, lows, highs);
            e.enter(highs);
            e.branch(by_high, then, otherwise);
            e.enter(lows);
            Some(e.branch(by_low, then, otherwise))
        }
        Zext => {
            let [low, high] = [by_low, by_high].map(|condition| e.flag(condition, key.ty));
            Some(e.select(tied, low, high))
        }
        _ => None,
    }
}

pub(super) fn select<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let [_, _, then, otherwise] = operands.exactly()?;
    let (condition, half) = (operands.condition(key)?, half(e, key.ty)?);
    let [then, otherwise] = [then, otherwise].map(|value| split(e, value, half));
    let halves = [0, 1].map(|n| e.select(condition, then[n], otherwise[n]));
    Some(join(e, halves, key.ty))
}
