//! Splits a bundle that fits no register.
//!
//! For a register, a minimum cut of the bundle's graph gives the region where using it saves the
//! most, net of the stores and reloads at the region's border. One rule thus splits around calls,
//! around loops and within blocks, and puts the border where the code runs least. If the
//! registers are held by others just where the bundle is used most, it is cut down instead to its
//! densest regions, which are heavy enough to evict them.

mod pieces;

use smallvec::SmallVec;

use super::assign::{Board, SAVE_COST};
use super::bundle::{BundleId, Bundles, Family, Purpose};
use super::cut::Network;
use super::graph::{Graph, Part};
use super::numbering::{Numbering, Segment};
use crate::register::{Reg, RegSet};

/// A bundle is cut down to its densest regions only while it has been split less often than this.
const DENSE_DEPTH: u8 = 2;

/// The pieces of a bundle.
pub(super) struct Outcome {
    /// The register that is free for the pieces inside, if the split was made for one.
    pub register: Option<Reg>,
    pub inside: SmallVec<[BundleId; 4]>,
    /// Those outside that still have a use for a register.
    pub outside: SmallVec<[BundleId; 4]>,
}

#[derive(Default)]
struct Region {
    register: Option<Reg>,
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

        self.best.gain = 0.0;
        for register in self.candidates(id, board, numbering) {
            let units = board.palette.units(register);
            let is_taken = |busy: RegSet| !(busy & units).is_empty();
            let barred = self.node_busy.iter().map(|&busy| is_taken(busy));
            let toll = |index: usize, _| {
                if is_taken(self.link_busy[index]) {
                    f32::INFINITY
                } else {
                    0.0
                }
            };
            (self.trial).find(
                &self.graph,
                &mut self.network,
                &family,
                &self.gains,
                barred,
                toll,
            );
            self.trial.register = Some(register);
            if is_taken(board.unsaved) {
                self.trial.gain -= SAVE_COST;
            }
            if self.trial.gain > self.best.gain {
                std::mem::swap(&mut self.best, &mut self.trial);
            }
        }

        let depth = match board.bundles[id].purpose {
            Purpose::Piece(depth) => depth,
            _ => 0,
        };
        if depth < DENSE_DEPTH {
            self.try_dense(id, board.bundles, numbering);
        }
        if self.best.gain <= 0.0 {
            return None;
        }
        let (graph, region) = (&self.graph, &self.best);
        Some((self.builder).build(id, depth, graph, region, board.bundles, board.palette))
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

    /// Finds the regions without calls that are denser than the bundle, and takes them if they
    /// promise much more than any register does.
    fn try_dense(&mut self, id: BundleId, bundles: &Bundles, numbering: &Numbering) {
        let bundle = &bundles[id];
        let lost = bundle.benefit - self.best.gain;
        if lost < 0.2 * bundle.benefit {
            return;
        }
        let toll = |_, link: Segment| match numbering.calls_in(link) > 0.0 {
            true => f32::INFINITY,
            false => bundle.weight * link.len() as f32,
        };
        let barred = std::iter::repeat(false);
        let family = bundles.family(id);
        (self.trial).find(
            &self.graph,
            &mut self.network,
            family,
            &self.gains,
            barred,
            toll,
        );
        self.trial.register = None;
        let is_smaller = self
            .graph
            .links()
            .any(|(index, ..)| !self.trial.links[index]);
        if is_smaller && self.trial.gain - self.best.gain > 0.5 * lost {
            std::mem::swap(&mut self.best, &mut self.trial);
        }
    }
}

impl Region {
    /// Finds the best region without the barred nodes. `toll` is the price of the points of a link.
    fn find(
        &mut self,
        graph: &Graph,
        network: &mut Network,
        family: &Family,
        gains: &[f32],
        barred: impl Iterator<Item = bool>,
        toll: impl Fn(usize, Segment) -> f32,
    ) {
        let costs = |frequency| (family.store_cost(frequency), family.load_cost(frequency));
        let open = |(&gain, barred)| if barred { f32::NEG_INFINITY } else { gain };
        network.reset(gains.iter().zip(barred).map(open));
        self.links.clear();
        self.links.resize(graph.parts.len(), false);
        for (index, left, right) in graph.links() {
            let (store, load) = costs(left.frequency);
            let toll = toll(index, between(left, right));
            let (first, second) = (toll.min(store), (toll - store).clamp(0.0, load));
            network.charge(left.node, first);
            network.charge(right.node, second);
            if toll < store + load {
                self.links[index] = true;
                network.link(left.node, right.node, store - first, load - second);
            }
        }
        for bridge in &graph.bridges {
            let (store, load) = costs(bridge.frequency);
            network.link(bridge.from, bridge.to, store, load);
        }
        network.solve();

        self.nodes.clear();
        (self.nodes).extend((0..graph.nodes).map(|node| network.is_inside(node)));
        let inside = gains.iter().zip(&self.nodes).filter(|(_, inside)| **inside);
        self.gain = inside.map(|(gain, _)| gain).sum();
        let mut cross = |from: u32, to: u32, is_open: bool, frequency| {
            let (from, to) = (self.nodes[from as usize], self.nodes[to as usize]);
            let is_inside = is_open && from && to;
            if !is_inside && (from || to) {
                let (store, load) = costs(frequency);
                self.gain -= f32::from(from) * store + f32::from(to) * load;
            }
            is_inside
        };
        for (index, left, right) in graph.links() {
            self.links[index] = cross(left.node, right.node, self.links[index], left.frequency);
        }
        for bridge in &graph.bridges {
            cross(bridge.from, bridge.to, true, bridge.frequency);
        }
    }
}
