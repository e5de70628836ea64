//! Folds what splitting and widening lay bare: constants, neutral operands, and conversions
//! that undo one another. It emits nothing but jumps, truncations and the halves of pairs, so it
//! cannot lead an expansion in a circle.

use burg_expand::{Emitter, Key};
use burg_ir::Op::{self, *};
use burg_ir::{Shape, eval};

use super::rebuild::{Label, Operand, Rebuild};

pub(super) fn run(
    code: &mut Rebuild,
    key: Key,
    values: &[Operand],
    labels: &[Label],
) -> Option<Operand> {
    if let Some(compare) = key.compare {
        if key.op == Select && values[2] == values[3] {
            return Some(values[2]);
        }
        let holds = decide(code, compare, values[0], values[1])?;
        let choice = usize::from(!holds);
        return Some(match key.op {
            Select => values[2 + choice],
            Zext => code.constant(key.ty, holds.into()),
            _ => {
                code.jump(labels[choice]);
                Operand::NOTHING
            }
        });
    }
    match (key.op.shape(), values) {
        (Shape::Binary(_), &[a, b]) if key.ty.is_int() => binary(code, key.op, a, b),
        (Shape::Unary(_) | Shape::Convert, &[a]) => unary(code, key, a),
        _ => None,
    }
}

/// The outcome of a comparison of integers, if it is known.
fn decide(code: &Rebuild, op: Op, a: Operand, b: Operand) -> Option<bool> {
    let ty = Some(a.ty()).filter(|ty| ty.is_int())?;
    let holds = |a, b| eval::binary(code.layout(), op, ty, a, b).defined() == Some(1);
    // An unsigned order is known if it is the same at both ends of the other operand's range.
    let unsigned = matches!(op, LtU | LeU | GtU | GeU);
    let agreed = |first: bool, last| (unsigned && first == last).then_some(first);
    match (code.as_constant(a), code.as_constant(b)) {
        (Some(a), Some(b)) => Some(holds(a, b)),
        (Some(a), None) => agreed(holds(a, 0), holds(a, ty.mask())),
        (None, Some(b)) => agreed(holds(0, b), holds(ty.mask(), b)),
        (None, None) => (a == b).then(|| holds(0, 0)),
    }
}

fn binary(code: &mut Rebuild, op: Op, a: Operand, b: Operand) -> Option<Operand> {
    let ty = a.ty();
    let (variable, constant, bits) = match (code.as_constant(a), code.as_constant(b)) {
        (Some(a), Some(b)) => {
            let bits = eval::binary(code.layout(), op, ty, a, b).value()?;
            return Some(code.constant(ty, bits));
        }
        (None, Some(bits)) => (a, b, bits),
        (Some(bits), None) if op.mirrored().is_some() => (b, a, bits),
        (Some(0), None) if matches!(op, Shl | Shr | Sar | Rol) => return Some(a),
        _ => return None,
    };
    match (op, ty.signed(bits)) {
        (Add | Sub | Or | Xor | Shl | Shr | Sar | Rol, 0) | (Mul, 1) | (And, -1) => Some(variable),
        (Mul | MulHi | MulHiU | And, 0) | (Or, -1) => Some(constant),
        (MulHiU, 1) => Some(code.constant(ty, 0)),
        _ => None,
    }
}

fn unary(code: &mut Rebuild, key: Key, a: Operand) -> Option<Operand> {
    let node = *code.node(a)?;
    if let Some(bits) = node.as_const() {
        // Small negative numbers make short immediates.
        let op = if key.op == Widen { Sext } else { key.op };
        if !eval::is_exact(code.layout(), op, a.ty(), key.ty, bits) {
            return None;
        }
        let bits = eval::unary(code.layout(), op, a.ty(), key.ty, bits).defined()?;
        return Some(code.constant(key.ty, bits));
    }
    if key.op == Trunc && code.facts().is_paired(a.ty()) && key.ty.bits() * 2 == a.ty().bits() {
        match (node.op(), node.args()) {
            (Pair, &[low, _]) => return Some(code.operand(low)),
            (Shr | Sar, &[whole, count])
                if code.builder[count].as_const() == Some(key.ty.bits().into()) =>
            {
                return Some(code.split(code.operand(whole))[1]);
            }
            _ => {}
        }
    }
    let &[inner] = node.args() else {
        return None;
    };
    let source = code.builder[inner];
    if node.op() == Trunc && code.extended.get(&a.value()) == Some(&key.op) && key.ty <= source.ty()
    {
        return Some(code.convert(Trunc, code.operand(inner), key.ty));
    }
    let is_free = |ty| (code.context.coverage.abilities()).is_some_and(|it| ty <= it.narrowest);
    let undone = match (key.op, node.op()) {
        // A load that has no other use extends for nothing.
        (Trunc, Zext | Sext) if source.op() == Load && is_free(a.ty()) => false,
        (Widen, Trunc) | (Trunc, Widen | Zext | Sext) | (Bitcast, Bitcast) => true,
        (Zext | Sext, Trunc) => {
            source.op() == key.op && code.builder.ty(source.args()[0]) <= a.ty()
        }
        _ => false,
    };
    // The operand of a half may be an instruction with two results, which is no value.
    (undone && source.ty() == key.ty && code.facts().holds(key.ty)).then(|| code.operand(inner))
}
