//! Tidies the control-flow graph: it drops tests whose outcome is constant or does not matter,
//! leads edges past empty blocks, and joins a block to its only predecessor. A `Begin` or an `End`
//! after which the function only leaves goes too.

use burg_ir::{Block, BlockData, Exit, Function, Terminator, Value};

use crate::analysis::graph::{Graph, edge_mut};
use crate::analysis::pattern::{Patterns, edge_for};
use crate::analysis::table::Table;
use crate::edit::substitution::Substitution;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let mut changed = false;
    // Successors come first, so that a whole chain or nest of empty blocks goes at once.
    for &block in graph.order.iter().rev() {
        changed |= fold_terminator(function, block);
        changed |= drop_last_markers(function, block);
        changed |= bypass(function, &graph, block);
    }
    join_chains(function, &graph) | changed
}

fn is_dead_end(data: &BlockData) -> bool {
    data.terminator.exit == Exit::Unreachable && data.nodes.is_empty()
}

fn drop_last_markers(function: &mut Function, block: Block) -> bool {
    let leaves =
        |data: &BlockData| matches!(data.terminator.exit, Exit::Return | Exit::Unreachable);
    let data = &function[block];
    let is_last = match data.terminator.exit {
        Exit::Jump => {
            let next = &function[data.terminator.edges[0].block];
            next.nodes.is_empty() && leaves(next)
        }
        _ => leaves(data),
    };
    let is_marker = |value: &&Value| is_last && function.marked_slot(**value).is_some();
    let count = data.nodes.iter().rev().take_while(is_marker).count();
    let kept = data.nodes.len() - count;
    function[block].nodes.truncate(kept);
    count > 0
}

fn fold_terminator(function: &mut Function, block: Block) -> bool {
    let Terminator {
        exit, args, edges, ..
    } = &function[block].terminator;
    if !matches!(exit, Exit::Branch(_) | Exit::Switch(_)) {
        return false;
    }
    let taken = match function.bits(args[0]) {
        Some(bits) => edge_for(exit, bits).map(|number| &edges[number as usize]),
        None => {
            let mut open = edges
                .iter()
                .filter(|edge| !is_dead_end(&function[edge.block]));
            let first = open.next().unwrap_or(&edges[0]);
            open.all(|edge| edge == first).then_some(first)
        }
    };
    let Some(taken) = taken.cloned() else {
        return false;
    };
    function[block].terminator = Terminator::jump(taken);
    true
}

/// Leads the edges into a block that only jumps straight to its target.
fn bypass(function: &mut Function, graph: &Graph, block: Block) -> bool {
    /// Copying more arguments to each of many edges costs more than the jump.
    const MOST_COPIED_ARGUMENTS: usize = 256;
    let data = &function[block];
    if data.terminator.exit != Exit::Jump || !data.nodes.is_empty() || graph.starts_cycle(block) {
        return false;
    }
    let onward = &data.terminator.edges[0];
    let incoming = graph.incoming(block);
    if incoming.len() > 1 && incoming.len() * onward.args.len() > MOST_COPIED_ARGUMENTS {
        return false;
    }
    // Its parameters can be used further on only if it dominates its target.
    if !data.params.is_empty() && dominates(graph, block, onward.block) {
        return false;
    }
    let (params, onward) = (data.params.clone(), onward.clone());
    for &id in incoming {
        let edge = edge_mut(function, id);
        let passed = std::mem::replace(edge, onward.clone()).args;
        for arg in &mut edge.args {
            if let Some(index) = params.iter().position(|param| param == arg) {
                *arg = passed[index];
            }
        }
    }
    !incoming.is_empty()
}

/// Most joins have an edge from before `a`, which saves making the dominator tree.
fn dominates(graph: &Graph, a: Block, b: Block) -> bool {
    let is_later = |source| graph.position(source) >= graph.position(a);
    graph.predecessors(b).next().is_some_and(is_later) && graph.dominators().dominates(a, b)
}

/// Also empties the blocks that are no longer reachable.
fn join_chains(function: &mut Function, graph: &Graph) -> bool {
    let mut entries = Table::new(0u32, function.blocks.len());
    let mut work = vec![function.entry()];
    entries[function.entry()] = 2;
    while let Some(block) = work.pop() {
        for next in function[block].terminator.successors() {
            entries[next] += 1;
            if entries[next] == 1 {
                work.push(next);
            }
        }
    }
    let mut substitution = Substitution::new(function);
    let mut changed = false;
    for &block in &graph.order {
        if entries[block] == 0 {
            function[block] = BlockData::default();
        }
        for number in 0..function[block].terminator.edges.len() {
            substitute_params(
                function,
                &entries,
                (block, number as u32),
                &mut substitution,
            );
        }
        while function[block].terminator.exit == Exit::Jump {
            let next = function[block].terminator.edges[0].block;
            if entries[next] != 1 {
                break;
            }
            let mut next = std::mem::take(&mut function[next]);
            let data = &mut function[block];
            data.nodes.append(&mut next.nodes);
            (data.terminator, data.loc) = (next.terminator, next.loc);
            for number in 0..data.terminator.edges.len() {
                substitute_params(
                    function,
                    &entries,
                    (block, number as u32),
                    &mut substitution,
                );
            }
            changed = true;
        }
    }
    substitution.apply(function);
    changed
}

/// Replaces the parameters of an edge's target by its arguments, if no other edge leads there.
fn substitute_params(
    function: &mut Function,
    entries: &Table<Block, u32>,
    id: (Block, u32),
    substitution: &mut Substitution,
) {
    let edge = edge_mut(function, id);
    if !edge.args.is_empty() && entries[edge.block] == 1 {
        let (target, args) = (edge.block, std::mem::take(&mut edge.args));
        for (param, arg) in function[target].params.drain(..).zip(args) {
            substitution.insert(param, arg);
        }
    }
}
