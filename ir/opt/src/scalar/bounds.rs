//! Spares extensions, on a machine that computes in whole registers, by what [`Ranges`] knows: an
//! integer that is cut short and extended again may never have left its range, and a narrow
//! parameter that is extended for its uses may as well be passed that way.

use burg_ir::{Block, Function, Node, Op, Type, Value};

use crate::analysis::graph::{EdgeId, Graph, edge, edge_mut};
use crate::analysis::pattern::Patterns;
use crate::analysis::range::Ranges;
use crate::analysis::table::Table;
use crate::edit::cursor::Cursor;
use crate::edit::substitution::Substitution;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let int = context.layout.int;
    if context.tuning.narrowest < int || function.attributes.calls_setjmp {
        return false;
    }
    let graph = context.graph(function);
    let ranges = Ranges::new(function, &graph);
    let widened = choose_params(function, context, &graph, &ranges);

    // Everything is decided before anything changes, as the ranges speak of the old values.
    let mut shortcuts = Vec::new();
    for &block in &graph.order {
        for &value in &function[block].nodes {
            if let (op @ (Op::Zext | Op::Sext), &[narrow]) =
                (function[value].op(), function[value].args())
            {
                let source = uncut(function, &ranges, narrow, op, block);
                let is_nonnegative =
                    || (ranges.at(function, narrow, block)).is_some_and(|it| it.signed().0 >= 0);
                let prefers_sign =
                    context.tuning.signed_extension && function.ty(narrow) == Type::I32;
                match source {
                    Some(source) => shortcuts.push((value, op, source)),
                    None if op == Op::Zext && prefers_sign && is_nonnegative() => {
                        shortcuts.push((value, Op::Sext, narrow));
                    }
                    None => {}
                }
            }
        }
    }
    let mut passed = Vec::new();
    for &(block, index, op) in &widened {
        for &id in graph.incoming(block) {
            let arg = edge(function, id).args[index];
            passed.push((
                id,
                index,
                op,
                uncut(function, &ranges, arg, op, id.0).unwrap_or(arg),
            ));
        }
    }
    let changed = !(shortcuts.is_empty() && widened.is_empty());

    let mut substitution = Substitution::new(function);
    for (value, op, source) in shortcuts {
        match function.ty(source).cmp(&function.ty(value)) {
            std::cmp::Ordering::Less => {
                function.replace(value, Node::new(op, function.ty(value), &[source]))
            }
            std::cmp::Ordering::Equal => substitution.insert(value, source),
            std::cmp::Ordering::Greater => {
                function.replace(value, Node::new(Op::Trunc, function.ty(value), &[source]))
            }
        }
    }
    let mut wide_forms = Table::<Value, Option<(Op, Value)>>::new(None, 0);
    for (block, index, op) in widened {
        let param = function[block].params[index];
        let wide = function.add_node(Node::new(Op::Param, int, &[]), function.loc_of(param));
        function[block].params[index] = wide;
        function.replace(param, Node::new(Op::Trunc, function.ty(param), &[wide]));
        function[block].nodes.insert(0, param);
        wide_forms[param] = Some((op, wide));
    }
    for (id, index, op, arg) in passed {
        edge_mut(function, id).args[index] = extended(function, id, op, arg, int);
    }
    for &block in graph.order.iter().filter(|_| changed) {
        for value in function[block].nodes.clone() {
            let node = function[value];
            if let &[narrow] = node.args()
                && let Some((op, wide)) = wide_forms[narrow].filter(|it| it.0 == node.op())
                && !substitution.contains(value)
            {
                match node.ty().cmp(&int) {
                    std::cmp::Ordering::Equal => substitution.insert(value, wide),
                    std::cmp::Ordering::Greater => {
                        function.replace(value, Node::new(op, node.ty(), &[wide]))
                    }
                    std::cmp::Ordering::Less => {}
                }
            }
        }
    }
    substitution.apply(function);
    changed
}

/// The value of which `narrow` is the low part, if extending that part gives it back in this block.
fn uncut(
    function: &Function,
    ranges: &Ranges,
    narrow: Value,
    op: Op,
    block: Block,
) -> Option<Value> {
    let wide = function.operand_of(narrow, Op::Trunc)?;
    let range = ranges.at(function, wide, block)?;
    range
        .is_extension_of(function.ty(narrow), op)
        .then_some(wide)
}

/// The narrow parameters whose uses have more extensions than their arguments would need.
fn choose_params(
    function: &Function,
    context: &Context,
    graph: &Graph,
    ranges: &Ranges,
) -> Vec<(Block, usize, Op)> {
    let mut counts = Table::<Value, [u32; 2]>::new([0; 2], 0);
    for &value in graph.order.iter().flat_map(|&block| &function[block].nodes) {
        let node = &function[value];
        let is_signed = matches!(node.op(), Op::Sext | Op::Lt | Op::Le | Op::Gt | Op::Ge);
        let is_comparison = node.op().is_compare() && !context.tuning.narrow_arithmetic;
        if is_comparison || matches!(node.op(), Op::Zext | Op::Sext) {
            for &arg in node
                .args()
                .iter()
                .filter(|&&it| function[it].op() == Op::Param)
            {
                counts[arg][usize::from(is_signed)] += 1;
            }
        }
    }
    let mut chosen = Vec::new();
    for &block in &graph.order[1..] {
        for (index, &param) in function[block].params.iter().enumerate() {
            let ([zeros, signs], ty) = (counts[param], function.ty(param));
            let op = if signs > zeros { Op::Sext } else { Op::Zext };
            let is_dear = |&&id: &&EdgeId| {
                let arg = edge(function, id).args[index];
                arg != param
                    && !matches!(function[arg].op(), Op::Const | Op::Load)
                    && function[arg].op() != op
                    && uncut(function, ranges, arg, op, id.0).is_none()
            };
            if ty.is_int()
                && ty < context.layout.int
                && zeros.max(signs) as usize > graph.incoming(block).iter().filter(is_dear).count()
            {
                chosen.push((block, index, op));
            }
        }
    }
    chosen
}

/// Brings an edge's argument to a type.
fn extended(function: &mut Function, (source, _): EdgeId, op: Op, arg: Value, to: Type) -> Value {
    let from = function.ty(arg);
    match function.bits(arg) {
        Some(bits) if op == Op::Sext => function.constant(to, from.signed(bits) as u128),
        Some(bits) => function.constant(to, bits),
        None => Cursor::at_end(function, source, |cursor| {
            cursor.convert(if from > to { Op::Trunc } else { op }, arg, to)
        }),
    }
}
