//! Replaces a loop of one block by its outcome, if it only counts, or counts and fills an array.
//! The block then runs once, with the values that its counters have in the last turn.

use burg_ir::{Effect, Function, Node, Op, Terminator, Type, Value};

use super::linear::{Counter, Ending, Linear, Linears};
use super::nest::{Body, Nest};
use crate::analysis::graph::{edge, edge_mut};
use crate::analysis::pattern::Patterns;
use crate::edit::cursor::Cursor;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let Some(mut nest) = Nest::new(function, context) else {
        return false;
    };
    let mut changed = false;
    for body in std::mem::take(&mut nest.bodies) {
        changed |= body.blocks.len() == 1 && close(function, context, &mut nest, &body).is_some();
    }
    changed
}

/// A store that puts the same byte in each of its places, and moves by its own size in each turn.
struct Filler {
    store: Value,
    address: Linear,
    byte: Value,
    stride: i64,
}

impl Filler {
    fn new(
        function: &mut Function,
        context: &Context,
        linears: &Linears,
        store: Value,
    ) -> Option<Self> {
        let (node, layout, program) = (function[store], context.layout, context.program);
        // A `Fill` may become a call of `memset`, which might be this very function.
        let may_fill =
            program.options.builtins && !program.module[function.symbol].name().contains("memset");
        let (Op::Store, &[address, value], true) = (node.op(), node.args(), may_fill) else {
            return None;
        };
        let (address, ty) = (linears.get(address)?, function.ty(value));
        let stride = address
            .factor?
            .checked_mul(function.signed(address.counter.step)?)?;
        let byte = match function.bits(value) {
            _ if node.access().volatile || stride.unsigned_abs() != layout.width_of(ty) => {
                return None;
            }
            _ if ty == layout.byte => value,
            Some(bits)
                if bits == (bits & layout.byte.mask()) * (ty.mask() / layout.byte.mask()) =>
            {
                function.constant(layout.byte, bits)
            }
            _ => return None,
        };
        Some(Self {
            store,
            address,
            byte,
            stride,
        })
    }
}

fn close(function: &mut Function, context: &Context, nest: &mut Nest, body: &Body) -> Option<()> {
    let nodes = function[body.header].nodes.iter().copied();
    let mut effects = nodes.filter(|&value| function[value].effect() > Effect::Faults);
    let (effect, None) = (effects.next(), effects.next()) else {
        return None;
    };
    let counters = Counter::all(function, nest, body);
    (counters.len() == function[body.header].params.len()).then_some(())?;
    let ending = Ending::new(function, context, nest, body, &counters).filter(|it| it.is_sole)?;
    let linears = Linears::new(function, nest, body, &counters);
    let filler = match effect {
        Some(store) => Some(
            Filler::new(function, context, &linears, store)
                .filter(|filler| nest.is_invariant(body, filler.byte))?,
        ),
        None => None,
    };

    let last_values = nest.append(function, body.preheader, |cursor| {
        let (end, counter) = (ending.end(cursor), ending.counter);
        let distance = cursor.binary(Op::Sub, end, counter.start);
        let turns = cursor.binary(Op::Mul, distance, counter.step);
        let repeats = cursor.with_constant(Op::Add, turns, u128::MAX);
        if let Some(filler) = &filler {
            fill(cursor, &linears, filler, repeats);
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
        .retain(|&value| Some(value) != effect);
    Some(())
}

/// The value of a counter after some turns.
fn after(cursor: &mut Cursor, counter: &Counter, turns: Value) -> Value {
    let turns = cursor.resize(turns, cursor.function.ty(counter.param));
    let distance = cursor.binary(Op::Mul, turns, counter.step);
    cursor.binary(Op::Add, counter.start, distance)
}

fn fill(cursor: &mut Cursor, linears: &Linears, filler: &Filler, repeats: Value) {
    let (store, counter) = (cursor.function[filler.store], &filler.address.counter);
    let lowest = match filler.stride > 0 {
        true => counter.start,
        false => after(cursor, counter, repeats),
    };
    let start = linears.evaluate(cursor, store.args()[0], lowest);
    let repeats = cursor.resize(repeats, cursor.function.pointer());
    let turns = cursor.with_constant(Op::Add, repeats, 1);
    let size = cursor.with_constant(Op::Mul, turns, filler.stride.unsigned_abs().into());
    let node = Node::new(Op::Fill, Type::Void, &[start, filler.byte, size]);
    cursor.push(node.with_access(store.access()));
}
