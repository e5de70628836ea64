//! Strength reduction: a value that is a linear function of a counter becomes a counter itself,
//! or a base from outside the loop plus the scaled counter where the target's addresses have that
//! form. If the old counter then serves only to end the loop, a new one does that too.
//! A test of a counter's old value, as in `while (n--)`, becomes one of its new value, so that the
//! two need not live side by side. For small code or a small machine, a counter that only counts
//! the turns goes down to zero.

use burg_ir::{Function, Op, Value};
use rustc_hash::FxHashMap;

use super::linear::{Counter, Ending, Linear, Linears};
use super::nest::{Body, Nest};
use crate::analysis::graph::edge_mut;
use crate::analysis::pattern::Patterns;
use crate::analysis::range::Ranges;
use crate::analysis::table::Table;
use crate::analysis::uses;
use crate::edit::substitution::Substitution;
use crate::program::Context;

/// A linear value that every turn needs for something else than linear arithmetic.
#[derive(Clone, Copy)]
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
    let (graph, tuning) = (nest.graph.clone(), context.tuning);
    // Where pointers are dear, counters stay narrow.
    let ranges = (tuning.narrowest < function.pointer()).then(|| Ranges::new(function, &graph));
    let mut changed = false;
    for body in std::mem::take(&mut nest.bodies) {
        let counters = Counter::all(function, &nest, &body);
        if !counters.is_empty() {
            let ending = Ending::new(function, context, &nest, &body, &counters);
            let mut reducer = Reducer {
                linears: Linears::new(function, &nest, &body, &counters, ranges.as_ref()),
                ranges: ranges.as_ref(),
                function,
                nest: &mut nest,
                body: &body,
                substitution: &mut substitution,
            };
            changed |= reducer.reduce(context, ending, &uses);
        }
    }
    substitution.apply(function);
    changed
}

struct Reducer<'a> {
    function: &'a mut Function,
    nest: &'a mut Nest,
    body: &'a Body,
    linears: Linears,
    ranges: Option<&'a Ranges<'a>>,
    substitution: &'a mut Substitution,
}

impl Reducer<'_> {
    fn roots(&self) -> Vec<Root> {
        const MOST: usize = 64;
        let (function, graph) = (&*self.function, &self.nest.graph);
        let blocks = self
            .body
            .own_blocks(graph)
            .filter(|&block| self.body.runs_every_turn(graph, block));
        let users = blocks.flat_map(|block| &function[block].nodes);
        let mut roots: Vec<Root> = Vec::new();
        for &user in users.filter(|&&user| self.linears.get(user).is_none()) {
            for (index, &arg) in function.args(user).iter().enumerate() {
                let (value, _) = function.base_and_offset(arg);
                if let Some(linear) = self.linears.get(value).filter(|linear| linear.work > 0)
                    && roots.len() < MOST
                    && roots.iter().all(|root| root.value != value)
                {
                    let is_address = index == 0
                        && matches!(function[user].op(), Op::Load | Op::LoadCode | Op::Store);
                    roots.push(Root {
                        value,
                        linear,
                        is_address,
                    });
                }
            }
        }
        roots
    }

    fn reduce(
        &mut self,
        context: &Context,
        ending: Option<Ending>,
        uses: &Table<Value, u32>,
    ) -> bool {
        let tuning = context.tuning;
        let mut room = match self.body.has_call || !self.body.is_innermost {
            true => tuning.registers / 8,
            false => tuning.registers / 2,
        };
        let mut stepped = Vec::new();
        let mut changed = false;
        for root in self.roots() {
            let linear = root.linear;
            let scale =
                (linear.factor).filter(|&factor| tuning.index_scales.contains(&(factor as u64)));
            match scale {
                _ if room == 0 || self.function.ty(root.value) > tuning.word => continue,
                _ if tuning.byte_index && root.is_address && self.has_byte_index(context, root) => {
                    continue;
                }
                Some(scale)
                    if root.is_address
                        && !linear.is_extended
                        && linear.work > 1 + u32::from(scale > 1) =>
                {
                    self.rebase(root, scale);
                }
                None if linear.multiplies || (root.is_address && self.body.is_innermost) => {
                    stepped.push((root, self.make_counter(root)));
                }
                _ => continue,
            }
            room -= 1;
            changed = true;
        }
        let Some(ending) = ending else {
            return changed;
        };
        stepped.retain(|(root, _)| root.linear.counter.param == ending.counter.param);
        let reduced: Vec<Value> = stepped.iter().map(|(root, _)| root.value).collect();
        let only_counts = |this: &Self| this.only_feeds(&ending, &reduced, uses);
        // A narrow counter is cheaper to test than a pointer.
        if tuning.narrowest < self.function.pointer()
            && only_counts(self)
            && self.count_down(&ending)
        {
            return true;
        }
        // An address that every turn accesses cannot wrap around, and so meets its end once.
        let can_end = |root: &Root| {
            let is_near = |factor: i64| (1..4096).contains(&factor.unsigned_abs());
            root.is_address && !root.linear.is_extended && root.linear.factor.is_some_and(is_near)
        };
        if let Some(&(root, next)) = stepped
            .iter()
            .find(|(root, _)| ending.is_sole && can_end(root))
            && only_counts(self)
        {
            self.replace_test(&ending, root, next);
            return true;
        }
        if context.favors_size() && only_counts(self) && self.count_down(&ending) {
            return true;
        }
        if ending.tests_old_value {
            let preheader = self.body.preheader;
            let end = (self.nest).append(self.function, preheader, |cursor| ending.end(cursor));
            ending.replace_test(self.function, self.nest, ending.counter.next, end);
        }
        changed || ending.tests_old_value
    }

    /// Whether an address is a base plus a multiple of the counter that a byte holds.
    fn has_byte_index(&self, context: &Context, root: Root) -> bool {
        let Linear {
            counter, factor, ..
        } = root.linear;
        let range = (self.ranges)
            .and_then(|it| it.at(self.function, counter.param, self.nest.homes[root.value]));
        range.zip(factor).is_some_and(|(range, factor)| {
            matches!(factor, 1 | 2 | 4)
                && u128::from(range.unsigned().1) * factor as u128 <= context.layout.byte.mask()
        })
    }

    fn rebase(&mut self, root: Root, scale: i64) {
        let param = root.linear.counter.param;
        let zero = self.function.constant(self.function.ty(param), 0);
        let base = self
            .nest
            .append(self.function, self.body.preheader, |cursor| {
                self.linears.evaluate(cursor, root.value, zero)
            });
        let address = self.nest.insert_after(self.function, root.value, |cursor| {
            let index = cursor.with_constant(Op::Mul, param, scale as u128);
            cursor.binary(Op::Add, base, index)
        });
        self.substitution.insert(root.value, address);
    }

    /// Gives the root a counter of its own, and returns that counter's next value.
    fn make_counter(&mut self, root: Root) -> Value {
        let (counter, body, ty) = (root.linear.counter, self.body, self.function.ty(root.value));
        let (start, step) = self.nest.append(self.function, body.preheader, |cursor| {
            let step = match root.linear.factor {
                Some(factor) => {
                    let step = cursor.convert(Op::Sext, counter.step, ty);
                    cursor.with_constant(Op::Mul, step, factor as u128)
                }
                None => {
                    let zero = cursor.function.constant(ty, 0);
                    let [to, from] = [counter.step, zero]
                        .map(|at| self.linears.evaluate(cursor, root.value, at));
                    cursor.binary(Op::Sub, to, from)
                }
            };
            (
                self.linears.evaluate(cursor, root.value, counter.start),
                step,
            )
        });
        let param = self.function.add_param(body.header, ty);
        self.nest.homes[param] = body.header;
        let next = self
            .nest
            .insert_after(self.function, counter.next, |cursor| {
                cursor.binary(Op::Add, param, step)
            });
        edge_mut(self.function, (body.preheader, 0))
            .args
            .push(start);
        for &id in body.back_edges(&self.nest.graph) {
            edge_mut(self.function, id).args.push(next);
        }
        self.substitution.insert(root.value, param);
        next
    }

    /// Puts a counter that ends at zero, which most machines test for nothing, in the place of one
    /// that only counts the turns, unless their number would have to be computed.
    fn count_down(&mut self, ending: &Ending) -> bool {
        let (counter, body, ty) = (
            ending.counter,
            self.body,
            self.function.ty(ending.counter.param),
        );
        let Some(turns) = ending.turns(self.function) else {
            return false;
        };
        let param = self.function.add_param(body.header, ty);
        self.nest.homes[param] = body.header;
        let next = (self.nest).insert_after(self.function, counter.next, |cursor| {
            cursor.with_constant(Op::Add, param, ty.mask())
        });
        (edge_mut(self.function, (body.preheader, 0)).args).push(turns);
        edge_mut(self.function, (ending.latch, ending.back))
            .args
            .push(next);
        let zero = self.function.constant(ty, 0);
        ending.replace_test(self.function, self.nest, next, zero);
        true
    }

    fn replace_test(&mut self, ending: &Ending, root: Root, next: Value) {
        let end = self
            .nest
            .append(self.function, self.body.preheader, |cursor| {
                let end = ending.end(cursor);
                self.linears.evaluate(cursor, root.value, end)
            });
        ending.replace_test(self.function, self.nest, next, end);
    }

    /// Whether the counter has no use but the reduced values, its own step and the test.
    fn only_feeds(&self, ending: &Ending, reduced: &[Value], uses: &Table<Value, u32>) -> bool {
        let test = self.function[ending.latch].terminator.args[0];
        let mut feeders = [reduced, &[ending.counter.next, test]].concat();
        let mut explained = FxHashMap::from_iter([(ending.counter.next, 1)]);
        let mut done = 0;
        while let Some(&value) = feeders.get(done) {
            done += 1;
            for &arg in self.function[value].args() {
                if self.linears.get(arg).is_some() {
                    *explained.entry(arg).or_default() += 1;
                    feeders.extend((!feeders.contains(&arg)).then_some(arg));
                }
            }
        }
        (explained.iter()).all(|(value, &count)| reduced.contains(value) || uses[*value] <= count)
    }
}
