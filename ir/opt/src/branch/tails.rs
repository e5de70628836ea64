//! Lets blocks that end alike and go to the same place share their last nodes.
//!
//! The shared nodes move to a new block. An operand in which the blocks differ becomes a
//! parameter of it, if the nodes saved outweigh the copies that this may take.

use std::hash::BuildHasher;

use burg_ir::{AbiType, Block, Edge, Effect, Exit, Function, Node, Op, Terminator, Type, Value};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::analysis::cost;
use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::program::Context;

/// How many earlier blocks with the same ending a block is compared with.
const MOST_CANDIDATES: usize = 4;
const LONGEST_TAIL: usize = 48;
/// The instructions that sharing must save, to pay for a jump.
const LEAST_SAVING: u32 = 2;

pub fn run(function: &mut Function, context: &Context) -> bool {
    if function.attributes.calls_setjmp {
        return false;
    }
    let graph = context.graph(function);
    let mut endings = FxHashMap::<u64, SmallVec<[Block; MOST_CANDIDATES]>>::default();
    let mut changed = false;
    for &block in graph.order.iter().rev() {
        let Some(key) = ending(function, context, &graph, block) else {
            continue;
        };
        let candidates = endings.entry(key).or_default();
        let tails = candidates
            .iter()
            .enumerate()
            .filter_map(|(index, &other)| Some((index, Tail::new(function, [other, block])?)));
        match tails.max_by_key(|(_, tail)| tail.saving) {
            Some((index, tail)) => {
                candidates[index] = tail.share(function);
                changed = true;
            }
            None => {
                candidates.truncate(MOST_CANDIDATES - 1);
                candidates.insert(0, block);
            }
        }
    }
    changed
}

/// A hash of how a block ends, if it may share that.
fn ending(function: &Function, context: &Context, graph: &Graph, block: Block) -> Option<u64> {
    let data = &function[block];
    let &last = data.nodes.last()?;
    let is_eligible = match data.terminator.exit {
        // In a loop, a jump is worth saving only beside a call.
        Exit::Jump | Exit::Return if context.favors_speed() => {
            let is_call = |&value: &Value| function[value].op() == Op::Call;
            data.nodes.iter().any(is_call) || graph.loops().depth(block) == 0
        }
        Exit::Jump | Exit::Return | Exit::Unreachable => true,
        _ => false,
    };
    let target = data.terminator.successors().next();
    let feeds_later_blocks =
        target.is_some_and(|target| graph.dominators().dominates(block, target));
    let key = (
        target,
        function[last].op(),
        function.ty(last),
        function.callee(last),
    );
    (is_eligible && !feeds_later_blocks).then(|| FxBuildHasher.hash_one(key))
}

/// The common end of two blocks.
struct Tail {
    blocks: [Block; 2],
    length: usize,
    saving: u32,
    /// The pairs of operands from before the tail that differ.
    differences: SmallVec<[[Value; 2]; 4]>,
}

/// Whether two nodes differ in their operands at most, and may be one.
fn are_alike(function: &Function, a: Value, b: Value) -> bool {
    let bare = |value: Value| -> Node {
        let mut node = function[value];
        node.args_mut().fill(a);
        node
    };
    match function[a].op() {
        Op::Call if function[b].op() == Op::Call => {
            // The back end needs the stores of an aggregate argument beside its call.
            let signature = &function.call_site(a).signature;
            let mut types = signature.params.iter().chain(&signature.result);
            *signature == function.call_site(b).signature
                && types.all(|ty| matches!(ty, AbiType::Scalar(..)))
        }
        Op::Asm | Op::VaArg => false,
        _ => function[a].effect() != Effect::Pinned && bare(a) == bare(b),
    }
}

/// Whether a parameter may take the place of the `index`-th operand at no cost but a copy.
fn may_differ(function: &Function, user: Option<Value>, index: usize, pair: [Value; 2]) -> bool {
    let is_variable = pair.iter().all(|&value| !function.is_floating(value));
    let takes_any = user.is_none_or(|user| function[user].op() == Op::Call && index > 0);
    // Until then, an address has its offset for nothing.
    let is_address =
        user.is_some_and(|it| index == 0 && matches!(function[it].op(), Op::Load | Op::Store));
    if is_address && pair.iter().all(|&it| function.base_and_offset(it).0 != it) {
        return false;
    }
    let ty = function.ty(pair[0]);
    ty == function.ty(pair[1]) && ty != Type::Bool && (is_variable || takes_any)
}

impl Tail {
    /// The end whose sharing saves most.
    fn new(function: &Function, blocks: [Block; 2]) -> Option<Self> {
        let [a, b] = blocks.map(|block| &function[block]);
        if a.terminator.exit != b.terminator.exit
            || !a.terminator.successors().eq(b.terminator.successors())
        {
            return None;
        }
        let pairs = a
            .nodes
            .iter()
            .rev()
            .zip(b.nodes.iter().rev())
            .take(LONGEST_TAIL);
        let pairs: SmallVec<[[Value; 2]; 8]> = pairs
            .map(|(&a, &b)| [a, b])
            .take_while(|&[a, b]| are_alike(function, a, b))
            .collect();
        let mut best: Option<Self> = None;
        // Each differing pair, and whether a parameter may stand for it.
        let mut open = SmallVec::<[([Value; 2], bool); 8]>::new();
        let add = |open: &mut SmallVec<[([Value; 2], bool); 8]>, user, index, pair: [Value; 2]| {
            let is_allowed = may_differ(function, user, index, pair);
            match open.iter_mut().find(|other| other.0 == pair) {
                Some(other) => other.1 &= is_allowed,
                None if pair[0] != pair[1] => open.push((pair, is_allowed)),
                None => {}
            }
        };
        for (a, b) in a.terminator.uses().zip(b.terminator.uses()) {
            add(&mut open, None, 0, [a, b]);
        }
        let (passed_anyway, mut size) = (open.len() as u32, 0);
        for (length, &pair) in (1..).zip(&pairs) {
            open.retain(|other| other.0 != pair);
            if open
                .iter()
                .any(|other| other.0[0] == pair[0] || other.0[1] == pair[1])
            {
                break;
            }
            let [first, second] = pair.map(|value| function.args(value));
            for (index, (&a, &b)) in first.iter().zip(second).enumerate() {
                add(&mut open, Some(pair[0]), index, [a, b]);
            }
            size += cost::of_node(function, pair[0]);
            let saving = size.saturating_sub((open.len() as u32).saturating_sub(passed_anyway));
            let to_beat = best.as_ref().map_or(LEAST_SAVING - 1, |best| best.saving);
            if saving > to_beat && open.iter().all(|other| other.1) {
                let differences = open.iter().map(|other| other.0).collect();
                best = Some(Self {
                    blocks,
                    length,
                    saving,
                    differences,
                });
            }
        }
        best
    }

    /// Moves the tail of the first block to a new one, which both then jump to.
    fn share(self, function: &mut Function) -> Block {
        let shared = function.add_block();
        let params: SmallVec<[Value; 4]> = self
            .differences
            .iter()
            .map(|pair| function.add_param(shared, function.ty(pair[0])))
            .collect();
        let [(nodes, mut terminator), (other_nodes, other_terminator)] = [0, 1].map(|side| {
            let args: SmallVec<[Value; 4]> =
                self.differences.iter().map(|pair| pair[side]).collect();
            let data = &mut function[self.blocks[side]];
            let nodes = data.nodes.split_off(data.nodes.len() - self.length);
            let jump = Terminator::jump(Edge::new(shared, &args));
            (nodes, std::mem::replace(&mut data.terminator, jump))
        });
        let unify = |arg: &mut Value, other: Value| {
            let position = self
                .differences
                .iter()
                .position(|&pair| pair == [*arg, other]);
            *arg = position.map_or(*arg, |index| params[index]);
        };
        for (&value, &other) in nodes.iter().zip(&other_nodes) {
            let others = SmallVec::<[Value; 4]>::from_slice(function.args(other));
            function
                .args_mut(value)
                .iter_mut()
                .zip(others)
                .for_each(|(arg, other)| unify(arg, other));
        }
        terminator
            .uses_mut()
            .zip(other_terminator.uses())
            .for_each(|(arg, other)| unify(arg, other));
        function[shared].nodes = nodes;
        function[shared].terminator = terminator;
        function[shared].loc = function[self.blocks[0]].loc;
        shared
    }
}
