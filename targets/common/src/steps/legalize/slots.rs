//! Gives each slot of the source its room in the frame. Slots that are never alive together share
//! one.

use std::collections::BTreeMap;
use std::ops::Range;

use burg_ir::id::IdVec;
use burg_ir::{Function, Slot};

use super::memory;
use super::rebuild::{Operand, Rebuild};
use crate::code::frame_use::{FrameUse, Point};

/// How many rooms a slot tries before it gets one of its own.
const MOST_TRIES: usize = 128;

pub(super) struct Rooms {
    /// The slot whose room each slot has.
    hosts: IdVec<Slot, Slot>,
    /// For each host, the size and alignment that serve all its guests.
    extents: IdVec<Slot, (u64, u32)>,
    /// The [`memory::room`] of each host that has been used.
    made: IdVec<Slot, Option<(Operand, bool)>>,
}

/// The stretches in which a room is taken: the end of each, by its start.
#[derive(Default)]
struct Bookings(BTreeMap<Point, Point>);

impl Bookings {
    fn is_free(&self, stretch: &Range<Point>) -> bool {
        let before = self.0.range(..stretch.end).next_back();
        before.is_none_or(|(_, &end)| end <= stretch.start)
    }
}

impl Rooms {
    /// A room for each slot.
    pub fn new(source: &Function) -> Self {
        let slots = &source.slots;
        Self {
            hosts: Vec::from_iter(slots.ids()).into(),
            extents: Vec::from_iter(slots.values().iter().map(|it| (it.size, it.align))).into(),
            made: IdVec::filled(None, slots.len()),
        }
    }

    /// Puts each slot, from the largest down, into the first room that is free all its life.
    pub fn share(&mut self, usage: &FrameUse) {
        let mut guests: Vec<_> = usage.lives.iter().collect();
        guests.sort_by_key(|(slot, _)| std::cmp::Reverse(self.extents[*slot].0));
        let mut rooms: Vec<(Slot, Bookings)> = Vec::new();
        for (slot, life) in guests {
            let suits = |(_, taken): &(Slot, Bookings)| life.iter().all(|it| taken.is_free(it));
            let free = rooms.iter().take(MOST_TRIES).position(suits);
            let (host, bookings) = match free {
                Some(index) => &mut rooms[index],
                None => rooms.push_mut((*slot, Bookings::default())),
            };
            bookings.0.extend(life.iter().map(|it| (it.start, it.end)));
            self.hosts[*slot] = *host;
            self.extents[*host].1 = self.extents[*host].1.max(self.extents[*slot].1);
        }
    }

    /// The address of a slot's room, and whether that has yet to be rounded up to its alignment.
    pub fn of(&mut self, code: &mut Rebuild, slot: Slot) -> (Operand, bool) {
        let host = self.hosts[slot];
        let (size, align) = self.extents[host];
        *self.made[host].get_or_insert_with(|| memory::room(code, size, align))
    }
}
