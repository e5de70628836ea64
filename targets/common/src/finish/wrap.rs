//! Shrink-wrapping: makes the frame only on the paths that need it.
//!
//! It is planned before allocation, so that the allocator keeps preserved registers out of the
//! frameless blocks, and decided afterwards, from what the code then does.

use std::cell::OnceCell;

use burg_ir::id::IdVec;
use burg_ir::{Block, Function, Op};

use super::Item;
use crate::compile::Unit;
use crate::frame::layout::Needs;
use crate::frame::{FrameWriter, Link};
use crate::frame_use::FrameUse;
use crate::mir::{Code, Inst, Kind, MachineBlock, Operand};
use crate::placement::mark_frameless;
use crate::register::RegSet;

/// Marks the blocks that need no frame, given the units that only a frame makes usable.
fn mark(unit: &Unit, function: &Function, needs: &Needs, code: &mut Code, saved: RegSet) {
    let is_wanted = unit.options.optimize && !unit.options.for_size;
    if !is_wanted || !unit.stack.is_movable || needs.frame_pointer || needs.got_pointer {
        return;
    }
    let needs_frame = |code: &Code, inst: &Inst| {
        let touches_frame = |operand: &Operand| match *operand {
            Operand::Reg(operand) if !saved.is_empty() => {
                !(unit.machine.tables.registers.units(operand.reg) & saved).is_empty()
            }
            Operand::Slot(..) | Operand::Spilled { .. } | Operand::Physical(_) => true,
            _ => false,
        };
        let calls = match inst.kind {
            Kind::Decl(id) => unit.machine.decl(id).root == Some(Op::Call),
            kind => matches!(kind, Kind::Asm(_)),
        };
        calls
            || !(code.clobbered(inst) & saved).is_empty()
            || code.operands(inst).iter().any(touches_frame)
    };
    let usage = OnceCell::new();
    mark_frameless(code, |code, block| {
        let mut insts = code.blocks[block].insts.iter();
        insts.any(|inst| needs_frame(code, inst))
            || (usage.get_or_init(|| FrameUse::new(function))).is_needed_in(block)
    });
}

/// Before allocation.
pub(crate) fn plan(unit: &Unit, function: &Function, needs: &Needs, code: &mut Code) {
    if needs.has_calls {
        mark(unit, function, needs, code, RegSet::EMPTY);
    }
}

/// After allocation.
pub(super) fn decide(unit: &Unit, function: &Function, needs: &Needs, code: &mut Code) {
    let saved = match unit.stack.link {
        Link::Register(link) => unit.preserved | link,
        Link::Pushed | Link::InFrame(_) => unit.preserved,
    };
    mark(unit, function, needs, code, saved);
}

/// Writes the prologue on each way into the framed blocks, and the epilogue on each way out.
pub(super) fn cross_borders(out: &mut FrameWriter, items: &mut IdVec<Block, Vec<Item>>) {
    let frame = out.unit.target.frame();
    let order = out.reducer.code.order.clone();
    if !out.reducer.code.blocks[order[0]].is_frameless {
        return;
    }
    // For each frameless block that framed ones lead to: its epilogue, and the busiest of them.
    let mut epilogues: Vec<(Block, Block, Block)> = Vec::new();
    for &block in &order {
        let blocks = &out.reducer.code.blocks;
        let is_frameless = blocks[block].is_frameless;
        let successors = blocks[block].successors.clone();
        for next in successors {
            if out.reducer.code.blocks[next].is_frameless == is_frameless {
                continue;
            }
            if is_frameless {
                // A block that only leads into the frame is framed, so this edge is the only one.
                frame.prologue(out);
                items[next].splice(..0, out.items.drain(..));
                continue;
            }
            let known = epilogues.iter().position(|&(target, ..)| target == next);
            let index = known.unwrap_or_else(|| {
                frame.epilogue(out);
                items.push(std::mem::take(&mut out.items));
                let epilogue = out.reducer.code.blocks.push(MachineBlock {
                    successors: [next].into_iter().collect(),
                    ..MachineBlock::default()
                });
                epilogues.push((next, epilogue, block));
                epilogues.len() - 1
            });
            let (blocks, (_, epilogue, busiest)) =
                (&mut out.reducer.code.blocks, &mut epilogues[index]);
            // Frameless code leads there too, so it is a join, and this block has no other exit.
            blocks[block].successors[0] = *epilogue;
            blocks[*epilogue].frequency += blocks[block].frequency;
            if blocks[block].frequency > blocks[*busiest].frequency {
                *busiest = block;
            }
        }
    }
    let order = &mut out.reducer.code.order;
    for (_, epilogue, busiest) in epilogues {
        let position = order.iter().position(|&block| block == busiest);
        order.insert(position.expect("it is in the order") + 1, epilogue);
    }
}
