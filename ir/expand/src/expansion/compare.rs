//! Comparisons by other comparisons, and branches, flags and selections by one another.

use burg_ir::Op::{self, *};
use burg_ir::Type;

use super::{Operands, top_bit};
use crate::{Condition, Emitter, Key};

/// Does what the key does with its comparison, with another that means the same.
pub(super) fn consume<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    condition: Condition<E::Value>,
) -> E::Value {
    match key.op {
        Branch => e.branch(condition, operands.labels[0], operands.labels[1]),
        Select => e.select(condition, operands.values[2], operands.values[3]),
        _ => e.flag(condition, key.ty),
    }
}

/// The comparison of the same order with the other signedness.
pub(super) fn resigned(op: Op) -> Option<Op> {
    let pairs = [(Lt, LtU), (Le, LeU), (Gt, GtU), (Ge, GeU)];
    pairs.into_iter().find_map(|(signed, unsigned)| {
        (op == signed)
            .then_some(unsigned)
            .or((op == unsigned).then_some(signed))
    })
}

pub(super) fn is_signed(op: Op) -> bool {
    matches!(op, Lt | Le | Gt | Ge)
}

/// `a < b` is `b > a`.
pub(super) fn mirrored<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    let mirror = op.mirrored().filter(|&mirror| mirror != op)?;
    let condition = Condition::new(mirror, right, left);
    Some(consume(e, key, operands, condition))
}

/// `a < b` is not `a >= b`, unless either may be a NaN.
pub(super) fn negated<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    if key.from.is_float() && !matches!(op, Eq | Ne) {
        return None;
    }
    let opposite = Condition::new(op.negated()?, left, right);
    Some(match key.op {
        Branch => e.branch(opposite, operands.labels[1], operands.labels[0]),
        Select => e.select(opposite, operands.values[3], operands.values[2]),
        _ => {
            let flag = e.flag(opposite, key.ty);
            e.immediate(Xor, flag, 1u8)
        }
    })
}

/// Flipping the top bits turns either order into the other.
pub(super) fn other_signedness<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    let other = resigned(op).filter(|_| key.from.is_int())?;
    let [left, right] = [left, right].map(|value| e.immediate(Xor, value, top_bit(key.from)));
    let condition = Condition::new(other, left, right);
    Some(consume(e, key, operands, condition))
}

/// `a == b` is `(a ^ b) == 0`; as a flag, `(a ^ b) < 1`.
pub(super) fn equal_by_difference<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    if !matches!(op, Eq | Ne) || !key.from.is_int() {
        return None;
    }
    let difference = e.binary(Xor, left, right);
    let condition = match (key.op, op) {
        (Branch, _) if !key.by_constant => e.against(op, difference, 0),
        (_, Eq) => e.against(LtU, difference, 1),
        _ => e.against(GtU, difference, 0),
    };
    Some(consume(e, key, operands, condition))
}

/// `a == b` is `a <= b && b <= a`, of floats too.
pub(super) fn equal_by_order<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    if (key.op, op) != (Branch, Eq) {
        return None;
    }
    let (then, otherwise) = (operands.labels[0], operands.labels[1]);
    let (second, []) = e.label([]);
    e.branch(Condition::new(Le, left, right), second, otherwise);
    e.enter(second);
    Some(e.branch(Condition::new(Le, right, left), then, otherwise))
}

/// `a <= b` is `a < b || a == b`, and `a < b` is `a <= b && a != b`.
pub(super) fn strict_or_equal<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    if key.op != Branch || !key.from.is_float() || !matches!(op, Lt | Le) {
        return None;
    }
    let (then, otherwise) = (operands.labels[0], operands.labels[1]);
    let (second, []) = e.label([]);
    let (if_equal, other) = if op == Le {
        (then, Lt)
    } else {
        (otherwise, Le)
    };
    e.branch(Condition::new(Eq, left, right), if_equal, second);
    e.enter(second);
    Some(e.branch(Condition::new(other, left, right), then, otherwise))
}

/// `a < b` is the sign of `a - b`, or that of `a` where their signs differ.
pub(super) fn order_by_sign<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let Condition { op, left, right } = operands.condition(key)?;
    if key.op != Branch || !key.from.is_int() || !matches!(op, Lt | LtU) || key.by_constant {
        return None;
    }
    let difference = e.binary(Sub, left, right);
    let unlike = e.binary(Xor, left, right);
    let correction = e.binary(Xor, difference, if op == Lt { left } else { right });
    let correction = e.binary(And, correction, unlike);
    let sign = e.binary(Xor, difference, correction);
    let negative = e.against(Lt, sign, 0);
    Some(consume(e, key, operands, negative))
}

/// Computes a flag of that type, and tests it.
pub(super) fn through_flag<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    ty: Type,
) -> Option<E::Value> {
    let condition = operands.condition(key)?;
    if key.op == Zext || !e.facts().holds(ty) {
        return None;
    }
    let flag = e.flag(condition, ty);
    let set = e.against(Ne, flag, 0);
    Some(consume(e, key, operands, set))
}

pub(super) fn through_word_flag<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    key.compare?;
    through_flag(e, key, operands, e.facts().pointer)
}

/// Passes either value to the block where two edges meet.
pub(super) fn by_branch<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let condition = operands.condition(key)?;
    let values = match key.op {
        Select => [operands.values[2], operands.values[3]],
        Zext if e.facts().holds(key.ty) => [1, 0].map(|bits| e.constant(key.ty, bits)),
        _ => return None,
    };
    let (done, [result]) = e.label([key.ty]);
    let [then, otherwise] = values.map(|value| e.passing(done, &[value]));
    e.branch(condition, then, otherwise);
    e.enter(done);
    Some(result)
}

pub(super) fn flag_by_select<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let condition = operands.condition(key).filter(|_| key.op == Zext)?;
    let zero = e.constant(key.ty, 0);
    let one = e.immediate(Add, zero, 1u8);
    Some(e.select(condition, one, zero))
}

/// `b ^ ((a ^ b) & -flag)`
pub(super) fn select_by_mask<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [_, _, then, otherwise] = operands.exactly().filter(|_| key.ty.is_int())?;
    let flag = e.flag(operands.condition(key)?, key.ty);
    let mask = e.unary(Neg, flag);
    let difference = e.binary(Xor, then, otherwise);
    let change = e.binary(And, difference, mask);
    Some(e.binary(Xor, otherwise, change))
}
