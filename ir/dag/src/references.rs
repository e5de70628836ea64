//! Which symbols a module defines, and which ones each definition refers to.

use crate::cfg::Cfg;
use crate::id::IdVec;
use crate::{Block, Data, Function, Item, Module, Symbol, Value};

/// What defines a symbol. Each position is in [`Module::functions`] or [`Module::data`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    Function(usize),
    /// A label of that function.
    Label(usize),
    Data(usize),
    Alias(Symbol),
}

impl Module {
    /// Every definition, with its symbol.
    pub(crate) fn each_definition(&self) -> impl Iterator<Item = (Symbol, Definition)> {
        let functions = self.functions.iter().enumerate().flat_map(|(n, function)| {
            let labels = (function.labels.iter()).map(move |&label| (label, Definition::Label(n)));
            std::iter::once((function.symbol, Definition::Function(n))).chain(labels)
        });
        let data =
            (self.data.iter().enumerate()).map(|(n, data)| (data.symbol, Definition::Data(n)));
        let aliases = (self.symbols.iter())
            .filter_map(|(symbol, about)| Some((symbol, Definition::Alias(about.alias?))));
        functions.chain(data).chain(aliases)
    }

    /// The definition of each symbol.
    pub(crate) fn definitions(&self) -> IdVec<Symbol, Option<Definition>> {
        let mut table = IdVec::filled(None, self.symbols.len());
        for (symbol, definition) in self.each_definition() {
            table[symbol] = Some(definition);
        }
        table
    }

    /// Whether anything in the module refers to each symbol.
    pub(crate) fn referenced(&self) -> IdVec<Symbol, bool> {
        let mut table = IdVec::filled(false, self.symbols.len());
        let code = self.functions.iter().flat_map(Function::references);
        let data = self.data.iter().flat_map(Data::references);
        let aliases = self.symbols.values().iter().filter_map(|about| about.alias);
        let hooks = (self.constructors.iter().chain(&self.destructors)).map(|&(symbol, _)| symbol);
        for symbol in code.chain(data).chain(aliases).chain(hooks) {
            table[symbol] = true;
        }
        table
    }
}

impl Function {
    /// Each use of a value by the block's nodes and terminator.
    pub(crate) fn uses_in(&self, block: Block) -> impl Iterator<Item = Value> {
        let operands = self[block].nodes.iter().flat_map(|&node| self.args(node));
        operands.copied().chain(self[block].terminator.uses())
    }

    /// The symbols whose addresses its reachable blocks use.
    pub(crate) fn references(&self) -> impl Iterator<Item = Symbol> {
        let blocks = Cfg::new(self).order.into_iter();
        let uses = blocks.flat_map(|block| self.uses_in(block));
        uses.filter_map(|value| Some(self[value].as_symbol()?.0))
    }
}

impl Data {
    /// The symbols that its initial value names.
    pub(crate) fn references(&self) -> impl Iterator<Item = Symbol> {
        let named = |(_, item): &(u64, Item)| match *item {
            Item::Bytes(_) => [None, None],
            Item::Address(symbol, _) => [Some(symbol), None],
            Item::Distance(_, to, from) => [Some(to), Some(from)],
        };
        self.items.iter().flat_map(named).flatten()
    }
}
