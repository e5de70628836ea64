//! Finds the registers that each interrupt handler must save, by compiling all that it reaches.

use burg_ir::{Function, Linkage, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::batches::{self, Route};
use crate::code::usage::Usage;
use crate::code::{Error, Unit};
use crate::model::RegSet;
use crate::steps::emit::File;

/// The units that each handler and its callees change, of those that calls do not preserve.
pub(super) fn run(unit: &Unit, route: Route) -> Result<FxHashMap<Symbol, RegSet>, Error> {
    let (module, mut saves) = (unit.module, FxHashMap::default());
    let handlers = (module.functions.iter()).filter(|it| it.attributes.handler.is_some());
    let Some(interrupts) = unit.interrupts.filter(|_| handlers.clone().count() > 0) else {
        return Ok(saves);
    };
    // The linker may replace a weak body, and a naked one says nothing of what it does.
    let is_certain = |function: &&Function| {
        !matches!(
            module[function.symbol].linkage,
            Linkage::Weak | Linkage::Inline
        ) && !function.attributes.naked
    };
    let known: FxHashMap<&str, &Function> = (module.functions.iter().filter(is_certain))
        .map(|function| (module[function.symbol].name(), function))
        .collect();

    let file = File::new(unit).recording();
    let mut usages = FxHashMap::<Symbol, Usage>::default();
    for handler in handlers {
        let (mut pending, mut seen) = (vec![handler], FxHashSet::default());
        let mut changed = RegSet::EMPTY;
        while let Some(function) = pending.pop() {
            if !usages.contains_key(&function.symbol) {
                batches::text_of(&file, route, std::slice::from_ref(function))?;
                usages.extend(file.take_usages().into_iter().map(|it| (it.function, it)));
            }
            let Some(usage) = usages.get(&function.symbol) else {
                continue;
            };
            changed |= usage.changed;
            for call in &usage.calls {
                match call.callee.as_deref().and_then(|name| known.get(name)) {
                    Some(&callee) => pending.extend(seen.insert(callee.symbol).then_some(callee)),
                    None => changed |= unit.interrupted(),
                }
                if call.is_tail {
                    changed |= RegSet::of(interrupts.temporaries);
                }
            }
        }
        saves.insert(handler.symbol, changed & unit.interrupted());
    }
    Ok(saves)
}
