//! Float operators by integer ones, by wider floats and by signed conversions. None of them
//! rounds twice where that could change the result.

use burg_ir::Op::*;
use burg_ir::Type;

use super::compare::consume;
use super::halves::split;
use super::{Operands, half, top_bit};
use crate::{Condition, Emitter, Key};

/// The bits in the significand. DEC's D_floating has three more, which changes no choice here.
fn precision(ty: Type) -> u32 {
    match ty {
        Type::F32 => 24,
        Type::F64 => 53,
        Type::F80 => 64,
        _ => 113,
    }
}

/// The float constant 2 to the power of `exponent`, which is at most 126.
fn power_of_two<E: Emitter>(e: &mut E, ty: Type, exponent: u32) -> E::Value {
    let exponent = u128::from(exponent);
    let bits = match ty {
        Type::F32 | Type::F64 if e.layout().dec_floats => (129 + exponent) << 7,
        Type::F32 => (127 + exponent) << 23,
        Type::F64 => (1023 + exponent) << 52,
        Type::F80 => (16383 + exponent) << 64 | 1 << 63,
        _ => (16383 + exponent) << 112,
    };
    e.constant(ty, bits)
}

/// Moves the bits of a float that no register holds.
pub(super) fn soft<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let is_soft = |ty: Type| ty.is_float() && !e.facts().holds(ty);
    match key.op {
        Bitcast if is_soft(key.ty) || is_soft(key.from) => {
            Some(e.retype(operands.values[0], key.ty))
        }
        Select if is_soft(key.ty) => {
            let int = Type::int(key.ty.bits())?;
            let [then, otherwise] = [2, 3].map(|n| e.retype(operands.values[n], int));
            let chosen = e.select(operands.condition(key)?, then, otherwise);
            Some(e.retype(chosen, key.ty))
        }
        _ => None,
    }
}

pub(super) fn bitcast_through_memory<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = operands.exactly().filter(|_| key.op == Bitcast)?;
    let address = e.scratch(key.ty);
    e.store(address, a);
    Some(e.load(key.ty, address))
}

/// Flips or clears the sign bit.
pub(super) fn sign_by_bits<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    if !matches!(key.op, Neg | Abs) || !key.ty.is_float() {
        return None;
    }
    let int = Type::int(key.ty.bits())?;
    let bits = e.convert(Bitcast, operands.values[0], int);
    let dec = e.layout().dec_floats && key.ty <= Type::F64;
    let sign = if dec { 1 << 15 } else { top_bit(int) };
    let changed = match key.op {
        Abs => e.immediate(And, bits, !sign),
        _ if !dec => e.immediate(Xor, bits, sign),
        // DEC has no negative zero: the sign flips only where the exponent carries into it.
        _ => {
            let exponent = e.immediate(And, bits, 0x7f80u16);
            let carried = e.immediate(Add, exponent, 0x7f80u16);
            let flip = e.immediate(And, carried, sign);
            e.binary(Xor, bits, flip)
        }
    };
    Some(e.convert(Bitcast, changed, key.ty))
}

/// Negates the x87's format, which no integer matches, where the sign bit in memory is set.
pub(super) fn abs_by_negation<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = (operands.exactly()).filter(|_| key == Key::new(Abs, Type::F80))?;
    let narrow = e.convert(FloatCast, a, Type::F32);
    let bits = e.convert(Bitcast, narrow, Type::I32);
    let negative = e.against(Lt, bits, 0);
    Some(e.either(negative, key.ty, |e| e.unary(Neg, a), |_| a))
}

/// Computes in a wider float that registers hold.
pub(super) fn through_wider<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    wide: Type,
) -> Option<E::Value> {
    let narrower = |ty: Type| ty.is_float() && ty < wide;
    if !e.facts().holds(wide) {
        return None;
    }
    let extend = |e: &mut E, n: usize| e.convert(FloatCast, operands.values[n], wide);
    let result = match (key.op, key.compare) {
        (_, Some(compare)) if narrower(key.from) => {
            let condition = Condition::new(compare, extend(e, 0), extend(e, 1));
            return Some(consume(e, key, operands, condition));
        }
        (ToInt | ToIntU, _) if narrower(key.from) => {
            let a = extend(e, 0);
            return Some(e.convert(key.op, a, key.ty));
        }
        _ if !narrower(key.ty) => return None,
        // Figueroa: with this many bits, the second rounding changes nothing.
        (Add | Sub | Mul | Div, _) if precision(wide) >= 2 * precision(key.ty) + 2 => {
            let (a, b) = (extend(e, 0), extend(e, 1));
            e.binary(key.op, a, b)
        }
        (ToFloat | ToFloatU, _) if precision(wide) >= key.from.bits() => {
            e.convert(key.op, operands.values[0], wide)
        }
        _ => return None,
    };
    Some(e.convert(FloatCast, result, key.ty))
}

/// Converts from or to a wider signed integer.
pub(super) fn through_integer<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    wide: Type,
) -> Option<E::Value> {
    let [a] = operands.exactly()?;
    match key.op {
        ToFloat | ToFloatU if key.from < wide => {
            let extended = e.convert(if key.op == ToFloat { Sext } else { Zext }, a, wide);
            Some(e.convert(ToFloat, extended, key.ty))
        }
        ToInt | ToIntU if key.ty < wide => {
            let converted = e.convert(ToInt, a, wide);
            Some(e.convert(Trunc, converted, key.ty))
        }
        _ => None,
    }
}

/// Corrects a signed conversion where the integer's top bit is set.
pub(super) fn unsigned_by_signed<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = operands.exactly()?;
    let (ty, from) = (key.ty, key.from);
    match key.op {
        ToIntU if ty != Type::I128 => {
            let limit = power_of_two(e, from, ty.bits() - 1);
            let large = |e: &mut E| {
                let reduced = e.binary(Sub, a, limit);
                let low = e.convert(ToInt, reduced, ty);
                e.immediate(Xor, low, top_bit(ty))
            };
            let small = |e: &mut E| e.convert(ToInt, a, ty);
            Some(e.either(Condition::new(Ge, a, limit), ty, large, small))
        }
        ToFloatU if precision(ty) >= from.bits() => {
            let signed = e.convert(ToFloat, a, ty);
            let modulus = power_of_two(e, ty, from.bits());
            let large = e.against(Lt, a, 0);
            Some(e.either(large, ty, |e| e.binary(Add, signed, modulus), |_| signed))
        }
        // The bit that is shifted out still has its say in the rounding.
        ToFloatU => {
            let halved = |e: &mut E| {
                let (upper, odd) = (e.immediate(Shr, a, 1u8), e.immediate(And, a, 1u8));
                let sticky = e.binary(Or, upper, odd);
                let half = e.convert(ToFloat, sticky, ty);
                e.binary(Add, half, half)
            };
            let large = e.against(Lt, a, 0);
            Some(e.either(large, ty, halved, |e| e.convert(ToFloat, a, ty)))
        }
        _ => None,
    }
}

/// Converts each half exactly, so that only their sum is rounded.
pub(super) fn from_halves<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
) -> Option<E::Value> {
    let [a] = (operands.exactly()).filter(|_| matches!(key.op, ToFloat | ToFloatU))?;
    let half = half(e, key.from).filter(|half| half.bits() <= precision(key.ty))?;
    let [low, high] = split(e, a, half);
    let high = e.convert(key.op, high, key.ty);
    let scale = power_of_two(e, key.ty, half.bits());
    let high = e.binary(Mul, high, scale);
    let low = e.convert(ToFloatU, low, key.ty);
    Some(e.binary(Add, high, low))
}
