//! Moves the loading of constants out of loops. The allocator loads one again where it is used,
//! if it cannot keep it in a register.

use burg_ir::cfg::Loop;
use burg_ir::id::IdVec;
use burg_ir::{Block, Function, Op};

use super::trees::Trees;
use crate::code::Placement;

/// A loop with more nodes than this has better uses for its registers.
const LARGEST: usize = 300;

/// Chooses, for each block, the block that loads its constants.
pub struct Anchors<'a> {
    placement: &'a Placement,
    /// Whether a loop is small, and makes no call on its usual path.
    is_tight: IdVec<Loop, bool>,
}

impl<'a> Anchors<'a> {
    pub fn new(function: &Function, placement: &'a Placement) -> Self {
        let loops = &placement.loops;
        let mut sizes = IdVec::<Loop, usize>::filled(0, loops.all.len());
        for &block in &placement.order {
            if let Some(id) = loops.innermost(block) {
                let nodes = &function[block].nodes;
                let is_usual =
                    placement.frequency[block] * 4.0 > placement.frequency[loops.all[id].header];
                let calls = is_usual && nodes.iter().any(|&node| function[node].op() == Op::Call);
                sizes[id] += if calls { LARGEST + 1 } else { nodes.len() };
            }
        }
        for (id, data) in loops.all.iter() {
            if let Some(parent) = data.parent {
                sizes[parent] += sizes[id];
            }
        }
        let is_tight = Vec::from_iter(sizes.values().iter().map(|&size| size <= LARGEST)).into();
        Self {
            placement,
            is_tight,
        }
    }

    pub fn of(&self, block: Block) -> Block {
        let Placement {
            loops,
            dominators,
            frequency,
            ..
        } = self.placement;
        let around = std::iter::successors(loops.innermost(block), |&id| loops.all[id].parent);
        (around.take_while(|&id| self.is_tight[id]))
            .map(|id| dominators.parent(loops.all[id].header))
            .fold(block, |best, before| {
                if frequency[before] < frequency[best] {
                    before
                } else {
                    best
                }
            })
    }
}

/// Loads the hoisted constants at the ends of their anchors.
pub fn load_constants(trees: &mut Trees) {
    trees.reducer.constants.anchor = None;
    for (anchor, constant, vreg) in std::mem::take(&mut trees.reducer.constants.owed) {
        trees.reducer.forest.clear();
        trees.reducer.loc = trees.function[anchor].loc;
        let node = trees.operand(constant, false);
        trees.explain(node);
        let reducer = &mut trees.reducer;
        reducer.value_into(node, vreg);
        let block = &mut reducer.code.blocks[anchor];
        let end = block.insts.len() - block.exits;
        block.insts.splice(end..end, reducer.insts.drain(..));
    }
}

/// For small code, lets a block use the constants that the blocks just above it have loaded.
pub fn inherit_constants(trees: &mut Trees, placement: &Placement, block: Block) {
    const FARTHEST: usize = 6;
    let (function, loaded) = (trees.function, &mut trees.reducer.constants.loaded);
    let calls =
        |block: Block| (function[block].nodes.iter()).any(|&it| function[it].op() == Op::Call);
    let parent = |&block: &Block| Some(placement.dominators.parent(block));
    let above = std::iter::successors(Some(block), parent)
        .skip(1)
        .take(FARTHEST);
    let above: Vec<Block> = above
        .take_while(|&it| function[it].nodes.len() < LARGEST && !calls(it))
        .collect();
    for &operand in function[block]
        .nodes
        .iter()
        .flat_map(|&it| function.args(it))
    {
        if let Some(&vreg) = above.iter().find_map(|&it| loaded.get(&(it, operand))) {
            loaded.insert((block, operand), vreg);
        }
    }
}
