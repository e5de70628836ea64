//! Rules for conversions.

use burg_ir::{Node, Op, Type, Value};

use super::folder::{Folder, Stage};
use super::sum::is_address;
use super::{bitwise, known};
use crate::analysis::pattern::{Patterns, Signedness};

pub fn extend(f: &mut Folder, op: Op, a: Value, to: Type) -> Option<Value> {
    let from = f.ty(a);
    match (f[a].op(), f[a].args()) {
        (Op::Zext, &[x]) => return Some(f.convert(Op::Zext, x, to)),
        // The outcome of an unsigned comparison is often the carry.
        (compare, &[x, y])
            if compare.is_compare()
                && compare != compare.unsigned()
                && f.stage == Stage::Late
                && f.is_single(a)
                && [x, y]
                    .iter()
                    .all(|&it| f.ty(it).is_int() && f.is_nonnegative(it)) =>
        {
            let test = f.binary(compare.unsigned(), x, y);
            return Some(f.convert(op, test, to));
        }
        (Op::Sext, &[x]) if op == Op::Sext => return Some(f.convert(op, x, to)),
        (Op::Trunc, &[x]) => {
            let is_intact = match op {
                Op::Sext => known::fits_signed(f, x, from.bits()),
                _ => f.possible(x) <= from.mask(),
            };
            if is_intact {
                return Some(f.resize(op, x, to));
            }
        }
        (Op::Add, &[x, y]) if is_address(f, to) && f.bits(y).is_some() => {
            let limit = from.mask() >> u32::from(op == Op::Sext);
            if (op == Op::Sext && f[a].no_wrap()) || f.possible(x) + f.possible(y) <= limit {
                let (x, y) = (f.convert(op, x, to), f.convert(op, y, to));
                return Some(f.binary(Op::Add, x, y));
            }
        }
        (Op::Select, &[test, x, y])
            if f.bits(x).and(f.bits(y)).is_some()
                && f.is_single(a)
                && to <= f.context.tuning.narrowest =>
        {
            let (x, y) = (f.convert(op, x, to), f.convert(op, y, to));
            return Some(f.select(test, x, y));
        }
        _ => {}
    }
    let tuning = f.context.tuning;
    let is_free = tuning.signed_extension && from == Type::I32 && to <= tuning.word;
    if is_free && op == Op::Zext && f.stage == Stage::Late && f.is_nonnegative(a) {
        return Some(f.convert(Op::Sext, a, to));
    }
    let prefers_zeros = (f.stage == Stage::Late && !is_free) || to > tuning.narrowest;
    (op == Op::Sext && prefers_zeros && f.is_nonnegative(a)).then(|| f.convert(Op::Zext, a, to))
}

pub fn truncate(f: &mut Folder, a: Value, to: Type) -> Option<Value> {
    let node = f[a];
    match (node.op(), node.args()) {
        (op @ (Op::Zext | Op::Sext | Op::Trunc), &[x]) => return Some(f.resize(op, x, to)),
        _ if let Some(simpler) = bitwise::without_unwanted_bits(f, a, to.mask()) => {
            return Some(f.convert(Op::Trunc, simpler, to));
        }
        _ => {}
    }
    let is_free = |&x: &Value| match f[x].op() {
        Op::Zext | Op::Sext => f.ty(f[x].args()[0]) <= to,
        _ => false,
    };
    let pays = node.ty() > f.context.tuning.narrowest || node.args().iter().any(is_free);
    (pays && f.is_single(a) && f.prefers_narrow(to, node.ty())).then(|| narrowed(f, a, to))?
}

/// The low bits of an operator's result, computed from the low bits of its operands.
pub fn narrowed(f: &mut Folder, value: Value, to: Type) -> Option<Value> {
    let node = f[value];
    let fits = |count| f.bits(count).is_some_and(|count| count < to.bits().into());
    match (node.op(), node.args()) {
        (op @ (Op::Neg | Op::Not), &[x]) => {
            let x = f.convert(Op::Trunc, x, to);
            return Some(f.unary(op, x));
        }
        (Op::Add | Op::Sub | Op::Mul | Op::And | Op::Or | Op::Xor, _) => {}
        (Op::Shl, &[_, count]) if fits(count) => {}
        (Op::Shr, &[x, count]) if fits(count) && f.possible(x) <= to.mask() => {}
        _ => return None,
    }
    let x = f.convert(Op::Trunc, node.args()[0], to);
    let y = f.convert(Op::Trunc, node.args()[1], to);
    Some(f.binary(node.op(), x, y))
}

pub fn float(f: &mut Folder, node: &Node, a: Value) -> Option<Value> {
    let (to, inner) = (node.ty(), f[a]);
    let &[x] = inner.args() else {
        return None;
    };
    let from = f.ty(x);
    match (node.op(), inner.op()) {
        (Op::Bitcast, Op::Bitcast) => Some(f.convert(Op::Bitcast, x, to)),
        (Op::FloatCast, Op::FloatCast) if from < inner.ty() => {
            Some(f.convert(Op::FloatCast, x, to))
        }
        (Op::ToFloat, Op::Sext) if from >= f.context.layout.int => {
            Some(f.convert(Op::ToFloat, x, to))
        }
        (Op::ToFloatU, Op::Zext) => Some(f.convert(Op::ToFloat, a, to)),
        _ => None,
    }
}
