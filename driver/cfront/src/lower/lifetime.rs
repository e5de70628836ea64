//! Says when the objects of inner blocks and large temporaries live, so that they can share stack.
//!
//! A scalar whose address is never taken needs no such marks, as it will not be in memory. Nor can
//! they be given for a block that a jump enters from outside, whose objects then last as long as the
//! call.

use burg_ir::{Op, Slot};

use super::function::FunctionLowering;
use super::place::Home;
use crate::tree::{ExtentId, LabelId};

/// A temporary of up to this many bytes is not worth its marks.
const SMALL: u64 = 32;
/// A jump ends at most this many lives; to end none is always safe.
const MOST_ENDED: usize = 128;

#[derive(Default)]
pub(super) struct Lifetimes {
    /// The innermost block.
    extent: Option<ExtentId>,
    /// The slots that are alive, innermost last, each with the block or else the statement that ends it.
    slots: Vec<Slot>,
    /// For each open block, how many slots were alive before it.
    floors: Vec<usize>,
}

impl FunctionLowering<'_, '_> {
    fn mark(&mut self, op: Op, slot: Slot) {
        if self.is_live() {
            let address = self.builder.slot_address(slot, 0);
            self.effect(op, &[address]);
        }
    }

    fn begin_life(&mut self, slot: Slot) {
        self.mark(Op::Begin, slot);
        self.lifetimes.slots.push(slot);
    }

    /// It lives until the end of the statement that is being lowered.
    pub fn begin_temporary(&mut self, slot: Slot) {
        if self.builder[slot].size > SMALL {
            self.begin_life(slot);
        }
    }

    /// How many lives have begun and not ended.
    pub fn lives(&self) -> usize {
        self.lifetimes.slots.len()
    }

    /// Ends all lives but the first `kept`.
    #[inline]
    pub fn end_lives(&mut self, kept: usize) {
        while self.lives() > kept
            && let Some(slot) = self.lifetimes.slots.pop()
        {
            self.mark(Op::End, slot);
        }
    }

    /// Its objects live until the end of the statement that it is, or that it is an expression in.
    pub fn enter_extent(&mut self, id: ExtentId) {
        let (unit, floor) = (self.unit, self.lives());
        self.lifetimes.extent = Some(id);
        self.lifetimes.floors.push(floor);
        if unit[id].is_entered || unit[id].outer.is_none() {
            return;
        }
        for &local in &unit[id].objects {
            if (unit[local].is_addressed || !self.types.is_scalar(unit[local].ty))
                && let Home::Slot(slot) = self.home(local)
            {
                self.begin_life(slot);
            }
        }
    }

    pub fn leave_extent(&mut self, id: ExtentId) {
        self.lifetimes.extent = self.unit[id].outer;
        self.lifetimes.floors.pop();
    }

    /// Ends the lives in the blocks that a jump to the label leaves.
    pub fn end_lives_before(&mut self, label: LabelId) {
        let Lifetimes { extent, floors, .. } = &self.lifetimes;
        let left = self.unit.extents_left(*extent, self.unit[label].extent);
        let Some(&floor) = floors.get(floors.len() - left.count()) else {
            return;
        };
        for index in (floor..self.lives()).take(MOST_ENDED) {
            self.mark(Op::End, self.lifetimes.slots[index]);
        }
    }
}
