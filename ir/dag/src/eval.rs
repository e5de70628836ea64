//! The meaning of every pure operator on constants. The constant folder and the interpreter both
//! call this, so they cannot disagree.
//!
//! Values are their bits, zero-extended; a `bool` is 0 or 1. Where a float result is a NaN, a
//! machine may give any other NaN in its place.

use std::cmp::Ordering;

use crate::float::{Class, Float, Rounded};
use crate::{DataLayout, Node, Op, Shape, Type};

/// What an operator gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// This value, on every machine.
    Defined(u128),
    /// Any value of the type. The interpreter goes on with this one.
    Unspecified(u128),
    /// No value: the program may stop, and has no meaning from here on.
    Fault,
}

use Outcome::{Defined, Fault, Unspecified};

impl Outcome {
    /// The value, if it is the only one allowed.
    pub fn defined(self) -> Option<u128> {
        match self {
            Defined(bits) => Some(bits),
            Unspecified(_) | Fault => None,
        }
    }

    /// An allowed value, unless there is none.
    pub fn value(self) -> Option<u128> {
        match self {
            Defined(bits) | Unspecified(bits) => Some(bits),
            Fault => None,
        }
    }

    #[inline]
    fn defined_if(defined: bool, bits: u128) -> Self {
        if defined {
            Defined(bits)
        } else {
            Unspecified(bits)
        }
    }
}

/// What a node may be folded to: as [`run`], but `None` where it computes a NaN, whose encoding is
/// the machine's to choose.
#[inline]
pub fn node(layout: &DataLayout, node: &Node, operand: Type, args: &[u128]) -> Option<Outcome> {
    let (outcome, ty) = (run(layout, node, operand, args)?, node.ty());
    let is_nan = |bits| float(layout, ty, bits).class() == Class::Nan;
    let computes = ty.is_float() && node.op().uses_float_environment(operand);
    (!computes || !outcome.value().is_some_and(is_nan)).then_some(outcome)
}

/// Whether a conversion or an operator of one operand gives the same in each rounding mode, and
/// raises no exception.
pub fn is_exact(layout: &DataLayout, op: Op, from: Type, to: Type, a: u128) -> bool {
    let back = match op {
        Op::ToFloat => Op::ToInt,
        Op::ToFloatU => Op::ToIntU,
        Op::ToInt => Op::ToFloat,
        Op::ToIntU => Op::ToFloatU,
        Op::FloatCast if float(layout, from, a).class() != Class::Nan => Op::FloatCast,
        _ => return !op.uses_float_environment(from),
    };
    let there = unary(layout, op, from, to, a).defined();
    there.is_some_and(|bits| unary(layout, back, to, from, bits) == Defined(a))
}

/// Applies a node, its [`no_wrap`](Node::no_wrap) included, to the values of its operands, of
/// which the last has type `operand`. Gives `None` if these alone do not decide its result.
#[inline]
pub fn run(layout: &DataLayout, node: &Node, operand: Type, args: &[u128]) -> Option<Outcome> {
    let op = node.op();
    let (outcome, a, b) = match (op.shape(), args) {
        (Shape::Leaf, []) => return node.as_const().map(Defined),
        (Shape::Select, &[holds, a, b]) => return Some(Defined(if holds != 0 { a } else { b })),
        (Shape::Unary(_) | Shape::Convert, &[a]) => {
            (unary(layout, op, operand, node.ty(), a), a, 0)
        }
        (Shape::Binary(_) | Shape::Compare(_), &[a, b]) => {
            (binary(layout, op, operand, a, b), a, b)
        }
        _ => return None,
    };
    Some(match outcome {
        Defined(bits) if node.no_wrap() && overflows(op, operand, a, b) => Unspecified(bits),
        _ => outcome,
    })
}

/// Whether the exact signed result of an integer `Add`, `Sub`, `Mul`, `Shl` or `Neg` (which
/// ignores `b`) is out of the type's range.
#[inline]
pub fn overflows(op: Op, ty: Type, a: u128, b: u128) -> bool {
    let (x, y) = (ty.signed(a), ty.signed(b));
    let exact = match op {
        _ if !ty.is_int() => return false,
        Op::Add => x.checked_add(y),
        Op::Sub => x.checked_sub(y),
        Op::Mul => x.checked_mul(y),
        Op::Neg => x.checked_neg(),
        Op::Shl => return b >= ty.bits().into() || ty.signed(a << b) >> b != x,
        _ => return false,
    };
    exact.is_none_or(|exact| ty.signed(exact as u128) != exact)
}

/// Applies an arithmetic operator or a comparison to two values of type `ty`.
///
/// # Panics
///
/// If there is no such operator at that type.
#[inline]
pub fn binary(layout: &DataLayout, op: Op, ty: Type, a: u128, b: u128) -> Outcome {
    if ty.is_float() {
        return float_binary(op, float(layout, ty, a), float(layout, ty, b));
    }
    let (mask, width) = (ty.mask(), ty.bits());
    let count = b as u32 & (width - 1);
    let shifted = |bits: u128| Outcome::defined_if(b < width.into(), bits & mask);
    let signed = |bits| ty.signed(bits);
    let bits = match op {
        Op::Add => a.wrapping_add(b),
        Op::Sub => a.wrapping_sub(b),
        Op::Mul => a.wrapping_mul(b),
        Op::Div | Op::DivU | Op::Rem | Op::RemU if b == 0 => return Fault,
        Op::Div | Op::Rem if b == mask && a == 1 << (width - 1) => return Fault,
        Op::Div => (signed(a) / signed(b)) as u128,
        Op::Rem => (signed(a) % signed(b)) as u128,
        Op::DivU => a / b,
        Op::RemU => a % b,
        Op::MulHiU => high_product(width, a, b),
        Op::MulHi => {
            let excess = |of: u128, other: u128| if signed(of) < 0 { other } else { 0 };
            high_product(width, a, b).wrapping_sub(excess(a, b).wrapping_add(excess(b, a)))
        }
        Op::And => a & b,
        Op::Or => a | b,
        Op::Xor => a ^ b,
        Op::Shl => return shifted(a << count),
        Op::Shr => return shifted(a >> count),
        Op::Sar => return shifted((signed(a) >> count) as u128),
        Op::Rol => a << count | a >> ((width - count) & (width - 1)),
        Op::Eq => (a == b).into(),
        Op::Ne => (a != b).into(),
        Op::Lt => (signed(a) < signed(b)).into(),
        Op::Le => (signed(a) <= signed(b)).into(),
        Op::Gt => (signed(a) > signed(b)).into(),
        Op::Ge => (signed(a) >= signed(b)).into(),
        Op::LtU => (a < b).into(),
        Op::LeU => (a <= b).into(),
        Op::GtU => (a > b).into(),
        Op::GeU => (a >= b).into(),
        _ => panic!("{op} does not take two values of type {ty}"),
    };
    Defined(bits & mask)
}

fn high_product(width: u32, a: u128, b: u128) -> u128 {
    match width {
        128 => a.carrying_mul(b, 0).1,
        _ => (a * b) >> width,
    }
}

/// Applies an operator of one operand, or a conversion, to a value of type `from`.
///
/// # Panics
///
/// If there is no such operator at those types.
#[inline]
pub fn unary(layout: &DataLayout, op: Op, from: Type, to: Type, a: u128) -> Outcome {
    let width = from.bits();
    let bits = match op {
        Op::Bitcast | Op::Zext | Op::Trunc => a,
        _ if from.is_float() || to.is_float() => return float_unary(layout, op, from, to, a),
        Op::Sext => from.signed(a) as u128,
        Op::Widen => return Unspecified(a),
        Op::Neg => a.wrapping_neg(),
        Op::Not => !a,
        Op::Clz | Op::Ctz if a == 0 => return Unspecified(width.into()),
        Op::Clz => (a.leading_zeros() - (128 - width)).into(),
        Op::Ctz => a.trailing_zeros().into(),
        Op::Popcount => a.count_ones().into(),
        Op::Bswap => a.swap_bytes() >> (128 - width),
        _ => panic!("{op} does not take {from} to {to}"),
    };
    Defined(bits & to.mask())
}

fn float(layout: &DataLayout, ty: Type, bits: u128) -> Float {
    Float::from_bits(layout.float_format(ty).expect("a float type"), bits)
}

/// DEC's machines fault on reading the encoding that would be a negative zero.
fn is_reserved(value: Float) -> bool {
    !value.format().is_ieee() && value.class() == Class::Nan
}

fn float_outcome(result: Rounded) -> Outcome {
    match result.value.format().is_ieee() || !(result.overflow || result.invalid) {
        true => Defined(result.value.bits()),
        false => Fault,
    }
}

fn float_binary(op: Op, a: Float, b: Float) -> Outcome {
    let holds = |test: fn(Ordering) -> bool| a.compare(b).is_some_and(test);
    match op {
        _ if is_reserved(a) || is_reserved(b) => Fault,
        Op::Add => float_outcome(a.plus(b)),
        Op::Sub => float_outcome(a.minus(b)),
        Op::Mul => float_outcome(a.times(b)),
        Op::Div => float_outcome(a.divided_by(b)),
        Op::Eq => Defined(holds(Ordering::is_eq).into()),
        Op::Ne => Defined((!holds(Ordering::is_eq)).into()),
        Op::Lt => Defined(holds(Ordering::is_lt).into()),
        Op::Le => Defined(holds(Ordering::is_le).into()),
        Op::Gt => Defined(holds(Ordering::is_gt).into()),
        Op::Ge => Defined(holds(Ordering::is_ge).into()),
        _ => panic!("{op} does not take two floats"),
    }
}

fn float_unary(layout: &DataLayout, op: Op, from: Type, to: Type, bits: u128) -> Outcome {
    let format = || layout.float_format(to).expect("a float type");
    let a = || float(layout, from, bits);
    match op {
        Op::ToFloat => float_outcome(Float::from_signed(format(), from.signed(bits))),
        Op::ToFloatU => float_outcome(Float::from_unsigned(format(), bits)),
        _ if is_reserved(a()) => Fault,
        Op::Neg => Defined(a().negated().bits()),
        Op::Abs => Defined(a().abs().bits()),
        Op::Sqrt => a().square_root().map_or(Fault, |root| Defined(root.bits())),
        Op::FloatCast => float_outcome(a().convert(format())),
        Op::ToInt | Op::ToIntU => match a().to_int(to, op == Op::ToInt) {
            Some(bits) => Defined(bits),
            None => Unspecified(1 << (to.bits() - 1)),
        },
        _ => panic!("{op} does not take {from} to {to}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Endian;
    use Type::*;

    const LAYOUT: &DataLayout = &DataLayout::lp64(Endian::Little);

    #[test]
    fn byte_arithmetic_matches_the_hosts() {
        for (a, b) in (0..=255u8).flat_map(|a| (0..=255u8).map(move |b| (a, b))) {
            let (x, y) = (a as i8, b as i8);
            let run = |op| binary(LAYOUT, op, I8, a.into(), b.into()).defined();
            let bits = |value: Option<i8>| value.map(|value| u128::from(value as u8));
            assert_eq!(run(Op::Div), bits(x.checked_div(y)));
            assert_eq!(run(Op::Rem), bits(x.checked_rem(y)));
            assert_eq!(run(Op::Sar), bits(x.checked_shr(b.into())));
            assert_eq!(run(Op::Rol), Some(a.rotate_left(b.into()).into()));
            let product = i16::from(x) * i16::from(y);
            assert_eq!(run(Op::MulHi), bits(Some((product >> 8) as i8)));
            let overflow = overflows(Op::Mul, I8, a.into(), b.into());
            assert_eq!(overflow, x.checked_mul(y).is_none());
        }
    }

    #[test]
    fn edges_are_defined_unspecified_or_faults() {
        let max = u128::MAX;
        assert_eq!(binary(LAYOUT, Op::MulHiU, I128, max, max), Defined(max - 1));
        assert_eq!(binary(LAYOUT, Op::MulHi, I128, max, 5), Defined(max));
        assert_eq!(binary(LAYOUT, Op::Shl, I32, 1, 33), Unspecified(2));
        assert_eq!(binary(LAYOUT, Op::Rem, I128, 1 << 127, max), Fault);
        assert_eq!(unary(LAYOUT, Op::Clz, I16, I16, 1), Defined(15));
        assert_eq!(unary(LAYOUT, Op::Ctz, I16, I16, 0), Unspecified(16));
        assert_eq!(unary(LAYOUT, Op::Bswap, I16, I16, 0x1234), Defined(0x3412));
        let nan = f32::NAN.to_bits().into();
        assert_eq!(binary(LAYOUT, Op::Ne, F32, nan, nan), Defined(1));
        assert_eq!(binary(LAYOUT, Op::Ge, F32, nan, nan), Defined(0));
        assert_eq!(unary(LAYOUT, Op::ToInt, F32, I8, nan), Unspecified(0x80));

        let mut dec = LAYOUT.clone();
        dec.dec_floats = true;
        assert_eq!(binary(&dec, Op::Div, F32, 0x4080, 0), Fault);
        assert_eq!(binary(&dec, Op::Add, F32, 0x4080, 0x4080), Defined(0x4100));
        assert_eq!(unary(&dec, Op::Neg, F32, F32, 0x8000), Fault);
    }
}
