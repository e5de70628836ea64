//! Orders the functions from callees to callers.

use burg_ir::Symbol;
use burg_ir::id::IdVec;

use crate::runner::Unit;

/// Gives each function a wave, later than the waves of all the functions that it names, except
/// where that would close a cycle. The functions of one wave do not wait for each other.
pub fn waves(units: &[Unit], symbols: usize) -> Vec<u32> {
    let mut unit_of = IdVec::<Symbol, _>::filled(None, symbols);
    for (index, unit) in units.iter().enumerate() {
        unit_of[unit.function.symbol] = Some(index);
    }
    let named = |index: usize| {
        let references = units[index].summary.references.iter();
        references.filter_map(|&symbol| unit_of[symbol])
    };
    // Entering a cycle at a large function puts the small ones first, where they can be inlined.
    let mut roots: Vec<usize> = (0..units.len()).collect();
    roots.sort_by_key(|&index| std::cmp::Reverse(units[index].summary.size));

    let mut waves = vec![0; units.len()];
    let mut entered = vec![false; units.len()];
    let mut stack = Vec::new();
    for root in roots {
        if !std::mem::replace(&mut entered[root], true) {
            stack.push((root, named(root)));
        }
        while let Some((index, rest)) = stack.last_mut() {
            match rest.find(|&next| !std::mem::replace(&mut entered[next], true)) {
                Some(next) => stack.push((next, named(next))),
                None => {
                    waves[*index] = 1 + named(*index).map(|next| waves[next]).max().unwrap_or(0);
                    stack.pop();
                }
            }
        }
    }
    waves
}
