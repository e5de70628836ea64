//! The segments in which a family is live, while coalescing makes it grow. Joining a small life
//! to a large one costs the logarithm of the large one's size, wherever its segments fall.

use std::borrow::Cow;
use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::numbering::{Point, Segment};

/// Segments in order, none overlapping another.
pub(super) type Segments = SmallVec<[Segment; 2]>;

/// Up to this many segments, moving a list's tail is faster than a tree.
const LONGEST_LIST: usize = 512;

pub(super) enum Life {
    List(Segments),
    /// The start and end of each segment.
    Tree(BTreeSet<(Point, Point)>),
}

impl Default for Life {
    fn default() -> Self {
        Self::List(Segments::new())
    }
}

impl Life {
    /// The number of segments.
    pub fn len(&self) -> usize {
        match self {
            Self::List(list) => list.len(),
            Self::Tree(tree) => tree.len(),
        }
    }

    pub fn segments(&self) -> Cow<'_, [Segment]> {
        match self {
            Self::List(list) => Cow::Borrowed(list),
            Self::Tree(tree) => tree.iter().map(segment).collect(),
        }
    }

    pub fn overlaps(&self, smaller: &Self) -> bool {
        smaller.segments().iter().any(|&added| {
            let last_before = match self {
                Self::List(list) => {
                    let count = list.partition_point(|other| other.start < added.end);
                    list[..count].last().copied()
                }
                Self::Tree(tree) => tree.range(..(added.end, 0)).next_back().map(segment),
            };
            last_before.is_some_and(|other| other.overlaps(added))
        })
    }

    /// Adds a life that does not overlap this one.
    pub fn merge(&mut self, smaller: &Self) {
        let added = smaller.segments();
        match self {
            Self::List(list) if list.len() <= LONGEST_LIST => merge_lists(list, &added),
            Self::List(list) => *self = Self::Tree(list.iter().chain(&*added).map(ends).collect()),
            Self::Tree(tree) => tree.extend(added.iter().map(ends)),
        }
    }
}

fn ends(segment: &Segment) -> (Point, Point) {
    (segment.start, segment.end)
}

fn segment(&(start, end): &(Point, Point)) -> Segment {
    Segment::new(start, end)
}

/// Works from the back, so that each segment moves once at most.
fn merge_lists(large: &mut Segments, small: &[Segment]) {
    let mut unmoved = large.len();
    large.extend_from_slice(small);
    for (earlier, &segment) in small.iter().enumerate().rev() {
        let place = large[..unmoved].partition_point(|other| other.start < segment.start);
        large.copy_within(place..unmoved, place + earlier + 1);
        large[place + earlier] = segment;
        unmoved = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_life_agrees_with_its_points_as_a_list_and_as_a_tree() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut life, mut taken) = (Life::default(), vec![false; 20_010]);
        for _ in 0..4 * LONGEST_LIST {
            let start = rng.u32(..20_000);
            let added = Segment::new(start, start + rng.u32(1..10));
            let points = &mut taken[added.start as usize..added.end as usize];
            let added = Life::List([added].into_iter().collect());
            assert_eq!(life.overlaps(&added), points.contains(&true));
            if !points.contains(&true) {
                points.fill(true);
                life.merge(&added);
            }
        }
        assert!(matches!(life, Life::Tree(_)));
        let segments = life.segments();
        let live = segments.iter().flat_map(|it| it.start..it.end);
        assert!(live.eq((0..20_010).filter(|&point| taken[point as usize])));
    }
}
