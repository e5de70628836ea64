//! Instructions that work on both halves of an integer that no register holds: carry chains, double
//! shifts and wide comparisons.
//!
//! The halves stay values of their own. Each such instruction gets a `Pair` of them, or an extension
//! or a constant where it has a form for that, and `Trunc` and `High` name the halves of its result.

use burg_expand::{Emitter, Key};
use burg_ir::Op::{self, *};
use burg_ir::{Node, Shape, Type};
use smallvec::SmallVec;

use super::by_constant::neighbour;
use super::multiply::signed_half;
use super::rebuild::{Label, Operand, Rebuild, half};
use crate::code::probe::Halves;

type Operands = SmallVec<[Operand; 4]>;

#[inline]
pub(super) fn run(
    code: &mut Rebuild,
    key: Key,
    values: &[Operand],
    labels: &[Label],
) -> Option<Operand> {
    let wide = code.wide?;
    match (key.compare, key.op.shape()) {
        (Some(op), _)
            if key.from == wide && (key.ty == Type::Void || code.facts().holds(key.ty)) =>
        {
            comparison(code, key, op, values, labels)
        }
        (None, Shape::Unary(_) | Shape::Binary(_)) if key.ty == wide => {
            operator(code, key.general(), values)
        }
        _ => None,
    }
}

fn operator(code: &mut Rebuild, key: Key, values: &[Operand]) -> Option<Operand> {
    let mut values = Operands::from_slice(values);
    if key.op.mirrored().is_some() && code.as_constant(values[0]).is_some() {
        values.swap(0, 1);
    }
    // Nothing is carried out of a low half of zeros.
    let mut summands = values.iter().skip(usize::from(key.op == Sub));
    let has_no_low = |&value: &Operand| {
        let [low, _] = code.split(value);
        code.as_constant(low) == Some(0)
    };
    if matches!(key.op, Add | Sub) && summands.any(has_no_low) {
        return None;
    }
    // The product of two halves is one instruction.
    let multiplies = key.op == Mul && code.plan.covers(Key::new(MulHiU, half(key.ty)));
    let is_half = |&value: &Operand| {
        let [_, high] = code.split(value);
        code.as_constant(high) == Some(0)
    };
    if multiplies && values.iter().all(is_half) {
        return None;
    }
    let args = operands(code, key, &values)?;
    let args = SmallVec::<[_; 2]>::from_iter(args.iter().map(|it| it.value()));
    let whole = code.builder.push(Node::new(key.op, key.ty, &args));
    let [low, high] = [Trunc, High].map(|op| code.push(Node::new(op, half(key.ty), &[whole])));
    Some(code.pair(low, high))
}

fn comparison(
    code: &mut Rebuild,
    key: Key,
    op: Op,
    values: &[Operand],
    labels: &[Label],
) -> Option<Operand> {
    let (op, left, right) = match code.as_constant(values[0]) {
        Some(_) => (op.mirrored()?, values[1], values[0]),
        None => (op, values[0], values[1]),
    };
    let next = (code.as_constant(right)).and_then(|bits| neighbour(op, key.from, bits));
    let next = next.map(|(op, bits)| (op, code.constant(key.from, bits)));
    // A constant stays on the right if any form of the comparison allows that.
    let is_constant = code.as_constant(right).is_some();
    let turns = [false, true]
        .into_iter()
        .filter(|&it| !it || key.op != Zext);
    let forms = turns.flat_map(|it| {
        [Some((op, right)), next]
            .into_iter()
            .flatten()
            .map(move |form| (form, it))
    });
    for (is_strict, ((op, right), is_negated)) in [is_constant, false]
        .into_iter()
        .flat_map(|it| forms.clone().map(move |form| (it, form)))
    {
        let op = if is_negated { op.negated()? } else { op };
        let key = Key::comparing(key.op, key.ty, op, key.from);
        if is_strict && matches!(op, Le | Gt | LeU | GtU) {
            continue;
        }
        let Some(mut all) = operands(code, key, &[left, right]) else {
            continue;
        };
        let mut labels = SmallVec::<[Label; 2]>::from_slice(labels);
        all.extend_from_slice(&values[2..]);
        if is_negated {
            all[2..].reverse();
            labels.reverse();
        }
        return Some(code.instruction(key, &all, &labels));
    }
    None
}

/// The nodes of the operands, in the most particular forms that an instruction takes.
fn operands(code: &mut Rebuild, key: Key, values: &[Operand]) -> Option<Operands> {
    let is_count = matches!(key.op, Shl | Shr | Sar | Rol);
    let first = kinds(code, values[0], false);
    let second = values.get(1).map(|&value| kinds(code, value, is_count));
    let is_covered =
        |kinds: &SmallVec<[Halves; 2]>| code.context.coverage.cost_of_halves(key, kinds).is_some();
    let chosen = match second {
        Some(second) => (second.iter())
            .flat_map(|&b| first.iter().map(move |&a| [a, b].into()))
            .find(is_covered),
        None => first.iter().map(|&a| [a][..].into()).find(is_covered),
    };
    let node = |(kind, &value): (Halves, &Operand)| {
        let [low, high] = code.split(value).map(Operand::value);
        match kind {
            Halves::Constant(_) => value,
            Halves::Extended(op) => code.push(Node::new(op, value.ty(), &[low])),
            Halves::Any => code.push(Node::new(Pair, value.ty(), &[low, high])),
        }
    };
    Some(chosen?.into_iter().zip(values).map(node).collect())
}

/// What a value can pass for, the most particular first.
fn kinds(code: &mut Rebuild, value: Operand, is_count: bool) -> SmallVec<[Halves; 4]> {
    let [_, high] = code.split(value);
    let constant =
        (code.as_constant(value)).and_then(|bits| value.ty().signed(bits).try_into().ok());
    let kinds = [
        constant.map(Halves::Constant),
        is_count.then_some(Halves::Extended(Widen)),
        (code.as_constant(high) == Some(0)).then_some(Halves::Extended(Zext)),
        signed_half(code, value).map(|_| Halves::Extended(Sext)),
        Some(Halves::Any),
    ];
    kinds.into_iter().flatten().collect()
}
