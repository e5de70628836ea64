//! Finds the local functions and objects that nothing needed refers to.

use burg_ir::id::IdVec;
use burg_ir::{Data, Item, Linkage, Module, Symbol};

use crate::runner::Unit;

/// The symbols that an object's initial value names.
pub fn named_by(data: &Data) -> impl Iterator<Item = Symbol> {
    let named = |(_, item): &(u64, Item)| match *item {
        Item::Address(symbol, _) => [Some(symbol), None],
        Item::Distance(_, to, from) => [Some(to), Some(from)],
        _ => [None, None],
    };
    data.items.iter().flat_map(named).flatten()
}

/// The symbols that are needed whatever the module's code and data say.
pub fn roots(module: &Module) -> impl Iterator<Item = Symbol> {
    let declared = module.symbols.iter().filter_map(|(symbol, about)| {
        let is_exported = !about.is_local() && about.linkage != Linkage::Inline;
        about
            .alias
            .or((is_exported || about.used).then_some(symbol))
    });
    let hooks = module.constructors.iter().chain(&module.destructors);
    declared.chain(hooks.map(|&(symbol, _)| symbol))
}

/// The number of calls of each function that would not be needed without them.
pub fn only_called(module: &Module, units: &[Unit]) -> IdVec<Symbol, Option<u32>> {
    let mut calls = IdVec::<Symbol, u32>::filled(0, module.symbols.len());
    let mut references = calls.clone();
    let in_code = units.iter().flat_map(|unit| &unit.summary.references);
    let in_data = module.data.iter().flat_map(named_by);
    for symbol in in_code.copied().chain(in_data).chain(roots(module)) {
        references[symbol] += 1;
    }
    for &symbol in units.iter().flat_map(|unit| &unit.summary.callees) {
        calls[symbol] += 1;
    }
    let only_called = |(symbol, &count): (Symbol, &u32)| {
        (count == references[symbol] && module[symbol].is_local()).then_some(count)
    };
    calls.iter().map(only_called).collect::<Vec<_>>().into()
}

#[derive(Clone, Copy)]
enum Definition<'a> {
    None,
    Function(&'a Unit),
    LabelOf(Symbol),
    Data(&'a Data),
}

/// Drops the functions that are not needed, and says of every symbol whether it is.
pub fn run(module: &Module, units: &mut Vec<Unit>) -> IdVec<Symbol, bool> {
    let mut definitions = IdVec::<Symbol, _>::filled(Definition::None, module.symbols.len());
    for unit in units.iter() {
        definitions[unit.function.symbol] = Definition::Function(unit);
        for &label in &unit.function.labels {
            definitions[label] = Definition::LabelOf(unit.function.symbol);
        }
    }
    for data in &module.data {
        definitions[data.symbol] = Definition::Data(data);
    }
    let mut needed = IdVec::filled(false, module.symbols.len());
    let mut work: Vec<Symbol> = roots(module).collect();
    while let Some(symbol) = work.pop() {
        if std::mem::replace(&mut needed[symbol], true) {
            continue;
        }
        match definitions[symbol] {
            Definition::None => {}
            Definition::Function(unit) => work.extend(&unit.summary.references),
            Definition::LabelOf(function) => work.push(function),
            Definition::Data(data) => work.extend(named_by(data)),
        }
    }
    units.retain(|unit| needed[unit.function.symbol]);
    needed
}
