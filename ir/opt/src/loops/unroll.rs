//! Replaces a small loop that makes a small, fixed number of turns by that many copies of it.

use burg_ir::{Block, Function, Op, Terminator, eval};

use super::linear::Counter;
use super::nest::{Body, Nest};
use crate::analysis::cost;
use crate::analysis::graph::{EdgeId, edge, edge_mut};
use crate::analysis::pattern::Patterns;
use crate::edit::duplicate::{self, Duplicates};
use crate::program::Context;

const MOST_TURNS: u32 = 16;
/// The most instructions that an unrolled loop may have.
const LARGEST: u32 = 64;
/// The instructions of a turn that unrolling removes: the step, the test, the branch.
const OVERHEAD: u32 = 4;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let Some(nest) = Nest::new(function, context) else {
        return false;
    };
    let mut duplicates = Duplicates::new();
    for body in nest.bodies.iter().filter(|body| body.is_innermost) {
        let &[back] = body.back_edges(&nest.graph) else {
            continue;
        };
        let Some(turns) = count_turns(function, context, &nest, body, back) else {
            continue;
        };
        let size: u32 = body
            .blocks
            .iter()
            .map(|&block| cost::of_block(function, block))
            .sum();
        let largest = match context.favors_speed() && !body.has_call {
            true => LARGEST,
            false => size + 1,
        };
        if size.saturating_sub(OVERHEAD).saturating_mul(turns) <= largest
            && body
                .blocks
                .iter()
                .all(|&block| duplicate::is_allowed(function, block))
        {
            unroll(function, &mut duplicates, body, back, turns);
        }
    }
    duplicates.finish(function, context)
}

/// Runs the counter that the test at the bottom compares with a constant.
fn count_turns(
    function: &Function,
    context: &Context,
    nest: &Nest,
    body: &Body,
    back: EdgeId,
) -> Option<u32> {
    let test = function[function.condition(back.0)?];
    let &[tested, bound] = test.args() else {
        return None;
    };
    let (ty, bound) = (function.ty(tested), function.bits(bound)?);
    let counters = Counter::all(function, nest, body);
    let counter = counters
        .iter()
        .find(|counter| [counter.param, counter.next].contains(&tested))?;
    let (mut value, step) = (function.bits(counter.start)?, function.bits(counter.step)?);
    let apply = |op, a, b| eval::binary(context.layout, op, ty, a, b).defined();
    for turns in 1..=MOST_TURNS {
        let next = apply(Op::Add, value, step)?;
        let holds = apply(
            test.op(),
            if tested == counter.next { next } else { value },
            bound,
        )? != 0;
        if holds != (back.1 == 0) {
            return Some(turns);
        }
        value = next;
    }
    None
}

/// Copies serve every turn; the loop itself is left unreachable.
fn unroll(
    function: &mut Function,
    duplicates: &mut Duplicates,
    body: &Body,
    back: EdgeId,
    turns: u32,
) {
    let position = |block: Block| body.blocks.iter().position(|&other| other == block);
    let mut entry = (body.preheader, 0);
    for turn in 1..=turns {
        let copies: Vec<Block> = body
            .blocks
            .iter()
            .map(|&block| duplicates.copy(function, block))
            .collect();
        for &copy in &copies {
            for edge in &mut function[copy].terminator.edges {
                edge.block = position(edge.block).map_or(edge.block, |index| copies[index]);
            }
        }
        edge_mut(function, entry).block = copies[0];
        let latch = copies[position(back.0).expect("a latch is in its loop")];
        let taken = if turn < turns { back.1 } else { 1 - back.1 };
        function[latch].terminator = Terminator::jump(edge(function, (latch, taken)).clone());
        entry = (latch, 0);
    }
}
