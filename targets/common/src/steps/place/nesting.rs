//! Orders and weighs blocks for small code. Each block comes before those that it dominates, a
//! loop stays together, and the shorter way from a branch comes first, so that most branches are short.

use burg_ir::cfg::{Cfg, Dominators, Loops};
use burg_ir::id::IdVec;
use burg_ir::{Block, Function};
use smallvec::SmallVec;

/// An instruction takes its bytes however seldom it runs, so frequency counts for little.
pub(super) fn weight(frequency: f32) -> f32 {
    frequency.max(1.0).powf(0.25)
}

pub(super) fn order(
    function: &Function,
    cfg: &Cfg,
    dominators: &Dominators,
    loops: &Loops,
) -> Vec<Block> {
    let mut sizes = IdVec::filled(0, function.blocks.len());
    for &block in cfg.order[1..].iter().rev() {
        sizes[block] += function[block].nodes.len() + 1;
        sizes[dominators.parent(block)] += sizes[block];
    }
    // What the search takes first comes last.
    let successors = |block: Block| {
        let mut all: SmallVec<[Block; 2]> = function[block].terminator.successors().collect();
        let stays = |next| (loops.innermost(block)).is_none_or(|id| loops.contains(id, next));
        let is_branch = all.len() == 2;
        all.sort_by_key(|&next| (!stays(next), if is_branch { sizes[next] } else { 0 }));
        all
    };
    let mut is_seen = IdVec::filled(false, function.blocks.len());
    let mut path = vec![(function.entry(), successors(function.entry()))];
    let mut order = Vec::with_capacity(cfg.order.len());
    while let Some((block, rest)) = path.last_mut() {
        match rest.pop() {
            Some(next) if std::mem::replace(&mut is_seen[next], true) => {}
            Some(next) => path.push((next, successors(next))),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
