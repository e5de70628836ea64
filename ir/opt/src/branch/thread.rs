//! Jump threading: where an edge into a small block already decides that block's test, it gets a
//! copy of the block that goes straight on.

use burg_ir::{Block, Effect, Exit, Function, Op, Terminator, Value};
use smallvec::SmallVec;

use crate::analysis::condition::Condition;
use crate::analysis::graph::{EdgeId, Graph, edge, edge_mut};
use crate::analysis::interval::Interval;
use crate::analysis::pattern::{Patterns, edge_for};
use crate::analysis::{cost, speculation};
use crate::edit::duplicate::{self, Duplicates};
use crate::program::Context;

/// The largest block that is copied for speed, its comparison included.
const LARGEST: u32 = 6;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let largest = if context.favors_speed() { LARGEST } else { 1 };
    let mut duplicates = Duplicates::new();
    for &block in &graph.order {
        // Threading into a cycle would give it a second entry.
        if graph.incoming(block).len() < 2
            || !matches!(
                function[block].terminator.exit,
                Exit::Branch(_) | Exit::Switch(_)
            )
            || function[block].nodes.len() > 3 * LARGEST as usize
            || graph.starts_cycle(block)
            || cost::of_nodes(function, block) > largest
            || !duplicate::is_allowed(function, block)
        {
            continue;
        }
        let mut copies = SmallVec::<[(u32, Block); 4]>::new();
        for &incoming in graph.incoming(block) {
            let arrival = Arrival {
                function,
                context,
                graph: &graph,
                block,
                incoming,
            };
            let copy = match arrival.outcome() {
                Some(taken) => match copies.iter().find(|copy| copy.0 == taken) {
                    Some(&(_, copy)) => copy,
                    None if copies.len() >= 16 => continue,
                    None => {
                        let copy = duplicates.copy(function, block);
                        let onward = edge(function, (copy, taken)).clone();
                        function[copy].terminator = Terminator::jump(onward);
                        copies.push((taken, copy));
                        copy
                    }
                },
                None if arrival.brings_flag() => duplicates.copy(function, block),
                None => continue,
            };
            edge_mut(function, incoming).block = copy;
        }
    }
    duplicates.finish(function, context)
}

/// A block, as seen when control arrives by one edge.
struct Arrival<'a> {
    function: &'a Function,
    context: &'a Context<'a>,
    graph: &'a Graph,
    block: Block,
    incoming: EdgeId,
}

impl Arrival<'_> {
    /// The edge's argument, if the value is a parameter of the block.
    fn translate(&self, value: Value) -> Value {
        let mut params = self.function[self.block].params.iter();
        match params.position(|&param| param == value) {
            Some(index) => edge(self.function, self.incoming).args[index],
            None => value,
        }
    }

    fn evaluate(&self, value: Value, depth: u32) -> Option<u128> {
        let node = &self.function[value];
        if node.effect() != Effect::Pure || depth == 0 {
            return self.function.bits(self.translate(value));
        }
        let mut bits = SmallVec::<[u128; 3]>::new();
        for &arg in node.args() {
            bits.push(self.evaluate(arg, depth - 1)?);
        }
        let operand = self.function.ty(*node.args().last()?);
        speculation::fold(self.context, node, operand, &bits)?.defined()
    }

    /// The number of the edge by which control will leave the block.
    fn outcome(&self) -> Option<u32> {
        let Terminator { exit, args, .. } = &self.function[self.block].terminator;
        let bits = (self.evaluate(args[0], 4)).or_else(|| self.decide(args[0]).map(u128::from))?;
        edge_for(exit, bits)
    }

    fn decide(&self, test: Value) -> Option<bool> {
        let node = &self.function[test];
        let (op, &[a, b]) = (node.op(), node.args()) else {
            return None;
        };
        if !op.is_compare() {
            return None;
        }
        let (a, b) = (self.translate(a), self.translate(b));
        if matches!(op, Op::Eq | Op::Ne)
            && self.function.bits(b) == Some(0)
            && self.context.program.is_nonnull(self.function, a)
        {
            return Some(op == Op::Ne);
        }
        if let Some(narrow) = self.function.operand_of(a, Op::Zext)
            && let Some(bound) = self.function.bits(b)
            && let Some(asked) = Interval::satisfying(op, self.function.ty(a), bound)
            && let range = Interval::new(
                self.function.ty(a),
                0,
                self.function.ty(narrow).mask() as u64,
            )
            && let Some(outcome) = range.decides(asked)
        {
            return Some(outcome);
        }
        Condition::new(self.function, op, a, b)?.on_edge(self.function, self.graph, self.incoming)
    }

    /// Whether the block only tests a number that the edge made from a comparison.
    fn brings_flag(&self) -> bool {
        let function = self.function;
        let &[test] = &function[self.block].nodes[..] else {
            return false;
        };
        let (Some(condition), &[a, b]) = (function.condition(self.block), function[test].args())
        else {
            return false;
        };
        let flag = function.operand_of(self.translate(a), Op::Zext);
        condition == test
            && self.translate(a) != a
            && function.bits(b).is_some()
            && flag.is_some_and(|flag| function[flag].op().is_compare())
    }
}
