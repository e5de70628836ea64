//! Better code than the plan's, where an operand is constant.
//!
//! Each rewriting ends in covered keys, in narrower halves, or in operators that never expand
//! into the one rewritten.

use burg_expand::{Emitter, Key, shift_by_constant};
use burg_ir::Op::{self, *};
use burg_ir::Type;

use super::multiply;
use super::rebuild::{Label, Operand, Rebuild};
use crate::model::machine::Shift;

pub(super) fn run(
    code: &mut Rebuild,
    key: Key,
    values: &[Operand],
    labels: &[Label],
) -> Option<Operand> {
    match (key.op, values) {
        (Mul, &[a, b]) if key.ty.is_int() => multiply::run(code, a, b),
        (Shl | Shr | Sar, &[a, count]) => {
            let count = code.as_constant(count)?;
            shift(code, key.op, a, count)
        }
        (Sext, &[a]) if key.compare.is_none() && !code.facts().holds(key.ty) => {
            // The plan may have no shift to spread the sign with, where one by this constant exists.
            let top = key.from.bits() - 1;
            let is_half = 2 * key.from.bits() == key.ty.bits();
            (is_half.then(|| code.context.coverage.shift(Sar, key.from, top))).flatten()?;
            let sign = code.immediate(Sar, a, top);
            Some(code.pair(a, sign))
        }
        _ if key.compare.is_some() && key.from.is_int() => comparison(code, key, values, labels),
        _ => None,
    }
}

fn shift(code: &mut Rebuild, op: Op, a: Operand, count: u128) -> Option<Operand> {
    let (ty, facts) = (a.ty(), code.facts());
    if count >= ty.bits().into() {
        return Some(code.immediate(op, a, count % u128::from(ty.bits())));
    }
    match code
        .context
        .coverage
        .shift(op, ty, count as u32)
        .map(|it| it.1)
    {
        Some(Shift::Whole) => return None,
        Some(Shift::Halves) => return shift_by_constant(code, op, a, count as u32),
        Some(Shift::First(first)) => {
            let shifted = code.immediate(op, a, first);
            return Some(code.immediate(op, shifted, count - u128::from(first)));
        }
        None => {}
    }
    if !facts.holds(ty) {
        return shift_by_constant(code, op, a, count as u32);
    }
    let covered = |op, ty| code.covers_constant(Key::new(op, ty), count);
    if count == 1 || covered(op, ty) {
        return None;
    }
    let wider = (Type::INTS.iter().copied()).find(|&wide| wide > ty && covered(op, wide));
    if let Some(wide) = wider.or(Some(facts.pointer).filter(|&it| it > ty && !facts.is_paired(it)))
    {
        let extension = match op {
            Shl => Widen,
            Shr => Zext,
            _ => Sext,
        };
        let extended = code.convert(extension, a, wide);
        let shifted = code.immediate(op, extended, count);
        return Some(code.convert(Trunc, shifted, ty));
    }
    let by_one = |op| code.covers_constant(Key::new(op, ty), 1);
    let other_fills = |other| covered(other, ty) || by_one(other) && !by_one(op);
    Some(match op {
        Shr if other_fills(Sar) => {
            let shifted = code.immediate(Sar, a, count);
            code.immediate(And, shifted, ty.mask() >> count)
        }
        Sar if other_fills(Shr) => {
            let sign = 1u128 << (u128::from(ty.bits() - 1) - count);
            let shifted = code.immediate(Shr, a, count);
            let biased = code.immediate(Xor, shifted, sign);
            code.immediate(Sub, biased, sign)
        }
        _ => (0..count).fold(a, |value, _| code.immediate(op, value, 1u8)),
    })
}

fn comparison(
    code: &mut Rebuild,
    key: Key,
    values: &[Operand],
    labels: &[Label],
) -> Option<Operand> {
    let (op, ty) = (key.compare?, key.from);
    let (op, left, bits) = match (code.as_constant(values[0]), code.as_constant(values[1])) {
        (_, Some(bits)) => (op, values[0], bits),
        (Some(bits), _) => (op.mirrored()?, values[1], bits),
        _ => return None,
    };
    let key_of = |op, from| Key::comparing(key.op, key.ty, op, from);
    let mut rest = [Operand::NOTHING; 4];
    let rest = &mut rest[..values.len()];
    rest.copy_from_slice(values);

    // No low half can tip an order against a constant whose own is at the right extreme.
    let low_mask = ty.mask() >> (ty.bits() / 2);
    let extreme = match op {
        Lt | Ge | LtU | GeU => Some(0),
        Le | Gt | LeU | GtU => Some(low_mask),
        _ => None,
    };
    if code.facts().has_halves(ty) && extreme == Some(bits & low_mask) {
        let [_, high] = code.split(left);
        let half = high.ty();
        // The plan could extend a half again in order to compare it.
        let high_bits = bits >> half.bits();
        let forms = [Some((op, high_bits)), neighbour(op, half, high_bits)];
        let is_direct = |(op, bits)| code.covers_constant(key_of(op, half), bits);
        if !code.facts().holds(ty) || forms.into_iter().flatten().any(is_direct) {
            rest[..2].copy_from_slice(&[high, code.constant(half, high_bits)]);
            return Some(code.apply(key_of(op, half), rest, labels));
        }
    }
    if !code.facts().holds(ty) {
        return None;
    }

    // The constant stays on the right, where instructions take one, in whichever form is covered.
    let mut forms = [Some((op, bits)), neighbour(op, ty, bits)];
    if code.facts().is_paired(code.facts().pointer) {
        // With so few registers, even a constant that could be loaded into one is worth avoiding.
        let cost = |(op, bits)| {
            code.context
                .coverage
                .cost_by_constant(key_of(op, ty).general(), bits)
        };
        forms.sort_by_cached_key(|form| form.and_then(cost).unwrap_or(u32::MAX));
    }
    let direct = forms.into_iter().flatten().map(|form| (form, false));
    let negated = (direct.clone().filter(|_| key.op != Zext))
        .filter_map(|((op, bits), _)| Some(((op.negated()?, bits), true)));
    let ((op, bits), swapped) = (direct.chain(negated))
        .find(|&((op, bits), _)| code.covers_constant(key_of(op, ty), bits))?;
    rest[..2].copy_from_slice(&[left, code.constant(ty, bits)]);
    Some(match labels {
        &[then, otherwise] if swapped => code.instruction(key_of(op, ty), rest, &[otherwise, then]),
        _ => {
            if swapped {
                rest.swap(2, 3);
            }
            code.instruction(key_of(op, ty), rest, labels)
        }
    })
}

/// The same comparison with the next constant: `x <= 4` is `x < 5`.
pub(super) fn neighbour(op: Op, ty: Type, bits: u128) -> Option<(Op, u128)> {
    let (other, upward) = match op {
        Le => (Lt, true),
        Gt => (Ge, true),
        LeU => (LtU, true),
        GtU => (GeU, true),
        Lt => (Le, false),
        Ge => (Gt, false),
        LtU => (LeU, false),
        GeU => (GtU, false),
        _ => return None,
    };
    let greatest = ty.mask() >> u32::from(matches!(op, Le | Gt | Lt | Ge));
    let (limit, next) = match upward {
        true => (greatest, bits.wrapping_add(1)),
        false => (!greatest & ty.mask(), bits.wrapping_sub(1)),
    };
    (bits != limit).then_some((other, next & ty.mask()))
}
