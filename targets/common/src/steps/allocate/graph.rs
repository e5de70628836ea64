//! The flow graph of some bundles: a node for each junction and for each step with a site, and a
//! link wherever the value passes from one node to the next.

use std::ops::Range;

use super::bundle::{BundleId, Bundles};
use super::numbering::{Numbering, Segment};
use super::sites::{Touch, TransferId};

/// What a segment has of one step. A junction's node has several.
pub(super) struct Part {
    pub points: Segment,
    pub node: u32,
    pub frequency: f32,
    /// Positions among the sites of its bundle.
    pub sites: Range<u32>,
    /// It continues the segment of the part before it.
    pub continues: bool,
    /// It does so within a block, so that a link joins the two.
    pub is_linked: bool,
}

/// A transfer with both its ends in the graph.
pub(super) struct Bridge {
    pub transfer: TransferId,
    pub from: u32,
    pub to: u32,
    pub frequency: f32,
}

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: u32,
    pub parts: Vec<Part>,
    pub bridges: Vec<Bridge>,
    /// The node of each junction, and the junctions that have one.
    junctions: Vec<u32>,
    met: Vec<u32>,
    ends: Vec<(TransferId, Touch, u32)>,
}

impl Graph {
    /// The parts are those of the first bundle, then those of the second, and so on.
    pub fn build(&mut self, ids: &[BundleId], bundles: &Bundles, numbering: &Numbering) {
        self.junctions.resize(numbering.junction_count(), NONE);
        self.nodes = 0;
        self.parts.clear();
        self.bridges.clear();
        self.ends.clear();
        for &id in ids {
            self.add(id, bundles, numbering);
        }
        for junction in self.met.drain(..) {
            self.junctions[junction as usize] = NONE;
        }
        self.ends.sort_unstable();
        for ends in self.ends.chunk_by(|a, b| a.0 == b.0) {
            if let &[(transfer, _, to), (_, _, from)] = ends {
                self.bridges.push(Bridge {
                    transfer,
                    from,
                    to,
                    frequency: numbering.frequency(bundles.transfers[transfer].gap),
                });
            }
        }
    }

    fn add(&mut self, id: BundleId, bundles: &Bundles, numbering: &Numbering) {
        let sites = bundles.sites(id);
        let mut next_site = 0;
        for segment in bundles.segments(id) {
            let mut start = segment.start;
            while start < segment.end {
                let block = numbering.block_at(start);
                let end = Segment::step(start).end.min(segment.end);
                let node = if start == block.points.start {
                    self.junction(block.entry)
                } else if end == block.points.end {
                    self.junction(block.exit)
                } else {
                    self.nodes += 1;
                    self.nodes - 1
                };
                let first_site = next_site;
                while let Some(site) = sites.get(next_site).filter(|site| site.point < end) {
                    (self.ends).extend(site.transfer().map(|id| (id, site.touch, node)));
                    next_site += 1;
                }
                self.parts.push(Part {
                    points: Segment::new(start, end),
                    node,
                    frequency: block.frequency,
                    sites: first_site as u32..next_site as u32,
                    continues: start != segment.start,
                    is_linked: start != segment.start && start != block.points.start,
                });
                let site = sites.get(next_site).map_or(u32::MAX, |site| site.point);
                let next = site.min(block.points.end - 1).min(segment.end - 1);
                start = Segment::step(next).start.max(end);
            }
        }
    }

    #[inline]
    fn junction(&mut self, junction: u32) -> u32 {
        let node = &mut self.junctions[junction as usize];
        if *node == NONE {
            *node = self.nodes;
            self.nodes += 1;
            self.met.push(junction);
        }
        *node
    }

    /// The two parts of each link, and the position of the second.
    #[inline]
    pub fn links(&self) -> impl Iterator<Item = (usize, &Part, &Part)> {
        (self.parts.windows(2).enumerate())
            .filter(|(_, pair)| pair[1].is_linked)
            .map(|(index, pair)| (index + 1, &pair[0], &pair[1]))
    }
}

impl Part {
    #[inline]
    pub fn site_range(&self) -> Range<usize> {
        self.sites.start as usize..self.sites.end as usize
    }
}
