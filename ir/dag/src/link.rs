//! Joins modules into one, by the rules of a static linker.
//!
//! Of the definitions of a name, an external one beats common ones, which merge; those beat a weak
//! one, and that an inline one; among equals the first wins. Local symbols whose names clash get
//! new ones. What no module defines stays a declaration.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::debug::Move;
use crate::id::IdVec;
use crate::{Data, Item, Linkage, Module, Symbol, SymbolData, SymbolKind, Visibility};

/// Why modules cannot be joined.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// There is no module.
    #[error("there is nothing to link")]
    Empty,
    /// Two modules differ in their layouts or targets.
    #[error("the inputs are for different targets")]
    #[non_exhaustive]
    DifferentTargets,
    /// Two modules define a symbol, and neither yields.
    #[error("`{name}` is defined more than once")]
    #[non_exhaustive]
    Duplicate {
        /// The name of the symbol.
        name: String,
    },
    /// A symbol is thread-local in some modules only.
    #[error("`{name}` is thread-local in one input and not in another")]
    #[non_exhaustive]
    ThreadLocalMismatch {
        /// The name of the symbol.
        name: String,
    },
}

/// Collects verified modules, and joins them.
#[derive(Debug, Default)]
pub struct Linker {
    modules: Vec<Module>,
    members: Vec<Module>,
    required: Vec<String>,
}

/// The claim of a module's symbol to its name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    WeakReference,
    Reference,
    Inline,
    Weak,
    Common,
    Strong,
}

/// Each symbol that other modules see, with its claim.
fn globals(module: &Module) -> impl Iterator<Item = (Symbol, &SymbolData, Strength)> {
    let definitions = module.definitions();
    module.symbols.iter().filter_map(move |(symbol, about)| {
        let strength = match (about.linkage, definitions[symbol].is_some()) {
            _ if about.kind == SymbolKind::Label => return None,
            (Linkage::Private | Linkage::Internal, _) => return None,
            (Linkage::Weak, false) => Strength::WeakReference,
            (_, false) => Strength::Reference,
            (Linkage::Inline, true) => Strength::Inline,
            (Linkage::Weak, true) => Strength::Weak,
            (Linkage::Common, true) => Strength::Common,
            (Linkage::External, true) => Strength::Strong,
        };
        Some((symbol, about, strength))
    })
}

fn defined_names(module: &Module) -> impl Iterator<Item = &str> {
    let defined = globals(module).filter(|&(_, _, strength)| strength >= Strength::Weak);
    defined.map(|(_, about, _)| about.name())
}

impl Linker {
    /// A linker with no input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a module to the program.
    pub fn add(&mut self, module: Module) {
        self.modules.push(module);
    }

    /// Offers a module, as an archive offers its members: it joins the program only if it is the
    /// first to define a symbol that the program uses and lacks. A weak use does not count.
    pub fn add_member(&mut self, module: Module) {
        self.members.push(module);
    }

    /// Counts the symbol of that name as used.
    pub fn require(&mut self, name: &str) {
        self.required.push(name.into());
    }

    /// The program as one module.
    pub fn finish(mut self) -> Result<Module, LinkError> {
        let mut needed = self.needed_members().into_iter();
        self.members.retain(|_| needed.next() == Some(true));
        let mut modules = self.modules;
        modules.append(&mut self.members);
        if modules.len() <= 1 {
            return modules.pop().ok_or(LinkError::Empty);
        }

        let mut joined = Module::new(modules[0].layout.clone());
        joined.target = modules.iter().find_map(|module| module.target.clone());
        let fits = |module: &Module| {
            module.layout == joined.layout
                && (module.target.is_none() || module.target == joined.target)
        };
        if !modules.iter().all(fits) {
            return Err(LinkError::DifferentTargets);
        }
        let owners = resolve(&modules, &mut joined)?;
        let mut commons = FxHashMap::default();
        for (number, module) in modules.into_iter().enumerate() {
            absorb(
                &mut joined,
                module,
                |symbol| owners[&symbol].0 == number,
                &mut commons,
            );
        }
        for data in &mut joined.data {
            if let Some(&(size, align)) = commons.get(&data.symbol) {
                (data.size, data.align) = (data.size.max(size), data.align.max(align));
            }
        }
        Ok(joined)
    }

    fn needed_members(&self) -> Vec<bool> {
        let mut needed = vec![false; self.members.len()];
        let mut offers = FxHashMap::default();
        for (number, member) in self.members.iter().enumerate().rev() {
            offers.extend(defined_names(member).map(|name| (name, number)));
        }
        let mut defined: FxHashSet<&str> = self.modules.iter().flat_map(defined_names).collect();
        let mut wanted: Vec<&str> = self.required.iter().map(String::as_str).collect();
        wanted.extend(self.modules.iter().flat_map(used_names));
        while let Some(name) = wanted.pop() {
            if let Some(&number) = offers.get(name).filter(|_| !defined.contains(name)) {
                needed[number] = true;
                defined.extend(defined_names(&self.members[number]));
                wanted.extend(used_names(&self.members[number]));
            }
        }
        needed
    }
}

/// The names that a module uses and needs a definition of.
fn used_names(module: &Module) -> impl Iterator<Item = &str> {
    let referenced = module.referenced();
    globals(module).filter_map(move |(symbol, about, strength)| {
        let lacks = matches!(strength, Strength::Reference | Strength::Inline);
        (lacks && referenced[symbol]).then(|| about.name())
    })
}

/// Copies all but the name and the alias.
fn describe(to: &mut SymbolData, from: &SymbolData) {
    (to.kind, to.linkage, to.visibility) = (from.kind, from.linkage, from.visibility);
    to.tls_model = from.tls_model;
    (to.used, to.noreturn, to.cold) = (from.used, from.noreturn, from.cold);
    to.no_builtin |= from.no_builtin;
    to.section.clone_from(&from.section);
}

/// Declares each global symbol, and finds the number of the module with the best claim to it.
fn resolve(
    modules: &[Module],
    joined: &mut Module,
) -> Result<FxHashMap<Symbol, (usize, Strength)>, LinkError> {
    let mut owners = FxHashMap::default();
    for (number, module) in modules.iter().enumerate() {
        for (_, about, strength) in globals(module) {
            let symbol = joined.declare(about.name(), about.kind);
            let known = &mut joined[symbol];
            if (known.kind == SymbolKind::ThreadLocal) != (about.kind == SymbolKind::ThreadLocal) {
                let name = about.name().into();
                return Err(LinkError::ThreadLocalMismatch { name });
            }
            let visibility = match (known.visibility, about.visibility) {
                (Visibility::Default, other) | (_, other @ Visibility::Hidden) => other,
                (known, _) => known,
            };
            match owners.entry(symbol) {
                Entry::Occupied(owner) if matches!(*owner.get(), (_, best) if best >= strength) => {
                    if strength == Strength::Strong {
                        let name = about.name().into();
                        return Err(LinkError::Duplicate { name });
                    }
                }
                owner => {
                    owner.insert_entry((number, strength));
                    describe(known, about);
                }
            }
            known.visibility = visibility;
        }
    }
    Ok(owners)
}

/// Moves a module's definitions into `joined`, where `owns` tells which global symbols are its.
/// `commons` gathers the sizes and alignments of the common objects that yield.
fn absorb(
    joined: &mut Module,
    module: Module,
    owns: impl Fn(Symbol) -> bool,
    commons: &mut FxHashMap<Symbol, (u64, u32)>,
) {
    // A definition that loses its name lives on under another if an alias or a label leads to it.
    let aliased = module
        .symbols
        .values()
        .iter()
        .filter_map(|about| about.alias);
    let labelled = module
        .functions
        .iter()
        .filter(|function| !function.labels.is_empty());
    let pinned: FxHashSet<Symbol> = aliased
        .chain(labelled.map(|function| function.symbol))
        .collect();

    // What a use of each symbol means, and what its definition here comes to define.
    let mut uses = IdVec::<Symbol, Symbol>::default();
    let mut homes = IdVec::<Symbol, Option<Symbol>>::default();
    for (symbol, about) in module.symbols.iter() {
        let is_local = about.is_local() || about.kind == SymbolKind::Label;
        let used = match joined.lookup(about.name()) {
            Some(global) if !is_local => global,
            Some(_) => joined.declare_unique(about.name(), about.kind),
            None => joined.declare(about.name(), about.kind),
        };
        if is_local {
            describe(&mut joined[used], about);
        }
        uses.push(used);
        homes.push(match is_local || owns(used) {
            true => Some(used),
            false => {
                (pinned.contains(&symbol)).then(|| joined.declare_unique(about.name(), about.kind))
            }
        });
    }

    for (symbol, about) in module.symbols.iter() {
        if let (Some(home), Some(target)) = (homes[symbol], about.alias) {
            joined[home].alias = homes[target];
        }
    }
    let descriptions = Move {
        symbols: &uses,
        first_file: joined.files.len() as u32,
        first_type: (joined.debug.as_ref()).map_or(0, |info| info.types.len() as u32),
    };
    if let Some(info) = module.debug {
        descriptions.join(&mut joined.debug, info);
    }
    for mut function in module.functions {
        if let Some(home) = homes[function.symbol] {
            function.symbol = home;
            function.transplant(&uses, joined.files.len() as u32);
            (function.scopes.iter_mut()).for_each(|scope| descriptions.scope(scope));
            joined.functions.push(function);
        }
    }
    for mut data in module.data {
        if module.symbols[data.symbol].linkage == Linkage::Common {
            let (size, align) = commons.entry(uses[data.symbol]).or_insert((0, 1));
            (*size, *align) = (data.size.max(*size), data.align.max(*align));
        }
        if let Some(home) = homes[data.symbol] {
            data.symbol = home;
            rename_items(&mut data, &uses);
            joined.data.push(data);
        }
    }
    let rename = |(symbol, priority): (Symbol, u16)| (uses[symbol], priority);
    joined
        .constructors
        .extend(module.constructors.into_iter().map(rename));
    joined
        .destructors
        .extend(module.destructors.into_iter().map(rename));
    joined.assembly.extend(module.assembly);
    for register in module.registers {
        if !joined.registers.contains(&register) {
            joined.registers.push(register);
        }
    }
    joined.files.extend(module.files);
}

fn rename_items(data: &mut Data, symbols: &IdVec<Symbol, Symbol>) {
    for (_, item) in &mut data.items {
        match item {
            Item::Bytes(_) => {}
            Item::Address(symbol, _) => *symbol = symbols[*symbol],
            Item::Distance(_, to, from) => (*to, *from) = (symbols[*to], symbols[*from]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADING: &str = "bir 1\nlayout ilp32 big\n";

    fn module(text: &str) -> Module {
        Module::parse(format!("{HEADING}{}", text.replace("; ", "\n"))).unwrap()
    }

    fn link(modules: &[&str], members: &[&str]) -> Result<String, LinkError> {
        let mut linker = Linker::new();
        modules.iter().for_each(|text| linker.add(module(text)));
        members
            .iter()
            .for_each(|text| linker.add_member(module(text)));
        let joined = linker.finish()?;
        joined.verify().unwrap();
        Ok(joined.to_string())
    }

    fn assert_links(modules: &[&str], members: &[&str], expected: &str) {
        assert_eq!(
            link(modules, members).unwrap(),
            module(expected).to_string()
        );
    }

    #[test]
    fn the_strongest_definition_wins_and_commons_merge() {
        assert_links(
            &[
                "weak object @a size=1; common object @b size=8; inline function @f() { return }",
                "object @a size=2; common object @b size=4 align=4; weak function @g",
                "weak function @f() { unreachable }; function @g hidden",
            ],
            &[],
            "common object @b size=8 align=4; object @a size=2; function @g hidden
            weak function @f() { unreachable }",
        );
        let twice = link(&["object @a size=1", "object @a size=1"], &[]);
        assert_eq!(twice, Err(LinkError::Duplicate { name: "a".into() }));
    }

    #[test]
    fn locals_files_and_alias_classes_stay_apart() {
        assert_links(
            &[
                r#"file 0 "a.c"; internal object @x size=4 { @x }"#,
                r#"file 0 "b.c"; object @x size=4; function @f() { Load.i8 @x alias=1 at 5; return }"#,
            ],
            &[],
            r#"file 0 "a.c"; file 1 "b.c"; internal object @x.2 size=4 { @x.2 }; object @x size=4
            function @f() { Load.i8 @x at 1:5; return }"#,
        );
    }

    #[test]
    fn descriptions_follow_their_types_files_and_symbols() {
        assert_links(
            &[
                r#"file 0 "a.c"; source "a.c" "/"; describe 0 = void; object @x size=1"#,
                r#"file 0 "b.c"; source "b.c" "/"; describe 0 = pointer 0; variable "x" 0 at 2 = @x
                internal object @x size=4; function @f() { scope 0 function "f" 0 at 3; return }"#,
            ],
            &[],
            r#"file 0 "a.c"; file 1 "b.c"; source "a.c" "/"; describe 0 = void
            describe 1 = pointer 1; variable "x" 1 at 1:2 = @x.2; object @x size=1
            internal object @x.2 size=4; function @f() { scope 0 function "f" 1 at 1:3; return }"#,
        );
    }

    #[test]
    fn an_alias_keeps_a_definition_that_lost_its_name() {
        assert_links(
            &[
                "weak object @a size=4 { @a }; object @b = @a",
                "object @a size=2",
            ],
            &[],
            "private object @a.2 size=4 { @a }; object @b = @a.2; object @a size=2",
        );
    }

    #[test]
    fn members_join_only_when_needed() {
        let program = "object @p size=8 { @a; @w }; object @a; weak object @w; object @unused";
        assert_links(
            &[program],
            &[
                "object @b size=1",
                "object @w size=1; object @unused size=1; object @p size=1",
                "object @a size=4 { @b }; object @b",
                "object @a size=9",
            ],
            "object @p size=8 { @a; @w }; weak object @w; object @unused
            object @b size=1; object @a size=4 { @b }",
        );
    }
}
