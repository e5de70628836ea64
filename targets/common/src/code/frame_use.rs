//! Where a function's frame may still be referred to. Shrink-wrapping, sibling calls and the
//! sharing of slots all ask here.
//!
//! A slot is *exposed* once its address is anything but the address of an access: from then on any
//! pointer may lead to it, until its life ends. `Alloca`, the frame's address and a `va_list` expose
//! the frame likewise. A function that control can re-enter, by `longjmp` or by unwinding, keeps
//! all of its frame throughout. A life that begins after it has been re-entered is not known.

use std::ops::Range;

use burg_ir::id::IdVec;
use burg_ir::{Block, Exit, Function, Op, Slot, Value};
use rustc_hash::FxHashMap;

/// How many times the search for lives may pass each block, on average. Slots that it does not get
/// to live throughout.
const MOST_VISITS: usize = 64;

/// A point of the function: the nodes and the terminators are numbered block by block.
pub(crate) type Point = u32;

pub(crate) struct FrameUse {
    /// For each block, whether it names a slot.
    names_slot: IdVec<Block, bool>,
    /// Whether a pointer may lead into the frame anywhere in the block, and at its end.
    is_exposed: IdVec<Block, bool>,
    ends_exposed: IdVec<Block, bool>,
    /// The lives of the slots that are not alive throughout.
    pub lives: Vec<Life>,
}

/// Where a slot may be alive. Two slots are alive together only if one begins in the other's life;
/// their stretches may also meet where paths join, but no run then has both.
pub(crate) struct Life {
    pub slot: Slot,
    pub begins: Vec<Point>,
    pub stretches: Vec<Range<Point>>,
}

/// The blocks that can be reached from these.
fn reached_from(function: &Function, mut work: Vec<Block>) -> IdVec<Block, bool> {
    let mut is_reached = IdVec::filled(false, function.blocks.len());
    while let Some(block) = work.pop() {
        if !std::mem::replace(&mut is_reached[block], true) {
            work.extend(function[block].terminator.successors());
        }
    }
    is_reached
}

/// The blocks that can run once control has come back by no edge of the function's own, if it can.
fn after_reentry(function: &Function) -> Option<IdVec<Block, bool>> {
    if function.attributes.calls_setjmp {
        return Some(IdVec::filled(true, function.blocks.len()));
    }
    let entry = &function[function.entry()];
    let &exception = (entry.nodes.iter()).find(|&&value| function[value].op() == Op::Landing)?;
    let exit = &entry.terminator;
    let test = matches!(exit.exit, Exit::Branch(_)).then(|| &function[exit.args[0]]);
    let is_null_test =
        |args: &[Value]| args[0] == exception && function[args[1]].as_const() == Some(0);
    let next = match test.map(|test| (test.op(), test.args())) {
        Some((Op::Ne, args)) if is_null_test(args) => vec![exit.edges[0].block],
        Some((Op::Eq, args)) if is_null_test(args) => vec![exit.edges[1].block],
        _ => exit.successors().collect(),
    };
    let mut blocks = reached_from(function, next);
    blocks[function.entry()] = true;
    Some(blocks)
}

/// A `Begin` or an `End`.
#[derive(Clone, Copy)]
struct Marker {
    block: Block,
    point: Point,
    begins: bool,
}

/// What one walk over the function finds.
struct Survey {
    starts: IdVec<Block, Point>,
    names_slot: IdVec<Block, bool>,
    /// The markers of each slot that has any, by ascending point.
    markers: FxHashMap<Slot, Vec<Marker>>,
    /// Each exposure: of a slot, or of the frame as a whole.
    exposures: Vec<(Block, Option<Slot>)>,
}

impl Survey {
    fn new(function: &Function) -> Self {
        let mut survey = Self {
            starts: IdVec::default(),
            names_slot: IdVec::filled(false, function.blocks.len()),
            markers: FxHashMap::default(),
            exposures: Vec::new(),
        };
        let mut point = 0;
        for (block, data) in function.blocks.iter() {
            survey.starts.push(point);
            for &value in &data.nodes {
                survey.node(function, value, block, point);
                point += 1;
            }
            for value in data.terminator.uses() {
                survey.operand(function, value, block, true);
            }
            point += 1;
        }
        survey
    }

    fn node(&mut self, function: &Function, value: Value, block: Block, point: Point) {
        let (op, args) = (function[value].op(), function.args(value));
        let addresses = match op {
            Op::Begin | Op::End => {
                let (slot, _) = function[args[0]].as_slot().expect("it is verified");
                let begins = op == Op::Begin;
                let markers = self.markers.entry(slot).or_default();
                return markers.push(Marker {
                    block,
                    point,
                    begins,
                });
            }
            Op::Alloca | Op::FrameAddr | Op::VaStart => {
                self.exposures.push((block, None));
                0
            }
            Op::Copy => 2,
            op => usize::from(op.accesses_memory()),
        };
        for (index, &arg) in args.iter().enumerate() {
            self.operand(function, arg, block, index >= addresses);
        }
    }

    #[inline]
    fn operand(&mut self, function: &Function, value: Value, block: Block, exposes: bool) {
        if let Some((slot, _)) = function[value].as_slot() {
            self.names_slot[block] = true;
            self.exposures
                .extend(exposes.then_some((block, Some(slot))));
        }
    }

    /// The point after a block's terminator.
    fn end(&self, function: &Function, block: Block) -> Point {
        self.starts[block] + function[block].nodes.len() as Point + 1
    }

    /// The stretches from each `Begin` to the next marker of its slot, each with its block.
    /// `entered` tells for each block which slot's search last came to its start.
    fn life(
        &self,
        function: &Function,
        slot: Slot,
        entered: &mut IdVec<Block, Option<Slot>>,
    ) -> Vec<(Block, Range<Point>)> {
        let markers = &self.markers[&slot];
        let begins = markers.iter().filter(|marker| marker.begins);
        let mut work: Vec<_> = begins.map(|it| (it.block, it.point + 1)).collect();
        let mut life = Vec::new();
        while let Some((block, from)) = work.pop() {
            let next = markers.get(markers.partition_point(|marker| marker.point < from));
            if let Some(next) = next.filter(|next| next.block == block) {
                life.push((block, from..next.point));
                continue;
            }
            life.push((block, from..self.end(function, block)));
            for next in function[block].terminator.successors() {
                if entered[next].replace(slot) != Some(slot) {
                    work.push((next, self.starts[next]));
                }
            }
        }
        life
    }
}

impl FrameUse {
    pub fn new(function: &Function) -> Self {
        let (count, reentered) = (function.blocks.len(), after_reentry(function));
        let survey = Survey::new(function);
        let mut is_exposed = IdVec::filled(reentered.is_some(), count);
        let mut ends_exposed = is_exposed.clone();

        let mut is_ever_exposed = IdVec::filled(false, function.slots.len());
        for slot in survey.exposures.iter().filter_map(|exposure| exposure.1) {
            is_ever_exposed[slot] = true;
        }
        let mut is_scoped = IdVec::filled(false, function.slots.len());
        let mut entered = IdVec::filled(None, count);
        let mut visits = MOST_VISITS * (count + survey.markers.len());
        let mut lives = Vec::new();
        let is_late = |marker: &Marker| reentered.as_ref().is_some_and(|set| set[marker.block]);
        for slot in function.slots.ids() {
            let markers = survey.markers.get(&slot).into_iter().flatten();
            let begins = markers.filter(|marker| marker.begins);
            if visits == 0 || begins.clone().next().is_none() || begins.clone().any(is_late) {
                continue;
            }
            let life = survey.life(function, slot, &mut entered);
            visits = visits.saturating_sub(life.len());
            is_scoped[slot] = true;
            for (block, points) in life.iter().filter(|_| is_ever_exposed[slot]) {
                is_exposed[*block] = true;
                ends_exposed[*block] |= points.end == survey.end(function, *block);
            }
            let points = life.into_iter().map(|(_, points)| points);
            lives.push(Life {
                slot,
                begins: begins.map(|marker| marker.point).collect(),
                stretches: points.filter(|points| !points.is_empty()).collect(),
            });
        }

        let lasting = (survey.exposures.iter())
            .filter(|(_, slot)| !slot.is_some_and(|slot| is_scoped[slot]))
            .map(|&(block, _)| block);
        for (block, &is_reached) in reached_from(function, lasting.collect()).iter() {
            is_exposed[block] |= is_reached;
            ends_exposed[block] |= is_reached;
        }
        Self {
            names_slot: survey.names_slot,
            is_exposed,
            ends_exposed,
            lives,
        }
    }

    /// Whether anything in the block may refer to the frame.
    pub fn is_needed_in(&self, block: Block) -> bool {
        self.names_slot[block] || self.is_exposed[block]
    }

    /// Whether a call that ends the block may reach into the frame.
    pub fn is_exposed_at_end(&self, block: Block) -> bool {
        self.ends_exposed[block]
    }
}
