//! Strength reduction: a value that is a linear function of a counter becomes a counter itself,
//! or a base from outside the loop plus the scaled counter where the target's addresses have that
//! form. If the old counter then serves only to end the loop, a new one does that too.

use burg_ir::{Block, Function, Op, Value, eval};
use rustc_hash::FxHashMap;

use super::nest::{Body, Counter, Nest};
use crate::analysis::graph::edge_mut;
use crate::analysis::pattern::Patterns;
use crate::analysis::table::Table;
use crate::analysis::{condition, uses};
use crate::edit::cursor::Cursor;
use crate::edit::substitution::Substitution;
use crate::program::Context;

/// The most nodes between a counter and a value derived from it.
const LARGEST_EXPRESSION: u32 = 12;

/// How a value depends on a counter: as `factor * counter + invariant`.
#[derive(Clone, Copy)]
struct Linear {
    counter: usize,
    /// `None` if it is known only at run time.
    factor: Option<i64>,
    /// The nodes that compute it in each turn.
    work: u32,
    multiplies: bool,
}

/// A linear value that something else than linear arithmetic uses.
struct Root {
    value: Value,
    linear: Linear,
    is_address: bool,
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    let Some(mut nest) = Nest::new(function, context) else {
        return false;
    };
    let uses = uses::count(function);
    let mut substitution = Substitution::new(function);
    let mut changed = false;
    for body in std::mem::take(&mut nest.bodies) {
        let counters = body.counters(function, &nest);
        if !counters.is_empty() {
            let mut reducer = Reducer {
                function,
                context,
                nest: &mut nest,
                body: &body,
                counters,
                linear: FxHashMap::default(),
                substitution: &mut substitution,
            };
            changed |= reducer.reduce(&uses);
        }
    }
    substitution.apply(function);
    changed
}

struct Reducer<'a> {
    function: &'a mut Function,
    context: &'a Context<'a>,
    nest: &'a mut Nest,
    body: &'a Body,
    counters: Vec<Counter>,
    linear: FxHashMap<Value, Linear>,
    substitution: &'a mut Substitution,
}

impl Reducer<'_> {
    fn is_invariant(&self, value: Value) -> bool {
        !self.body.contains(&self.nest.graph, self.nest.homes[value])
    }

    fn analyse(&self, value: Value) -> Option<Linear> {
        let node = &self.function[value];
        let (op @ (Op::Add | Op::Sub | Op::Mul | Op::Shl), &[a, b]) = (node.op(), node.args())
        else {
            return None;
        };
        let (inner, other, is_first) = match self.linear.get(&a) {
            Some(&inner) => (inner, b, true),
            None => (*self.linear.get(&b)?, a, false),
        };
        let constant = self.function.signed(other);
        let scaled = |by: Option<i64>| inner.factor?.checked_mul(by?);
        let factor = match op {
            _ if !self.is_invariant(other) || inner.work >= LARGEST_EXPRESSION => return None,
            Op::Sub if !is_first => scaled(Some(-1)),
            Op::Add | Op::Sub => inner.factor,
            Op::Mul => scaled(constant),
            _ => {
                let counts = 0..i64::from(node.ty().bits().min(32));
                let count = constant.filter(|count| is_first && counts.contains(count))?;
                scaled(Some(1 << count))
            }
        };
        let is_free = op == Op::Add && constant.is_some();
        Some(Linear {
            factor,
            work: inner.work + u32::from(!is_free),
            multiplies: inner.multiplies || op == Op::Mul,
            ..inner
        })
    }

    /// Finds the linear values, and those of them that the loop needs in most turns.
    fn roots(&mut self) -> Vec<Root> {
        for (counter, &Counter { param, .. }) in self.counters.iter().enumerate() {
            let (factor, work, multiplies) = (Some(1), 0, false);
            self.linear.insert(
                param,
                Linear {
                    counter,
                    factor,
                    work,
                    multiplies,
                },
            );
        }
        let (function, graph) = (&*self.function, &self.nest.graph);
        let mut roots: Vec<Root> = Vec::new();
        for block in self.body.own_blocks(graph) {
            let is_frequent = self.body.runs_every_turn(graph, block);
            for &user in &function[block].nodes {
                if let Some(linear) = self.analyse(user) {
                    self.linear.insert(user, linear);
                    continue;
                }
                for (index, &arg) in function.args(user).iter().enumerate() {
                    let (value, _) = function.base_and_offset(arg);
                    if let Some(&linear) = self.linear.get(&value)
                        && is_frequent
                        && linear.work > 0
                        && roots.len() < 64
                        && roots.iter().all(|root| root.value != value)
                    {
                        let is_address =
                            index == 0 && matches!(function[user].op(), Op::Load | Op::Store);
                        roots.push(Root {
                            value,
                            linear,
                            is_address,
                        });
                    }
                }
            }
        }
        roots
    }

    fn reduce(&mut self, uses: &Table<Value, u32>) -> bool {
        let tuning = self.context.tuning;
        let mut room = match self.body.has_call || !self.body.is_innermost {
            true => tuning.registers / 8,
            false => tuning.registers / 2,
        };
        let mut stepped = Vec::new();
        let mut changed = false;
        for root in self.roots() {
            let Linear {
                factor,
                work,
                multiplies,
                ..
            } = root.linear;
            let scale = factor.filter(|&factor| tuning.index_scales.contains(&(factor as u64)));
            if room == 0 || self.function.ty(root.value) > tuning.word {
                continue;
            }
            match scale {
                Some(scale) if root.is_address && work > 1 + u32::from(scale > 1) => {
                    self.rebase(&root, scale)
                }
                None if multiplies || (root.is_address && self.body.is_innermost) => {
                    stepped.push((self.make_counter(&root), root));
                }
                _ => continue,
            }
            room -= 1;
            changed = true;
        }
        if let Some((next, root)) = stepped.iter().find(|(_, root)| root.is_address) {
            let reduced: Vec<Value> = stepped.iter().map(|(_, root)| root.value).collect();
            self.replace_test(root, *next, &reduced, uses);
        }
        changed
    }

    /// Adds nodes to the end of a block.
    fn append(&mut self, block: Block, build: impl FnOnce(&mut Cursor) -> Value) -> Value {
        let (mut nodes, loc) = (Vec::new(), self.function[block].loc);
        let value = build(&mut Cursor::new(self.function, &mut nodes, loc));
        nodes.iter().for_each(|&node| self.nest.homes[node] = block);
        self.function[block].nodes.append(&mut nodes);
        value
    }

    /// Adds nodes right after another, or at the start of the block of a parameter.
    fn insert_after(&mut self, anchor: Value, build: impl FnOnce(&mut Cursor) -> Value) -> Value {
        let block = self.nest.homes[anchor];
        let nodes = &mut self.function[block].nodes;
        let rest = nodes.split_off(
            nodes
                .iter()
                .position(|&node| node == anchor)
                .map_or(0, |at| at + 1),
        );
        let value = self.append(block, build);
        self.function[block].nodes.extend(rest);
        value
    }

    /// Computes in the preheader what a linear value is when its counter is `at`.
    fn evaluate(&mut self, value: Value, at: Value) -> Value {
        let mut chain = Vec::new();
        let mut inner = value;
        while self.function[inner].op() != Op::Param {
            let args = self.function[inner].args();
            let index = usize::from(!self.linear.contains_key(&args[0]));
            chain.push((inner, index));
            inner = args[index];
        }
        self.append(self.body.preheader, |cursor| {
            chain.iter().rev().fold(at, |operand, &(value, index)| {
                let mut node = cursor.function[value].with_no_wrap(false);
                node.args_mut()[index] = operand;
                cursor.push(node)
            })
        })
    }

    fn rebase(&mut self, root: &Root, scale: i64) {
        let param = self.counters[root.linear.counter].param;
        let zero = self.function.constant(self.function.ty(param), 0);
        let base = self.evaluate(root.value, zero);
        let address = self.insert_after(root.value, |cursor| {
            let index = cursor.with_constant(Op::Mul, param, scale as u128);
            cursor.binary(Op::Add, base, index)
        });
        self.substitution.insert(root.value, address);
    }

    /// Gives the root a counter of its own, and returns that counter's next value.
    fn make_counter(&mut self, root: &Root) -> Value {
        let (counter, body) = (self.counters[root.linear.counter], self.body);
        let ty = self.function.ty(root.value);
        let start = self.evaluate(root.value, counter.start);
        let step = match root.linear.factor {
            Some(factor) => self.append(body.preheader, |cursor| {
                cursor.with_constant(Op::Mul, counter.step, factor as u128)
            }),
            None => {
                let zero = self.function.constant(ty, 0);
                let [to, from] = [counter.step, zero].map(|at| self.evaluate(root.value, at));
                self.append(body.preheader, |cursor| cursor.binary(Op::Sub, to, from))
            }
        };
        let param = self.function.add_param(body.header, ty);
        self.nest.homes[param] = body.header;
        let next = self.insert_after(counter.next, |cursor| cursor.binary(Op::Add, param, step));
        edge_mut(self.function, (body.preheader, 0))
            .args
            .push(start);
        for &id in body.back_edges(&self.nest.graph) {
            edge_mut(self.function, id).args.push(next);
        }
        self.substitution.insert(root.value, param);
        next
    }

    /// Ends the loop by an address. If it is accessed in each turn and nothing else ends the
    /// loop, it cannot wrap around.
    fn replace_test(
        &mut self,
        root: &Root,
        next: Value,
        reduced: &[Value],
        uses: &Table<Value, u32>,
    ) -> Option<()> {
        let (counter, graph) = (self.counters[root.linear.counter], self.nest.graph.clone());
        let &[(latch, side)] = self.body.back_edges(&graph) else {
            return None;
        };
        let test = self.function[self.function.condition(latch)?];
        let op = if side == 0 {
            test.op()
        } else {
            test.op().negated()?
        };
        let (op, bound) = match *test.args() {
            [a, bound] if a == counter.next => (op, bound),
            [bound, a] if a == counter.next => (op.mirrored()?, bound),
            _ => return None,
        };
        // Steps of one from a start that passes the test meet the bound exactly.
        let meets_bound = match (op, self.function.signed(counter.step)?) {
            (Op::Ne, 1 | -1) => true,
            (Op::Lt | Op::LtU, 1) | (Op::Gt | Op::GtU, -1) => {
                self.holds_at_start(op, counter.start, bound)
            }
            _ => false,
        };
        let is_usable = self.body.is_certain(&graph, latch)
            && root
                .linear
                .factor
                .is_some_and(|factor| factor != 0 && factor.unsigned_abs() < 1 << 12);
        if !meets_bound
            || !is_usable
            || !self.is_invariant(bound)
            || !self.only_feeds(&counter, reduced, uses)
        {
            return None;
        }
        let end = self.evaluate(root.value, bound);
        let op = if side == 0 { Op::Ne } else { Op::Eq };
        let test = self.append(latch, |cursor| cursor.binary(op, next, end));
        self.function[latch].terminator.args[0] = test;
        Some(())
    }

    fn holds_at_start(&self, op: Op, start: Value, bound: Value) -> bool {
        let function = &*self.function;
        if let (Some(a), Some(b)) = (function.bits(start), function.bits(bound)) {
            return eval::binary(self.context.layout, op, function.ty(start), a, b).defined()
                == Some(1);
        }
        let test = match (function.bits(start), op.mirrored()) {
            (Some(_), Some(mirrored)) => (mirrored, bound, start),
            _ => (op, start, bound),
        };
        condition::on_edge(function, &self.nest.graph, (self.body.preheader, 0), test) == Some(true)
    }

    /// Whether the counter has no use but the reduced values, its own step and one test.
    fn only_feeds(&self, counter: &Counter, reduced: &[Value], uses: &Table<Value, u32>) -> bool {
        let mut feeders = reduced.to_vec();
        let mut explained = FxHashMap::from_iter([(counter.next, 2)]);
        feeders.push(counter.next);
        let mut done = 0;
        while let Some(&value) = feeders.get(done) {
            done += 1;
            for &arg in self.function[value]
                .args()
                .iter()
                .filter(|arg| self.linear.contains_key(arg))
            {
                *explained.entry(arg).or_default() += 1;
                if !feeders.contains(&arg) {
                    feeders.push(arg);
                }
            }
        }
        (explained.iter()).all(|(value, &count)| reduced.contains(value) || uses[*value] <= count)
    }
}
