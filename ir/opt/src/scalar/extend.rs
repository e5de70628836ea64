//! Extends each narrow load once, directly after it and as far as any use needs; the other uses
//! take the low bits. The back end can then always match an extending load.

use burg_ir::{Function, Node, Op, Type, Value};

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
