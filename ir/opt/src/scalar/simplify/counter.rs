//! The range of a loop's counter: it never overflows, so it stays on one side of its start, and
//! the tests on the back edges may bound the other side.

use burg_ir::{Function, Type, Value};

use crate::analysis::condition::{Claim, Condition};
use crate::analysis::graph::{EdgeId, edge};
use crate::analysis::interval::Interval;
use crate::analysis::pattern::Patterns;

/// The values of the `index`-th parameter of the block that the edges enter.
pub fn range(
    function: &Function,
    param: Value,
    index: usize,
    edges: impl Iterator<Item = EdgeId>,
) -> Option<Interval> {
    let ty = function.ty(param);
    if ty > Type::I64 {
        return None;
    }
    let greatest = (ty.mask() / 2) as i64;
    let (mut low, mut high) = (greatest, !greatest);
    let (mut rises, mut falls) = (false, false);
    for id in edges {
        let arg = edge(function, id).args[index];
        if let Some(start) = function.signed(arg) {
            (low, high) = (low.min(start), high.max(start));
            continue;
        }
        let (base, step) = function.base_and_offset(arg);
        (base == param && function[arg].no_wrap()).then_some(())?;
        let (least, most) = bounds(function, id, param, step).unwrap_or((!greatest, greatest));
        match step > 0 {
            true => (rises, high) = (true, high.max(most)),
            false => (falls, low) = (true, low.min(least)),
        }
    }
    (rises != falls && low <= high).then(|| Interval::new(ty, low as u64, high as u64))
}

/// The least and greatest `param + step` with which control takes the edge.
fn bounds(function: &Function, id: EdgeId, param: Value, step: i64) -> Option<(i64, i64)> {
    let Condition {
        subject,
        claim: Claim::Within(before),
    } = Condition::of_edge(function, id)?
    else {
        return None;
    };
    let after = before.shifted(step as u64);
    let [least, most] =
        [after.low, after.high()].map(|bits| function.ty(param).signed(bits.into()) as i64);
    (subject == param && least <= most).then_some((least, most))
}
