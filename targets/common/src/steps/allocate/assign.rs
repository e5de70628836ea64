//! The allocator's main loop: gives every bundle a register or a place in memory.
//!
//! Bundles first take free registers and evict lighter bundles. Only when that has settled are
//! the losers split, the most valuable first, so that each split sees all that it must avoid.
//! The temporaries of those that went to memory come last, and what they evict starts again.

mod board;
mod prices;
mod temporaries;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::{SmallVec, smallvec};

pub(super) use board::Board;
use prices::Refuge;

use super::bundle::{BundleId, Bundles, MOST_SPLITS, Purpose, State};
use super::numbering::Numbering;
use super::occupancy::Occupancy;
use super::palette::Palette;
use super::sites::Demands;
use super::spill::Spiller;
use super::split::Splitter;
use super::{Error, border};
use crate::code::mir::Code;
use crate::model::register::RegSet;

/// A bundle that has been evicted this often evicts no other.
const MOST_EVICTIONS: u8 = 4;
/// The work that eviction and splitting may do for each point of the function.
const BUDGET: isize = 200;

pub(super) fn run(
    code: &mut Code,
    numbering: &mut Numbering,
    bundles: &mut Bundles,
    demands: &Demands,
    palette: &Palette,
) -> Result<Occupancy, Error> {
    let mut assigner = Assigner {
        budget: BUDGET * numbering.end() as isize,
        board: Board::new(bundles, numbering, demands, palette),
        code,
        numbering,
        demands,
        splitter: Splitter::default(),
        waiting: BinaryHeap::new(),
        losers: BinaryHeap::new(),
        temporaries: Vec::new(),
    };
    assigner.start();
    loop {
        if let Some((_, Reverse(id))) = assigner.waiting.pop() {
            assigner.place(id);
        } else if let Some((_, Reverse(id))) = assigner.losers.pop() {
            assigner.split(id);
        } else if !assigner.temporaries.is_empty() {
            for id in std::mem::take(&mut assigner.temporaries) {
                temporaries::place(id, &mut assigner.board, assigner.code, assigner.numbering)?;
            }
            assigner.requeue_evicted();
        } else {
            break;
        }
    }
    if palette.environment.optimize {
        assigner.board.mend_hints(assigner.code, assigner.numbering);
    }
    Ok(assigner.board.occupancy)
}

/// The greatest is placed first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    /// Within a block, the order of starts needs the fewest registers.
    Local(Reverse<u32>),
    /// By length: short bundles fit in the holes that long ones leave.
    Global(u32),
    /// One that would save a move in a fixed register, by the bits of its weight.
    Hinted(u32),
}

struct Assigner<'a, 'p> {
    code: &'a mut Code,
    numbering: &'a mut Numbering,
    demands: &'a Demands,
    board: Board<'a, 'p>,
    splitter: Splitter,
    budget: isize,
    waiting: BinaryHeap<(Priority, Reverse<BundleId>)>,
    /// The bundles to split, by the bits of their benefit.
    losers: BinaryHeap<(u32, Reverse<BundleId>)>,
    temporaries: Vec<BundleId>,
}

impl<'p> Assigner<'_, 'p> {
    /// Gives each family its first turn, without the cost of the heap.
    fn start(&mut self) {
        let mut order = Vec::with_capacity(self.board.bundles.all.len());
        for id in self.board.bundles.all.ids() {
            self.board.bundles.weigh(id, self.numbering);
            for piece in self.prepare(id) {
                if piece != id {
                    self.board.bundles.weigh(piece, self.numbering);
                }
                order.push((Reverse(self.priority(piece)), piece));
            }
        }
        order.sort_unstable();
        for (_, id) in order {
            self.place(id);
            while let Some((_, Reverse(evicted))) = self.waiting.pop() {
                self.place(evicted);
            }
        }
    }

    /// The pieces of a whole family that want registers.
    fn prepare(&mut self, id: BundleId) -> SmallVec<[BundleId; 2]> {
        let family = self.board.bundles.family(id);
        if family.is_untracked {
            self.spiller().spill(id);
            SmallVec::new()
        } else if let Some(home) = family.home {
            self.spiller().start_at_home(id, home).into_iter().collect()
        } else if self.numbering.late_frames.is_some()
            && self.calls_in(id) > 0.0
            && let Some(pieces) =
                border::divide(id, self.board.bundles, self.numbering, self.board.palette)
        {
            pieces.into()
        } else {
            smallvec![id]
        }
    }

    fn priority(&self, id: BundleId) -> Priority {
        let (bundle, segments) = (&self.board.bundles[id], self.board.bundles.segments(id));
        let (start, end) = (segments[0].start, segments[segments.len() - 1].end);
        if bundle.favourite.is_some() && self.calls_in(id) == 0.0 {
            Priority::Hinted(bundle.weight.to_bits())
        } else if end > self.numbering.block_at(start).points.end {
            Priority::Global(bundle.length)
        } else {
            Priority::Local(Reverse(start))
        }
    }

    fn calls_in(&self, id: BundleId) -> f32 {
        let segments = self.board.bundles.segments(id).iter();
        segments
            .map(|&segment| self.numbering.calls_in(segment))
            .sum()
    }

    fn enqueue(&mut self, id: BundleId) {
        self.waiting.push((self.priority(id), Reverse(id)));
    }

    fn requeue_evicted(&mut self) {
        while let Some(id) = self.board.evicted.pop() {
            self.enqueue(id);
        }
    }

    /// Takes one of the free registers, if it needs no saving.
    fn take_cheap(&mut self, id: BundleId, free: RegSet) -> bool {
        let cheap = self.board.palette.avoiding(free, self.board.unsaved);
        self.board.take(id, cheap, self.code, self.numbering)
    }

    fn place(&mut self, id: BundleId) {
        let bundle = &self.board.bundles[id];
        let (benefit, length) = (bundle.benefit, bundle.length);
        let may_evict = bundle.evictions < MOST_EVICTIONS && self.budget > 0;
        if benefit < 0.0 {
            // At most a part of it is worth a register.
            return self.losers.push((0, Reverse(id)));
        }
        let free = self.board.free(id);
        if self.take_cheap(id, free) {
            return;
        }
        if !free.is_empty() {
            // Stepping aside for rare calls is cheaper than saving a register.
            let calls = self.calls_in(id);
            let cost = self.board.save_cost;
            let pays = benefit > cost && (calls == 0.0 || calls > cost);
            if pays || !self.board.palette.environment.optimize {
                self.board.take(id, free, self.code, self.numbering);
                return;
            }
        } else if may_evict {
            self.budget -= length as isize / 4;
            if let Some(register) = self.board.cheapest_eviction(id) {
                self.board.seize(id, register);
                return self.requeue_evicted();
            }
        }
        self.losers.push((benefit.to_bits(), Reverse(id)));
    }

    fn split(&mut self, id: BundleId) {
        if self.board.bundles[id].benefit >= 0.0 && self.take_cheap(id, self.board.free(id)) {
            return;
        }
        let refuge = self.board.refuge(id, self.code, self.numbering);
        if refuge.is_some_and(|it| it.is_cheap) {
            return self.give_up(id, refuge);
        }
        let (bundles, palette) = (&*self.board.bundles, self.board.palette);
        let may_split = palette.environment.optimize
            && self.budget > 0
            && !palette.order(bundles.family(id).ty).is_empty()
            && !matches!(bundles[id].purpose, Purpose::Piece(MOST_SPLITS..));
        if !may_split {
            return self.give_up(id, refuge);
        }
        let length = bundles[id].length as isize;
        let outcome = self.splitter.split(id, &mut self.board, self.numbering);
        self.budget -= 2 * self.splitter.work() as isize + length / 16;
        let Some(outcome) = outcome else {
            return self.give_up(id, refuge);
        };
        for &piece in outcome.inside.iter().chain(&outcome.outside) {
            self.board.bundles.weigh(piece, self.numbering);
        }
        for piece in outcome.inside {
            self.board.assign(piece, outcome.register);
        }
        for piece in outcome.outside {
            self.enqueue(piece);
        }
    }

    /// Sends a bundle to memory, or to a register that only some of its operands can use.
    fn give_up(&mut self, id: BundleId, refuge: Option<Refuge>) {
        let refuge = refuge.map(|it| it.register);
        let left = Spiller {
            refuge,
            ..self.spiller()
        }
        .spill(id);
        if let Some(register) = refuge {
            self.board.bundles[left].state = State::Waiting;
            self.board.bundles.weigh(left, self.numbering);
            self.board.assign(left, register);
        }
    }

    fn spiller(&mut self) -> Spiller<'_, 'p> {
        Spiller {
            code: self.code,
            numbering: self.numbering,
            bundles: self.board.bundles,
            demands: self.demands,
            palette: self.board.palette,
            temporaries: &mut self.temporaries,
            refuge: None,
        }
    }
}
