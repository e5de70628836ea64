//! Atomic operators by the compare-and-swap that a machine has.

use burg_ir::Op::*;
use burg_ir::{Endian, Type};

use super::Operands;
use crate::{Condition, Emitter, Key};

/// Swaps the aligned word around a narrow value, again for as long as only the rest of the word
/// turns out to have changed.
pub(super) fn exchange_within<E: Emitter>(
    e: &mut E,
    key: Key,
    operands: Operands<E>,
    word: Type,
) -> Option<E::Value> {
    let [address, expected, new] = operands.exactly()?;
    if key.op != Cas || key.ty >= word || !e.facts().holds(word) {
        return None;
    }
    let layout = e.layout();
    let (size, word_size) = (layout.width_of(key.ty), layout.width_of(word));
    let byte_log2 = layout.byte.bits().ilog2();
    let mirror = match layout.endian {
        Endian::Big => word_size - size,
        _ => 0,
    };
    let aligned = e.immediate(And, address, !u128::from(word_size - 1));
    let offset = e.immediate(And, address, word_size - 1);
    let offset = e.immediate(Xor, offset, mirror);
    let offset = e.resize(Zext, offset, word);
    let position = e.immediate(Shl, offset, byte_log2);
    let ones = e.constant(key.ty, key.ty.mask());
    let [expected, new, field] = [expected, new, ones].map(|value| {
        let wide = e.convert(Zext, value, word);
        e.binary(Shl, wide, position)
    });
    let outside = e.unary(Not, field);

    let (attempt, [rest]) = e.label([word]);
    let (done, []) = e.label([]);
    let first = e.load(word, aligned);
    let first = e.binary(And, first, outside);
    e.jump_with(attempt, &[first]);

    e.enter(attempt);
    let [expected, new] = [expected, new].map(|value| e.binary(Or, rest, value));
    let old = e.apply(Key::new(Cas, word), &[aligned, expected, new], &[]);
    let actual_rest = e.binary(And, old, outside);
    let retry = e.passing(attempt, &[actual_rest]);
    e.branch(Condition::new(Eq, actual_rest, rest), done, retry);

    e.enter(done);
    let lowered = e.binary(Shr, old, position);
    Some(e.convert(Trunc, lowered, key.ty))
}

/// A sequentially consistent swap of any word orders all accesses.
pub(super) fn fence_by_exchange<E: Emitter>(
    e: &mut E,
    key: Key,
    _: Operands<E>,
) -> Option<E::Value> {
    if key.op != Fence {
        return None;
    }
    let word = e.facts().pointer;
    let (address, zero) = (e.scratch(word), e.constant(word, 0));
    e.apply(Key::new(Cas, word), &[address, zero, zero], &[]);
    Some(e.nothing())
}
