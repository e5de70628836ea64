//! Moves what both ways from a branch begin by doing to before the branch, where it stands once.

use burg_ir::{Block, Effect, Function, Op, Value};

use crate::analysis::pattern::Patterns;
use crate::analysis::speculation;
use crate::edit::substitution::Substitution;
use crate::program::Context;

/// How many nodes of each way are compared.
const WINDOW: usize = 24;

pub fn run(function: &mut Function, context: &Context) -> bool {
    if function.attributes.calls_setjmp {
        return false;
    }
    let graph = context.graph(function);
    let mut substitution = Substitution::new(function);
    let mut changed = false;
    for &block in graph.order.iter().rev() {
        let edges = &function[block].terminator.edges;
        if function.condition(block).is_none()
            || !edges.iter().all(|it| graph.has_one_entry(it.block))
        {
            continue;
        }
        let ways = [edges[0].block, edges[1].block];
        while let Some([first, second]) = common(function, context, ways, &mut substitution) {
            let (kept, dropped) = (
                function[ways[0]].nodes.remove(first),
                function[ways[1]].nodes.remove(second),
            );
            function[block].nodes.push(kept);
            substitution.insert(dropped, kept);
            changed = true;
        }
    }
    substitution.apply(function);
    changed
}

/// The positions in two blocks of equal nodes, each of which could be the first of its block.
fn common(
    function: &mut Function,
    context: &Context,
    ways: [Block; 2],
    substitution: &mut Substitution,
) -> Option<[usize; 2]> {
    for way in ways {
        for index in 0..function[way].nodes.len().min(WINDOW) {
            substitution.update_operands(function, function[way].nodes[index]);
        }
    }
    let function = &*function;
    let [first, second] = ways.map(|way| {
        let nodes = &function[way].nodes[..function[way].nodes.len().min(WINDOW)];
        let can_lead =
            move |&index: &usize| can_lead(function, context, way, &nodes[..index], nodes[index]);
        (0..nodes.len())
            .filter(can_lead)
            .map(|index| (index, function[nodes[index]]))
            .collect::<Vec<_>>()
    });
    first.iter().find_map(|(index, node)| {
        let (other, _) = second.iter().find(|(_, other)| other == node)?;
        Some([*index, *other])
    })
}

fn can_lead(
    function: &Function,
    context: &Context,
    block: Block,
    before: &[Value],
    value: Value,
) -> bool {
    let node = &function[value];
    let passes = |effect| before.iter().all(|&it| function[it].effect() < effect);
    let is_movable = match node.effect() {
        // A comparison is made where it is used, wherever it stands.
        _ if node.op().is_compare() || speculation::may_raise(function, context, value) => false,
        Effect::Pure | Effect::Faults | Effect::Reads => passes(Effect::Writes),
        _ => node.op() == Op::Store && passes(Effect::Faults),
    };
    let is_early = |arg: &Value| !before.contains(arg) && !function[block].params.contains(arg);
    is_movable && node.args().iter().all(is_early)
}
