//! Puts an empty block on each edge that is critical, or that passes arguments out of a block
//! with several successors. Moves for an edge then always have a block of their own to go in.

use burg_ir::id::IdVec;
use burg_ir::{Block, Edge, Exit, Function, Terminator, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) fn split(function: &mut Function) {
    for block in function.blocks.ids() {
        let terminator = &mut function[block].terminator;
        if let (Exit::Branch(_) | Exit::Switch(_), [first, rest @ ..]) =
            (&terminator.exit, &terminator.edges[..])
            && rest.iter().all(|edge| edge == first)
        {
            *terminator = Terminator::jump(first.clone());
        }
    }

    let (reachable, sources) = count_sources(function);
    for block in reachable {
        let shares_edges = match function[block].terminator.exit {
            Exit::Jump => continue,
            Exit::Switch(_) => true,
            _ => false,
        };
        let mut made = FxHashMap::<(Block, SmallVec<[Value; 4]>), Block>::default();
        for number in 0..function[block].terminator.edges.len() {
            let edge = &function[block].terminator.edges[number];
            if edge.args.is_empty() && sources[edge.block] == 1 {
                continue;
            }
            let edge = edge.clone();
            let between = if shares_edges {
                *(made.entry((edge.block, edge.args.clone())))
                    .or_insert_with(|| add_jump(function, block, edge))
            } else {
                add_jump(function, block, edge)
            };
            function[block].terminator.edges[number] = between.into();
        }
    }
}

/// The reachable blocks, and for each the number of them that lead to it. Each label of a `Goto`
/// counts as a source, so that it ends up with a block of its own.
fn count_sources(function: &Function) -> (Vec<Block>, IdVec<Block, u32>) {
    let mut sources = IdVec::filled(0, function.blocks.len());
    let mut last_source = IdVec::filled(None, function.blocks.len());
    let mut reachable = vec![function.entry()];
    let mut next = 0;
    while let Some(&block) = reachable.get(next) {
        next += 1;
        let terminator = &function[block].terminator;
        for target in terminator.successors() {
            if sources[target] == 0 {
                reachable.push(target);
            }
            let repeated = last_source[target].replace(block) == Some(block);
            if !repeated || matches!(terminator.exit, Exit::Goto(_)) {
                sources[target] += 1;
            }
        }
    }
    (reachable, sources)
}

fn add_jump(function: &mut Function, from: Block, edge: Edge) -> Block {
    let block = function.add_block();
    function[block].terminator = Terminator::jump(edge);
    function[block].loc = function[from].loc;
    block
}
