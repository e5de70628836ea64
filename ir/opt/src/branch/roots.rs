//! Replaces calls of `sqrt` by the machine's instruction. The library sets `errno` for an operand
//! below zero, so unless that is impossible the call stays, on a rare branch. That tests whether
//! the root is a NaN, as comparing the operand with zero could raise an exception of its own.

use burg_ir::{Bias, Block, Edge, Exit, Function, Node, Op, Terminator, Type, Value, eval};

use crate::analysis::pattern::Patterns;
use crate::edit::duplicate::clone_node;
use crate::library::Routine;
use crate::program::Context;

/// How many operators deep to look for the sign of an operand.
const DEEPEST: u32 = 6;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let mut changed = false;
    for block in function.blocks.ids() {
        // From the end, as a guard takes the rest of the block away.
        for index in (0..function[block].nodes.len()).rev() {
            let call = function[block].nodes[index];
            let Some(operand) = radicand(function, context, call) else {
                continue;
            };
            if is_never_negative(function, context, operand, DEEPEST) {
                function.replace(call, Node::new(Op::Sqrt, function.ty(call), &[operand]));
                changed = true;
            } else if context.favors_speed() && !context.layout.dec_floats {
                guard(function, block, index, operand);
                changed = true;
            }
        }
    }
    changed
}

/// The argument, if the node calls for a root that the machine can take.
fn radicand(function: &Function, context: &Context, call: Value) -> Option<Value> {
    let (Some(Routine::Sqrt), &[_, operand]) =
        (context.program.routine(function, call), function.args(call))
    else {
        return None;
    };
    (context.tuning.square_root.contains(&function.ty(call))).then_some(operand)
}

/// Whether a float is never less than zero. It may be a NaN.
fn is_never_negative(function: &Function, context: &Context, value: Value, depth: u32) -> bool {
    let holds =
        |&operand: &Value| depth > 0 && is_never_negative(function, context, operand, depth - 1);
    match (function[value].op(), function[value].args()) {
        (Op::Abs | Op::Sqrt | Op::ToFloatU, _) => true,
        (Op::Mul, [a, b]) if a == b => true,
        (Op::Add | Op::Mul | Op::FloatCast, operands) => operands.iter().all(holds),
        _ => function.bits(value).is_some_and(|bits| {
            eval::binary(context.layout, Op::Lt, function.ty(value), bits, 0).defined() == Some(0)
        }),
    }
}

/// Splits the block at its `index`-th node, a call, and adds a way around that.
fn guard(function: &mut Function, block: Block, index: usize, operand: Value) {
    let call = function[block].nodes[index];
    let (ty, loc) = (function.ty(call), function.loc_of(call));
    let [slow, after] = [(); 2].map(|()| function.add_block());
    function[after].nodes = function[block].nodes.split_off(index + 1);
    function[after].terminator = std::mem::take(&mut function[block].terminator);
    function[after].loc = std::mem::replace(&mut function[block].loc, loc);

    let result = clone_node(function, call);
    function[slow].nodes.push(result);
    function[slow].terminator = Terminator::jump(Edge::new(after, &[result]));
    function[slow].loc = loc;
    // The call's own value becomes the parameter, so that its uses need no change.
    function.replace(call, Node::new(Op::Param, ty, &[]));
    function[after].params.push(call);

    let root = function.add_node(Node::new(Op::Sqrt, ty, &[operand]), loc);
    let test = function.add_node(Node::new(Op::Ne, Type::Bool, &[root, root]), loc);
    function[block].nodes.splice(index.., [root, test]);
    let edges = [slow.into(), Edge::new(after, &[root])];
    function[block].terminator = Terminator::new(Exit::Branch(Bias::Unlikely), &[test], edges);
}
