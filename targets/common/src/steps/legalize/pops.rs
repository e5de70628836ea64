//! Lets one call remove the pushed arguments of those before it, where the convention allows that.
//!
//! Arguments stay on the stack only within a block, and never across anything that reads or sets
//! the stack pointer. So every edge sees the stack as the prologue left it, and the writer can keep
//! slots and unwind tables right by counting. `longjmp` comes back with the pointer that `setjmp`
//! saw, and needs nothing that lay there.

use burg_ir::Op;

use crate::code::Unit;
use crate::code::lowered::Lowered;

/// The most words that stay on the stack during a later call, which deepens it by as much.
const MOST_WORDS: u64 = 16;

pub(super) fn merge(unit: &Unit, lowered: &mut Lowered) {
    let rules = unit.target.convention().rules();
    // An unwinder takes what a call would remove for all that is pushed.
    if !rules.merges_pops || !unit.options.optimize || lowered.has_landing() {
        return;
    }
    let limit = MOST_WORDS * unit.module.layout.size_of(rules.word);
    let Lowered {
        function, calls, ..
    } = lowered;
    for block in function.blocks.values() {
        // The last call that removes anything, if a later one could do that in its place.
        let mut last: Option<usize> = None;
        for &value in &block.nodes {
            match function[value].op() {
                Op::Call => {
                    let number = function[value].number() as usize;
                    if calls[number].tail {
                        last = None;
                    } else if calls[number].stack > 0
                        && let Some(earlier) = last.replace(number)
                        && calls[earlier].stack <= limit
                    {
                        calls[number].stack += std::mem::take(&mut calls[earlier].stack);
                    }
                }
                Op::Alloca | Op::StackSave | Op::StackRestore | Op::Asm => last = None,
                _ => {}
            }
        }
    }
}
