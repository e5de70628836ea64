//! Finds where each value is live, by walking from its uses back to its definition.
//!
//! A parameter is defined in the last gap of each predecessor. Each definition starts a segment
//! of its own, even where the value's previous segment ends at the same point.
//!
//! Thousands of values that live through thousands of blocks would take quadratic time. Once the
//! walks have used up their budget, a value that goes far is *untracked*: it gets a slot of its
//! own, where it is safe without anyone knowing how long it lives.

use burg_ir::id::IdVec;

use super::life::{Life, Segments};
use super::numbering::{Numbering, Segment};
use super::sites::{Grouped, Site, Touch};
use super::values::{Value, Values};
use crate::code::mir::VReg;

/// How many blocks the walks may visit.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// All together.
    pub shared: usize,
    /// Each, when that is used up.
    pub each: usize,
}

impl Budget {
    pub fn for_blocks(count: usize) -> Self {
        Self {
            shared: 2_000_000 + 100 * count,
            each: 64,
        }
    }
}

const SEEN: u8 = 1;
const LIVE_IN: u8 = 2;
const LIVE_OUT: u8 = 4;

pub(super) fn segments(
    numbering: &Numbering,
    values: &mut Values,
    sites: &[(VReg, Site)],
    budget: Budget,
) -> IdVec<VReg, Life> {
    let grouped = Grouped::new(sites, values.all.len(), |value| value);
    let mut walker = Walker {
        numbering,
        budget,
        flags: vec![0; numbering.blocks.len()],
        blocks: Vec::new(),
        work: Vec::new(),
    };
    let all = (values.all.ids().zip(values.all.values_mut())).map(|(name, value)| {
        value.is_untracked = !walker.walk(value, grouped.of(name));
        Life::List(walker.take_segments(grouped.of(name)))
    });
    all.collect::<Vec<_>>().into()
}

struct Walker<'a> {
    numbering: &'a Numbering,
    budget: Budget,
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

    /// Marks the blocks with sites.
    fn seed(&mut self, value: &Value, sites: &[Site]) {
        for site in sites {
            let block = self.numbering.block_index(site.point);
            self.mark(block, SEEN);
            if matches!(site.touch, Touch::Read | Touch::Source) {
                self.need(value, block);
            }
        }
    }

    /// Says whether the budget sufficed.
    fn walk(&mut self, value: &Value, sites: &[Site]) -> bool {
        self.seed(value, sites);
        let limit = self.blocks.len() + self.budget.each + self.budget.shared;
        while let Some(block) = self.work.pop() {
            if self.blocks.len() > limit {
                self.budget.shared = 0;
                self.blocks
                    .drain(..)
                    .for_each(|block| self.flags[block as usize] = 0);
                self.seed(value, sites);
                self.work.clear();
                if !value.is_param {
                    self.mark(value.block, LIVE_OUT);
                }
                return false;
            }
            for &before in self.numbering.predecessors(block) {
                self.mark(before, LIVE_OUT);
                self.need(value, before);
            }
        }
        self.budget.shared = self.budget.shared.saturating_sub(self.blocks.len());
        true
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
