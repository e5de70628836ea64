//! One walk down the dominator tree that folds constants, applies algebraic rules, numbers
//! values, reuses loaded and stored values, and decides tests from those that dominate them.
//! A block that only decided tests lead to is never visited, and adds nothing at a join.
//!
//! It leaves dead nodes and needless jumps behind, for `dead` and `flow`.

mod bitwise;
mod bytes;
mod call;
mod compare;
mod convert;
mod counter;
mod divide;
mod facts;
mod folder;
mod initial;
mod known;
mod memory;
mod product;
mod strings;
mod sum;

use burg_ir::id::IdVec;
use burg_ir::{Block, Edge, Effect, Exit, Function, Op, Terminator, Type, Value};

use crate::analysis::condition::{Claim, Condition};
use crate::analysis::graph::{EdgeId, Graph, edge};
use crate::analysis::pattern::{Patterns, edge_for};
use crate::edit::substitution::Substitution;
use crate::program::Context;
use call::Formulas;
use folder::{Folder, Stage};
use memory::Memory;

/// Simplifies toward the forms that other passes understand best.
pub fn run(function: &mut Function, context: &Context) -> bool {
    walk(function, context, Stage::Early)
}

/// Simplifies toward the forms that are cheapest on the target, and forgets `no_wrap`.
pub fn specialize(function: &mut Function, context: &Context) -> bool {
    walk(function, context, Stage::Late)
}

/// What the walk has learned of a block. Terminators keep their edges until it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Unvisited,
    Unreachable,
    /// Any edge may be taken.
    Open,
    /// As `Open`, and the condition is now the opposite of what the edges expect.
    Inverted,
    Takes(u32),
    /// Control does not reach its end.
    Stops,
}

/// The control-flow graph without the edges that are never taken.
struct Paths<'a> {
    graph: &'a Graph,
    status: IdVec<Block, Status>,
}

impl Paths<'_> {
    fn incoming(&self, block: Block) -> impl Iterator<Item = EdgeId> {
        let edges = self.graph.incoming(block).iter().copied();
        edges.filter(|&(source, number)| match self.status[source] {
            Status::Unvisited | Status::Open | Status::Inverted => true,
            Status::Takes(taken) => taken == number,
            Status::Unreachable | Status::Stops => false,
        })
    }

    fn is_visited(&self, block: Block) -> bool {
        self.status[block] != Status::Unvisited
    }
}

struct Walk<'a> {
    folder: Folder<'a>,
    memory: Memory,
    formulas: Formulas,
    paths: Paths<'a>,
    substitution: Substitution,
}

fn walk(function: &mut Function, context: &Context, stage: Stage) -> bool {
    let graph = context.graph(function);
    let mut walk = Walk {
        memory: Memory::new(function),
        formulas: Formulas::default(),
        paths: Paths {
            graph: &graph,
            status: IdVec::filled(Status::Unvisited, function.blocks.len()),
        },
        substitution: Substitution::new(function),
        folder: Folder::new(function, context, &graph, stage),
    };
    for &block in &graph.dominators().preorder {
        walk.paths.status[block] = match walk.enter(block) {
            true => walk.visit(block),
            false => Status::Unreachable,
        };
    }
    let status = walk.paths.status;
    for &block in &graph.order {
        let terminator = &mut function[block].terminator;
        match (status[block], &terminator.exit) {
            (Status::Takes(number), _) => {
                *terminator = Terminator::jump(terminator.edges[number as usize].clone());
            }
            (Status::Inverted, &Exit::Branch(bias)) => {
                terminator.exit = Exit::Branch(bias.negated());
                terminator.edges.swap(0, 1);
            }
            (Status::Stops, _) => *terminator = Terminator::default(),
            (Status::Unreachable, _) => function[block] = Default::default(),
            _ => {}
        }
    }
    true
}

impl Walk<'_> {
    /// Learns what the edges into a block have in common, and says whether there is any.
    fn enter(&mut self, block: Block) -> bool {
        let (paths, folder) = (&self.paths, &mut self.folder);
        (folder.block, folder.stable_from) = (block, 0);
        self.memory.enter(block);
        if block == folder.function.entry() {
            return true;
        }
        let dominators = paths.graph.dominators();
        let is_entry = |&(source, _): &EdgeId| !dominators.dominates(block, source);
        let mut entries = paths.incoming(block).filter(is_entry);
        let Some(first) = entries.next() else {
            return false;
        };
        if entries.next().is_none()
            && paths.is_visited(first.0)
            && paths.status[first.0] != Status::Inverted
            && let Some(condition) = Condition::of_edge(folder.function, first)
        {
            folder.facts.assume(block, condition);
        }

        for index in 0..folder.function[block].params.len() {
            let param = folder.function[block].params[index];
            let passed = |id| (id, edge(folder.function, id).args[index]);
            let others = || {
                paths
                    .incoming(block)
                    .map(passed)
                    .filter(|arg| arg.1 != param)
            };
            let only = others().next().filter(|&(_, first)| {
                let is_settled =
                    |source| paths.is_visited(source) || folder.function.is_floating(first);
                others().all(|((source, _), arg)| arg == first && is_settled(source))
            });
            if let Some((_, value)) = only {
                folder.inherit_uses(param, value);
                self.substitution.insert(param, value);
                continue;
            }
            let mut possible = others().fold(0, |possible, ((source, _), arg)| {
                possible | known::of_argument(folder, param, arg, paths.is_visited(source))
            });
            if paths.graph.starts_cycle(block)
                && let Some(range) =
                    counter::range(folder.function, param, index, paths.incoming(block))
            {
                let claim = Claim::Within(range);
                folder.facts.assume(
                    block,
                    Condition {
                        subject: param,
                        claim,
                    },
                );
                if range.low <= range.high() {
                    possible &= known::smear(range.high().into());
                }
            }
            folder.set_possible(param, possible);
        }
        true
    }

    fn visit(&mut self, block: Block) -> Status {
        let mut stops = false;
        for index in 0..self.folder.function[block].nodes.len() {
            let value = self.folder.function[block].nodes[index];
            self.substitution
                .update_operands(self.folder.function, value);
            self.folder.start(value);
            let node = self.folder.function[value];
            let result = match node.effect() {
                Effect::Pure | Effect::Faults => self.folder.revisit(value),
                _ if node.is_strict()
                    && let Some(exact) = self.folder.evaluate(&node) =>
                {
                    exact
                }
                _ if node.op() == Op::Call => self.call(value),
                _ => self.memory.visit(&mut self.folder, &self.paths, value),
            };
            if result != value {
                self.folder.inherit_uses(value, result);
                self.substitution.insert(value, result);
            } else if self.never_returns(value) {
                stops = true;
                break;
            }
        }
        let status = if stops {
            Status::Stops
        } else {
            self.terminate(block)
        };
        self.memory.leave(block);
        let nodes = &mut self.folder.function[block].nodes;
        nodes.clear();
        nodes.append(&mut self.folder.nodes);
        status
    }

    fn call(&mut self, value: Value) -> Value {
        let known = call::rule(&mut self.folder, &mut self.memory, &self.paths, value);
        let known = known.or_else(|| self.formulas.earlier(&self.folder, self.paths.graph, value));
        known.unwrap_or_else(|| self.memory.visit(&mut self.folder, &self.paths, value))
    }

    fn never_returns(&self, value: Value) -> bool {
        let (function, program) = (&self.folder.function, self.folder.context.program);
        function[value].op() == Op::Trap
            || (function.callee(value)).is_some_and(|callee| program.module[callee].noreturn)
    }

    fn terminate(&mut self, block: Block) -> Status {
        let folder = &mut self.folder;
        for arg in folder.function[block].terminator.uses_mut() {
            *arg = self.substitution.resolve(*arg);
        }
        let terminator = &folder.function[block].terminator;
        if !matches!(terminator.exit, Exit::Branch(_) | Exit::Switch(_)) {
            return Status::Open;
        }
        let operand = terminator.args[0];
        let bits = (folder.function.bits(operand)).or_else(|| match folder.function.ty(operand) {
            Type::Bool => {
                let asked = Condition::of_test(folder.function, operand, true)?;
                folder.facts.decide(folder.block, &asked).map(u128::from)
            }
            _ => folder.facts.exact_value(folder.block, operand),
        });
        let exit = &folder.function[block].terminator.exit;
        if let Some(number) = bits.and_then(|bits| edge_for(exit, bits)) {
            return Status::Takes(number);
        }
        if let Some((flag, 0)) = folder.function.with_constant(operand, Op::Eq)
            && let Some(test) = folder.as_flag(flag)
        {
            folder.function[block].terminator.args[0] = test;
            return Status::Inverted;
        }
        self.switch_to_branch(block)
    }

    /// A switch with one case is a branch. Its first edge is the one taken on failure.
    fn switch_to_branch(&mut self, block: Block) -> Status {
        let folder = &mut self.folder;
        let Terminator {
            exit, args, edges, ..
        } = &folder.function[block].terminator;
        let (Exit::Switch(cases), [_, _]) = (exit, &edges[..] as &[Edge]) else {
            return Status::Open;
        };
        let (&[case], operand) = (&cases[..], args[0]) else {
            return Status::Open;
        };
        if case.edge == 0 {
            return Status::Takes(0);
        }
        folder.loc = folder.function[block].loc;
        let test = if case.low == case.high {
            folder.with_constant(Op::Ne, operand, case.low)
        } else {
            let offset = folder.with_constant(Op::Add, operand, case.low.wrapping_neg());
            folder.with_constant(Op::GtU, offset, case.high - case.low)
        };
        let terminator = &mut folder.function[block].terminator;
        terminator.exit = Exit::Branch(Default::default());
        terminator.args[0] = test;
        Status::Open
    }
}
