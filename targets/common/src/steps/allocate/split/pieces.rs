//! Carries out a split: each connected piece of the region, and of the rest, becomes a bundle,
//! with a transfer wherever the value crosses the border. The pieces outside that nothing uses
//! go to memory together.

use smallvec::SmallVec;

use super::{Outcome, Region};
use crate::model::register::Reg;
use crate::steps::allocate::bundle::{BundleId, Bundles, Purpose, State};
use crate::steps::allocate::graph::Graph;
use crate::steps::allocate::numbering::Segment;
use crate::steps::allocate::palette::Palette;
use crate::steps::allocate::sites::{End, Site};

/// The key of the piece in memory. Every other piece has one of its nodes as its key.
const MEMORY: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Builder {
    leaders: Vec<u32>,
    is_used: Vec<bool>,
    segments: Vec<(u32, Segment)>,
    sites: Vec<(u32, Site)>,
}

impl Builder {
    pub fn build(
        &mut self,
        id: BundleId,
        register: Reg,
        graph: &Graph,
        region: &Region,
        bundles: &mut Bundles,
        palette: &Palette,
    ) -> Outcome {
        self.connect(id, graph, region, bundles);
        self.distribute(id, graph, region, bundles);
        self.segments.sort_by_key(|&(key, _)| key);
        self.sites.sort_by_key(|&(key, _)| key);

        let family = bundles[id].family;
        let is_narrow = palette.environment.is_irregular && bundles.is_narrow(id, palette);
        let depth = match bundles[id].purpose {
            Purpose::Piece(depth) => depth,
            _ => 0,
        };
        bundles[id].state = State::Replaced;
        bundles.families[family].is_split = true;
        let mut outcome = Outcome {
            register,
            inside: SmallVec::new(),
            outside: SmallVec::new(),
        };
        let mut all_sites = self.sites.iter().peekable();
        let (mut segments, mut sites) = (Vec::new(), Vec::new());
        for piece in self.segments.chunk_by(|a, b| a.0 == b.0) {
            let key = piece[0].0;
            segments.clear();
            segments.extend(piece.iter().map(|&(_, segment)| segment));
            sites.clear();
            while let Some(&(_, site)) = all_sites.next_if(|site| site.0 == key) {
                sites.push(site);
            }
            let is_inside = key != MEMORY && region.nodes[key as usize];
            let purpose = Purpose::Piece(depth + u8::from(!is_inside));
            let piece = bundles.add(family, purpose, &segments, &sites, palette);
            match key {
                // The operands may want registers that are scarce, where others are to be had.
                MEMORY if is_narrow => outcome.outside.push(piece),
                MEMORY => bundles[piece].state = State::Memory,
                _ if is_inside => outcome.inside.push(piece),
                _ => outcome.outside.push(piece),
            }
        }
        outcome
    }

    fn find(&mut self, mut node: u32) -> u32 {
        while self.leaders[node as usize] != node {
            let next = self.leaders[self.leaders[node as usize] as usize];
            self.leaders[node as usize] = next;
            node = next;
        }
        node
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.leaders[a.max(b) as usize] = a.min(b);
    }

    /// Finds the pieces, and those that have a use for a register.
    fn connect(&mut self, id: BundleId, graph: &Graph, region: &Region, bundles: &Bundles) {
        let is_inside = |node: u32| region.nodes[node as usize];
        self.leaders.clear();
        self.leaders.extend(0..graph.nodes);
        for (index, left, right) in graph.links() {
            if region.links[index] || !is_inside(left.node) && !is_inside(right.node) {
                self.join(left.node, right.node);
            }
        }
        for bridge in &graph.bridges {
            if is_inside(bridge.from) == is_inside(bridge.to) {
                self.join(bridge.from, bridge.to);
            }
        }

        self.is_used.clear();
        self.is_used.extend_from_slice(&region.nodes);
        let is_use = |&site: &Site| match bundles.partner(site) {
            Some(End::Bundle(other)) => bundles[other].family != bundles[id].family,
            _ => true,
        };
        for part in &graph.parts {
            if bundles.sites(id)[part.site_range()].iter().any(is_use) {
                let leader = self.find(part.node);
                self.is_used[leader as usize] = true;
            }
        }
    }

    /// Gives each segment and site the key of its piece.
    fn distribute(&mut self, id: BundleId, graph: &Graph, region: &Region, bundles: &mut Bundles) {
        self.segments.clear();
        self.sites.clear();
        let mut previous = None;
        for (index, part) in graph.parts.iter().enumerate() {
            let leader = self.find(part.node);
            let key = if self.is_used[leader as usize] {
                leader
            } else {
                MEMORY
            };
            let is_inside = region.nodes[part.node as usize];
            match previous.filter(|_| part.continues) {
                Some((left, was_inside, end)) if part.is_linked => {
                    let link = match (was_inside, is_inside) {
                        (false, _) => left,
                        (true, false) => key,
                        (true, true) if region.links[index] => key,
                        (true, true) => MEMORY,
                    };
                    if end < part.points.start {
                        self.extend(id, link, Segment::new(end, part.points.start), bundles);
                    }
                    self.extend(id, key, part.points, bundles);
                }
                Some((left, ..)) if left == key => self.extend(id, key, part.points, bundles),
                _ => self.segments.push((key, part.points)),
            }
            let sites = &bundles.sites(id)[part.site_range()];
            self.sites.extend(sites.iter().map(|&site| (key, site)));
            previous = Some((key, is_inside, part.points.end));
        }
    }

    /// Continues the last segment, through a transfer if the piece changes.
    fn extend(&mut self, id: BundleId, key: u32, points: Segment, bundles: &mut Bundles) {
        let (last_key, last) = self.segments.last_mut().expect("a part came before");
        if *last_key == key {
            last.end = points.end;
        } else {
            let [source, target] = bundles.cut(bundles[id].family, points.start);
            self.sites.extend([(*last_key, source), (key, target)]);
            self.segments.push((key, points));
        }
    }
}
