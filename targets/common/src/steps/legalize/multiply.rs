//! Products that need no general multiplication: by constants, and of extended halves.

use burg_expand::{Emitter, Key};
use burg_ir::Op::{self, *};
use burg_ir::Type;
use smallvec::SmallVec;

use super::rebuild::{Operand, Rebuild, half};

/// How many terms of one word are worth writing out in place of a call.
const TERMS_FOR_A_CALL: u32 = 8;

pub(super) fn run(code: &mut Rebuild, a: Operand, b: Operand) -> Option<Operand> {
    let by_constant = match (code.as_constant(a), code.as_constant(b)) {
        (_, Some(factor)) => by_constant(code, a, factor),
        (Some(factor), _) => by_constant(code, b, factor),
        _ => None,
    };
    by_constant.or_else(|| of_signed_halves(code, a, b))
}

/// The nonzero digits of a number in non-adjacent form, which has the fewest, from the highest:
/// whether each is added or subtracted, and its position.
fn digits(ty: Type, mut factor: u128) -> SmallVec<[(Op, u32); 8]> {
    let mut digits = SmallVec::new();
    while factor != 0 {
        let position = factor.trailing_zeros();
        let subtracts = factor >> position & 3 == 3 && factor >> position != 3;
        digits.push((if subtracts { Sub } else { Add }, position));
        factor = ty.mask()
            & match subtracts {
                true => factor.wrapping_add(1 << position),
                false => factor - (1 << position),
            };
    }
    digits.reverse();
    digits
}

/// Horner's rule over the digits: each step is an operator, and a count if it shifts.
fn steps(ty: Type, factor: u128) -> SmallVec<[(Op, u32); 16]> {
    let digits = digits(ty, factor);
    let mut steps = SmallVec::new();
    for (number, &(op, position)) in digits.iter().enumerate() {
        match (number, op) {
            (0, Add) => {}
            (0, _) => steps.push((Neg, 0)),
            _ => steps.push((op, 0)),
        }
        let next = digits.get(number + 1).map_or(0, |&(_, position)| position);
        if position > next {
            steps.push((Shl, position - next));
        }
    }
    steps
}

fn is_cheaper(code: &Rebuild, ty: Type, factor: u128, steps: &[(Op, u32)]) -> bool {
    let (coverage, facts) = (code.context.coverage, code.facts());
    let multiply = Key::new(Mul, ty);
    if factor.is_power_of_two() {
        return true;
    }
    if code.covers_constant(multiply, factor) {
        let cost = |&(op, count): &(Op, u32)| match op {
            Shl => (coverage.shift(Shl, ty, count).map(|it| it.0))
                .or_else(|| coverage.cost_by_constant(Key::new(Shl, ty), count.into())),
            _ => coverage.cost(Key::new(op, ty)),
        };
        let total = || steps.iter().map(cost).sum::<Option<u32>>();
        let usual = || coverage.cost_by_constant(multiply, factor);
        let wanted = code.context.optimize && !code.context.for_size;
        return wanted
            && total()
                .zip(usual())
                .is_some_and(|(ours, usual)| ours < usual);
    }
    // A narrow product is widened first, and a wide one made of the machine's own.
    let multiplies = code.plan.covers(Key::new(Mul, facts.pointer));
    let words = (ty.bits() / facts.pointer.bits()).max(facts.is_paired(facts.pointer).into());
    let terms = steps.iter().filter(|&&(op, _)| op != Shl).count() as u32;
    let limit = TERMS_FOR_A_CALL >> (2 * u32::from(code.context.for_size));
    !multiplies && words > 0 && terms * words * words <= limit
}

fn by_constant(code: &mut Rebuild, a: Operand, factor: u128) -> Option<Operand> {
    let steps = steps(a.ty(), factor);
    is_cheaper(code, a.ty(), factor, &steps).then(|| {
        steps.iter().fold(a, |sum, &(op, count)| match op {
            Shl => code.immediate(Shl, sum, count),
            Neg => code.unary(Neg, sum),
            _ => code.binary(op, sum, a),
        })
    })
}

/// The low half of a wide integer whose high half only repeats the sign.
pub(super) fn signed_half(code: &mut Rebuild, value: Operand) -> Option<Operand> {
    let [low, high] = code.split(value);
    let ty = low.ty();
    let extended = match (code.as_constant(value), code.node(high)) {
        (Some(bits), _) => value.ty().signed(bits) == ty.signed(bits),
        (None, Some(node)) if node.op() == Sar => {
            let count = code.builder[node.args()[1]].as_const();
            node.args()[0] == low.value() && count == Some((ty.bits() - 1).into())
        }
        _ => false,
    };
    extended.then_some(low)
}

/// Unsigned halves need no rule of their own, as their zero high halves fold away.
fn of_signed_halves(code: &mut Rebuild, a: Operand, b: Operand) -> Option<Operand> {
    let covered = |op| code.plan.covers(Key::new(op, half(a.ty())));
    if code.facts().holds(a.ty()) || !covered(MulHi) || !covered(Mul) {
        return None;
    }
    let (a, b) = (signed_half(code, a)?, signed_half(code, b)?);
    let [low, high] = [Mul, MulHi].map(|op| code.binary(op, a, b));
    Some(code.pair(low, high))
}
