//! Moves nodes down toward their uses, so that paths which do not need a value do not compute
//! it, and so that a variable is stepped only after the last use of its old value.

use burg_ir::{Block, Effect, Function, Op, Value};

use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::analysis::speculation;
use crate::analysis::table::Table;
use crate::program::Context;

/// The most steps up the dominator tree that one question may take.
const FARTHEST: usize = 64;

pub fn run(function: &mut Function, context: &Context) -> bool {
    if function.attributes.calls_setjmp {
        return false;
    }
    let graph = context.graph(function);
    let mut sinker = Sinker {
        context,
        graph: &graph,
        entry: function.entry(),
        needed_in: Table::new(None, function.value_count()),
    };
    // The nodes that sink into each block, the last first.
    let mut arrivals = Table::<Block, Vec<Value>>::new(Vec::new(), function.blocks.len());
    let mut staying = Vec::new();
    for &block in graph.order.iter().rev() {
        for arg in function[block].terminator.uses() {
            sinker.note_use(function, arg, block);
        }
        let mut rest = Rest::default();
        for &value in function[block].nodes.iter().rev() {
            let place = sinker.destination(function, value, block, rest);
            match place {
                Some(place) => arrivals[place].push(value),
                None => staying.push(value),
            }
            rest.writes |= function[value].effect() == Effect::Writes;
            rest.calls |= matches!(function[value].op(), Op::Call | Op::Asm);
            for &arg in function.args(value) {
                sinker.note_use(function, arg, place.unwrap_or(block));
            }
        }
        function[block].nodes.clear();
        function[block].nodes.extend(staying.drain(..).rev());
    }
    let mut delayed = Table::new(false, function.value_count());
    for &block in &graph.order {
        let nodes = std::mem::take(&mut function[block].nodes);
        let all = arrivals[block].iter().rev().chain(&nodes).copied();
        function[block].nodes = delay_steps(function, all, &mut delayed);
    }
    true
}

/// What a block does after some node.
#[derive(Clone, Copy, Default)]
struct Rest {
    writes: bool,
    /// It runs code that may test or clear the float exceptions.
    calls: bool,
}

struct Sinker<'a> {
    context: &'a Context<'a>,
    graph: &'a Graph,
    entry: Block,
    /// A block that dominates all the uses seen so far.
    needed_in: Table<Value, Option<Block>>,
}

impl Sinker<'_> {
    fn upward(&self, block: Block) -> impl Iterator<Item = Block> {
        let parent = |&block: &Block| Some(self.graph.dominators().parent(block));
        std::iter::successors(Some(block), parent).take(FARTHEST)
    }

    fn note_use(&mut self, function: &Function, value: Value, block: Block) {
        if !matches!(
            function[value].effect(),
            Effect::Pure | Effect::Faults | Effect::Reads
        ) {
            return;
        }
        let other = self.needed_in[value].unwrap_or(block);
        let dominators = self.graph.dominators();
        let common = self
            .upward(block)
            .find(|&above| dominators.dominates(above, other));
        self.needed_in[value] = Some(common.unwrap_or(self.entry));
    }

    fn destination(
        &self,
        function: &Function,
        value: Value,
        home: Block,
        rest: Rest,
    ) -> Option<Block> {
        let needed = self.needed_in[value].filter(|&block| block != home && block != self.entry)?;
        let (node, loops) = (&function[value], self.graph.loops());
        let variables = node
            .args()
            .iter()
            .filter(|&&arg| !function.is_floating(arg));
        let is_load = node.op() == Op::Load;
        let extends_load =
            matches!(node.op(), Op::Zext | Op::Sext) && function[node.args()[0]].op() == Op::Load;
        // The back end takes a field of a call's result straight from its register.
        let is_fixed = is_load && function[node.args()[0]].op() == Op::Slot;
        let may_raise = speculation::may_raise(function, self.context, value);
        if (is_load && (rest.writes || is_fixed)) || (may_raise && rest.calls) {
            return None;
        }
        // Far from home, two operands would take more registers than one result.
        let may_go_far = !is_load && !may_raise && variables.count() <= 1 && !extends_load;
        let is_next =
            |block: Block| matches!(self.graph.incoming(block), &[(source, _)] if source == home);
        let suits = |&block: &Block| {
            let is_no_deeper = loops
                .innermost(block)
                .is_none_or(|id| loops.contains(id, home));
            let is_level = loops.innermost(block) == loops.innermost(home);
            (may_go_far && is_no_deeper) || (is_level && is_next(block))
        };
        let mut candidates = self.upward(needed).take_while(|&block| block != home);
        candidates.find(suits)
    }
}

/// Puts each sum with a constant just before its first use, or at the end of the block.
fn delay_steps(
    function: &Function,
    nodes: impl Iterator<Item = Value>,
    delayed: &mut Table<Value, bool>,
) -> Vec<Value> {
    let (mut ordered, mut steps) = (Vec::with_capacity(nodes.size_hint().0), Vec::new());
    for value in nodes {
        for &arg in function.args(value) {
            if std::mem::take(&mut delayed[arg]) {
                ordered.push(arg);
            }
        }
        let (base, _) = function.base_and_offset(value);
        if base != value && function[base].op() == Op::Param {
            delayed[value] = true;
            steps.push(value);
        } else {
            ordered.push(value);
        }
    }
    ordered.extend(
        steps
            .into_iter()
            .filter(|&step| std::mem::take(&mut delayed[step])),
    );
    ordered
}
