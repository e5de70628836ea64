//! Prepares the control-flow graph for selection: makes room on the edges where the allocator
//! may need moves, estimates how often each block runs, and puts the blocks in order.

mod edges;
mod frequency;
mod order;
#[cfg(test)]
mod tests;
mod wrap;

use burg_ir::cfg::{Cfg, Dominators, Loops};
use burg_ir::id::IdVec;
use burg_ir::{Block, Function, Value};

pub(crate) use wrap::mark_frameless;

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

/// Splits edges and orders blocks. `is_cold_call` is asked only about `Call` nodes.
pub(crate) fn run(
    function: &mut Function,
    is_cold_call: &dyn Fn(Value) -> bool,
    optimize: bool,
) -> Placement {
    edges::split(function);
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let loops = Loops::new(&cfg, &dominators);
    let enters_sideways = |&block: &Block| {
        (cfg.predecessors(block)).any(|source| {
            cfg.position(source) > cfg.position(block) && !dominators.dominates(block, source)
        })
    };
    let cycles = (cfg.order.iter().any(enters_sideways)).then(|| Loops::of_cycles(&cfg));
    let cycles = cycles.as_ref().unwrap_or(&loops);
    let profile = frequency::estimate(function, &cfg, cycles, is_cold_call);
    let order = match optimize {
        true => order::by_frequency(function, &cfg, cycles, &profile),
        false => cfg.order.clone(),
    };
    Placement {
        order,
        frequency: profile,
        cfg,
        dominators,
        loops,
    }
}
