//! Shrink-wrapping: makes the frame only on the paths that need it.

use burg_ir::Block;
use burg_ir::id::IdVec;

use super::writer::Writer;
use crate::code::listing::Item;
use crate::code::mir::MachineBlock;
use crate::model::RegSet;

/// Writes the prologue on each way into the framed blocks, and the epilogue on each way out.
pub(super) fn cross_borders(out: &mut Writer, items: &mut IdVec<Block, Vec<Item>>) {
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
                out.frame(RegSet::EMPTY, |frame, out| frame.prologue(out));
                items[next].splice(..0, out.items.drain(..));
                continue;
            }
            let known = epilogues.iter().position(|&(target, ..)| target == next);
            let index = known.unwrap_or_else(|| {
                out.frame(RegSet::EMPTY, |frame, out| frame.epilogue(out));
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
