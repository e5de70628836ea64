//! Shifts and rotations. A count of the width or more may give any value, but never takes long.

use burg_ir::Op::{self, *};

use super::{Operands, half, top_bit};
use crate::{Condition, Emitter, Key};

fn is_shift(op: Op) -> bool {
    matches!(op, Shl | Shr | Sar)
}

/// Doubles by adding, and makes either right shift by one from the other.
pub(super) fn by_one<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let [a, _] = operands.exactly().filter(|_| key.by_constant)?;
    Some(match key.op {
        Shl => e.binary(Add, a, a),
        Shr => {
            let shifted = e.immediate(Sar, a, 1u8);
            e.immediate(And, shifted, key.ty.mask() >> 1)
        }
        Sar => {
            let shifted = e.immediate(Shr, a, 1u8);
            let sign = e.immediate(And, a, top_bit(key.ty));
            e.binary(Or, shifted, sign)
        }
        _ => return None,
    })
}

/// Shifts by one, that many times.
pub(super) fn by_loop<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let [a, count] = operands.exactly()?;
    if !is_shift(key.op) || key.by_constant || !e.facts().holds(key.ty) {
        return None;
    }
    let (again, [value, left]) = e.label([key.ty; 2]);
    let (done, [result]) = e.label([key.ty]);
    let repeat_unless_zero = |e: &mut E, value, count| {
        let (repeat, finish) = (e.passing(again, &[value, count]), e.passing(done, &[value]));
        let more = e.against(Ne, count, 0);
        e.branch(more, repeat, finish);
    };
    let count = e.immediate(And, count, key.ty.bits() - 1);
    repeat_unless_zero(e, a, count);
    e.enter(again);
    let value = e.immediate(key.op, value, 1u8);
    let left = e.immediate(Sub, left, 1u8);
    repeat_unless_zero(e, value, left);
    e.enter(done);
    Some(result)
}

/// Makes either right shift from the other.
pub(super) fn by_other_fill<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a, count] = operands.exactly().filter(|_| !key.by_constant)?;
    if !matches!(key.op, Shr | Sar) || !e.facts().holds(key.ty) {
        return None;
    }
    let other = Key::new(if key.op == Shr { Sar } else { Shr }, key.ty);
    let top = e.constant(key.ty, top_bit(key.ty));
    let [shifted, top] = [a, top].map(|value| e.apply(other, &[value, count], &[]));
    Some(if key.op == Shr {
        let filled = e.binary(Add, top, top);
        let kept = e.unary(Not, filled);
        e.binary(And, shifted, kept)
    } else {
        let biased = e.binary(Xor, shifted, top);
        e.binary(Sub, biased, top)
    })
}

/// The halves of a shift's operand or result: first the one that bits leave, then the other.
fn in_direction<V>(op: Op, [low, high]: [V; 2]) -> [V; 2] {
    if op == Shl { [low, high] } else { [high, low] }
}

/// The shifts that bring in zeros: with the direction of `op`, and against it.
fn along_and_against(op: Op) -> (Op, Op) {
    if op == Shl { (Shl, Shr) } else { (Shr, Shl) }
}

/// What a shift leaves of the half that all bits have left.
fn emptied<E: Emitter>(e: &mut E, op: Op, source: E::Value) -> E::Value {
    match op {
        Sar => e.immediate(Sar, source, e.ty(source).bits() - 1),
        _ => e.constant(e.ty(source), 0),
    }
}

/// Shifts an integer that no one register holds.
pub(super) fn halves<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let [a, count] = operands.exactly()?;
    if !is_shift(key.op) || !e.facts().has_halves(key.ty) {
        return None;
    }
    if key.by_constant {
        return by_constant(e, key.op, a, 1);
    }
    let width = half(e, key.ty)?.bits();
    let [source, target] = in_direction(key.op, e.split(a));
    let [count, _] = e.split(count);
    let (along, against) = along_and_against(key.op);

    let within = e.immediate(And, count, width - 1);
    let moved = e.binary(key.op, source, within);
    // Two steps, as the bits that cross go the whole width when the count is zero.
    let crossing = e.immediate(against, source, 1u8);
    let rest = e.immediate(Xor, within, width - 1);
    let crossing = e.binary(against, crossing, rest);
    let staying = e.binary(along, target, within);
    let merged = e.binary(Or, staying, crossing);
    let empty = emptied(e, key.op, source);

    let [near, far] = [[moved, merged], [empty, moved]].map(|halves| {
        let [low, high] = in_direction(key.op, halves);
        e.pair(low, high)
    });
    let beyond = e.immediate(And, count, width);
    let is_far: Condition<E::Value> = e.against(Ne, beyond, 0);
    Some(e.select(is_far, far, near))
}

/// Shifts an integer that no one register holds by a constant, with shifts of its halves by
/// constants. Gives `None` for any other integer.
pub fn by_constant<E: Emitter>(e: &mut E, op: Op, value: E::Value, count: u32) -> Option<E::Value> {
    let ty = e.ty(value);
    let width = half(e, ty).filter(|_| e.facts().has_halves(ty))?.bits();
    let [source, target] = in_direction(op, e.split(value));
    let (along, against) = along_and_against(op);
    let halves = match count % ty.bits() {
        0 => [source, target],
        count if count == width => [emptied(e, op, source), source],
        count if count > width => [
            emptied(e, op, source),
            e.immediate(op, source, count - width),
        ],
        count => {
            let staying = e.immediate(along, target, count);
            let crossing = e.immediate(against, source, width - count);
            let merged = e.binary(Or, staying, crossing);
            [e.immediate(op, source, count), merged]
        }
    };
    let [low, high] = in_direction(op, halves);
    Some(e.pair(low, high))
}

/// `a << n | a >> -n`, with both counts modulo the width.
pub(super) fn rotate<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let [a, count] = operands.exactly().filter(|_| key.op == Rol)?;
    let negated = e.unary(Neg, count);
    let [left, right] = [(Shl, count), (Shr, negated)].map(|(op, count)| {
        let count = e.immediate(And, count, key.ty.bits() - 1);
        e.binary(op, a, count)
    });
    Some(e.binary(Or, left, right))
}
