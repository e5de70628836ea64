//! Decides where a family that was split writes its spill slot.
//!
//! A value is *dirty* from its definition until it is stored, and must be clean wherever it is in
//! memory. A minimum cut between the two gives the cheapest places: at the definition, before a
//! cold call or between them, and never where the slot holds the value already.

use super::bundle::{BundleId, Bundles, Purpose, State};
use super::cut::Network;
use super::graph::Graph;
use super::numbering::{Numbering, Point};
use super::sites::{End, Touch};

/// A store from a bundle's register that is part of no transfer.
pub(super) struct Store {
    pub gap: Point,
    pub bundle: BundleId,
}

/// Also says of each transfer into such a family whether it stores.
pub(super) fn place(numbering: &Numbering, bundles: &mut Bundles) -> Vec<Store> {
    let counts = |&id: &BundleId| {
        let family = bundles.family(id);
        family.is_split
            && family.constant.is_none()
            && bundles[id].state != State::Replaced
            && bundles[id].purpose != Purpose::Reload
    };
    let mut pieces: Vec<_> = (bundles.all.ids().filter(counts))
        .map(|id| (bundles[id].family, id))
        .collect();
    pieces.sort_unstable();

    let mut placer = Placer::default();
    let mut ids = Vec::new();
    for family in pieces.chunk_by(|a, b| a.0 == b.0) {
        ids.clear();
        ids.extend(family.iter().map(|&(_, id)| id));
        if ids.iter().any(|&id| bundles[id].state == State::Memory) {
            placer.graph.build(&ids, bundles, numbering);
            placer.solve(&ids, bundles);
            placer.apply(bundles);
        }
    }
    placer.stores
}

#[derive(Default)]
struct Placer {
    graph: Graph,
    /// The dirty nodes are inside.
    network: Network,
    gains: Vec<f32>,
    /// The bundle of each part.
    owners: Vec<BundleId>,
    stores: Vec<Store>,
}

impl Placer {
    fn solve(&mut self, ids: &[BundleId], bundles: &Bundles) {
        self.owners.clear();
        for &id in ids {
            let mut segments = bundles.segments(id).len();
            let parts = self.graph.parts[self.owners.len()..].iter();
            let own = parts.take_while(|part| {
                let fits = part.continues || segments > 0;
                segments = segments.saturating_sub(usize::from(!part.continues));
                fits
            });
            self.owners.extend(own.map(|_| id));
        }

        self.gains.clear();
        self.gains.resize(self.graph.nodes as usize, 0.0);
        for (part, &id) in self.graph.parts.iter().zip(&self.owners) {
            let gain = &mut self.gains[part.node as usize];
            if bundles[id].state == State::Memory {
                *gain = f32::NEG_INFINITY;
                continue;
            }
            for &site in &bundles.sites(id)[part.site_range()] {
                match (site.touch, bundles.partner(site)) {
                    (Touch::Write | Touch::Modify, _) => *gain = f32::INFINITY,
                    (Touch::Target, Some(End::Bundle(from)))
                        if bundles[from].family == bundles[id].family => {}
                    (Touch::Target, _) => *gain += part.frequency,
                    (Touch::Read | Touch::Source, _) => {}
                }
            }
        }
        self.network.reset(self.gains.iter().copied());
        for (_, left, right) in self.graph.links() {
            self.network
                .link(left.node, right.node, left.frequency, 0.0);
        }
        for bridge in &self.graph.bridges {
            self.network
                .link(bridge.from, bridge.to, bridge.frequency, 0.0);
        }
        self.network.solve();
    }

    fn apply(&mut self, bundles: &mut Bundles) {
        let is_dirty = |node| self.network.is_inside(node);
        for (part, &id) in self.graph.parts.iter().zip(&self.owners) {
            for index in part.site_range() {
                let site = bundles.sites(id)[index];
                if let (Touch::Target, Some(transfer)) = (site.touch, site.transfer()) {
                    bundles.transfers[transfer].stores = Some(!is_dirty(part.node));
                }
            }
        }
        for bridge in self
            .graph
            .bridges
            .iter()
            .filter(|bridge| !is_dirty(bridge.from))
        {
            bundles.transfers[bridge.transfer].stores = Some(false);
        }
        for (index, left, right) in self.graph.links() {
            if is_dirty(left.node) && !is_dirty(right.node) {
                self.stores.push(Store {
                    gap: left.points.end,
                    bundle: self.owners[index],
                });
            }
        }
    }
}
