//! Joins the two ends of each transfer into one family if they are never live together, the
//! most frequent transfers first, and makes a bundle of each family. Splitting can part them
//! again, so joining never has to be cautious.

use burg_ir::id::IdVec;

use super::bundle::{Bundles, Family, Purpose};
use super::life::Life;
use super::numbering::Numbering;
use super::palette::Palette;
use super::sites::{Demands, End, Grouped};
use super::values::Values;
use crate::code::mir::VReg;

pub(super) fn run(
    numbering: &Numbering,
    values: &Values,
    demands: &Demands,
    mut live: IdVec<VReg, Life>,
    palette: &Palette,
) -> Bundles {
    let families = values.all.values().iter().map(Family::new);
    let mut families: IdVec<VReg, Family> = families.collect::<Vec<_>>().into();
    let mut leader: IdVec<VReg, VReg> = values.all.ids().collect::<Vec<_>>().into();

    let mut pairs = Vec::new();
    // After `setjmp` returns again, a value may be needed that seemed dead. Its slot is its own.
    if palette.environment.share_slots {
        for transfer in &demands.transfers {
            if let (End::Value(from), End::Value(to)) = (transfer.from, transfer.to) {
                pairs.push((numbering.frequency(transfer.gap), from, to));
            }
        }
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, from, to) in pairs {
        let (mut large, mut small) = (find(&mut leader, from), find(&mut leader, to));
        if live[large].len() < live[small].len() {
            std::mem::swap(&mut large, &mut small);
        }
        let pair = [families[large], families[small]];
        let [a, b] = pair.map(|family| family.ty);
        // A parameter's place holds one family, and nothing wider than the parameter.
        let homes = pair.iter().filter(|family| family.home.is_some()).count();
        if pair.iter().any(|family| family.is_untracked) || homes + usize::from(a != b) > 1 {
            continue;
        }
        let alike = a == b || a.is_int() && b.is_int() && palette.home(a) == palette.home(b);
        if large != small && alike && !live[large].overlaps(&live[small]) {
            let added = std::mem::take(&mut live[small]);
            live[large].merge(&added);
            families[large].ty = a.max(b);
            families[large].home = pair[0].home.or(pair[1].home);
            leader[small] = large;
        }
    }

    for value in leader.ids() {
        leader[value] = find(&mut leader, value);
    }
    let grouped = Grouped::new(&demands.sites, leader.len(), |value| leader[value]);
    let mut bundles = Bundles::new(families, demands.transfers.clone(), demands.sites.len());
    for (family, life) in live.iter().filter(|(_, life)| life.len() > 0) {
        bundles.add(
            family,
            Purpose::Whole,
            &life.segments(),
            grouped.of(family),
            palette,
        );
    }
    bundles
}

fn find(leader: &mut IdVec<VReg, VReg>, mut value: VReg) -> VReg {
    while leader[value] != value {
        leader[value] = leader[leader[value]];
        value = leader[value];
    }
    value
}
