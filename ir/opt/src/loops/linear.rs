//! The counters of a loop, the values that are linear functions of them, and when the loop ends.

use burg_ir::{Block, Function, Op, Value, eval};
use rustc_hash::FxHashMap;

use super::nest::{Body, Nest};
use crate::analysis::condition::Condition;
use crate::analysis::graph::edge;
use crate::analysis::pattern::Patterns;
use crate::analysis::range::Ranges;
use crate::edit::cursor::Cursor;
use crate::program::Context;

/// The most nodes between a counter and a value derived from it.
const LONGEST_CHAIN: u32 = 16;

/// A parameter of a header to which every turn adds the same amount.
#[derive(Clone, Copy)]
pub struct Counter {
    pub param: Value,
    pub start: Value,
    pub step: Value,
    /// The sum of `param` and `step` that the back edges pass.
    pub next: Value,
}

impl Counter {
    /// The counters among the parameters of the header, in their order.
    pub fn all(function: &Function, nest: &Nest, body: &Body) -> Vec<Self> {
        let counter = |(index, &param): (usize, &Value)| {
            let back_edges = body.back_edges(&nest.graph).iter();
            let mut passed = back_edges.map(|&id| edge(function, id).args[index]);
            let next = (passed.next()).filter(|&first| passed.all(|other| other == first))?;
            let step = match function.operands_of(next, Op::Add)? {
                (a, step) | (step, a) if a == param => step,
                _ => return None,
            };
            let start = edge(function, (body.preheader, 0)).args[index];
            (function.ty(param).is_int() && nest.is_invariant(body, step)).then_some(Self {
                param,
                start,
                step,
                next,
            })
        };
        let params = function[body.header].params.iter();
        params.enumerate().filter_map(counter).collect()
    }
}

/// How a value depends on a counter: as `factor * counter + invariant`.
#[derive(Clone, Copy)]
pub struct Linear {
    pub counter: Counter,
    /// `None` if it is known only at run time.
    pub factor: Option<i64>,
    /// The nodes that compute it in each turn, apart from sums with constants.
    pub work: u32,
    pub multiplies: bool,
    /// It is wider than its counter, and linear only for the values that the counter has in the loop.
    pub is_extended: bool,
    length: u32,
}

/// The linear values of one loop.
pub struct Linears(FxHashMap<Value, Linear>);

impl Linears {
    /// With `ranges`, the extension of a counter that does not wrap is among them.
    pub fn new(
        function: &Function,
        nest: &Nest,
        body: &Body,
        counters: &[Counter],
        ranges: Option<&Ranges>,
    ) -> Self {
        let itself = |counter| Linear {
            counter,
            factor: Some(1),
            work: 0,
            multiplies: false,
            is_extended: false,
            length: 0,
        };
        let mut this = Self(
            counters
                .iter()
                .map(|&counter| (counter.param, itself(counter)))
                .collect(),
        );
        for block in body.own_blocks(&nest.graph) {
            for &value in &function[block].nodes {
                let ranges = ranges.filter(|_| body.runs_every_turn(&nest.graph, block));
                let extension = || this.extension(function, ranges?, value, block);
                if let Some(linear) = this.derive(function, nest, body, value).or_else(extension) {
                    this.0.insert(value, linear);
                }
            }
        }
        this
    }

    pub fn get(&self, value: Value) -> Option<Linear> {
        self.0.get(&value).copied()
    }

    /// A counter with steps of one that never has the last value before it would wrap, never wraps.
    fn extension(
        &self,
        function: &Function,
        ranges: &Ranges,
        value: Value,
        block: Block,
    ) -> Option<Linear> {
        let narrow = function.operand_of(value, Op::Zext)?;
        let inner = self.get(narrow).filter(|it| it.counter.param == narrow)?;
        let (least, most) = ranges.at(function, narrow, block)?.unsigned();
        let stays = match function.signed(inner.counter.step)? {
            1 => u128::from(most) < function.ty(narrow).mask(),
            step => step == -1 && least > 0,
        };
        stays.then_some(Linear {
            is_extended: true,
            ..inner
        })
    }

    fn derive(
        &self,
        function: &Function,
        nest: &Nest,
        body: &Body,
        value: Value,
    ) -> Option<Linear> {
        let node = &function[value];
        let (op @ (Op::Add | Op::Sub | Op::Mul | Op::Shl), &[a, b]) = (node.op(), node.args())
        else {
            return None;
        };
        let (inner, other, is_first) = match self.get(a) {
            Some(inner) => (inner, b, true),
            None => (self.get(b)?, a, false),
        };
        let constant = function.signed(other);
        let scaled = |by: Option<i64>| inner.factor?.checked_mul(by?);
        let factor = match op {
            _ if !nest.is_invariant(body, other) || inner.length >= LONGEST_CHAIN => return None,
            Op::Sub if !is_first => scaled(Some(-1)),
            Op::Add | Op::Sub => inner.factor,
            Op::Mul => scaled(constant),
            _ => {
                let counts = 0..i64::from(node.ty().bits().min(32));
                let count = constant.filter(|count| is_first && counts.contains(count))?;
                scaled(Some(1 << count))
            }
        };
        (factor.is_some() || !inner.is_extended).then_some(Linear {
            counter: inner.counter,
            factor,
            work: inner.work + u32::from(op != Op::Add || constant.is_none()),
            multiplies: inner.multiplies || op == Op::Mul,
            is_extended: inner.is_extended,
            length: inner.length + 1,
        })
    }

    /// Computes what a linear value is when its counter is `at`.
    pub fn evaluate(&self, cursor: &mut Cursor, value: Value, at: Value) -> Value {
        let mut node = cursor.function[value].with_no_wrap(false);
        let Some(inner) = node
            .args_mut()
            .iter_mut()
            .find(|arg| self.0.contains_key(arg))
        else {
            return at;
        };
        *inner = self.evaluate(cursor, *inner, at);
        cursor.push(node)
    }
}

/// The test at the bottom of a loop, if it fails just when a counter with steps of one meets a bound.
pub struct Ending {
    pub counter: Counter,
    pub latch: Block,
    /// The number of the latch's edge that goes back.
    pub back: u32,
    /// The loop has no other way out.
    pub is_sole: bool,
    pub tests_old_value: bool,
    bound: Value,
    /// The counter goes one step past the bound.
    overshoots: bool,
}

impl Ending {
    pub fn new(
        function: &Function,
        context: &Context,
        nest: &Nest,
        body: &Body,
        counters: &[Counter],
    ) -> Option<Self> {
        let &[(latch, back)] = body.back_edges(&nest.graph) else {
            return None;
        };
        let test = function[function.condition(latch)?];
        let leaves = !body.contains(&nest.graph, edge(function, (latch, 1 - back)).block);
        let op = if back == 0 {
            test.op()
        } else {
            test.op().negated()?
        };
        let (op, tested, bound) = match *test.args() {
            [a, b] if nest.is_invariant(body, b) => (op, a, b),
            [a, b] if nest.is_invariant(body, a) => (op.mirrored()?, b, a),
            _ => return None,
        };
        let &counter = counters
            .iter()
            .find(|counter| [counter.next, counter.param].contains(&tested))?;
        let starts = |op| holds_before(function, context, nest, body, (op, counter.start, bound));
        let tests_old_value = tested == counter.param;
        let is_met = match (op, function.signed(counter.step)?, tests_old_value) {
            (Op::Ne, 1 | -1, _) => true,
            (Op::Lt | Op::LtU, 1, false) | (Op::Gt | Op::GtU, -1, false) => starts(op),
            (Op::Lt | Op::LtU, 1, true) | (Op::Gt | Op::GtU, -1, true) => {
                starts(op.negated()?.mirrored()?)
            }
            (Op::Le, 1, false) | (Op::Ge, -1, false) => function[tested].no_wrap() && starts(op),
            _ => false,
        };
        (leaves && is_met).then(|| Self {
            counter,
            latch,
            back,
            is_sole: body.is_certain(&nest.graph, latch),
            tests_old_value,
            bound,
            overshoots: tests_old_value || matches!(op, Op::Le | Op::Ge),
        })
    }

    /// Makes the loop go on until the two values are equal.
    pub fn replace_test(&self, function: &mut Function, nest: &mut Nest, next: Value, end: Value) {
        let op = if self.back == 0 { Op::Ne } else { Op::Eq };
        let test = nest.append(function, self.latch, |cursor| cursor.binary(op, next, end));
        function[self.latch].terminator.args[0] = test;
    }

    /// The number of turns, if it is at hand.
    pub fn turns(&self, function: &mut Function) -> Option<Value> {
        let Counter { start, step, .. } = self.counter;
        let (from, rises) = (function.bits(start)?, function.signed(step)? > 0);
        match function.bits(self.bound) {
            Some(bound) => {
                let distance = if rises {
                    bound.wrapping_sub(from)
                } else {
                    from.wrapping_sub(bound)
                };
                Some(function.constant(
                    function.ty(start),
                    distance.wrapping_add(self.overshoots.into()),
                ))
            }
            None => (rises && from == u128::from(self.overshoots)).then_some(self.bound),
        }
    }

    /// Computes the counter's next value in the last turn.
    pub fn end(&self, cursor: &mut Cursor) -> Value {
        match self.overshoots {
            true => cursor.binary(Op::Add, self.bound, self.counter.step),
            false => self.bound,
        }
    }
}

/// Whether a comparison holds whenever the loop is entered.
fn holds_before(
    function: &Function,
    context: &Context,
    nest: &Nest,
    body: &Body,
    (op, a, b): (Op, Value, Value),
) -> bool {
    if let (Some(x), Some(y)) = (function.bits(a), function.bits(b)) {
        return eval::binary(context.layout, op, function.ty(a), x, y).defined() == Some(1);
    }
    // The guard of a widened loop still compares the narrow values.
    let narrow = |value| function.operand_of(value, Op::Sext);
    let against = |op, subject: Value, bound: Value| {
        let Some(inner) = narrow(subject) else {
            return Condition::new(function, op, subject, bound);
        };
        let (ty, bits) = (function.ty(inner), function.signed(bound)? as u128);
        (ty.signed(bits) as u128 == bits)
            .then(|| Condition::with_constant(function, op, inner, bits))?
    };
    let asked = match (narrow(a), narrow(b)) {
        (Some(a), Some(b)) if function.ty(a) == function.ty(b) => {
            Condition::new(function, op, a, b)
        }
        _ if function.bits(a).is_some() => op.mirrored().and_then(|op| against(op, b, a)),
        _ => against(op, a, b),
    };
    let entry = (body.preheader, 0);
    asked.is_some_and(|asked| asked.on_edge(function, &nest.graph, entry) == Some(true))
}
