//! Sibling calls: those after which the caller only returns, and for which it keeps no frame.

use burg_ir::{AbiType, Block, Exit, Function, Op, Value};

use crate::model::abi::{self, Call};

/// The call that ends a block, if the function then returns its result and does nothing else.
pub(super) fn candidate(function: &Function, block: Block) -> Option<Value> {
    let data = &function[block];
    let call = *(data.nodes.last()).filter(|&&last| function[last].op() == Op::Call)?;
    let returned = match data.terminator.exit {
        Exit::Return => data.terminator.args.first().copied(),
        Exit::Jump => {
            let edge = &data.terminator.edges[0];
            let next = &function[edge.block];
            if !next.nodes.is_empty() || next.terminator.exit != Exit::Return {
                return None;
            }
            let passed = |&value: &Value| {
                let position = next.params.iter().position(|&param| param == value);
                position.map_or(value, |position| edge.args[position])
            };
            next.terminator.args.first().map(passed)
        }
        _ => return None,
    };
    returned.is_none_or(|value| value == call).then_some(call)
}

/// Whether the callee of `call` can return in place of the callee of `own`.
pub(super) fn fits(own: &Call, call: &Call) -> bool {
    let results_agree = match (&own.result, &call.result) {
        (None, None) => true,
        (Some(_), None) => false,
        (_, Some(theirs)) if theirs.indirect || theirs.aggregate().is_some() => false,
        (None, Some(theirs)) => {
            (theirs.pieces.iter()).all(|piece| matches!(piece.place, abi::Place::Register(..)))
        }
        (Some(ours), Some(theirs)) => {
            ours.aggregate().is_none()
                && ours.pieces == theirs.pieces
                && (ours.duplicate.is_none() || ours.duplicate == theirs.duplicate)
                && (ours.extension == theirs.extension || !is_extended(ours))
        }
    };
    let in_registers = |param: &abi::Argument| !param.indirect && param.stack_piece().is_none();
    // An aggregate parameter is the address of a copy, which may lie in the frame but is no slot yet.
    let has_copies = own.params.iter().any(|param| param.aggregate().is_some());
    results_agree
        && !has_copies
        && !own.returns_in_memory()
        && own.note == call.note
        && call.params.iter().all(in_registers)
}

fn is_extended(result: &abi::Argument) -> bool {
    !matches!(*result.declared, AbiType::Scalar(ty, _) if result.scalar() == Some(ty))
}
