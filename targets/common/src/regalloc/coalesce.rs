//! Joins the two ends of each transfer into one family if they are never live together, the
//! most frequent transfers first, and makes a bundle of each family. Splitting can part them
//! again, so joining never has to be cautious.

use burg_ir::id::IdVec;

use super::bundle::{Bundles, Family, Purpose};
use super::liveness::Segments;
use super::numbering::{Numbering, Segment};
use super::palette::Palette;
use super::sites::{Demands, End, Grouped};
use super::values::Values;
use crate::mir::VReg;

pub(super) fn run(
    numbering: &Numbering,
    values: &Values,
    demands: &Demands,
    mut live: IdVec<VReg, Segments>,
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
        if large != small && alike && !overlap(&live[large], &live[small]) {
            let added = std::mem::take(&mut live[small]);
            merge(&mut live[large], &added);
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
    for (family, segments) in live.iter().filter(|(_, segments)| !segments.is_empty()) {
        bundles.add(
            family,
            Purpose::Whole,
            segments,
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

fn overlap(mut large: &[Segment], small: &[Segment]) -> bool {
    small.iter().any(|&segment| {
        large = &large[large.partition_point(|other| other.end <= segment.start)..];
        large.first().is_some_and(|other| other.overlaps(segment))
    })
}

/// Works from the back, so that adding to the end of a long chain is cheap.
fn merge(large: &mut Segments, small: &[Segment]) {
    let mut unmoved = large.len();
    large.extend_from_slice(small);
    for (earlier, &segment) in small.iter().enumerate().rev() {
        let place = large[..unmoved].partition_point(|other| other.start < segment.start);
        large.copy_within(place..unmoved, place + earlier + 1);
        large[place + earlier] = segment;
        unmoved = place;
    }
}
