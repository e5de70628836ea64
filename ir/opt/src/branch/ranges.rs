//! Merges a chain of branches that compare one value with constants and leave for the same
//! place: into one test of a range, or into a test of a bit in a mask.

use burg_ir::{Bias, Block, Edge, Exit, Function, Op, Terminator, Value};
use smallvec::SmallVec;

use crate::analysis::condition::{Claim, Condition};
use crate::analysis::graph::{Graph, edge};
use crate::analysis::interval::Interval;
use crate::analysis::pattern::Patterns;
use crate::analysis::speculation;
use crate::edit::cursor::Cursor;
use crate::program::Context;

const LONGEST_CHAIN: usize = 12;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let mut changed = false;
    for &block in &graph.order {
        while [0, 1]
            .iter()
            .any(|&side| merge(function, context, &graph, block, side).is_some())
        {
            changed = true;
        }
    }
    changed
}

/// A branch of a chain, and the values for which it leaves the chain.
#[derive(Clone, Copy)]
struct Link {
    block: Block,
    leaves: Interval,
    /// The number of the edge that goes on.
    onward: u32,
}

fn link(function: &Function, block: Block, side: u32) -> Option<(Value, Link)> {
    function.condition(block)?;
    let Condition { subject, claim } = Condition::of_edge(function, (block, side))?;
    let Claim::Within(leaves) = claim else {
        return None;
    };
    let onward = 1 - side;
    Some((
        subject,
        Link {
            block,
            leaves,
            onward,
        },
    ))
}

/// The branch after `last`, if it does nothing but test the subject and leave by `exit`.
fn next_link(
    function: &Function,
    context: &Context,
    graph: &Graph,
    last: Link,
    subject: Value,
    exit: &Edge,
) -> Option<Link> {
    let block = edge(function, (last.block, last.onward)).block;
    let data = &function[block];
    let is_bare = graph.has_one_entry(block)
        && data.params.is_empty()
        && data.nodes.len() <= 2
        && data.nodes.iter().all(|&value| {
            let is_test = Some(value) == function.condition(block);
            (is_test || function.base_and_offset(value).0 == subject)
                && speculation::is_allowed(function, context, value)
        });
    let side = data
        .terminator
        .edges
        .iter()
        .position(|edge| edge == exit)
        .filter(|_| is_bare)?;
    let (other, link) = link(function, block, side as u32)?;
    (other == subject).then_some(link)
}

fn merge(
    function: &mut Function,
    context: &Context,
    graph: &Graph,
    block: Block,
    side: u32,
) -> Option<()> {
    let (subject, first) = link(function, block, side)?;
    let exit = edge(function, (block, side));
    let next = |&last: &Link| next_link(function, context, graph, last, subject, exit);
    let chain: SmallVec<[Link; 4]> = std::iter::successors(Some(first), next)
        .take(LONGEST_CHAIN)
        .collect();
    let (ty, word, exit) = (function.ty(subject), context.tuning.word, exit.clone());
    if chain.len() < 2 || ty > word {
        return None;
    }
    let range = first.leaves.union(chain[1].leaves);
    let tests_bits = context.tuning.barrel_shifter && word.bits() >= 32;
    let set = bit_set(&chain, word.bits().into()).filter(|_| range.is_none() && tests_bits);
    let chain = &chain[..if range.is_some() { 2 } else { set?.0 }];

    let last = chain[chain.len() - 1];
    let onward = edge(function, (last.block, last.onward)).clone();
    let mut nodes = std::mem::take(&mut function[block].nodes);
    for link in &chain[1..] {
        nodes.extend(std::mem::take(&mut function[link.block]).nodes);
    }
    let loc = function[block].loc;
    let mut cursor = Cursor::new(function, &mut nodes, loc);
    let hull = range.or(set.map(|set| set.1))?;
    let (hull, op) = match hull.complement() {
        Some(rest) if rest.span < hull.span => (rest, Op::GtU),
        _ => (hull, Op::LeU),
    };
    let offset = cursor.with_constant(Op::Add, subject, hull.low.wrapping_neg().into());
    let within = cursor.with_constant(op, offset, hull.span.into());
    function[block].nodes = nodes;
    let target = match set {
        Some((_, _, bits)) => {
            test_bit(function, context, offset, bits, [exit, onward.clone()]).into()
        }
        None => exit,
    };
    function[block].terminator = Terminator::branch(within, target, onward);
    Some(())
}

/// The longest start of the chain whose values fit in a mask: its length, hull and mask.
fn bit_set(chain: &[Link], width: u64) -> Option<(usize, Interval, u64)> {
    let fitting = |length: usize| {
        let intervals = || chain[..length].iter().map(|link| link.leaves);
        let high = intervals().map(Interval::high).max()?;
        let low = intervals().map(|interval| interval.low).min()?;
        let low = if high < width { 0 } else { low };
        if intervals().any(|interval| interval.low > interval.high()) || high - low >= width {
            return None;
        }
        let ones = |interval: Interval| u64::MAX >> (63 - interval.span) << (interval.low - low);
        let hull = Interval {
            low,
            span: high - low,
            ..chain[0].leaves
        };
        Some((
            length,
            hull,
            intervals().map(ones).fold(0, |all, ones| all | ones),
        ))
    };
    (3..=chain.len()).rev().find_map(fitting)
}

/// A new block that takes the first edge if the `index`-th of the bits is set.
fn test_bit(
    function: &mut Function,
    context: &Context,
    index: Value,
    bits: u64,
    edges: [Edge; 2],
) -> Block {
    let (block, word) = (function.add_block(), context.tuning.word);
    let (mut nodes, loc) = (Vec::new(), function.loc_of(index));
    let mask = function.constant(word, bits.into());
    let mut cursor = Cursor::new(function, &mut nodes, loc);
    let count = cursor.convert(Op::Zext, index, word);
    let shifted = cursor.binary(Op::Shr, mask, count);
    let bit = cursor.with_constant(Op::And, shifted, 1);
    let test = cursor.with_constant(Op::Ne, bit, 0);
    function[block].nodes = nodes;
    function[block].terminator = Terminator::new(Exit::Branch(Bias::Unknown), &[test], edges);
    block
}
