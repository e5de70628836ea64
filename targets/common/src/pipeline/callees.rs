//! For small code, finds the registers that a call of each small function of the module really
//! destroys, by compiling it ahead of its callers. They can keep values in the others.

use burg_ir::{Function, Linkage, Op, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::batches::{self, Route};
use crate::code::{Error, Unit};
use crate::model::{CodeModel, RegSet};
use crate::steps::emit::File;

/// A larger function leaves few registers alone, and is not worth compiling twice.
const LARGEST: usize = 120;
/// The longest chain of calls that is followed.
const DEEPEST: usize = 3;

/// Fills in [`Unit::destroyed`]. A function is compiled only once all its callees are known, so
/// that it comes out the same the second time.
pub(super) fn run(unit: &mut Unit, route: Route) -> Result<(), Error> {
    let (module, options) = (unit.module, unit.options);
    if !options.for_size || options.count_calls || !unit.target.convention().rules().has_exact_calls
    {
        return Ok(());
    }
    let callees = module.functions.iter().map(|it| (it, callees(it)));
    let mut waiting: Vec<(&Function, Vec<Option<Symbol>>)> = callees.collect();
    let called: FxHashSet<Symbol> =
        (waiting.iter().flat_map(|it| it.1.iter().flatten().copied())).collect();
    waiting.retain(|(function, _)| {
        called.contains(&function.symbol) && is_worth_knowing(unit, function)
    });
    let symbols: FxHashMap<&str, Symbol> = (waiting.iter())
        .map(|(function, _)| (module[function.symbol].name(), function.symbol))
        .collect();
    for _ in 0..DEEPEST {
        let is_known =
            |callee: &Option<Symbol>| callee.is_some_and(|it| unit.destroyed.contains_key(&it));
        let file = File::new(unit).recording();
        for (function, _) in waiting.extract_if(.., |(_, callees)| callees.iter().all(is_known)) {
            batches::text_of(&file, route, std::slice::from_ref(function))?;
        }
        let mut found = Vec::new();
        for usage in file.take_usages() {
            // The back end makes calls of its own, and a jump may take a register to reach far.
            let mut callees = usage.calls.iter().map(|call| {
                let callee = symbols.get(call.callee.as_deref().filter(|_| !call.is_tail)?)?;
                unit.destroyed.get(callee).copied()
            });
            let all = callees.try_fold(usage.written, |all, more| Some(all | more?));
            found.push((
                usage.function,
                all.map_or(unit.volatile, |it: RegSet| it & unit.volatile),
            ));
        }
        unit.destroyed.extend(found);
    }
    Ok(())
}

fn callees(function: &Function) -> Vec<Option<Symbol>> {
    let nodes = function.blocks.values().iter().flat_map(|it| &it.nodes);
    let calls = nodes.filter(|&&node| function[node].op() == Op::Call);
    let callee = |&call| Some(function[function.args(call)[0]].as_symbol()?.0);
    calls.map(callee).collect()
}

/// Whether the function is small, and this body is the one that its callers reach.
fn is_worth_knowing(unit: &Unit, function: &Function) -> bool {
    let (symbol, attributes) = (&unit.module[function.symbol], &function.attributes);
    let nodes = || function.blocks.values().iter().flat_map(|it| &it.nodes);
    let is_final = symbol.linkage == Linkage::External && unit.code_model != CodeModel::Pic;
    (symbol.is_local() || is_final)
        && symbol.section.is_none()
        && !(attributes.naked || attributes.handler.is_some())
        && nodes().count() <= LARGEST
        && nodes().all(|&node| function[node].op() != Op::Asm)
}
