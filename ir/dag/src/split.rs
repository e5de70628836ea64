//! Splits a module into one for each definition that others can see, so that a linker takes only
//! what a program uses.

use crate::id::IdVec;
use crate::references::Definition;
use crate::{Linkage, Module, Symbol, SymbolKind};

type Definitions = IdVec<Symbol, Option<Definition>>;

impl Module {
    /// The symbols that it defines.
    #[doc(hidden)]
    pub fn defined_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.each_definition().map(|(symbol, _)| symbol)
    }

    /// A module for each shared definition, with its aliases and a copy of each local definition
    /// that it reaches: no two may reach the same local variable. The first also gets the
    /// constructors, destructors and assembly text.
    #[doc(hidden)]
    pub fn split(&self) -> Vec<Module> {
        let definitions = self.definitions();
        let is_root = |&(symbol, definition): &(Symbol, Definition)| {
            self.is_shared(symbol)
                && !matches!(definition, Definition::Alias(target) if self.is_shared(target))
        };
        let roots = self.each_definition().filter(is_root).enumerate();
        let part = |(number, (root, _))| self.part(root, number == 0, &definitions);
        roots.map(part).collect()
    }

    fn is_shared(&self, symbol: Symbol) -> bool {
        let about = &self[symbol];
        !about.is_local() && about.linkage != Linkage::Inline && about.kind != SymbolKind::Label
    }

    fn part(&self, root: Symbol, is_first: bool, definitions: &Definitions) -> Module {
        let mut part = self.clone();
        if !is_first {
            part.constructors.clear();
            part.destructors.clear();
            part.assembly.clear();
        }
        let aliases = self.symbols.iter().filter(|(_, s)| s.alias == Some(root));
        let hooks = part.constructors.iter().chain(&part.destructors);
        let mut pending: Vec<Symbol> = aliases.map(|(alias, _)| alias).collect();
        pending.extend(hooks.map(|&(hook, _)| hook).chain([root]));

        let mut is_kept = IdVec::filled(false, self.symbols.len());
        while let Some(symbol) = pending.pop() {
            if std::mem::replace(&mut is_kept[symbol], true) {
                continue;
            }
            let used: Vec<Symbol> = match definitions[symbol] {
                Some(Definition::Function(n)) => {
                    let function = &self.functions[n];
                    let labels = function.labels.iter().copied();
                    function.references().chain(labels).collect()
                }
                Some(Definition::Label(n)) => vec![self.functions[n].symbol],
                Some(Definition::Data(n)) => self.data[n].references().collect(),
                Some(Definition::Alias(target)) => vec![target],
                None => Vec::new(),
            };
            pending.extend(used.into_iter().filter(|&used| !self.is_shared(used)));
        }

        part.functions.retain(|function| is_kept[function.symbol]);
        part.data.retain(|data| is_kept[data.symbol]);
        for symbol in self.defined_symbols().filter(|&symbol| !is_kept[symbol]) {
            let about = &mut part[symbol];
            (about.linkage, about.alias, about.used) = (Linkage::External, None, false);
            if about.kind == SymbolKind::Label {
                about.kind = SymbolKind::Object;
            }
        }
        part
    }
}

#[cfg(test)]
mod tests {
    use crate::Module;

    #[test]
    fn each_part_has_its_aliases_and_the_locals_it_reaches() {
        let text = "bir 1\nlayout ilp32 big\ninternal object @local size=1\n\
                    object @a size=8 { @local\n@b }\nobject @b size=1\nobject @c = @b";
        let parts = Module::parse(text).unwrap().split();
        let names = |part: &Module| {
            part.verify().unwrap();
            let names = part.defined_symbols().map(|symbol| part[symbol].name());
            names.collect::<Vec<_>>().join(" ")
        };
        assert_eq!(
            parts.iter().map(names).collect::<Vec<_>>(),
            ["local a", "b c"]
        );
    }
}
