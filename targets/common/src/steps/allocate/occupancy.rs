//! Records which units are taken at each point, and by whom. One query answers for all the
//! registers at once.

use super::bundle::BundleId;
use super::numbering::{Point, Segment};
use crate::model::register::{Reg, RegSet};

/// Points are summarized in chunks of this many.
const CHUNK: usize = 32;

fn chunks(segment: Segment) -> std::ops::Range<usize> {
    segment.start as usize / CHUNK..(segment.end as usize).div_ceil(CHUNK)
}

#[inline]
fn union(sets: &[RegSet]) -> RegSet {
    sets.iter().fold(RegSet::EMPTY, |all, &set| all | set)
}

/// A set for each point.
#[derive(Clone)]
pub(super) struct Timeline {
    points: Vec<RegSet>,
    chunks: Vec<RegSet>,
}

impl Timeline {
    pub fn new(end: Point) -> Self {
        let chunks = (end as usize).div_ceil(CHUNK);
        Self {
            points: vec![RegSet::EMPTY; chunks * CHUNK],
            chunks: vec![RegSet::EMPTY; chunks],
        }
    }

    #[inline]
    pub fn insert(&mut self, segment: Segment, units: RegSet) {
        for set in &mut self.points[segment.start as usize..segment.end as usize] {
            *set |= units;
        }
        for set in &mut self.chunks[chunks(segment)] {
            *set |= units;
        }
    }

    /// Takes the units out, except where `kept` has them.
    fn remove(&mut self, segment: Segment, units: RegSet, kept: &Self) {
        let range = segment.start as usize..segment.end as usize;
        for (set, &kept) in self.points[range.clone()]
            .iter_mut()
            .zip(&kept.points[range])
        {
            *set = (*set - units) | kept;
        }
        for chunk in chunks(segment) {
            self.chunks[chunk] = union(&self.points[chunk * CHUNK..][..CHUNK]);
        }
    }

    /// The union over a segment. It may stop once it has all of `enough`.
    #[inline]
    pub fn during(&self, segment: Segment, enough: RegSet) -> RegSet {
        let (start, end) = (segment.start as usize, segment.end as usize);
        let (first, last) = (start.div_ceil(CHUNK), end / CHUNK);
        if first >= last {
            return union(&self.points[start..end]);
        }
        let mut all = RegSet::EMPTY;
        for group in self.chunks[first..last].chunks(CHUNK) {
            all |= union(group);
            if (enough - all).is_empty() {
                return all;
            }
        }
        all | union(&self.points[start..first * CHUNK]) | union(&self.points[last * CHUNK..end])
    }

    /// The same over several segments.
    #[inline]
    pub fn during_all(&self, segments: &[Segment], enough: RegSet) -> RegSet {
        let mut all = RegSet::EMPTY;
        for &segment in segments {
            all |= self.during(segment, enough - all);
            if (enough - all).is_empty() {
                break;
            }
        }
        all
    }
}

/// A segment of a bundle that has a register.
#[derive(Clone, Copy)]
pub(super) struct Tenant {
    segment: Segment,
    pub bundle: BundleId,
    pub register: Reg,
    /// The next in its chunk's list.
    next: u32,
}

const END: u32 = u32::MAX;

pub(super) struct Occupancy {
    /// The units that fixed operands and clobbers take.
    pub reserved: Timeline,
    /// Those, and the units of bundles.
    pub busy: Timeline,
    /// For each chunk, the head of a list of the tenants that touch it.
    heads: Vec<u32>,
    tenants: Vec<Tenant>,
}

impl Occupancy {
    pub fn new(end: Point, reservations: &[(Segment, RegSet)]) -> Self {
        let mut reserved = Timeline::new(end);
        for &(segment, units) in reservations {
            reserved.insert(segment, units);
        }
        Self {
            heads: vec![END; reserved.chunks.len()],
            tenants: Vec::with_capacity(end as usize / 2),
            busy: reserved.clone(),
            reserved,
        }
    }

    pub fn insert(&mut self, bundle: BundleId, segments: &[Segment], register: Reg, units: RegSet) {
        for segment in joined(segments) {
            self.busy.insert(segment, units);
            for head in &mut self.heads[chunks(segment)] {
                let next = std::mem::replace(head, self.tenants.len() as u32);
                self.tenants.push(Tenant {
                    segment,
                    bundle,
                    register,
                    next,
                });
            }
        }
    }

    pub fn remove(&mut self, bundle: BundleId, segments: &[Segment], units: RegSet) {
        for segment in joined(segments) {
            self.busy.remove(segment, units, &self.reserved);
            // Each segment has put one tenant in each of its chunks.
            for chunk in chunks(segment) {
                let (mut previous, mut index) = (None, self.heads[chunk] as usize);
                while self.tenants[index].bundle != bundle {
                    (previous, index) = (Some(index), self.tenants[index].next as usize);
                }
                let next = self.tenants[index].next;
                match previous {
                    Some(previous) => self.tenants[previous].next = next,
                    None => self.heads[chunk] = next,
                }
            }
        }
    }

    /// The tenants that overlap a segment, some more than once.
    #[inline]
    pub fn tenants(&self, segment: Segment) -> impl Iterator<Item = &Tenant> {
        let at = |index: u32| self.tenants.get(index as usize);
        (self.heads[chunks(segment)].iter())
            .flat_map(move |&head| std::iter::successors(at(head), move |tenant| at(tenant.next)))
            .filter(move |tenant| tenant.segment.overlaps(segment))
    }
}

/// The segments, with those that touch made one.
pub(super) fn joined(segments: &[Segment]) -> impl Iterator<Item = Segment> {
    (segments.chunk_by(|a, b| a.end == b.start))
        .map(|run| Segment::new(run[0].start, run[run.len() - 1].end))
}
