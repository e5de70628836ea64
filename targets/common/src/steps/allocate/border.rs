//! Divides a bundle that lives across calls where the frame is made and taken down, so that it
//! takes a preserved register only where one has been saved.

use super::bundle::{BundleId, Bundles, Purpose, State};
use super::numbering::{Numbering, Segment};
use super::palette::Palette;
use super::sites::Site;

/// Returns the frameless piece and the framed one, if it has both.
pub(super) fn divide(
    id: BundleId,
    bundles: &mut Bundles,
    numbering: &Numbering,
    palette: &Palette,
) -> Option<[BundleId; 2]> {
    let family = bundles[id].family;
    let mut segments: [Vec<Segment>; 2] = Default::default();
    let mut cuts = Vec::new();
    for segment in bundles.segments(id) {
        let (mut start, mut previous) = (segment.start, None);
        while start < segment.end {
            let block = numbering.block_at(start);
            let is_framed = !numbering.is_frameless(start);
            let limit = match is_framed {
                true => block.framed.end,
                false if start < block.framed.start => block.framed.start,
                false => block.points.end,
            };
            let end = limit.min(segment.end);
            match segments[usize::from(is_framed)].last_mut() {
                Some(last) if previous == Some(is_framed) => last.end = end,
                _ => {
                    segments[usize::from(is_framed)].push(Segment::new(start, end));
                    cuts.extend(previous.and((start != block.points.start).then_some(start)));
                }
            }
            (start, previous) = (end, Some(is_framed));
        }
    }
    if segments.iter().any(Vec::is_empty) {
        return None;
    }

    let mut sites = bundles.sites(id).to_vec();
    sites.extend(cuts.into_iter().flat_map(|gap| bundles.cut(family, gap)));
    sites.sort_by_key(|site| (site.point, site.touch));
    let is_frameless = |site: &Site| numbering.is_frameless(site.point);
    let sites: [Vec<Site>; 2] = <(Vec<_>, Vec<_>)>::into(sites.into_iter().partition(is_frameless));
    bundles[id].state = State::Replaced;
    bundles.families[family].is_split = true;
    Some([0, 1].map(|side| {
        bundles.add(
            family,
            Purpose::Piece(0),
            &segments[side],
            &sites[side],
            palette,
        )
    }))
}
