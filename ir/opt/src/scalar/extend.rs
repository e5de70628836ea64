//! Extends each narrow load once, directly after it and as far as any use needs; the other uses
//! take the low bits. The back end can then always match an extending load.

use burg_ir::{Function, Node, Op, Type, Value};

use crate::analysis::pattern::{Patterns, Signedness};
use crate::analysis::table::Table;
use crate::analysis::uses;
use crate::edit::cursor::Cursor;
use crate::edit::substitution::Substitution;
use crate::program::Context;

/// The one extension of a load.
#[derive(Clone, Copy)]
struct Plan {
    op: Op,
    ty: Type,
    /// How many uses of the load it replaces.
    serves: u32,
    result: Option<Value>,
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    if !context.tuning.narrow_arithmetic && context.layout.int <= context.tuning.narrowest {
        widen_comparisons(function, context.layout.int);
    }
    // This empties the blocks that nothing reaches, whose nodes must not count.
    context.graph(function);
    let mut plans = Table::<Value, Option<Plan>>::new(None, 0);
    let mut any = false;
    for &value in function
        .blocks
        .values()
        .iter()
        .flat_map(|block| &block.nodes)
    {
        let (node, ty) = (&function[value], function.ty(value));
        if let (op @ (Op::Sext | Op::Zext), &[load]) = (node.op(), node.args())
            && function[load].op() == Op::Load
            && ty <= context.tuning.narrowest
        {
            let plan = plans[load].get_or_insert(Plan {
                op,
                ty,
                serves: 0,
                result: None,
            });
            if plan.op == op {
                plan.ty = plan.ty.max(ty);
                plan.serves += 1;
            }
            any = true;
        }
    }
    if !any {
        return false;
    }

    let (graph, uses) = (context.graph(function), uses::count(function));
    let mut substitution = Substitution::new(function);
    let mut nodes = Vec::new();
    for &block in &graph.order {
        for index in 0..function[block].nodes.len() {
            let value = function[block].nodes[index];
            let (node, loc) = (function[value], function.loc_of(value));
            let mut cursor = Cursor::new(function, &mut nodes, loc);
            let wide = match (
                plans[value],
                node.args().first().and_then(|&load| plans[load]),
            ) {
                (Some(plan), _) => {
                    let load = cursor.push(node);
                    let result = Some(cursor.push(Node::new(plan.op, plan.ty, &[load])));
                    plans[value] = Some(Plan { result, ..plan });
                    result.filter(|_| uses[value] > plan.serves)
                }
                (_, Some(plan)) if plan.op == node.op() && plan.ty >= node.ty() => plan.result,
                _ => {
                    cursor.nodes.push(value);
                    None
                }
            };
            if let Some(wide) = wide {
                substitution.insert(value, cursor.convert(Op::Trunc, wide, node.ty()));
            }
        }
        function[block].nodes.clear();
        function[block].nodes.append(&mut nodes);
    }
    substitution.apply(function);
    true
}

/// Makes the extensions explicit that the back end would need to compare a narrow load with a constant.
fn widen_comparisons(function: &mut Function, int: Type) {
    let mut is_signed = Table::new(false, 0);
    let mut tests = Table::new(false, 0);
    let mut blocks = Vec::new();
    for (block, data) in function.blocks.iter() {
        for &value in &data.nodes {
            match (function[value].op(), function[value].args()) {
                (Op::Sext, &[load]) if function[load].op() == Op::Load => is_signed[load] = true,
                (op, &[load, bound])
                    if op.is_compare()
                        && (function[load].op(), function[bound].op()) == (Op::Load, Op::Const)
                        && (Type::I8..int).contains(&function.ty(load)) =>
                {
                    tests[value] = true;
                    blocks.push(block);
                }
                _ => {}
            }
        }
    }
    blocks.dedup();
    for block in blocks {
        let mut nodes = Vec::new();
        for value in std::mem::take(&mut function[block].nodes) {
            if let (true, op, &[load, bound]) =
                (tests[value], function[value].op(), function[value].args())
            {
                let (bits, loc) = (
                    function.bits(bound).expect("it is a constant"),
                    function.loc_of(value),
                );
                // Sign extension keeps both orders.
                let (extension, bits) = match is_signed[load] || op != op.unsigned() {
                    true => (Op::Sext, function.ty(load).signed(bits) as u128),
                    false => (Op::Zext, bits),
                };
                let wide = Cursor::new(function, &mut nodes, loc).convert(extension, load, int);
                let args = [wide, function.constant(int, bits)];
                function.replace(value, Node::new(op, Type::Bool, &args));
            }
            nodes.push(value);
        }
        function[block].nodes = nodes;
    }
}
