//! Rules for `And`, `Or` and `Xor`.

use burg_ir::{Op, Value};

use super::folder::Folder;
use super::{bytes, compare};
use crate::analysis::pattern::Patterns;

/// A simpler value that agrees with this one in the wanted bits.
pub fn without_unwanted_bits(f: &Folder, value: Value, wanted: u128) -> Option<Value> {
    match (f[value].op(), f[value].args()) {
        (Op::And, &[x, y]) => (f.possible(x) & wanted & !f.bits(y)? == 0).then_some(x),
        (Op::Or | Op::Xor, &[x, y]) if f.possible(y) & wanted == 0 => Some(x),
        (Op::Or | Op::Xor, &[x, y]) if f.possible(x) & wanted == 0 => Some(y),
        (Op::Add, &[x, y]) if f.possible(y) & super::known::smear(wanted) == 0 => Some(x),
        (Op::Zext | Op::Sext, &[narrow]) if wanted <= f.ty(narrow).mask() => {
            (f.operand_of(narrow, Op::Trunc)).filter(|&wide| f.ty(wide) == f.ty(value))
        }
        _ => None,
    }
}

pub fn and(f: &mut Folder, a: Value, b: Value) -> Option<Value> {
    let Some(mask) = f.bits(b) else {
        return (a == b).then_some(a);
    };
    let ty = f.ty(a);
    if f.possible(a) & !mask == 0 {
        return Some(a);
    }
    if let Some(simpler) = without_unwanted_bits(f, a, mask) {
        return Some(f.binary(Op::And, simpler, b));
    }
    match (f[a].op(), f[a].args()) {
        (Op::And, &[x, y]) => {
            let both = f.bits(y)? & mask;
            Some(f.with_constant(Op::And, x, both))
        }
        (Op::Or, &[_, y]) => (f.bits(y)? & mask == mask).then_some(b),
        (Op::Sext, &[x]) if mask <= f.ty(x).mask() && f.is_single(a) => {
            let extended = f.convert(Op::Zext, x, ty);
            Some(f.binary(Op::And, extended, b))
        }
        (Op::Sar, &[x, y]) if f.is_single(a) => {
            let count = f.bits(y).filter(|&count| count < ty.bits().into())?;
            (mask <= ty.mask() >> count).then(|| {
                let shifted = f.binary(Op::Shr, x, y);
                f.binary(Op::And, shifted, b)
            })
        }
        _ => None,
    }
}

/// Rules for `Or` and `Xor`.
pub fn or(f: &mut Folder, op: Op, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    let Some(bits) = f.bits(b) else {
        if a == b {
            return Some(if op == Op::Or { a } else { f.constant(ty, 0) });
        }
        for (a, b) in [(a, b), (b, a)] {
            match f.operands_of(a, Op::Xor).filter(|_| op == Op::Xor) {
                Some((x, y)) if y == b => return Some(x),
                Some((x, y)) if x == b => return Some(y),
                _ => {}
            }
        }
        return match f.possible(a) & f.possible(b) {
            0 => join_disjoint(f, a, b),
            _ if op == Op::Or => variable_rotation(f, a, b).or_else(|| variable_rotation(f, b, a)),
            _ => None,
        };
    };
    if bits == 0 {
        return Some(a);
    }
    if let Some((x, inner)) = f.split(a, op) {
        let both = if op == Op::Or {
            inner | bits
        } else {
            inner ^ bits
        };
        return Some(f.with_constant(op, x, both));
    }
    if op == Op::Or {
        if f.possible(a) & !bits == 0 {
            return Some(b);
        }
        let simpler = without_unwanted_bits(f, a, !bits & ty.mask())?;
        return Some(f.binary(op, simpler, b));
    }
    if bits == ty.mask() {
        return Some(f.unary(Op::Not, a));
    }
    let test = f.as_flag(a).filter(|_| bits == 1)?;
    let opposite = compare::negate(f, test)?;
    Some(f.convert(Op::Zext, opposite, ty))
}

/// Rules for a sum, `Or` or `Xor` of values that have no bit in common.
pub fn join_disjoint(f: &mut Folder, a: Value, b: Value) -> Option<Value> {
    let (width, tuning) = (u128::from(f.ty(a).bits()), f.context.tuning);
    for (a, b) in [(a, b), (b, a)] {
        if let (Some((x, left)), Some((y, right))) = (f.split(a, Op::Shl), f.split(b, Op::Shr))
            && (x, left.wrapping_add(right)) == (y, width)
            && (tuning.rotate || (!tuning.barrel_shifter && f.ty(x) == tuning.narrowest))
        {
            return Some(f.with_constant(Op::Rol, x, left));
        }
    }
    if let (Some((x, first)), Some((y, second))) = (f.split(a, Op::And), f.split(b, Op::And))
        && x == y
    {
        return Some(f.with_constant(Op::And, x, first | second));
    }
    bytes::gather(f, a, b)
}

/// `x << n | x >> (width - n)`, with or without masks on the counts.
fn variable_rotation(f: &mut Folder, a: Value, b: Value) -> Option<Value> {
    let ((x, left), (y, right)) = (f.operands_of(a, Op::Shl)?, f.operands_of(b, Op::Shr)?);
    let width = u128::from(f.ty(x).bits());
    // Strips what does not change a count modulo the width.
    let bare = |mut count: Value| {
        for _ in 0..3 {
            count = match (f[count].op(), f[count].args()) {
                (Op::Zext | Op::Sext | Op::Trunc, &[inner]) if f.ty(inner).is_int() => inner,
                _ => without_unwanted_bits(f, count, width - 1).unwrap_or(count),
            };
        }
        count
    };
    let is_opposite = |count: Value, other: Value| match (f[count].op(), f[count].args()) {
        (Op::Neg, &[n]) => bare(n) == other,
        (Op::Sub, &[whole, n]) => f.bits(whole) == Some(width) && bare(n) == other,
        _ => false,
    };
    let (n, m) = (bare(left), bare(right));
    (x == y && f.context.tuning.rotate && (is_opposite(n, m) || is_opposite(m, n)))
        .then(|| f.binary(Op::Rol, x, left))
}
