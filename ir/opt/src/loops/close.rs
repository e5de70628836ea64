//! Replaces a loop of one block by its outcome, if it only counts, or counts and fills or copies
//! an array. The block then runs once, with the values that its counters have in the last turn.

use burg_ir::{Access, DataLayout, Effect, Function, Node, Op, Terminator, Type, Value};

use super::linear::{Counter, Ending, Linear, Linears};
use super::nest::{Body, Nest};
use crate::analysis::alias::Aliases;
use crate::analysis::graph::{edge, edge_mut};
use crate::analysis::pattern::Patterns;
use crate::edit::cursor::Cursor;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let Some(mut nest) = Nest::new(function, context) else {
        return false;
    };
    let mut bodies = std::mem::take(&mut nest.bodies);
    bodies.retain(|body| body.blocks.len() == 1 && !body.has_call);
    if bodies.is_empty() {
        return false;
    }
    let aliases = Aliases::new(function, &nest.graph, context.program);
    let mut changed = false;
    for body in bodies {
        changed |= close(function, context, &aliases, &mut nest, &body).is_some();
    }
    changed
}

/// An access that moves by its own size in each turn.
#[derive(Clone, Copy)]
struct Sweep {
    access: Value,
    address: Linear,
    stride: i64,
}

impl Sweep {
    fn new(
        function: &Function,
        context: &Context,
        linears: &Linears,
        access: Value,
    ) -> Option<Self> {
        let node = &function[access];
        let ty = match (node.op(), node.args()) {
            (Op::Load, _) => node.ty(),
            (Op::Store, &[_, value]) => function.ty(value),
            _ => return None,
        };
        let address = linears.get(node.args()[0])?;
        let step = function.signed(address.counter.step)?;
        let stride = address.factor?.checked_mul(step)?;
        let is_dense = stride.unsigned_abs() == context.layout.width_of(ty);
        (is_dense && !node.access().volatile).then_some(Self {
            access,
            address,
            stride,
        })
    }

    /// The lowest address that it touches in the first turn and `repeats` more.
    fn lowest(&self, cursor: &mut Cursor, linears: &Linears, repeats: Value) -> Value {
        let counter = match self.stride > 0 {
            true => self.address.counter.start,
            false => after(cursor, &self.address.counter, repeats),
        };
        linears.evaluate(cursor, cursor.function[self.access].args()[0], counter)
    }
}

/// What a loop puts in an array.
enum Source {
    Byte(Value),
    Array(Sweep),
}

/// The array that a loop writes and its source, if these nodes are all that touch memory.
fn transfer(
    function: &mut Function,
    context: &Context,
    linears: &Linears,
    effects: &[Value],
    aliases: &Aliases,
) -> Option<(Sweep, Source)> {
    // The result may become a call of one of these, which might be this very function.
    let name = context.program.module[function.symbol].name();
    let is_library = ["memset", "memcpy", "memmove"]
        .iter()
        .any(|it| name.contains(it));
    let (&store, loads) = effects.split_last()?;
    let target = Sweep::new(function, context, linears, store)?;
    let (&[_, value], true) = (
        function[store].args(),
        context.program.options.builtins && !is_library,
    ) else {
        return None;
    };
    let source = match *loads {
        [] => Source::Byte(repeated_byte(function, context.layout, value)?),
        [load] if load == value => {
            let source = Sweep::new(function, context, linears, load)?;
            let [to, from] = [store, load].map(|access| aliases.location(function, access, 0));
            let is_apart = aliases.are_distinct_objects(to.origin, from.origin);
            (is_apart && source.stride == target.stride).then_some(Source::Array(source))?
        }
        _ => return None,
    };
    Some((target, source))
}

/// The byte, if the value is that byte over and over.
fn repeated_byte(function: &mut Function, layout: &DataLayout, value: Value) -> Option<Value> {
    let (ty, byte) = (function.ty(value), layout.byte);
    if ty == byte {
        return Some(value);
    }
    let bits = function.bits(value)?;
    (bits == (bits & byte.mask()) * (ty.mask() / byte.mask()))
        .then(|| function.constant(byte, bits))
}

fn close(
    function: &mut Function,
    context: &Context,
    aliases: &Aliases,
    nest: &mut Nest,
    body: &Body,
) -> Option<()> {
    let nodes = function[body.header].nodes.iter().copied();
    let has_effect = |&value: &Value| function[value].effect() > Effect::Faults;
    let effects: Vec<Value> = nodes.filter(has_effect).collect();
    let counters = Counter::all(function, nest, body);
    (counters.len() == function[body.header].params.len()).then_some(())?;
    let ending = Ending::new(function, context, nest, body, &counters).filter(|it| it.is_sole)?;
    let linears = Linears::new(function, nest, body, &counters, None);
    let transfer = match effects[..] {
        [] => None,
        _ => Some(transfer(function, context, &linears, &effects, aliases)?),
    };
    if matches!(transfer, Some((_, Source::Byte(byte))) if !nest.is_invariant(body, byte)) {
        return None;
    }

    let last_values = nest.append(function, body.preheader, |cursor| {
        let (end, counter) = (ending.end(cursor), ending.counter);
        let distance = cursor.binary(Op::Sub, end, counter.start);
        let turns = cursor.binary(Op::Mul, distance, counter.step);
        let repeats = cursor.with_constant(Op::Add, turns, u128::MAX);
        if let Some((target, source)) = &transfer {
            write_all(cursor, &linears, target, source, repeats);
        }
        counters
            .iter()
            .map(|counter| after(cursor, counter, repeats))
            .collect()
    });
    edge_mut(function, (body.preheader, 0)).args = last_values;
    let exit = edge(function, (ending.latch, 1 - ending.back)).clone();
    function[body.header].terminator = Terminator::jump(exit);
    function[body.header]
        .nodes
        .retain(|&value| Some(&value) != effects.last());
    Some(())
}

/// The value of a counter after some turns.
fn after(cursor: &mut Cursor, counter: &Counter, turns: Value) -> Value {
    let turns = cursor.resize(turns, cursor.function.ty(counter.param));
    let distance = cursor.binary(Op::Mul, turns, counter.step);
    cursor.binary(Op::Add, counter.start, distance)
}

fn write_all(
    cursor: &mut Cursor,
    linears: &Linears,
    target: &Sweep,
    source: &Source,
    repeats: Value,
) {
    let access = cursor.function[target.access].access();
    let to = target.lowest(cursor, linears, repeats);
    let (op, from, access) = match source {
        &Source::Byte(byte) => (Op::Fill, byte, access),
        Source::Array(array) => {
            let align = access
                .align
                .min(cursor.function[array.access].access().align);
            (
                Op::Copy,
                array.lowest(cursor, linears, repeats),
                Access::aligned(align),
            )
        }
    };
    let repeats = cursor.resize(repeats, cursor.function.pointer());
    let turns = cursor.with_constant(Op::Add, repeats, 1);
    let size = cursor.with_constant(Op::Mul, turns, target.stride.unsigned_abs().into());
    cursor.push(Node::new(op, Type::Void, &[to, from, size]).with_access(access));
}
