//! Replaces calls by the bodies of their callees, which have been simplified before.
//!
//! A call is inlined if the program demands it, if it is the only use of a local function, or if
//! the code grows by less than an allowance that depends on the level and on the call's place.
//! The callee's slots live only during its body, so that inlined bodies can share stack. What its
//! `Alloca` takes is not given back at its end: C programs return that from `always_inline` functions.

use burg_ir::id::{Id, IdVec};
use burg_ir::{
    AbiType, Access, Block, BlockData, Edge, Exit, Function, Inlining, Linkage, Node, Op,
    Signature, Slot, Symbol, Terminator, Type, Value,
};
use rustc_hash::FxHashSet;

use super::summary::{Obstacle, Summary};
use super::unused;
use crate::Level;
use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::edit::cursor::Cursor;
use crate::edit::substitution::Substitution;
use crate::edit::transplant::{Transplant, retarget};
use crate::program::{Context, Program};
use crate::runner::Unit;

/// The instructions by which a call may grow: in general, and for a function declared `inline`.
const ALLOWANCE: u32 = 12;
const HINTED_ALLOWANCE: u32 = 50;
/// The same for a call in a loop.
const LOOP_ALLOWANCE: u32 = 48;
const HINTED_LOOP_ALLOWANCE: u32 = 180;
/// In a smaller function, any block of a loop may be hot.
const SMALL_CALLER: u32 = 400;
/// What a constant argument is expected to save.
const CONSTANT_BONUS: u32 = 2;
/// The largest function that is inlined at its only call.
const LARGEST_CALLEE: u32 = 1200;
/// The largest function that is inlined in itself.
const LARGEST_RECURSIVE: u32 = 40;
/// A function of this size takes only what does not make it grow.
const LARGEST_CALLER: u32 = 12_000;
/// The instructions that a function takes beside its body.
const FUNCTION_OVERHEAD: u32 = 4;
/// The bytes of slots that inlining may add to a frame, which recursion may multiply.
const FRAME_ALLOWANCE: u64 = 512;

/// The functions that are ready to be inlined, and how each function is used.
pub struct Callees {
    ready: IdVec<Symbol, Option<Box<Unit>>>,
    /// The number of calls of each function that would not be needed without them.
    calls: IdVec<Symbol, Option<u32>>,
}

impl Callees {
    pub fn new(program: &Program, units: &[Unit]) -> Self {
        let calls = unused::only_called(program.module, units);
        let ready = calls.ids().map(|_| None).collect::<Vec<_>>().into();
        Self { ready, calls }
    }

    pub fn add(&mut self, unit: Unit) {
        let symbol = unit.function.symbol;
        self.ready[symbol] = Some(Box::new(unit));
    }

    /// The functions that this one alone calls, once.
    pub fn owned_by(&self, unit: &Unit) -> Vec<Symbol> {
        let callees = unit.summary.callees.iter().copied();
        callees.filter(|&it| self.calls[it] == Some(1)).collect()
    }

    /// Drops those of a unit's own functions that it no longer names. In a chain of calls each
    /// body holds all that are below it, so keeping them would multiply the memory.
    pub fn drop_absorbed(&mut self, owned: &[Symbol], unit: &Unit) {
        let named: FxHashSet<&Symbol> = match owned {
            [] => return,
            _ => unit.summary.references.iter().collect(),
        };
        for &symbol in owned.iter().filter(|symbol| !named.contains(symbol)) {
            self.ready[symbol].take_if(|callee| callee.function.labels.is_empty());
        }
    }

    pub fn take(&mut self, symbol: Symbol) -> Option<Unit> {
        self.ready[symbol].take().map(|unit| *unit)
    }
}

/// Which calls a run considers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Round {
    /// Those that the function was written with, of which `Callees` has the count.
    First,
    /// Also those that inlining brought in or made direct.
    Again,
}

/// `size` is that of the function before any inlining.
pub fn run(
    function: &mut Function,
    context: &Context,
    callees: &Callees,
    size: u32,
    round: Round,
) -> bool {
    let graph = context.graph(function);
    let mut judge = Judge {
        context,
        callees,
        graph: &graph,
        round,
        original_size: size,
        size,
        added_frame: 0,
    };
    let mut results = Substitution::new(function);
    let mut changed = false;
    for &block in &graph.order {
        let nodes = function[block].nodes.iter().enumerate();
        let chosen: Vec<(usize, &Unit)> = nodes
            .filter_map(|(index, &call)| Some((index, judge.choose(function, block, call)?)))
            .collect();
        for &(index, callee) in chosen.iter().rev() {
            splice(function, (block, index), &callee.function, &mut results);
            changed = true;
        }
    }
    results.apply(function);
    changed
}

/// Inlines a small function in itself, which spares the calls at every other level.
pub fn unfold(function: &mut Function, context: &Context) -> bool {
    let (symbol, module) = (function.symbol, context.program.module);
    let summary = Summary::new(function, context);
    let calls = summary
        .callees
        .iter()
        .filter(|&&callee| callee == symbol)
        .count() as u32;
    if calls == 0
        || summary.size * calls > LARGEST_RECURSIVE
        || (summary.obstacle, summary.frame) != (Obstacle::None, 0)
        || function.attributes.inlining == Inlining::Never
        || !context.program.options.inlining
        || !(context.favors_speed() && context.program[symbol].is_final && !module[symbol].cold)
    {
        return false;
    }
    let (source, mut results) = (function.clone(), Substitution::new(function));
    for (block, data) in source.blocks.iter() {
        for (index, &call) in data.nodes.iter().enumerate().rev() {
            if source.callee(call) == Some(symbol)
                && agree(&source.call_site(call).signature, &source.signature)
            {
                splice(function, (block, index), &source, &mut results);
            }
        }
    }
    results.apply(function);
    true
}

struct Judge<'a> {
    context: &'a Context<'a>,
    callees: &'a Callees,
    graph: &'a Graph,
    round: Round,
    original_size: u32,
    size: u32,
    added_frame: u64,
}

impl<'a> Judge<'a> {
    fn choose(&mut self, function: &Function, block: Block, call: Value) -> Option<&'a Unit> {
        let program = self.context.program;
        let symbol = function.callee(call)?;
        let callee = self.callees.ready[symbol].as_deref()?;
        let inlining = callee.function.attributes.inlining;
        let is_known = match program.module[symbol].linkage {
            Linkage::Weak => false,
            Linkage::Inline => true,
            _ => program[symbol].is_final || matches!(inlining, Inlining::Hint | Inlining::Always),
        };
        let is_possible = is_known
            && callee.summary.obstacle != Obstacle::Absolute
            && agree(
                &function.call_site(call).signature,
                &callee.function.signature,
            );
        let is_chosen = match inlining {
            _ if !is_possible => false,
            Inlining::Always => true,
            Inlining::Never => false,
            _ if program.options.level == Level::O0 || !program.options.inlining => false,
            _ => self.pays(function, block, call, callee),
        };
        is_chosen.then(|| {
            self.size = self.size.saturating_add(callee.summary.size);
            self.added_frame = self.added_frame.saturating_add(callee.summary.frame);
            callee
        })
    }

    fn pays(&self, function: &Function, block: Block, call: Value, callee: &Unit) -> bool {
        let (module, summary) = (self.context.program.module, &callee.summary);
        let symbol = callee.function.symbol;
        if summary.obstacle != Obstacle::None
            || function.attributes.calls_setjmp
            || module[symbol].section.is_some()
            || (summary.frame > 0
                && self.added_frame.saturating_add(summary.frame) > FRAME_ALLOWANCE)
        {
            return false;
        }
        let args = function.args(call);
        if self.context.favors_size() {
            return self.saves_space(function, call, callee);
        }
        let growth = summary.size.saturating_sub(args.len() as u32 + 1);
        if growth == 0 || self.size > LARGEST_CALLER {
            return growth == 0;
        }
        let is_cold = module[symbol].cold
            || module[function.symbol].cold
            || function[block].terminator.exit == Exit::Unreachable;
        if let Some(calls) = self.callees.calls[symbol].filter(|_| self.round == Round::First) {
            // A small caller is better inlined itself than swollen by what it calls.
            let spoils_caller = self.original_size <= ALLOWANCE + 4
                && self.callees.calls[function.symbol].is_some_and(|calls| calls > 1)
                && summary.size > LOOP_ALLOWANCE;
            if calls == 1 {
                return summary.size <= LARGEST_CALLEE && !spoils_caller && !module[symbol].cold;
            }
            if growth.saturating_mul(calls) <= summary.size + 2 {
                return true;
            }
        }
        if is_cold || !self.context.favors_speed() {
            return false;
        }
        let constants = args[1..].iter().filter(|&&arg| function.is_floating(arg));
        let growth = growth.saturating_sub(CONSTANT_BONUS * constants.count() as u32);
        match callee.function.attributes.inlining {
            Inlining::Hint => {
                growth <= HINTED_ALLOWANCE
                    || (growth <= HINTED_LOOP_ALLOWANCE && self.repeats(block) == Some(true))
            }
            _ => {
                growth <= ALLOWANCE
                    || (growth <= LOOP_ALLOWANCE && self.is_in_tight_loop(block, summary))
            }
        }
    }

    /// Whether the program is likely to shrink, if every call like this one is inlined.
    fn saves_space(&self, function: &Function, call: Value, callee: &Unit) -> bool {
        let (symbol, summary) = (callee.function.symbol, &callee.summary);
        let body = summary.size + summary.literals;
        // A call also moves its result, or values out of its way.
        let growth = body.saturating_sub(function.args(call).len() as u32 + 1);
        let calls = self.callees.calls[symbol].filter(|_| self.round == Round::First);
        growth == 0
            || self.size <= LARGEST_CALLER
                && calls.is_some_and(|calls| match calls {
                    1 => {
                        summary.size <= LARGEST_CALLEE && !self.context.program.module[symbol].cold
                    }
                    _ => growth.saturating_mul(calls) <= body + FUNCTION_OVERHEAD,
                })
    }

    /// If the block is in a loop, whether some way round the loop must pass through it.
    fn repeats(&self, block: Block) -> Option<bool> {
        let loops = self.graph.loops();
        let mut latches = self
            .graph
            .predecessors(loops.all[loops.innermost(block)?].header);
        Some(latches.any(|latch| self.graph.dominators().dominates(block, latch)))
    }

    /// Whether the call is a large part of the work of a loop.
    fn is_in_tight_loop(&self, block: Block, callee: &Summary) -> bool {
        match self.repeats(block) {
            Some(true) => callee.callees.len() <= 1,
            Some(false) => callee.callees.is_empty() && self.size < SMALL_CALLER,
            None => false,
        }
    }
}

/// Whether a call passes and expects what the callee takes and gives.
fn agree(call: &Signature, callee: &Signature) -> bool {
    let same = |a: &AbiType, b: &AbiType| match (a, b) {
        (AbiType::Scalar(a, _), AbiType::Scalar(b, _)) => a == b,
        (AbiType::Aggregate(a), AbiType::Aggregate(b)) => a.size == b.size,
        _ => false,
    };
    let results_agree = match (&call.result, &callee.result) {
        (Some(a), Some(b)) => same(a, b),
        (a, b) => a == b,
    };
    results_agree
        && call.params.len() == callee.params.len()
        && call
            .params
            .iter()
            .zip(&callee.params)
            .all(|(a, b)| same(a, b))
}

/// Replaces the `index`-th node of the block, a call, by the callee's blocks.
fn splice(
    function: &mut Function,
    (block, index): (Block, usize),
    source: &Function,
    results: &mut Substitution,
) {
    let call = function[block].nodes[index];
    let loc = function.loc_of(call);
    function.attributes.integer_addresses |= source.attributes.integer_addresses;
    let (after, first_slot) = (function.add_block(), function.slots.len());
    let mut before = std::mem::take(&mut function[block].nodes);
    function[after].nodes = before.split_off(index + 1);
    function[after].terminator = std::mem::take(&mut function[block].terminator);
    function[after].loc = std::mem::replace(&mut function[block].loc, loc);
    before.pop();
    if function.ty(call) != Type::Void {
        results.insert(call, function.add_param(after, function.ty(call)));
    }

    let mut args = function.args(call)[1..].to_vec();
    let mut entering = Vec::new();
    let mut cursor = Cursor::new(function, &mut entering, loc);
    copy_aggregates(&mut cursor, &source.signature, &mut args);

    let order = burg_ir::cfg::Cfg::new(source).order;
    let mut targets = IdVec::filled(after, source.blocks.len());
    for (position, &original) in order.iter().enumerate() {
        targets[original] = Block::new(function.blocks.len() + position);
    }
    function[block].terminator = Terminator::jump(Edge::new(targets[source.entry()], &args));
    let mut transplant = Transplant::new(source).inlined_at(loc);
    for &original in &order {
        let mut copy: BlockData = source[original].clone();
        transplant.adopt(function, &mut copy);
        retarget(&mut copy, &targets);
        if copy.terminator.exit == Exit::Return {
            copy.terminator = Terminator::jump(Edge::new(after, &copy.terminator.args));
        }
        function.blocks.push(copy);
    }

    let leaving = confine_slots(
        &mut Cursor::new(function, &mut before, loc),
        first_slot,
        after,
    );
    before.append(&mut entering);
    function[block].nodes = before;
    function[after].nodes.splice(..0, leaving);
}

/// Makes the slots from `first` on, which came with the blocks behind `after`, live only during the
/// inlined call. Appends a `Begin` for those that mark no life themselves, and gives an `End` for each.
fn confine_slots(cursor: &mut Cursor, first: usize, after: Block) -> Vec<Value> {
    let function = &*cursor.function;
    let slots = (first..function.slots.len()).map(Slot::new);
    let body = function.blocks.values()[after.index() + 1..].iter();
    let nodes = body.flat_map(|block| &block.nodes);
    let marked: FxHashSet<Slot> = nodes.filter_map(|&it| function.marked_slot(it)).collect();
    let confine = |slot| {
        let address = cursor.function.slot_address(slot, 0);
        let marker = |op| Node::new(op, Type::Void, &[address]);
        if !marked.contains(&slot) {
            cursor.push(marker(Op::Begin));
        }
        cursor.function.add_node(marker(Op::End), cursor.loc)
    };
    slots.map(confine).collect()
}

/// Gives the callee its own copy of each aggregate argument, as the call would have.
fn copy_aggregates(cursor: &mut Cursor, signature: &Signature, args: &mut [Value]) {
    let first = usize::from(signature.returns_aggregate());
    for (param, arg) in signature.params.iter().zip(&mut args[first..]) {
        if let AbiType::Aggregate(shape) = param {
            let slot = cursor.function.add_slot(shape.size, shape.align);
            let copy = cursor.function.slot_address(slot, 0);
            let size = (cursor.function).constant(cursor.function.pointer(), shape.size.into());
            let node = Node::new(Op::Copy, Type::Void, &[copy, *arg, size]);
            cursor.push(node.with_access(Access::aligned(shape.align)));
            *arg = copy;
        }
    }
}
