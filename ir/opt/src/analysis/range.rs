//! The interval in which each integer lies, going by how it is computed and by the branches that
//! lead to its use.
//!
//! Sweeps over the blocks start from what enters each loop, and grow the parameters of its header
//! until nothing changes. A growing end leaps to the next bound that a test or a type suggests,
//! and a last sweep takes back what that overshot.

use burg_ir::{Block, Function, Op, Type, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{EdgeId, Graph, edge};
use super::interval::Interval;
use super::pattern::Patterns;
use super::table::Table;

/// After so many sweeps a growing interval becomes its whole type, and after twice as many all do.
const PATIENCE: u32 = 8;
/// How many tests of one value are remembered.
const MOST_TESTS: usize = 8;

/// The statement that `subject op other` holds.
#[derive(Clone, Copy)]
struct Test {
    subject: Value,
    op: Op,
    other: Value,
}

impl Test {
    /// What an outcome of a comparison says of each operand.
    fn pair(function: &Function, comparison: Value, holds: bool) -> Option<[Self; 2]> {
        let node = &function[comparison];
        let negated = node.op().negated()?;
        let (op, a, b) = (
            if holds { node.op() } else { negated },
            node.args()[0],
            node.args()[1],
        );
        let test = |subject, op, other| Self { subject, op, other };
        is_tracked(function.ty(a)).then_some([test(a, op, b), test(b, op.mirrored()?, a)])
    }

    fn of_edge(function: &Function, (source, number): EdgeId) -> Option<[Self; 2]> {
        Self::pair(function, function.condition(source)?, number == 0)
    }
}

fn is_tracked(ty: Type) -> bool {
    ty.is_int() && ty <= Type::I64
}

/// Where a value is used: in a block, and perhaps only on one outcome of a comparison.
#[derive(Clone, Copy)]
struct Place {
    block: Block,
    tests: Option<[Test; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sweep {
    /// Leaves out the edges that close cycles.
    First,
    Grow,
    GiveUp,
    Shrink,
}

/// The intervals of a function's integers, up to 64 bits.
pub struct Ranges<'a> {
    graph: &'a Graph,
    /// `None` is the whole type.
    intervals: Table<Value, Option<Interval>>,
    /// For each value, the tests of it and of its sums with constants. Each holds in the blocks
    /// that the given one dominates.
    tests: FxHashMap<Value, SmallVec<[(Block, Test); 2]>>,
}

impl<'a> Ranges<'a> {
    pub fn new(function: &Function, graph: &'a Graph) -> Self {
        let mut this = Self {
            graph,
            intervals: Table::new(None, function.value_count()),
            tests: FxHashMap::default(),
        };
        for &block in &graph.order {
            if let &[only] = graph.incoming(block) {
                let tests = Test::of_edge(function, only).into_iter().flatten();
                for test in tests.filter(|test| !function.is_floating(test.subject)) {
                    let (base, _) = function.base_and_offset(test.subject);
                    let known = this.tests.entry(base).or_default();
                    known.extend((known.len() < MOST_TESTS).then_some((block, test)));
                }
            }
        }
        this.sweep(function, Sweep::First);
        if graph.has_cycle() {
            let mut sweeps = [Sweep::Grow, Sweep::GiveUp]
                .into_iter()
                .flat_map(|sweep| (0..PATIENCE).map(move |_| sweep));
            if sweeps.all(|sweep| this.sweep(function, sweep)) {
                this.intervals = Table::new(None, function.value_count());
            }
            this.sweep(function, Sweep::Shrink);
        }
        this
    }

    /// The interval of a value wherever it is used.
    pub fn of(&self, function: &Function, value: Value) -> Option<Interval> {
        let ty = Some(function.ty(value)).filter(|&ty| is_tracked(ty))?;
        Some(match function.bits(value) {
            Some(bits) => Interval::new(ty, bits as u64, bits as u64),
            None => self.intervals[value].unwrap_or(Interval::whole(ty)),
        })
    }

    /// The interval of a value when a block uses it.
    pub fn at(&self, function: &Function, value: Value, block: Block) -> Option<Interval> {
        self.in_place(function, value, Place { block, tests: None })
    }

    fn in_place(&self, function: &Function, value: Value, place: Place) -> Option<Interval> {
        let mut range = self.of(function, value)?;
        if range.span == 0 {
            return Some(range);
        }
        if let (op @ (Op::Zext | Op::Sext), &[narrow]) =
            (function[value].op(), function[value].args())
            && let Some(inner) = self.in_place(function, narrow, place)
        {
            range = range.intersection(inner.converted(op, function.ty(value)));
        }
        Some((self.limits(function, value, place)).fold(range, Interval::intersection))
    }

    /// The intervals to which the tests that hold in a place confine a value.
    fn limits(
        &self,
        function: &Function,
        value: Value,
        place: Place,
    ) -> impl Iterator<Item = Interval> {
        let (base, offset) = function.base_and_offset(value);
        let earlier = (self.tests.get(&base).into_iter().flatten())
            .filter(move |(block, _)| self.graph.dominators().dominates(*block, place.block));
        let tests = (earlier.map(|&(_, test)| test)).chain(place.tests.into_iter().flatten());
        tests.filter_map(move |Test { subject, op, other }| {
            let (tested, tested_offset) = function.base_and_offset(subject);
            (tested == base).then_some(())?;
            let allowed = self.of(function, other)?.reachable_by(op)?;
            Some(allowed.shifted(offset.wrapping_sub(tested_offset) as u64))
        })
    }

    /// Says whether a parameter grew.
    fn sweep(&mut self, function: &Function, sweep: Sweep) -> bool {
        let mut grew = false;
        for &block in &self.graph.order {
            for (index, &param) in function[block].params.iter().enumerate() {
                if let Some(old) = self.of(function, param)
                    && let Some(new) = self.parameter(function, (block, index), old, sweep)
                {
                    grew |= new != old && self.graph.starts_cycle(block);
                    self.intervals[param] = Some(new);
                }
            }
            for &value in &function[block].nodes {
                if is_tracked(function.ty(value)) {
                    self.intervals[value] = self.node(function, value, block);
                }
            }
        }
        grew
    }

    fn parameter(
        &self,
        function: &Function,
        (block, index): (Block, usize),
        old: Interval,
        sweep: Sweep,
    ) -> Option<Interval> {
        let graph = self.graph;
        let is_seen = |&&(source, _): &&EdgeId| {
            sweep != Sweep::First || graph.position(source) < graph.position(block)
        };
        let arguments = graph.incoming(block).iter().filter(is_seen).map(|&id| {
            let (block, tests) = (id.0, Test::of_edge(function, id));
            (edge(function, id).args[index], Place { block, tests })
        });
        let passed = (arguments.clone())
            .filter_map(|(arg, place)| self.in_place(function, arg, place))
            .reduce(Interval::hull)?;
        Some(match sweep {
            Sweep::First => passed,
            _ if !graph.starts_cycle(block) => passed,
            Sweep::Shrink => old.intersection(passed),
            _ if old.contains(passed) => old,
            Sweep::GiveUp => Interval::whole(old.ty()),
            Sweep::Grow => {
                let tested = arguments.flat_map(|(arg, place)| self.limits(function, arg, place));
                let types = [Type::I8, Type::I16, Type::I32, Type::I64].into_iter();
                let typical = (types.filter(|&ty| ty <= old.ty())).flat_map(|ty| {
                    [Op::Zext, Op::Sext].map(|op| Interval::whole(ty).converted(op, old.ty()))
                });
                old.widened(old.hull(passed), tested.chain(typical))
            }
        })
    }

    fn node(&self, function: &Function, value: Value, block: Block) -> Option<Interval> {
        let (node, ty) = (&function[value], function.ty(value));
        let operand = |value| self.at(function, value, block);
        match (node.op(), node.args()) {
            (Op::Select, &[test, a, b]) => {
                let [a, b] = [(a, true), (b, false)].map(|(arm, holds)| {
                    let tests = Test::pair(function, test, holds);
                    self.in_place(function, arm, Place { block, tests })
                });
                Some(a?.hull(b?))
            }
            (Op::Zext, &[flag]) if function.ty(flag) == Type::Bool => Some(Interval::new(ty, 0, 1)),
            (op @ (Op::Zext | Op::Sext | Op::Trunc), &[a]) => Some(operand(a)?.converted(op, ty)),
            (Op::Clz | Op::Ctz | Op::Popcount, _) => Some(Interval::new(ty, 0, ty.bits().into())),
            (Op::Neg, &[a]) => Some(operand(a)?.negated()),
            (Op::Not, &[a]) => Some(operand(a)?.negated().shifted(u64::MAX)),
            (op, &[a, b]) if node.effect() <= burg_ir::Effect::Faults => {
                operand(a)?.apply(op, operand(b)?)
            }
            _ => None,
        }
    }
}
