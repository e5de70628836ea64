//! Gives a spill slot to each family that needs one. Families of one type that are never live
//! together share, and the busiest get the first slots.

use burg_ir::Type;
use burg_ir::id::Id;

use super::Environment;
use super::bundle::{BundleId, Bundles, Purpose, State};
use super::numbering::Numbering;
use super::occupancy::{Timeline, joined};
use crate::code::mir::{Code, SpillSlot};
use crate::model::register::{Reg, RegSet};

/// This many slots are offered for sharing, as if they were registers.
const SHARED: usize = u128::BITS as usize;

pub(super) fn assign(
    code: &mut Code,
    numbering: &Numbering,
    bundles: &mut Bundles,
    environment: &Environment,
) {
    let mut is_needed = vec![false; bundles.families.len()];
    for (id, bundle) in bundles.all.iter() {
        if bundle.state == State::Memory && bundle.length > 0 {
            is_needed[bundle.family.index()] = bundles.family(id).constant.is_none();
        }
    }
    // The first bundle of a family has all its points.
    let mut wholes: Vec<BundleId> = (bundles.all.ids())
        .take_while(|&id| bundles[id].purpose == Purpose::Whole)
        .filter(|&id| std::mem::take(&mut is_needed[bundles[id].family.index()]))
        .collect();
    wholes.sort_by(|&a, &b| bundles[b].benefit.total_cmp(&bundles[a].benefit));

    let shares = environment.share_slots && wholes.len() > 1;
    let mut timeline = shares.then(|| Timeline::new(numbering.end()));
    let mut by_type = [RegSet::EMPTY; Type::ALL.len()];
    for id in wholes {
        let ty = environment.spilling.spill_type(bundles.family(id).ty);
        let segments = bundles.segments(id);
        let alike = &mut by_type[ty as usize];
        let family = bundles.family(id);
        let mut timeline =
            (timeline.as_mut()).filter(|_| family.home.is_none() && !family.is_untracked);
        let free = (timeline.as_ref()).and_then(|timeline| {
            (*alike - timeline.during_all(segments, *alike))
                .iter()
                .next()
        });
        let slot = free.map_or_else(
            || code.spills.push(ty),
            |free| SpillSlot::new(free.0.into()),
        );
        if let Some(timeline) = timeline.as_mut().filter(|_| slot.index() < SHARED) {
            let column = RegSet::from(Reg(slot.index() as u8));
            *alike |= column;
            joined(segments).for_each(|segment| timeline.insert(segment, column));
        }
        bundles.families[bundles.all[id].family].slot = Some(slot);
    }
}
