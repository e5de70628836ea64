//! Places the temporaries of spilled values, which cannot do without a register.

use super::Board;
use crate::code::mir::{Code, Inst};
use crate::model::register::{Reg, RegSet};
use crate::steps::allocate::Error;
use crate::steps::allocate::bundle::BundleId;
use crate::steps::allocate::numbering::{Numbering, Segment};

/// The search for the registers of one step gives up after this many tries.
const MOST_TRIES: u32 = 100_000;

pub(super) fn place(
    id: BundleId,
    board: &mut Board,
    code: &Code,
    numbering: &Numbering,
) -> Result<(), Error> {
    let free = board.free(id);
    let cheap = board.palette.avoiding(free, board.unsaved);
    if board.take(id, cheap, code, numbering) || board.take(id, free, code, numbering) {
        return Ok(());
    }
    if let Some(register) = board.cheapest_eviction(id) {
        board.seize(id, register);
        return Ok(());
    }

    // The other temporaries of the step are in the way, so all are placed afresh.
    let step = Segment::step(board.bundles.segments(id)[0].start);
    let tenants = board.occupancy.tenants(step).map(|tenant| tenant.bundle);
    let mut group: Vec<_> = tenants
        .filter(|&other| board.bundles[other].purpose.is_temporary())
        .chain([id])
        .collect();
    group.sort_by_key(|&id| (board.bundles[id].allowed.len(), id));
    let mut search = Search {
        board,
        group: &group,
        chosen: Vec::new(),
        tries: 0,
    };
    if !search.extend() {
        let Inst { loc, kind, .. } = numbering.insts[numbering.insts_at(step.start).start];
        return Err(Error { loc, kind });
    }
    let chosen = search.chosen;
    for &member in &group {
        board.unassign(member);
    }
    for (member, register) in group.into_iter().zip(chosen) {
        board.seize(member, register);
    }
    Ok(())
}

struct Search<'a> {
    board: &'a Board<'a, 'a>,
    group: &'a [BundleId],
    chosen: Vec<Reg>,
    tries: u32,
}

impl Search<'_> {
    /// Chooses for the rest of the group. It recurses at most twice for each unit of the machine.
    fn extend(&mut self) -> bool {
        let Some(&id) = self.group.get(self.chosen.len()) else {
            return true;
        };
        let (bundles, palette) = (&self.board.bundles, self.board.palette);
        let segment = bundles.segments(id)[0];
        let mut taken = self.board.occupancy.reserved.during(segment, RegSet::EMPTY);
        for (&other, &register) in self.group.iter().zip(&self.chosen) {
            if bundles.segments(other)[0].overlaps(segment) {
                taken |= palette.units(register);
            }
        }
        for register in palette.avoiding(bundles[id].allowed, taken).iter() {
            self.tries += 1;
            self.chosen.push(register);
            if self.tries <= MOST_TRIES && self.extend() {
                return true;
            }
            self.chosen.pop();
        }
        false
    }
}
