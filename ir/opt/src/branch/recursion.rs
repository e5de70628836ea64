//! Turns a function's calls of itself in tail position into a loop. A call whose result is only
//! added to or multiplied by something before the return qualifies too: the loop accumulates.

use burg_ir::{AbiType, Block, Edge, Effect, Exit, Function, Node, Op, Terminator, Value};

use crate::analysis::pattern::Patterns;
use crate::program::Context;

/// A call in tail position.
struct Site {
    block: Block,
    call: Value,
    /// The node that combines its result with another value, and that value.
    combination: Option<(Value, Value)>,
}

/// What the function returns after the block, if nothing else happens first.
fn returned_after(function: &Function, block: Block) -> Option<Option<Value>> {
    let terminator = &function[block].terminator;
    match terminator.exit {
        Exit::Return => Some(terminator.args.first().copied()),
        Exit::Jump => {
            let (edge, next) = (&terminator.edges[0], &function[terminator.edges[0].block]);
            let passed = |&value: &Value| match next.params.iter().position(|&p| p == value) {
                Some(index) => edge.args[index],
                None => value,
            };
            (next.nodes.is_empty() && next.terminator.exit == Exit::Return)
                .then(|| next.terminator.args.first().map(passed))
        }
        _ => None,
    }
}

fn site(function: &Function, block: Block) -> Option<Site> {
    let returned = returned_after(function, block)?;
    let (call, combination) = match (&function[block].nodes[..], returned) {
        (&[.., call], None) => (call, None),
        (&[.., call], Some(result))
            if call == result && function[call].effect() != Effect::Pure =>
        {
            (call, None)
        }
        (&[.., call, last], Some(result)) if last == result && function.ty(last).is_int() => {
            match (function[last].op(), function[last].args()) {
                (Op::Add | Op::Mul, &[a, b]) if (a == call) != (b == call) => {
                    (call, Some((last, if a == call { b } else { a })))
                }
                _ => return None,
            }
        }
        _ => return None,
    };
    let is_recursive = function.callee(call) == Some(function.symbol)
        && function.call_site(call).signature == function.signature;
    is_recursive.then_some(Site {
        block,
        call,
        combination,
    })
}

/// Whether one call can take over the frame of another.
fn can_reuse_frame(function: &Function) -> bool {
    let signature = &function.signature;
    let nodes = function
        .blocks
        .values()
        .iter()
        .flat_map(|block| &block.nodes);
    let is_scalar = |param: &AbiType| matches!(param, AbiType::Scalar(..));
    let needs_frame = |value: Value| {
        matches!(
            function[value].op(),
            Op::Alloca | Op::FrameAddr | Op::ReturnAddr
        )
    };
    function.slots.is_empty()
        && !function.attributes.calls_setjmp
        && signature.variadic.is_none()
        && signature
            .params
            .iter()
            .chain(&signature.result)
            .all(is_scalar)
        && !nodes.copied().any(needs_frame)
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let mut sites: Vec<Site> = (graph.order.iter())
        .filter_map(|&block| site(function, block))
        .collect();
    if sites.is_empty() || !context.program[function.symbol].is_final || !can_reuse_frame(function)
    {
        return false;
    }
    let operator_of = |site: &Site| Some(function[site.combination?.0].op());
    let operator = sites.iter().find_map(operator_of);
    sites.retain(|site| site.combination.is_none() || operator_of(site) == operator);

    let (entry, header) = (function.entry(), function.add_block());
    function[header] = std::mem::take(&mut function[entry]);
    let mut first = Edge::from(header);
    for param in function[header].params.clone() {
        first
            .args
            .push(function.add_param(entry, function.ty(param)));
    }
    let ty = function.signature.result_type();
    let total = operator.map(|op| {
        first
            .args
            .push(function.constant(ty, (op == Op::Mul).into()));
        (op, function.add_param(header, ty))
    });
    function[entry].terminator = Terminator::jump(first);
    let accumulate = |function: &mut Function, block: Block, (op, total), value| {
        let node = function.add_node(Node::new(op, ty, &[total, value]), function[block].loc);
        function[block].nodes.push(node);
        node
    };

    for site in sites {
        let block = if site.block == entry {
            header
        } else {
            site.block
        };
        let mut again = Edge::new(header, &function.args(site.call)[1..]);
        let nodes = &mut function[block].nodes;
        nodes.truncate(nodes.len() - 1 - usize::from(site.combination.is_some()));
        again.args.extend(total.map(|total| match site.combination {
            Some((_, other)) => accumulate(function, block, total, other),
            None => total.1,
        }));
        function[block].terminator = Terminator::jump(again);
    }
    for block in function.blocks.ids() {
        if let (Exit::Return, Some(total)) = (&function[block].terminator.exit, total) {
            let result = function[block].terminator.args[0];
            function[block].terminator.args[0] = accumulate(function, block, total, result);
        }
    }
    true
}
