//! The order and the weights of the blocks.

use burg_ir::Block;
use burg_ir::cfg::{Cfg, Dominators, Loops};
use burg_ir::id::IdVec;

/// The shape of a function in which no edge is critical and only a `Jump` passes arguments.
pub(crate) struct Placement {
    /// The reachable blocks as they will lie in memory, the entry first.
    pub order: Vec<Block>,
    /// How often each block is expected to run for each call of the function.
    pub frequency: IdVec<Block, f32>,
    pub cfg: Cfg,
    pub dominators: Dominators,
    pub loops: Loops,
}
