//! Gives each slot of the source its room in the frame. Slots that are never alive together share
//! one.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use burg_ir::id::IdVec;
use burg_ir::{Function, Slot};

use super::memory;
use super::rebuild::{Operand, Rebuild};
use crate::code::frame_use::{FrameUse, Life, Point};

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

/// The lives of a room's guests, all together.
#[derive(Default)]
struct Bookings {
    begins: BTreeSet<Point>,
    /// The end of each stretch, by its start. No two meet.
    stretches: BTreeMap<Point, Point>,
}

impl Bookings {
    fn admit(&self, life: &Life) -> bool {
        let is_taken = |&point: &Point| {
            let before = self.stretches.range(..=point).next_back();
            before.is_some_and(|(_, &end)| point < end)
        };
        let has_begin = |it: &Range<Point>| self.begins.range(it.clone()).next().is_some();
        !life.begins.iter().any(is_taken) && !life.stretches.iter().any(has_begin)
    }

    fn add(&mut self, life: &Life) {
        self.begins.extend(&life.begins);
        for &Range { mut start, mut end } in &life.stretches {
            while let Some((&from, &to)) = self.stretches.range(..=end).next_back()
                && to >= start
            {
                self.stretches.remove(&from);
                (start, end) = (start.min(from), end.max(to));
            }
            self.stretches.insert(start, end);
        }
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
        guests.sort_by_key(|life| std::cmp::Reverse(self.extents[life.slot].0));
        let mut rooms: Vec<(Slot, Bookings)> = Vec::new();
        for life @ Life { slot, .. } in guests {
            let suits = |(_, taken): &(Slot, Bookings)| taken.admit(life);
            let free = rooms.iter().take(MOST_TRIES).position(suits);
            let (host, bookings) = match free {
                Some(index) => &mut rooms[index],
                None => rooms.push_mut((*slot, Bookings::default())),
            };
            bookings.add(life);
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
