//! If-conversion: where the two ways from a branch meet again after a few pure nodes, both are
//! computed and `Select` picks the result.

use burg_ir::{Bias, Block, Edge, Exit, Function, Node, Op, Terminator, Type, Value};

use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::analysis::{cost, speculation};
use crate::program::Context;

/// The most instructions that may replace a branch, the selections included.
const BUDGET: u32 = 5;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let mut changed = false;
    for &block in graph.order.iter().rev() {
        if function[block].terminator.exit == Exit::Branch(Bias::Unknown) {
            changed |= convert(function, context, &graph, block).is_some();
        }
    }
    changed
}

/// One way from a branch: the block on it that may run early, if any, and the edge to the join.
fn arm<'a>(
    function: &'a Function,
    context: &Context,
    graph: &Graph,
    edge: &'a Edge,
) -> (Option<Block>, &'a Edge) {
    let data = &function[edge.block];
    let is_harmless = |&value: &Value| {
        speculation::is_allowed(function, context, value)
            && !matches!(
                function[value].op(),
                Op::Div | Op::DivU | Op::Rem | Op::RemU
            )
            && function.ty(value) <= context.tuning.word
    };
    let is_arm = data.terminator.exit == Exit::Jump
        && graph.incoming(edge.block).len() == 1
        && data.params.is_empty()
        && data.nodes.len() <= 2 * BUDGET as usize
        && data.nodes.iter().all(is_harmless);
    match is_arm {
        true => (Some(edge.block), &data.terminator.edges[0]),
        false => (None, edge),
    }
}

/// Whether the target can choose between the values without a branch.
fn can_choose(function: &Function, context: &Context, a: Value, b: Value) -> bool {
    let ty = function.ty(a);
    let is_flag = matches!(
        (function.bits(a), function.bits(b)),
        (Some(0), Some(1)) | (Some(1), Some(0))
    );
    context.tuning.select.contains(&ty) || (is_flag && ty <= context.tuning.word)
}

fn convert(function: &mut Function, context: &Context, graph: &Graph, block: Block) -> Option<()> {
    let (test, loc) = (function.condition(block)?, function[block].loc);
    let edges = &function[block].terminator.edges;
    let [then, otherwise] = [0, 1].map(|index| arm(function, context, graph, &edges[index]));
    if then.1.block != otherwise.1.block || !is_simple_test(function, context, test) {
        return None;
    }
    let arms = [then.0, otherwise.0].into_iter().flatten();
    let mut price: u32 = arms.clone().map(|arm| cost::of_nodes(function, arm)).sum();
    for (&a, &b) in then
        .1
        .args
        .iter()
        .zip(&otherwise.1.args)
        .filter(|(a, b)| a != b)
    {
        can_choose(function, context, a, b).then_some(())?;
        price += 2;
        if tracks_record(function, test, [a, b]) || tracks_record(function, test, [b, a]) {
            return None;
        }
    }
    let budget = if context.favors_size() { 2 } else { BUDGET + 1 };
    (price <= budget).then_some(())?;

    let (mut onward, others) = (then.1.clone(), otherwise.1.args.clone());
    for arm in arms {
        let mut nodes = std::mem::take(&mut function[arm].nodes);
        function[block].nodes.append(&mut nodes);
    }
    for (arg, other) in onward
        .args
        .iter_mut()
        .zip(others)
        .filter(|(a, b)| **a != *b)
    {
        let node = Node::new(Op::Select, function.ty(other), &[test, *arg, other]);
        *arg = function.add_node(node, loc);
        function[block].nodes.push(*arg);
    }
    function[block].terminator = Terminator::jump(onward);
    Some(())
}

/// Whether a value is kept unless the element that it indexes loses to a newcomer, as in a search
/// for the least. That branch is rarely taken, and `Select` would chain each load to the last.
fn tracks_record(function: &Function, test: Value, [kept, newcomer]: [Value; 2]) -> bool {
    let indexes = |&operand: &Value| {
        let load = function
            .operand_of(operand, Op::Sext)
            .or(function.operand_of(operand, Op::Zext));
        let address = function.operand_of(load.unwrap_or(operand), Op::Load);
        address.is_some_and(|address| depends_on(function, address, kept, 5))
    };
    function[kept].op() == Op::Param
        && function[test].args().iter().any(indexes)
        && !depends_on(function, newcomer, kept, 5)
}

fn depends_on(function: &Function, value: Value, source: Value, depth: u32) -> bool {
    let mut args = function[value].args().iter();
    value == source || (depth > 0 && args.any(|&arg| depends_on(function, arg, source, depth - 1)))
}

/// Whether the comparison is one instruction, with one condition to select by.
fn is_simple_test(function: &Function, context: &Context, test: Value) -> bool {
    let node = &function[test];
    node.op().is_compare()
        && !node.is_strict()
        && match function.ty(node.args()[0]) {
            Type::F32 | Type::F64 => !matches!(node.op(), Op::Eq | Op::Ne),
            ty => ty <= context.tuning.word,
        }
}
