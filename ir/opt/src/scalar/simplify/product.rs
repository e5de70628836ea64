//! Rules for products and shifts, and the few that are exact for floats.

use burg_ir::{FloatFormat, Op, Type, Value};

use super::bitwise;
use super::folder::{Folder, Stage};
use super::sum::is_address;
use crate::analysis::pattern::Patterns;

/// A value as `x * factor`, if it is a product or left shift by a constant.
fn as_multiple(f: &Folder, value: Value) -> Option<(Value, u128)> {
    let shifted = || {
        let (x, count) = f.split(value, Op::Shl)?;
        (count < f.ty(x).bits().into()).then(|| (x, 1 << count))
    };
    f.split(value, Op::Mul).or_else(shifted)
}

/// `(x + c) * factor` as `x * factor + c * factor`, in an address.
fn distribute(f: &mut Folder, a: Value, factor: u128) -> Option<Value> {
    let (x, bits) = f.split(a, Op::Add).filter(|_| is_address(f, f.ty(a)))?;
    let product = f.with_constant(Op::Mul, x, factor);
    Some(f.with_constant(Op::Add, product, bits.wrapping_mul(factor)))
}

pub fn multiply(f: &mut Folder, a: Value, b: Value, no_wrap: bool) -> Option<Value> {
    let (ty, factor) = (f.ty(a), f.bits(b)?);
    if factor == ty.mask() {
        return Some(f.unary(Op::Neg, a));
    }
    if factor.is_power_of_two() {
        let count = f.constant(ty, factor.trailing_zeros().into());
        return Some(f.arithmetic(Op::Shl, a, count, no_wrap && ty.signed(factor) > 0));
    }
    if let Some((x, inner)) = as_multiple(f, a).filter(|_| f.is_single(a)) {
        return Some(f.with_constant(Op::Mul, x, inner.wrapping_mul(factor)));
    }
    distribute(f, a, factor)
}

pub fn shift(f: &mut Folder, op: Op, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    let width = u128::from(ty.bits());
    if op == Op::Sar && f.bits(a) == Some(ty.mask()) {
        return Some(a);
    }
    if op == Op::Sar && f.is_nonnegative(a) {
        return Some(f.binary(Op::Shr, a, b));
    }
    if op == Op::Rol
        && let Some(count) = bitwise::without_unwanted_bits(f, b, width - 1)
    {
        return Some(f.binary(op, a, count));
    }
    let count = f.bits(b).filter(|&count| count < width)?;
    if count == 0 {
        return Some(a);
    }
    if op == Op::Shl
        && let Some(sum) = distribute(f, a, 1 << count)
    {
        return Some(sum);
    }
    let &[x, inner] = f[a].args() else {
        return None;
    };
    let inner = f.bits(inner)?;
    match (op, f[a].op()) {
        (Op::Shl, Op::Mul) if f.is_single(a) => Some(f.with_constant(Op::Mul, x, inner << count)),
        (Op::Shl | Op::Shr, Op::And) => {
            let kept = match op {
                Op::Shl => ty.mask() >> count,
                _ => ty.mask() << count & ty.mask(),
            };
            (f.possible(x) & kept & !inner == 0).then(|| f.binary(op, x, b))
        }
        _ if inner >= width => None,
        (Op::Sar, Op::Sar) => Some(f.with_constant(op, x, (inner + count).min(width - 1))),
        (Op::Shl, Op::Shl) | (Op::Shr, Op::Shr) => Some(match inner + count {
            total if total < width => f.with_constant(op, x, total),
            _ => f.constant(ty, 0),
        }),
        (Op::Shr, Op::Sar) if count == width - 1 => Some(f.binary(op, x, b)),
        (Op::Shl, Op::Shr | Op::Sar) if inner == count && f.is_single(a) => {
            Some(f.with_constant(Op::And, x, ty.mask() << count))
        }
        (Op::Shr, Op::Shl) if inner == count && width - count <= 32 => {
            Some(f.with_constant(Op::And, x, ty.mask() >> count))
        }
        (Op::Sar, Op::Shl) if inner == count => {
            let narrow = Type::int((width - count) as u32)?;
            (narrow >= f.context.layout.byte).then(|| {
                let low = f.convert(Op::Trunc, x, narrow);
                f.convert(Op::Sext, low, ty)
            })
        }
        _ => None,
    }
}

pub fn float(f: &mut Folder, op: Op, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    let (fraction, bias) = match f.context.layout.float_format(ty)? {
        FloatFormat::Single => (23, 127),
        FloatFormat::Double => (52, 1023),
        _ => return None,
    };
    let bits = f.bits(b)?;
    // The biased exponent of a positive power of two, whose reciprocal is a normal number too.
    let exponent = bits >> fraction;
    if exponent << fraction != bits || !(1..2 * bias).contains(&exponent) {
        return None;
    }
    match op {
        Op::Mul | Op::Div if exponent == bias => Some(a),
        Op::Mul if exponent == bias + 1 && f.stage == Stage::Late => Some(f.binary(Op::Add, a, a)),
        Op::Div => Some(f.with_constant(Op::Mul, a, (2 * bias - exponent) << fraction)),
        _ => None,
    }
}
