//! Rules for integer division. Late, a division by a constant becomes a multiplication by its
//! reciprocal, as Granlund and Montgomery describe.

use burg_ir::{Node, Op, Type, Value};

use super::folder::{Folder, Stage};
use super::known;
use crate::analysis::condition::Condition;
use crate::analysis::pattern::Patterns;

fn is_nonnegative_here(f: &mut Folder, value: Value) -> bool {
    let zero = f.constant(f.ty(value), 0);
    f.is_nonnegative(value)
        || Condition::new(f, Op::Ge, value, zero)
            .is_some_and(|asked| f.facts.decide(f.block, &asked) == Some(true))
}

pub fn rule(f: &mut Folder, op: Op, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    let is_signed = matches!(op, Op::Div | Op::Rem);
    let is_quotient = matches!(op, Op::Div | Op::DivU);
    // Where both forms mean the same, a constant divisor always does better with the unsigned.
    let tuning = &f.context.tuning;
    let prefers_signed = tuning.signed_division && ty <= tuning.word && f.bits(b).is_none();
    if is_signed != prefers_signed && is_nonnegative_here(f, a) && is_nonnegative_here(f, b) {
        let other = match op {
            Op::Div => Op::DivU,
            Op::DivU => Op::Div,
            Op::Rem => Op::RemU,
            _ => Op::Rem,
        };
        return Some(f.binary(other, a, b));
    }
    match (op, f.bits(b)) {
        (_, Some(0)) => return None,
        (Op::DivU, Some(bits)) if bits.is_power_of_two() => {
            return Some(f.with_constant(Op::Shr, a, bits.trailing_zeros().into()));
        }
        (Op::RemU, Some(bits)) if bits.is_power_of_two() => {
            return Some(f.with_constant(Op::And, a, bits - 1));
        }
        (Op::Div, Some(bits)) if bits == 1 || bits == ty.mask() => {
            return Some(f.binary(Op::Mul, a, b));
        }
        (Op::Rem, Some(bits)) if bits == 1 || bits == ty.mask() => return Some(f.constant(ty, 0)),
        (Op::RemU, Some(bits)) if f.possible(a) < bits => return Some(a),
        _ => {}
    }
    let narrow = (f.context.tuning.narrowest)
        .min(f.context.layout.int.max(Type::I32))
        .max(f.context.layout.byte);
    if !is_signed && ty > narrow && (f.possible(a) | f.possible(b)) <= narrow.mask() {
        let (a, b) = (
            f.convert(Op::Trunc, a, narrow),
            f.convert(Op::Trunc, b, narrow),
        );
        let result = f.binary(op, a, b);
        return Some(f.convert(Op::Zext, result, ty));
    }
    if f.stage == Stage::Early {
        return None;
    }
    let quotient = match (f.bits(b), is_signed) {
        (Some(divisor), true) => signed_quotient(f, a, ty.signed(divisor)),
        (Some(divisor), false) => unsigned_quotient(f, a, divisor),
        (None, _) if is_quotient => None,
        (None, _) => f.available(Node::new(
            if is_signed { Op::Div } else { Op::DivU },
            ty,
            &[a, b],
        )),
    }?;
    if is_quotient {
        return Some(quotient);
    }
    let product = f.binary(Op::Mul, quotient, b);
    Some(f.binary(Op::Sub, a, product))
}

/// How the target best gets the high half of a product.
enum Multiplier {
    High,
    /// By a product at this type, which is at least twice as wide.
    Wide(Type),
}

fn multiplier(f: &Folder, ty: Type) -> Option<Multiplier> {
    let tuning = f.context.tuning;
    if f.context.program.options.level == crate::Level::Os || ty > Type::I64 {
        None
    } else if ty < tuning.word && !tuning.multiply_high.is_empty() {
        Some(Multiplier::Wide(tuning.word))
    } else {
        (tuning.multiply_high.contains(&ty)).then_some(Multiplier::High)
    }
}

/// The least shift, and the factor for it, with which `x * factor >> (width + shift)` is
/// `x / divisor` for every `x` up to `2^precision`. The divisor is no power of two.
fn reciprocal(divisor: u128, width: u32, precision: u32) -> (u128, u32) {
    let candidate = |shift: u32| {
        let power = 1u128 << (width + shift);
        let factor = power / divisor + 1;
        (factor * divisor - power < power >> precision).then_some((factor, shift))
    };
    (0..width)
        .find_map(candidate)
        .expect("the divisor's length is a shift that works")
}

fn unsigned_quotient(f: &mut Folder, a: Value, divisor: u128) -> Option<Value> {
    let ty = f.ty(a);
    if divisor > ty.mask() / 2 {
        let reaches = f.with_constant(Op::GeU, a, divisor);
        return Some(f.convert(Op::Zext, reaches, ty));
    }
    let multiplier = multiplier(f, ty)?;
    let precision = known::smear(f.possible(a)).count_ones();
    let (factor, shift) = reciprocal(divisor, ty.bits(), precision);
    let high = |f: &mut Folder, shift: u32| match multiplier {
        Multiplier::High => {
            let high = f.with_constant(Op::MulHiU, a, factor);
            f.with_constant(Op::Shr, high, shift.into())
        }
        Multiplier::Wide(wide) => {
            let a = f.convert(Op::Zext, a, wide);
            let product = f.with_constant(Op::Mul, a, factor & ty.mask());
            let high = f.with_constant(Op::Shr, product, (ty.bits() + shift).into());
            f.convert(Op::Trunc, high, ty)
        }
    };
    if factor <= ty.mask() {
        return Some(high(f, shift));
    }
    if divisor.is_multiple_of(2) {
        let twos = divisor.trailing_zeros();
        let halved = f.with_constant(Op::Shr, a, twos.into());
        return Some(f.with_constant(Op::DivU, halved, divisor >> twos));
    }
    // The factor has one bit too many, which stands for adding the dividend.
    let high = high(f, 0);
    let rest = f.binary(Op::Sub, a, high);
    let half = f.with_constant(Op::Shr, rest, 1);
    let mean = f.binary(Op::Add, half, high);
    Some(f.with_constant(Op::Shr, mean, (shift - 1).into()))
}

fn signed_quotient(f: &mut Folder, a: Value, divisor: i128) -> Option<Value> {
    let (ty, magnitude) = (f.ty(a), divisor.unsigned_abs());
    let width = ty.bits();
    let quotient = if magnitude.is_power_of_two() {
        let count = magnitude.trailing_zeros();
        let biased = if f.context.tuning.barrel_shifter {
            let sign = f.with_constant(Op::Sar, a, (width - 1).into());
            let bias = f.with_constant(Op::Shr, sign, (width - count).into());
            f.binary(Op::Add, a, bias)
        } else {
            let is_negative = f.with_constant(Op::Lt, a, 0);
            let raised = f.with_constant(Op::Add, a, magnitude - 1);
            f.select(is_negative, raised, a)
        };
        f.with_constant(Op::Sar, biased, count.into())
    } else {
        let multiplier = multiplier(f, ty)?;
        let (factor, shift) = reciprocal(magnitude, width, width - 1);
        let floor = match multiplier {
            Multiplier::High => {
                let mut high = f.with_constant(Op::MulHi, a, factor);
                if ty.signed(factor) < 0 {
                    high = f.binary(Op::Add, high, a);
                }
                f.with_constant(Op::Sar, high, shift.into())
            }
            Multiplier::Wide(wide) => {
                let a = f.convert(Op::Sext, a, wide);
                let product = f.with_constant(Op::Mul, a, factor);
                let high = f.with_constant(Op::Sar, product, (width + shift).into());
                f.convert(Op::Trunc, high, ty)
            }
        };
        let sign = f.with_constant(Op::Sar, a, (width - 1).into());
        f.binary(Op::Sub, floor, sign)
    };
    Some(match divisor < 0 {
        true => f.unary(Op::Neg, quotient),
        false => quotient,
    })
}
