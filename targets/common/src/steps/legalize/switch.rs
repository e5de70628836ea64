//! Switches, as a binary search over ranges, bit tests and dense jump tables.

use std::ops::RangeInclusive;

use burg_expand::{Emitter, Key};
use burg_ir::{Case, Exit, Op, Terminator, Type};
use rustc_hash::FxHashMap;

use super::rebuild::{Label, Operand, Rebuild};
use crate::model::machine::Abilities;

/// The fewest comparisons that a table replaces.
const TABLE_WORTH: u128 = 5;
/// The fewest comparisons that bit tests replace, for one, two and three targets.
const BITS_WORTH: [u128; 3] = [3, 5, 6];
/// So many clusters are tested one after another.
const IN_A_ROW: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Range,
    Bits,
    Table,
}

/// Neighbouring cases that one test tells from all others.
struct Cluster<'a> {
    method: Method,
    cases: &'a [Case],
}

fn span(cases: &[Case]) -> RangeInclusive<u128> {
    cases[0].low..=cases[cases.len() - 1].high
}

fn abilities(code: &Rebuild) -> Option<&'static Abilities> {
    code.context.coverage.abilities()
}

/// How many comparisons a case takes by itself.
fn weight(case: &Case) -> u128 {
    1 + u128::from(case.low != case.high)
}

/// The cases are kept as keys: their values with `flip` applied, which orders them as signed
/// numbers where it is the top bit.
struct Search<'a> {
    value: Operand,
    flip: u128,
    /// The label of each edge; the first is the default.
    labels: &'a [Label],
    /// Whether a value may match no case.
    has_default: bool,
}

/// Ends the block with a switch. Where `has_default` is false, the first label is never needed.
pub(super) fn run(
    code: &mut Rebuild,
    value: Operand,
    cases: &[Case],
    labels: &[Label],
    has_default: bool,
) {
    let (ty, mut cases) = (value.ty(), merged(cases));
    if cases.is_empty() {
        return code.jump(labels[0]);
    }
    let int = code.layout().int;
    let wide = ty.max(abilities(code).map_or(int, |it| it.narrowest.min(int)));
    let flip = read_as_signed(&mut cases, ty, wide);
    let value = code.convert(if flip == 0 { Op::Zext } else { Op::Sext }, value, wide);
    let least = flip.saturating_sub(1 << (ty.bits() - 1));
    let search = Search {
        value,
        flip,
        labels,
        has_default,
    };
    let clusters = clusters(code, &cases);
    search.among(code, &clusters, least..=least + ty.mask());
}

/// Joins neighbours with the same edge, and drops cases that take the default's.
fn merged(cases: &[Case]) -> Vec<Case> {
    let mut merged: Vec<Case> = Vec::with_capacity(cases.len());
    for case in cases.iter().filter(|case| case.edge != 0) {
        match merged.last_mut() {
            Some(last) if last.edge == case.edge && last.high + 1 == case.low => {
                last.high = case.high;
            }
            _ => merged.push(*case),
        }
    }
    merged
}

/// Turns the cases into keys of signed order at type `wide`, if that brings them closer
/// together, and yields the bit that it flipped.
fn read_as_signed(cases: &mut [Case], ty: Type, wide: Type) -> u128 {
    let top = 1 << (ty.bits() - 1);
    let negative = cases.partition_point(|case| case.high < top);
    let (Some(before), Some(after)) = (cases[..negative].last(), cases.get(negative)) else {
        return 0;
    };
    let gap_at_zero = cases[0].low + (ty.mask() - span(cases).end());
    if after.low < top || after.low - before.high <= gap_at_zero {
        return 0;
    }
    let flip = 1 << (wide.bits() - 1);
    cases.rotate_left(negative);
    for case in cases {
        let key = |bits| (ty.signed(bits) as u128 & wide.mask()) ^ flip;
        (case.low, case.high) = (key(case.low), key(case.high));
    }
    flip
}

/// Each case joins the runs before it for as long as the whole stays dense.
fn clusters<'a>(code: &Rebuild, cases: &'a [Case]) -> Vec<Cluster<'a>> {
    let sparseness = if code.context.for_size { 3 } else { 10 };
    let is_dense = |cases: &[Case], weight: u128| {
        span(cases).end() - span(cases).start() < sparseness * weight
    };
    let total = cases.iter().map(weight).sum();
    let mut runs: Vec<(usize, u128)> = Vec::new();
    if is_dense(cases, total) {
        runs.push((0, total));
    } else {
        for (last, case) in cases.iter().enumerate() {
            let mut run = (last, weight(case));
            let joins =
                |before: &mut (usize, u128), own| is_dense(&cases[before.0..=last], before.1 + own);
            while let Some(before) = runs.pop_if(|before| joins(before, run.1)) {
                run = (before.0, before.1 + run.1);
            }
            runs.push(run);
        }
    }

    let mut clusters = Vec::new();
    for (number, &(start, weight)) in runs.iter().enumerate() {
        let end = runs.get(number + 1).map_or(cases.len(), |next| next.0);
        let cases = &cases[start..end];
        match method(code, cases, weight) {
            method @ Method::Range => {
                clusters.extend(cases.chunks(1).map(|cases| Cluster { method, cases }));
            }
            method => clusters.push(Cluster { method, cases }),
        }
    }
    clusters
}

/// The distinct edges of a few cases.
fn edges(cases: &[Case]) -> Vec<u32> {
    let mut edges: Vec<u32> = cases.iter().map(|case| case.edge).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

fn method(code: &Rebuild, cases: &[Case], weight: u128) -> Method {
    let pointer = code.facts().pointer;
    let fits_a_word = span(cases).end() - span(cases).start() < pointer.bits().into();
    let worth = || BITS_WORTH.get(edges(cases).len() - 1);
    let shifts = abilities(code).is_none_or(|it| it.barrel_shifter)
        && code.plan.covers(Key::new(Op::Shl, pointer));
    if fits_a_word && shifts && worth().is_some_and(|&worth| weight >= worth) {
        Method::Bits
    } else if weight >= TABLE_WORTH
        && code.context.jump_tables
        && code.plan.covers(Key::new(Op::JumpTable, Type::Void))
    {
        Method::Table
    } else {
        Method::Range
    }
}

impl Search<'_> {
    /// Branches on how the value compares with a key. `op` is the unsigned comparison.
    fn compare(&self, code: &mut Rebuild, op: Op, key: u128, then: Label, otherwise: Label) {
        let op = match op {
            Op::LtU if self.flip != 0 => Op::Lt,
            Op::LeU if self.flip != 0 => Op::Le,
            _ => op,
        };
        let condition = code.against(op, self.value, key ^ self.flip);
        code.branch(condition, then, otherwise);
    }

    /// Finds the value among the clusters, when its key is known to be within `bounds`.
    fn among(&self, code: &mut Rebuild, clusters: &[Cluster], bounds: RangeInclusive<u128>) {
        let (mut least, greatest) = bounds.into_inner();
        if clusters.len() > IN_A_ROW {
            let (lower, upper) = clusters.split_at(clusters.len() / 2);
            let pivot = upper[0].cases[0].low;
            let [(below, []), (above, [])] = [code.label([]), code.label([])];
            self.compare(code, Op::LtU, pivot, below, above);
            code.enter(below);
            self.among(code, lower, least..=pivot - 1);
            code.enter(above);
            return self.among(code, upper, pivot..=greatest);
        }
        let (last, others) = clusters.split_last().expect("each side has a cluster");
        for cluster in others {
            let (next, []) = code.label([]);
            self.test(code, cluster, least..=greatest, next);
            code.enter(next);
            if least == cluster.cases[0].low {
                least = span(cluster.cases).end() + 1;
            }
        }
        let bounds = match self.has_default {
            true => least..=greatest,
            false => span(last.cases),
        };
        self.test(code, last, bounds, self.labels[0]);
    }

    /// Goes to `outside` unless the value is in the span of the cluster.
    fn test(
        &self,
        code: &mut Rebuild,
        cluster: &Cluster,
        bounds: RangeInclusive<u128>,
        outside: Label,
    ) {
        let (low, high) = span(cluster.cases).into_inner();
        let (from_least, to_greatest) = (*bounds.start() == low, *bounds.end() == high);
        if cluster.method == Method::Range {
            let inside = self.labels[cluster.cases[0].edge as usize];
            return match (from_least, to_greatest) {
                (true, true) => code.jump(inside),
                _ if low == high => self.compare(code, Op::Eq, low, inside, outside),
                (true, false) => self.compare(code, Op::LeU, high, inside, outside),
                (false, true) => self.compare(code, Op::LtU, low, outside, inside),
                (false, false) => {
                    let index = code.immediate(Op::Sub, self.value, low ^ self.flip);
                    let within = code.against(Op::LeU, index, high - low);
                    code.branch(within, inside, outside);
                }
            };
        }

        // Starting from zero saves the subtraction, where no other cluster lies below.
        let pointer = code.facts().pointer;
        let cheap = match cluster.method {
            Method::Bits => high < pointer.bits().into(),
            _ => low <= 2,
        };
        let from_zero = cheap && self.flip == 0 && outside == self.labels[0] && !from_least;
        let base = if from_zero { 0 } else { low };
        let index = code.immediate(Op::Sub, self.value, base ^ self.flip);
        if !(from_least && to_greatest) {
            let (inside, []) = code.label([]);
            let within = code.against(Op::LeU, index, high - base);
            code.branch(within, inside, outside);
            code.enter(inside);
        }
        // The index is small, so either extension serves.
        let is_signed =
            index.ty() == Type::I32 && abilities(code).is_some_and(|it| it.signed_extension);
        let index = code.resize(if is_signed { Op::Sext } else { Op::Zext }, index, pointer);
        match cluster.method {
            Method::Bits => self.test_bits(code, index, base, cluster.cases),
            _ => self.jump_table(code, index, base, cluster.cases),
        }
    }

    fn test_bits(&self, code: &mut Rebuild, index: Operand, base: u128, cases: &[Case]) {
        let one = code.constant(index.ty(), 1);
        let bit = code.binary(Op::Shl, one, index);
        let edges = edges(cases);
        for &edge in &edges {
            let bits_of = |case: &Case| (2 << (case.high - base)) - (1 << (case.low - base));
            let own = cases.iter().filter(|case| case.edge == edge);
            let member = code.immediate(Op::And, bit, own.map(bits_of).sum::<u128>());
            let is_member = code.against(Op::Ne, member, 0);
            let is_last = edges.last() == Some(&edge);
            let next = if is_last {
                self.labels[0]
            } else {
                code.label([]).0
            };
            code.branch(is_member, self.labels[edge as usize], next);
            if !is_last {
                code.enter(next);
            }
        }
    }

    fn jump_table(&self, code: &mut Rebuild, index: Operand, base: u128, cases: &[Case]) {
        let mut positions = FxHashMap::default();
        let mut edges = Vec::new();
        let mut entries = Vec::new();
        let mut add = |low, high, edge: u32| {
            let edge = *positions.entry(edge).or_insert_with(|| {
                edges.push(code.edge(self.labels[edge as usize]).clone());
                edges.len() as u32 - 1
            });
            entries.push(Case { low, high, edge });
        };
        let mut next = 0;
        for case in cases {
            let (low, high) = (case.low - base, case.high - base);
            if next < low {
                add(next, low - 1, 0);
            }
            add(low, high, case.edge);
            next = high + 1;
        }
        let table = Terminator::new(Exit::Switch(entries), &[index.value()], edges);
        code.builder.terminate(table);
    }
}
