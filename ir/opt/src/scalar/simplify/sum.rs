//! Rules for integer sums and differences. Constants move outward, where they meet each other
//! or the displacement of an address.

use burg_ir::{Op, Type, Value, eval};

use super::bitwise;
use super::folder::{Folder, Stage};
use crate::analysis::pattern::Patterns;

/// Relocations and displacements limit the offset that an address can carry.
const LARGEST_OFFSET: i128 = 1 << 23;

pub fn add(f: &mut Folder, a: Value, b: Value, no_wrap: bool) -> Option<Value> {
    if let Some(bits) = f.bits(b) {
        return add_constant(f, a, bits, no_wrap);
    }
    if a == b {
        let one = f.constant(f.ty(a), 1);
        return Some(f.arithmetic(Op::Shl, a, one, no_wrap));
    }
    for (a, b) in [(a, b), (b, a)] {
        if let Some(negated) = f.operand_of(b, Op::Neg) {
            return Some(f.binary(Op::Sub, a, negated));
        }
        if let Some((whole, part)) = f.operands_of(a, Op::Sub)
            && part == b
        {
            return Some(whole);
        }
        if let Some((base, bits)) = movable_constant(f, a, no_wrap) {
            let sum = f.binary(Op::Add, base, b);
            return Some(f.with_constant(Op::Add, sum, bits));
        }
    }
    if f.possible(a) & f.possible(b) == 0 {
        return bitwise::join_disjoint(f, a, b);
    }
    None
}

/// Splits `x + c`, if it pays to add the constant after the operator being simplified.
fn movable_constant(f: &Folder, value: Value, no_wrap: bool) -> Option<(Value, u128)> {
    // Regrouping loses `no_wrap`, which a narrow index needs until it has been widened.
    let keeps_flag = no_wrap && f.stage == Stage::Early && f.ty(value) < f.pointer();
    let pays = is_address(f, f.ty(value)) || f.is_single(value);
    f.split(value, Op::Add).filter(|_| pays && !keeps_flag)
}

pub fn is_address(f: &Folder, ty: Type) -> bool {
    f.in_address && ty == f.pointer()
}

fn add_constant(f: &mut Folder, a: Value, bits: u128, no_wrap: bool) -> Option<Value> {
    let ty = f.ty(a);
    if bits == 0 {
        return Some(a);
    }
    if let Some(moved) = offset_leaf(f, a, ty.signed(bits)) {
        return Some(moved);
    }
    match (f[a].op(), f[a].args()) {
        (Op::Add, &[x, y]) => {
            if let Some(inner) = f.bits(y) {
                let no_wrap =
                    no_wrap && f[a].no_wrap() && !eval::overflows(Op::Add, ty, inner, bits);
                let total = f.constant(ty, inner.wrapping_add(bits));
                return Some(f.arithmetic(Op::Add, x, total, no_wrap));
            }
            // Fields of one element share its address; a lone one goes into the symbol's offset.
            let is_lone = f.is_single(a) && f.stage == Stage::Late;
            let moved = is_lone.then(|| offset_leaf(f, y, ty.signed(bits)))??;
            Some(f.binary(Op::Add, x, moved))
        }
        (Op::Sub, &[x, y]) => {
            let total = f.constant(ty, f.bits(x)?.wrapping_add(bits));
            Some(f.binary(Op::Sub, total, y))
        }
        (Op::Not, &[x]) => {
            let total = f.constant(ty, bits.wrapping_sub(1));
            Some(f.binary(Op::Sub, total, x))
        }
        _ => None,
    }
}

fn offset_leaf(f: &mut Folder, leaf: Value, distance: i128) -> Option<Value> {
    let pointer = f.pointer();
    let moved = |offset: i64| {
        let offset = pointer.signed(distance.wrapping_add(offset.into()) as u128);
        (offset.abs() < LARGEST_OFFSET).then_some(offset as i64)
    };
    if let Some((slot, offset)) = f[leaf].as_slot() {
        return Some(f.function.slot_address(slot, moved(offset)?));
    }
    let (symbol, offset) = f[leaf].as_symbol()?;
    Some(f.function.symbol_address(symbol, moved(offset)?))
}

/// The offsets of two addresses in the same object.
pub fn offsets_in_one_object(f: &Folder, a: Value, b: Value) -> Option<(i64, i64)> {
    match (f[a].as_slot(), f[b].as_slot()) {
        (Some(a), Some(b)) => (a.0 == b.0).then_some((a.1, b.1)),
        _ => {
            let (a, b) = (f[a].as_symbol()?, f[b].as_symbol()?);
            (a.0 == b.0).then_some((a.1, b.1))
        }
    }
}

/// The difference of two values, if it is a constant.
fn distance(f: &Folder, a: Value, b: Value) -> Option<u128> {
    let ((x, i), (y, j)) = (f.base_and_offset(a), f.base_and_offset(b));
    let (i, j) = (x == y)
        .then_some((i, j))
        .or_else(|| offsets_in_one_object(f, a, b))?;
    Some((i128::from(i) - i128::from(j)) as u128)
}

pub fn subtract(f: &mut Folder, a: Value, b: Value, no_wrap: bool) -> Option<Value> {
    let ty = f.ty(a);
    if let Some(bits) = f.bits(b) {
        let no_wrap = no_wrap && !eval::overflows(Op::Neg, ty, bits, 0);
        let negated = f.constant(ty, bits.wrapping_neg());
        return Some(f.arithmetic(Op::Add, a, negated, no_wrap));
    }
    if let Some(bits) = distance(f, a, b) {
        return Some(f.constant(ty, bits));
    }
    match f.bits(a) {
        Some(0) => return Some(f.unary(Op::Neg, b)),
        Some(bits) if bits == ty.mask() => return Some(f.unary(Op::Not, b)),
        _ => {}
    }
    if let Some(negated) = f.operand_of(b, Op::Neg) {
        return Some(f.binary(Op::Add, a, negated));
    }
    if let Some((x, y)) = f.operands_of(a, Op::Add) {
        for (x, y) in [(x, y), (y, x)] {
            if let Some(bits) = distance(f, y, b) {
                return Some(f.with_constant(Op::Add, x, bits));
            }
            match f.operands_of(b, Op::Add) {
                Some((p, q)) if p == x => return Some(f.binary(Op::Sub, y, q)),
                Some((p, q)) if q == x => return Some(f.binary(Op::Sub, y, p)),
                _ => {}
            }
        }
    }
    match (f.operands_of(a, Op::Sub), f[b].op(), f[b].args()) {
        (Some((x, y)), ..) if x == b => return Some(f.unary(Op::Neg, y)),
        (_, Op::Sub, &[x, y]) if x == a => return Some(y),
        (_, Op::Add, &[x, y]) if x == a => return Some(f.unary(Op::Neg, y)),
        (_, Op::Add, &[x, y]) if y == a => return Some(f.unary(Op::Neg, x)),
        _ => {}
    }
    if let Some((base, bits)) = movable_constant(f, a, no_wrap) {
        let difference = f.binary(Op::Sub, base, b);
        return Some(f.with_constant(Op::Add, difference, bits));
    }
    let (base, bits) = movable_constant(f, b, no_wrap)?;
    let difference = f.binary(Op::Sub, a, base);
    Some(f.with_constant(Op::Add, difference, bits.wrapping_neg()))
}

/// Rules for `Neg`, `Not` and `Bswap`, each of which undoes itself.
pub fn unary(f: &mut Folder, op: Op, a: Value) -> Option<Value> {
    let ty = f.ty(a);
    match (op, f[a].op(), f[a].args()) {
        (_, inner, &[x]) if inner == op => Some(x),
        _ if ty.is_float() => None,
        (Op::Neg, Op::Sub, &[x, y]) if f.is_single(a) => Some(f.binary(Op::Sub, y, x)),
        (Op::Neg, Op::Not, &[x]) => Some(f.with_constant(Op::Add, x, 1)),
        (Op::Not, Op::Neg, &[x]) => Some(f.with_constant(Op::Add, x, ty.mask())),
        (Op::Neg, Op::Add, &[x, y]) if f.is_single(a) || is_address(f, ty) => {
            let bits = f.bits(y)?.wrapping_neg();
            let negated = f.unary(Op::Neg, x);
            Some(f.with_constant(Op::Add, negated, bits))
        }
        _ => None,
    }
}
