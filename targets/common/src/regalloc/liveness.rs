//! Finds where each value is live, by walking from its uses back to its definition.
//!
//! A parameter is defined in the last gap of each predecessor. Each definition starts a segment
//! of its own, even where the value's previous segment ends at the same point.

use burg_ir::id::IdVec;
use smallvec::SmallVec;

use super::numbering::{Numbering, Segment};
use super::sites::{Grouped, Site, Touch};
use super::values::{Value, Values};
use crate::mir::VReg;

/// Segments in order, none overlapping another.
pub(super) type Segments = SmallVec<[Segment; 2]>;

const SEEN: u8 = 1;
const LIVE_IN: u8 = 2;
const LIVE_OUT: u8 = 4;

pub(super) fn segments(
    numbering: &Numbering,
    values: &Values,
    sites: &[(VReg, Site)],
) -> IdVec<VReg, Segments> {
    let grouped = Grouped::new(sites, values.all.len(), |value| value);
    let mut walker = Walker {
        numbering,
        flags: vec![0; numbering.blocks.len()],
        blocks: Vec::new(),
        work: Vec::new(),
    };
    let all = (values.all.iter()).map(|(name, value)| {
        walker.walk(value, grouped.of(name));
        walker.take_segments(grouped.of(name))
    });
    all.collect::<Vec<_>>().into()
}

struct Walker<'a> {
    numbering: &'a Numbering,
    flags: Vec<u8>,
    /// The blocks with any flag.
    blocks: Vec<u32>,
    work: Vec<u32>,
}

impl Walker<'_> {
    /// Says whether the flag is new.
    #[inline]
    fn mark(&mut self, block: u32, flag: u8) -> bool {
        let old = self.flags[block as usize];
        if old == 0 {
            self.blocks.push(block);
        }
        self.flags[block as usize] = old | flag;
        old & flag == 0
    }

    #[inline]
    fn need(&mut self, value: &Value, block: u32) {
        if block != value.block {
            if self.mark(block, LIVE_IN) {
                self.work.push(block);
            }
        } else if value.is_param {
            self.mark(block, LIVE_IN);
        }
    }

    fn walk(&mut self, value: &Value, sites: &[Site]) {
        for site in sites {
            let block = self.numbering.block_index(site.point);
            self.mark(block, SEEN);
            if matches!(site.touch, Touch::Read | Touch::Source) {
                self.need(value, block);
            }
        }
        while let Some(block) = self.work.pop() {
            for &before in self.numbering.predecessors(block) {
                self.mark(before, LIVE_OUT);
                self.need(value, before);
            }
        }
    }

    fn take_segments(&mut self, sites: &[Site]) -> Segments {
        let mut segments = Segments::new();
        let mut sites = sites.iter().peekable();
        self.blocks.sort_unstable();
        for block in self.blocks.drain(..) {
            let flags = std::mem::take(&mut self.flags[block as usize]);
            let points = self.numbering.blocks[block as usize].points;
            if flags & LIVE_IN != 0 && segments.last().is_none_or(|last| last.end != points.start) {
                segments.push(Segment::step(points.start));
            }
            let extend = |segments: &mut Segments, end| {
                let last = segments
                    .last_mut()
                    .expect("a definition dominates its uses");
                last.end = last.end.max(end);
            };
            while let Some(site) = sites.next_if(|site| site.point < points.end) {
                match site.touch {
                    Touch::Target | Touch::Write => {
                        segments.push(Segment::new(site.point, Segment::step(site.point).end));
                    }
                    _ => extend(&mut segments, site.point + 1),
                }
            }
            if flags & LIVE_OUT != 0 {
                extend(&mut segments, points.end);
            }
        }
        segments
    }
}
