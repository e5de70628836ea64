//! Prepares the control-flow graph for selection: makes room on the edges where the allocator
//! may need moves, estimates how often each block runs, and puts the blocks in order.

mod edges;
mod frequency;
mod nesting;
mod order;
#[cfg(test)]
mod tests;

use burg_ir::cfg::{Cfg, Dominators, Loops};
use burg_ir::{Block, CallSite, Function, Op, Value};
use rustc_hash::FxHashSet;

use crate::code::{Placement, Unit};

pub(crate) fn run(unit: &Unit, function: &mut Function) -> Placement {
    let is_cold = |site: &CallSite| {
        let callee = site
            .args
            .first()
            .and_then(|&callee| function[callee].as_symbol());
        let callee = callee.and_then(|(symbol, _)| unit.module.symbols.get(symbol));
        callee.is_some_and(|callee| callee.cold || callee.noreturn)
    };
    let blocks = function.blocks.values().iter();
    let cold: FxHashSet<_> = (blocks.flat_map(|block| &block.nodes).copied())
        .filter(|&node| function[node].op() == Op::Call && is_cold(function.call_site(node)))
        .collect();
    let (optimize, for_size) = (unit.options.optimize, unit.options.for_size);
    let mut placement = arrange(
        function,
        &|call| cold.contains(&call),
        optimize && !for_size,
    );
    if for_size {
        let Placement {
            cfg,
            dominators,
            loops,
            ..
        } = &placement;
        placement.order = nesting::order(function, cfg, dominators, loops);
        (placement.frequency.values_mut().iter_mut()).for_each(|it| *it = nesting::weight(*it));
    }
    placement
}

/// Splits edges and orders blocks. `is_cold_call` is asked only about `Call` nodes.
fn arrange(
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
