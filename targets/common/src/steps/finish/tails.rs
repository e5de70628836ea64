//! Replaces a jump to a short block that leaves by itself, with a return or through a pointer, by
//! a copy of that block. An interpreter then dispatches from the end of each of its handlers.

use burg_ir::id::IdVec;
use burg_ir::{Block, Op};

use super::Item;
use crate::code::Unit;
use crate::code::mir::{Code, Kind};

/// The most instructions that are copied to save a jump that runs often.
const LONGEST: usize = 8;
/// A way to a return runs often if it has this part of the function's calls.
const OFTEN: f32 = 0.3;

/// Copies `target` to the end of `block` if that pays, and says whether it did.
pub(super) fn absorb(
    unit: &Unit,
    code: &Code,
    items: &mut IdVec<Block, Vec<Item>>,
    block: Block,
    target: Block,
) -> bool {
    let root = |item: &Item| match item {
        Item::Inst(inst) => match inst.kind {
            Kind::Decl(id) => unit.machine.decl(id).root,
            _ => Some(Op::Asm),
        },
        Item::Text(_) | Item::Unwind(_) => None,
    };
    let is_for_speed = unit.options.optimize && !unit.options.for_size;
    let longest = match items[target].last().and_then(root) {
        Some(Op::JumpTo) if is_for_speed => LONGEST,
        Some(Op::Return) if is_for_speed && code.blocks[block].frequency >= OFTEN => LONGEST,
        Some(Op::Return) if is_for_speed => 2,
        Some(Op::JumpTo | Op::Return) => 1,
        _ => return false,
    };
    let can_repeat = |item| !matches!(root(item), Some(Op::Asm | Op::Call));
    let length = items[target].iter().filter(|item| item.is_code()).count();
    if length > longest || !items[target].iter().all(can_repeat) {
        return false;
    }
    let copy = items[target].clone();
    items[block].extend(copy);
    true
}
