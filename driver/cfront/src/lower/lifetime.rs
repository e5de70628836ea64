//! Says when the objects of inner blocks and large temporaries live, so that they can share stack.
//!
//! A scalar whose address is never taken needs no such marks, as it will not be in memory. Nor can
//! they be given for a block that a computed goto may enter, whose objects then last as long as the
//! call.

use std::ops::Range;

use burg_ir::{Op, Slot};

use super::function::FunctionLowering;
use super::place::Home;
use crate::tree::{Entry, ExtentId, LabelId};

/// A temporary or compound literal of up to this many bytes is not worth its marks.
const SMALL: u64 = 32;
/// A jump ends at most this many lives; to end none is always safe.
const MOST_ENDED: usize = 128;
/// A block of more objects is not marked if a `goto` enters it, as each would have to begin them all.
const MOST_BEGUN: usize = 64;

#[derive(Default)]
pub(super) struct Lifetimes {
    /// The innermost block.
    extent: Option<ExtentId>,
    /// The slots that are alive, innermost last, each with the block or else the statement that ends it.
    slots: Vec<Slot>,
    /// For each open block, where its own objects are among them.
    blocks: Vec<Range<usize>>,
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

    /// The slots of those objects of a block whose lives are marked.
    fn marked_slots(&mut self, id: ExtentId) -> Vec<Slot> {
        let (unit, types) = (self.unit, self.types);
        let is_marked = match unit[id].entry {
            _ if unit[id].outer.is_none() => false,
            Entry::Start | Entry::Case => true,
            Entry::Goto => unit[id].objects.len() <= MOST_BEGUN,
            Entry::ComputedGoto => false,
        };
        let objects = if is_marked {
            &unit[id].objects[..]
        } else {
            &[]
        };
        let in_memory = objects.iter().filter(|&&local| match &unit[local] {
            literal if literal.name.is_none() => types.size(literal.ty) > SMALL,
            variable => variable.is_addressed || !types.is_scalar(variable.ty),
        });
        let slot = |&local| match self.home(local) {
            Home::Slot(slot) => Some(slot),
            Home::At(_) | Home::Dynamic { .. } => None,
        };
        in_memory.filter_map(slot).collect()
    }

    pub fn enter_extent(&mut self, id: ExtentId) {
        let floor = self.lives();
        for slot in self.marked_slots(id) {
            self.begin_life(slot);
        }
        self.lifetimes.extent = Some(id);
        self.lifetimes.blocks.push(floor..self.lives());
    }

    /// Ends the block's objects. The temporaries of a statement expression's value live on.
    pub fn leave_extent(&mut self, id: ExtentId) {
        self.lifetimes.extent = self.unit[id].outer;
        let own = self.lifetimes.blocks.pop().expect("the block was entered");
        for index in own.clone().rev() {
            self.mark(Op::End, self.lifetimes.slots[index]);
        }
        self.lifetimes.slots.drain(own);
    }

    /// Ends the lives in the blocks that a jump to the label leaves, and begins them in those that
    /// it enters.
    pub fn change_lives_for(&mut self, label: LabelId) {
        let (unit, from, to) = (self.unit, self.lifetimes.extent, self.unit[label].extent);
        self.end_innermost(unit.extents_left(from, to).count());
        for entered in unit.extents_left(to, from) {
            for slot in self.marked_slots(entered) {
                self.mark(Op::Begin, slot);
            }
        }
    }

    /// Ends the lives in the blocks that a computed goto is sure to leave.
    pub fn end_lives_before_computed_goto(&mut self) {
        let open = self.unit.extents_left(self.lifetimes.extent, None);
        let left = open.take_while(|&it| self.unit[it].entry != Entry::ComputedGoto);
        self.end_innermost(left.count());
    }

    /// Marks the end of all that is alive in that many of the open blocks.
    fn end_innermost(&mut self, count: usize) {
        let blocks = &self.lifetimes.blocks;
        let Some(outermost) = blocks.get(blocks.len() - count) else {
            return;
        };
        for index in (outermost.start..self.lives()).take(MOST_ENDED) {
            self.mark(Op::End, self.lifetimes.slots[index]);
        }
    }
}
