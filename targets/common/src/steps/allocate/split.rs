//! Splits a bundle that fits no register.
//!
//! For a register, a minimum cut of the bundle's graph gives the region where using it saves the
//! most, net of the stores and reloads at the region's border. One rule thus splits around calls,
//! around loops and within blocks, and puts the border where the code runs least.

mod pieces;

use smallvec::SmallVec;

use super::assign::Board;
use super::bundle::{BundleId, Family};
use super::cut::Network;
use super::graph::{Graph, Part};
use super::numbering::{Numbering, Segment};
use crate::model::register::{Reg, RegSet};

/// The pieces of a bundle.
pub(super) struct Outcome {
    /// The register that is free for the pieces inside.
    pub register: Reg,
    pub inside: SmallVec<[BundleId; 4]>,
    /// Those outside that still have a use for a register.
    pub outside: SmallVec<[BundleId; 4]>,
}

#[derive(Default)]
struct Region {
    /// What it saves, against keeping the whole bundle in memory.
    gain: f32,
    /// For each node, whether it is inside.
    nodes: Vec<bool>,
    /// For each part, whether the points of the link before it are.
    links: Vec<bool>,
}

#[derive(Default)]
pub(super) struct Splitter {
    graph: Graph,
    network: Network,
    /// For each node, what a register saves there, and the units that it cannot have.
    gains: Vec<f32>,
    node_busy: Vec<RegSet>,
    /// For each part, the units that the link before it cannot have.
    link_busy: Vec<RegSet>,
    best: Region,
    trial: Region,
    builder: pieces::Builder,
}

fn between(left: &Part, right: &Part) -> Segment {
    Segment::new(left.points.end, right.points.start)
}

impl Splitter {
    /// The size of the last bundle's graph.
    pub fn work(&self) -> usize {
        self.graph.parts.len()
    }

    /// Splits the bundle, unless memory is the best place for all of it.
    pub fn split(
        &mut self,
        id: BundleId,
        board: &mut Board,
        numbering: &Numbering,
    ) -> Option<Outcome> {
        self.graph.build(&[id], board.bundles, numbering);
        self.survey(id, board);
        let family = *board.bundles.family(id);

        let mut chosen = None;
        self.best.gain = 0.0;
        for register in self.candidates(id, board, numbering) {
            let units = board.palette.units(register);
            self.solve(&family, units);
            self.read_region(&family, units);
            if !(board.unsaved & units).is_empty() {
                self.trial.gain -= board.save_cost;
            }
            if self.trial.gain > self.best.gain {
                std::mem::swap(&mut self.best, &mut self.trial);
                chosen = Some(register);
            }
        }
        let (graph, region) = (&self.graph, &self.best);
        Some((self.builder).build(id, chosen?, graph, region, board.bundles, board.palette))
    }

    fn survey(&mut self, id: BundleId, board: &Board) {
        let (bundles, palette) = (&*board.bundles, board.palette);
        let home = palette.usable(palette.home(bundles.family(id).ty));
        let units = palette.units_of(home);
        self.gains.clear();
        self.gains.resize(self.graph.nodes as usize, 0.0);
        self.node_busy.clear();
        self.node_busy
            .resize(self.graph.nodes as usize, RegSet::EMPTY);
        self.link_busy.clear();
        self.link_busy.resize(self.graph.parts.len(), RegSet::EMPTY);
        for part in &self.graph.parts {
            let node = part.node as usize;
            self.node_busy[node] |= board.occupancy.busy.during(part.points, units);
            for &site in &bundles.sites(id)[part.site_range()] {
                self.gains[node] += bundles.gain(id, site, part.frequency);
                if let Some(class) = site.class {
                    self.node_busy[node] |= palette.units_of(home - palette.usable(class));
                }
            }
        }
        for (index, left, right) in self.graph.links() {
            self.link_busy[index] = board.occupancy.busy.during(between(left, right), units);
        }
    }

    /// The most promising registers, by a rough count of what each would lose: one that calls
    /// destroy, one that they preserve, and one that would have to be saved first.
    fn candidates(&self, id: BundleId, board: &Board, numbering: &Numbering) -> SmallVec<[Reg; 3]> {
        let (family, palette) = (board.bundles.family(id), board.palette);
        let home = palette.usable(palette.home(family.ty));
        let units = palette.units_of(home);
        let mut losses = [0.0f32; 128];
        let mut charge = |busy: RegSet, loss: f32| {
            if !(units - busy).is_empty() {
                (busy & units)
                    .iter()
                    .for_each(|unit| losses[usize::from(unit.0)] += loss);
            }
        };
        for (&gain, &busy) in self.gains.iter().zip(&self.node_busy) {
            if gain > 0.0 {
                charge(busy, gain);
            }
        }
        for (index, left, right) in self.graph.links() {
            let [before, after] = [left, right].map(|part| self.node_busy[part.node as usize]);
            let blocked = before | self.link_busy[index] | after;
            charge(blocked - before, 0.5 * family.store_cost(left.frequency));
            charge(blocked - after, 0.5 * family.load_cost(left.frequency));
        }

        let hints = board.hints(id, numbering);
        let loss = |register: Reg| {
            let units = palette.units(register).iter();
            let worst = units.fold(0.0, |worst, unit| losses[usize::from(unit.0)].max(worst));
            worst - hints.of(register)
        };
        let volatile = palette.avoiding(home, palette.environment.preserved);
        let saved = palette.avoiding(home - volatile, board.unsaved);
        let best = |set: RegSet| {
            let order = palette.order(family.ty).iter().copied();
            (order.filter(|&register| set.contains(register)))
                .min_by(|&a, &b| loss(a).total_cmp(&loss(b)))
        };
        let sets = [volatile, saved, home - volatile - saved];
        sets.into_iter().filter_map(best).collect()
    }

    /// Cuts the graph for a register with these units.
    fn solve(&mut self, family: &Family, units: RegSet) {
        let is_free = |busy: RegSet| (busy & units).is_empty();
        let gain = |(&gain, &busy)| {
            if is_free(busy) {
                gain
            } else {
                f32::NEG_INFINITY
            }
        };
        let network = &mut self.network;
        network.reset(self.gains.iter().zip(&self.node_busy).map(gain));
        for (index, left, right) in self.graph.links() {
            let (store, load) = family.crossing_costs(left.frequency);
            if is_free(self.link_busy[index]) {
                network.link(left.node, right.node, store, load);
            } else {
                network.charge(left.node, store);
                network.charge(right.node, load);
            }
        }
        for bridge in &self.graph.bridges {
            let (store, load) = family.crossing_costs(bridge.frequency);
            network.link(bridge.from, bridge.to, store, load);
        }
        network.solve();
    }

    /// Makes the inside of that cut the trial region.
    fn read_region(&mut self, family: &Family, units: RegSet) {
        let Region { gain, nodes, links } = &mut self.trial;
        nodes.clear();
        nodes.extend((0..self.graph.nodes).map(|node| self.network.is_inside(node)));
        let inside = self
            .gains
            .iter()
            .zip(&*nodes)
            .filter(|(_, inside)| **inside);
        *gain = inside.map(|(gain, _)| gain).sum();
        let mut cross = |from: u32, to: u32, is_free: bool, frequency| {
            let (from, to) = (nodes[from as usize], nodes[to as usize]);
            let is_inside = is_free && from && to;
            if !is_inside && (from || to) {
                let (store, load) = family.crossing_costs(frequency);
                *gain -= f32::from(from) * store + f32::from(to) * load;
            }
            is_inside
        };
        links.clear();
        links.resize(self.graph.parts.len(), false);
        for (index, left, right) in self.graph.links() {
            let is_free = (self.link_busy[index] & units).is_empty();
            links[index] = cross(left.node, right.node, is_free, left.frequency);
        }
        for bridge in &self.graph.bridges {
            cross(bridge.from, bridge.to, true, bridge.frequency);
        }
    }
}
