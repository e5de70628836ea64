//! Puts a `Return` right after each call whose result the function only returns, where the back
//! end can make it a jump.

use burg_ir::{Exit, Function, Op, Terminator};

use super::recursion::returned_after;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    // A callee may be using the slots, and each jump needs its own copy of the epilogue.
    if !function.slots.is_empty() || !context.favors_speed() {
        return false;
    }
    let mut changed = false;
    for block in function.blocks.ids() {
        if let Some(&call) = function[block].nodes.last()
            && function[call].op() == Op::Call
            && function[block].terminator.exit == Exit::Jump
            && let Some(result) = returned_after(function, block)
            && result.is_none_or(|result| result == call)
        {
            function[block].terminator = Terminator::ret(result);
            changed = true;
        }
    }
    changed
}
