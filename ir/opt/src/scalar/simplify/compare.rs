//! Rules for comparisons and `Select`.

use burg_ir::{Op, Type, Value, eval};

use super::folder::{Folder, Stage};
use super::{convert, sum};
use crate::analysis::alias::Origin;
use crate::analysis::condition::Condition;
use crate::analysis::interval::Interval;
use crate::analysis::pattern::{Patterns, Signedness};

fn is_signed(op: Op) -> bool {
    matches!(op, Op::Lt | Op::Le | Op::Gt | Op::Ge)
}

fn is_equality(op: Op) -> bool {
    matches!(op, Op::Eq | Op::Ne)
}

fn holds(f: &Folder, op: Op, ty: Type, a: u128, b: u128) -> bool {
    eval::binary(f.context.layout, op, ty, a & ty.mask(), b & ty.mask()).value() == Some(1)
}

fn decided(f: &mut Folder, op: Op, ty: Type, a: u128, b: u128) -> Value {
    let holds = holds(f, op, ty, a, b);
    f.truth(holds)
}

/// The opposite comparison, if there is one.
pub fn negate(f: &mut Folder, test: Value) -> Option<Value> {
    let node = f[test];
    let op = node.op().negated().filter(|_| !node.is_strict())?;
    let (a, b) = (node.args()[0], node.args()[1]);
    (f.ty(a).is_int() || is_equality(op)).then(|| f.binary(op, a, b))
}

pub fn rule(f: &mut Folder, op: Op, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    if !ty.is_int() {
        return None;
    }
    if a == b {
        return Some(decided(f, op, ty, 0, 0));
    }
    if let Some(asked) = Condition::new(f, op, a, b)
        && let Some(outcome) = f.facts.decide(f.block, &asked)
    {
        return Some(f.truth(outcome));
    }
    if let Some(bound) = f.bits(b) {
        return by_range(f, op, a, bound).or_else(|| with_constant(f, op, a, bound));
    }
    if f.is_floating(a) {
        return addresses(f, op, a, b);
    }
    let ((x, i), (y, j)) = (f.base_and_offset(a), f.base_and_offset(b));
    let is_exact = |sum: Value, offset: i64| offset == 0 || f[sum].no_wrap();
    if x == y && (is_equality(op) || (is_signed(op) && is_exact(a, i) && is_exact(b, j))) {
        return Some(decided(f, op, ty, i as u128, j as u128));
    }
    match (f[a].op(), f[a].args(), f[b].args()) {
        (extension @ (Op::Zext | Op::Sext), &[x], &[y])
            if f[b].op() == extension && f.ty(x) == f.ty(y) && narrows(f, a) && narrows(f, b) =>
        {
            let op = if extension == Op::Zext {
                op.unsigned()
            } else {
                op
            };
            Some(f.binary(op, x, y))
        }
        _ => None,
    }
}

/// Whether it is better to compare the operand of an extension than its result.
fn narrows(f: &Folder, extension: Value) -> bool {
    let narrow = f.ty(f[extension].args()[0]);
    let is_free = f.stage == Stage::Late && f.context.tuning.narrow_arithmetic;
    narrow.is_int()
        && (f.prefers_narrow(narrow, f.ty(extension)) || (is_free && f.is_single(extension)))
}

fn addresses(f: &mut Folder, op: Op, a: Value, b: Value) -> Option<Value> {
    if let Some((i, j)) = sum::offsets_in_one_object(f, a, b) {
        let is_ordered = is_equality(op) || (!is_signed(op) && i >= 0 && j >= 0);
        return is_ordered.then(|| decided(f, op, f.pointer(), i as u128, j as u128));
    }
    // The end of one object may be the start of the next, and equal constants may be merged.
    let is_inside = |address: Value| {
        let location = f.aliases.location_at(f, address, 1, 0);
        f.aliases.is_inside(f, &location)
            && !matches!(location.origin, Origin::Symbol(at) if f.context.program[at].constant)
    };
    (is_equality(op) && is_inside(a) && is_inside(b)).then(|| f.truth(op == Op::Ne))
}

/// Decides or narrows `a op bound` from the values that `a` can have.
fn by_range(f: &mut Folder, op: Op, a: Value, bound: u128) -> Option<Value> {
    let ty = f.ty(a);
    if is_equality(op)
        && (bound & !f.possible(a) != 0 || (bound == 0 && f.context.program.is_nonnull(f, a)))
    {
        return Some(f.truth(op == Op::Ne));
    }
    if ty > Type::I64 {
        return None;
    }
    let Some(asked) = Interval::satisfying(op, ty, bound) else {
        return Some(f.truth(false));
    };
    let range = match f.operand_of(a, Op::Sext) {
        Some(narrow) if !f.is_nonnegative(a) => {
            let greatest = f.ty(narrow).mask() as u64 / 2;
            Interval::new(ty, !greatest, greatest)
        }
        _ => Interval::new(ty, 0, f.possible(a) as u64),
    };
    if let Some(outcome) = range.decides(asked) {
        return Some(f.truth(outcome));
    }
    let others = asked.complement()?;
    let (op, bound) = match (op, ty.signed(bound)) {
        (Op::Eq | Op::Ne, _) => return None,
        _ if asked.span == 0 => (Op::Eq, asked.low),
        _ if others.span == 0 => (Op::Ne, others.low),
        (Op::Gt, -1) => (Op::Ge, 0),
        (Op::Le, -1) => (Op::Lt, 0),
        (Op::Ge, 1) => (Op::Gt, 0),
        (Op::Lt, 1) => (Op::Le, 0),
        _ => return None,
    };
    Some(f.with_constant(op, a, bound.into()))
}

fn with_constant(f: &mut Folder, op: Op, a: Value, bound: u128) -> Option<Value> {
    let (ty, node) = (f.ty(a), f[a]);
    let choice = match (node.op(), node.args()) {
        (Op::Select, &[test, x, y]) => f.bits(x).zip(f.bits(y)).map(|arms| (test, arms)),
        _ => f.as_flag(a).map(|test| (test, (1, 0))),
    };
    if let Some((test, (x, y))) = choice {
        return match (holds(f, op, ty, x, bound), holds(f, op, ty, y, bound)) {
            (true, false) => Some(test),
            (false, true) => negate(f, test),
            (either, _) => Some(f.truth(either)),
        };
    }
    match (node.op(), node.args()) {
        (Op::Zext, &[x]) if bound <= f.ty(x).mask() && narrows(f, a) => {
            Some(f.with_constant(op.unsigned(), x, bound))
        }
        (Op::Sext, &[x]) if f.ty(x).signed(bound) == ty.signed(bound) && narrows(f, a) => {
            Some(f.with_constant(op, x, bound))
        }
        (Op::And, &[_, y])
            if is_equality(op) && bound.is_power_of_two() && f.bits(y) == Some(bound) =>
        {
            Some(f.with_constant(op.negated()?, a, 0))
        }
        // Looking through a value that is needed anyway would only keep its operand alive.
        _ if !f.is_single(a) => None,
        (Op::Add, &[x, y]) => {
            let offset = f.bits(y)?;
            let is_exact = node.no_wrap() && !eval::overflows(Op::Sub, ty, bound, offset);
            (is_equality(op) || (is_signed(op) && is_exact))
                .then(|| f.with_constant(op, x, bound.wrapping_sub(offset)))
        }
        (Op::Sub, &[x, y]) if bound == 0 && is_signed(op) && node.no_wrap() => {
            Some(f.binary(op, x, y))
        }
        _ if is_equality(op) => equality(f, op, a, bound),
        _ => None,
    }
}

fn equality(f: &mut Folder, op: Op, a: Value, bound: u128) -> Option<Value> {
    let (ty, node) = (f.ty(a), f[a]);
    match (node.op(), node.args(), bound) {
        (Op::Sub | Op::Xor, &[x, y], 0) => Some(f.binary(op, x, y)),
        (Op::Neg, &[x], _) => Some(f.with_constant(op, x, bound.wrapping_neg())),
        (Op::Not, &[x], _) => Some(f.with_constant(op, x, !bound)),
        (Op::Rem, &[x, y], 0) => {
            let modulus = f.bits(y).filter(|bits| bits.is_power_of_two())?;
            let low = f.with_constant(Op::And, x, modulus - 1);
            Some(f.with_constant(op, low, 0))
        }
        (Op::And, &[x, y], _) => {
            let mask = f.bits(y).filter(|mask| bound & !mask == 0)?;
            if let Some((wide, count)) = f.split(x, Op::Shr).filter(|_| f.is_single(x))
                && count < 16
                && mask < 1 << 15
                && mask << count <= ty.mask()
            {
                let field = f.with_constant(Op::And, wide, mask << count);
                return Some(f.with_constant(op, field, bound << count));
            }
            let narrow = f.ty(f.operand_of(x, Op::Zext).filter(|_| narrows(f, x))?);
            let field = (bound <= narrow.mask()).then(|| convert::narrowed(f, a, narrow))??;
            Some(f.with_constant(op, field, bound))
        }
        _ => None,
    }
}

pub fn select(f: &mut Folder, test: Value, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    match f.bits(test) {
        Some(0) => return Some(b),
        Some(_) => return Some(a),
        None if a == b => return Some(a),
        None if !ty.is_int() => return None,
        None => {}
    }
    // Equal addresses may differ in the object that they derive from.
    let is_number = ty < f.pointer() || f.bits(a).or(f.bits(b)).is_some();
    if let &[x, y] = f[test].args()
        && is_number
        && ((x, y) == (a, b) || (x, y) == (b, a))
        && is_equality(f[test].op())
    {
        return Some(if f[test].op() == Op::Eq { b } else { a });
    }
    let (test, step, base) = flag_form(f, test, a, b)?;
    let flag = f.convert(Op::Zext, test, ty);
    let scaled = f.with_constant(Op::Mul, flag, step);
    Some(f.binary(Op::Add, base, scaled))
}

/// A choice as `base + step * test`, where that takes little arithmetic.
fn flag_form(f: &mut Folder, test: Value, a: Value, b: Value) -> Option<(Value, u128, Value)> {
    let mask = f.ty(a).mask();
    let step = |from: Value, to: Value| match (f.bits(from), f.bits(to)) {
        (Some(0), Some(to)) if to.is_power_of_two() || to == mask => Some(to),
        (Some(from), Some(to)) => (to.wrapping_sub(from) & mask == 1).then_some(1),
        _ => (f.split(to, Op::Add) == Some((from, 1)) && f.is_single(to)).then_some(1),
    };
    match (step(b, a), step(a, b)) {
        (Some(step), _) => Some((test, step, b)),
        (_, Some(step)) => Some((negate(f, test)?, step, a)),
        _ => None,
    }
}
