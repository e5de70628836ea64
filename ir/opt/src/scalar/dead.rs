//! Removes the nodes and block parameters on which no effect depends, cycles of them included,
//! and the `Begin` and `End` of a slot that nothing else names.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Effect, Function, Op, Slot, Value};

use crate::analysis::graph::{edge, edge_mut};
use crate::analysis::pattern::Patterns;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let mut live = IdVec::<Value, bool>::filled(false, function.value_count());
    let mut places = vec![(function.entry(), 0); function.value_count()];
    let (mut work, mut markers) = (Vec::new(), Vec::new());
    let mut mark = |value: Value, work: &mut Vec<Value>| {
        if !std::mem::replace(&mut live[value], true) {
            work.push(value);
        }
    };
    for &block in &graph.order {
        for (index, &param) in (0u32..).zip(&function[block].params) {
            places[param.index()] = (block, index);
        }
    }
    for &block in &graph.order {
        for &value in &function[block].nodes {
            if let Some(slot) = function.marked_slot(value) {
                markers.push((value, slot));
            } else if is_needed(function, context, value) {
                mark(value, &mut work);
            }
        }
        for &arg in &function[block].terminator.args {
            mark(arg, &mut work);
        }
        while let Some(value) = work.pop() {
            if function[value].op() == Op::Param {
                let (block, index) = places[value.index()];
                for &incoming in graph.incoming(block) {
                    mark(edge(function, incoming).args[index as usize], &mut work);
                }
            }
            for &arg in function.args(value) {
                mark(arg, &mut work);
            }
        }
    }

    let mut is_used = IdVec::<Slot, bool>::filled(false, function.slots.len());
    if !markers.is_empty() {
        let used = live.iter().filter(|(_, is_live)| **is_live);
        for (slot, _) in used.filter_map(|(value, _)| function[value].as_slot()) {
            is_used[slot] = true;
        }
    }
    for (marker, slot) in markers {
        live[marker] = is_used[slot];
    }

    let mut changed = false;
    for &block in &graph.order {
        let count = function[block].nodes.len();
        function[block].nodes.retain(|&value| live[value]);
        changed |= function[block].nodes.len() != count;
        if block != function.entry() {
            changed |= retain_params(function, &graph, block, |param| live[param]);
        }
    }
    changed
}

/// Keeps the chosen parameters of a block, and their arguments. Says whether any went.
pub fn retain_params(
    function: &mut Function,
    graph: &burg_ir::cfg::Cfg,
    block: Block,
    keep: impl Fn(Value) -> bool,
) -> bool {
    if function[block].params.iter().all(|&param| keep(param)) {
        return false;
    }
    let mut params = std::mem::take(&mut function[block].params);
    for &incoming in graph.incoming(block) {
        let mut kept = params.iter().map(|&param| keep(param));
        let args = &mut edge_mut(function, incoming).args;
        args.retain(|_| kept.next().expect("an edge passes each parameter"));
    }
    params.retain(|&param| keep(param));
    function[block].params = params;
    true
}

fn is_needed(function: &Function, context: &Context, value: Value) -> bool {
    match function[value].op() {
        Op::Call => !context
            .program
            .effects_of_call(function, value)
            .is_removable(),
        Op::Output => true,
        Op::StackSave => false,
        _ => function[value].effect() == Effect::Writes,
    }
}
