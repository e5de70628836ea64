//! Joins a program and the parts of the runtime that it needs as IR, for machines with no linker.
//!
//! The back end calls the runtime for what a machine lacks, and hand-written assembly calls what
//! it likes, so the IR does not tell all that is needed. The assembly does: the program is compiled
//! again until its text names no definition that was left out.

use std::collections::BTreeSet;

use burg_ir::{Data, Item, Linkage, Linker, Module, Symbol, SymbolKind};

use crate::error::{Error, Result};
use crate::firmware::{Piece, words};
use crate::runtime::tailor;
use crate::session::Session;
use crate::{compile, runtime, stack};

/// What a program is made of, besides its start-up code and the runtime.
#[derive(Default)]
pub(crate) struct Inputs {
    pub modules: Vec<Module>,
    pub assembly: Vec<Piece>,
    /// The members of libraries, and the parts of the start-up code: each joins if it is needed.
    pub members: Vec<Module>,
    pub assembly_members: Vec<Vec<Piece>>,
    /// The names that the command line asks for, and those that it defines.
    pub required: Vec<String>,
    pub provided: Vec<String>,
    /// A linker will add objects, which may use any name.
    pub is_open: bool,
}

impl Inputs {
    /// Whether the program's own files put anything in that section.
    pub fn has_section(&self, name: &str) -> bool {
        let has = |module: &Module| {
            (module.defined_symbols()).any(|it| module[it].section.as_deref() == Some(name))
        };
        self.modules.iter().any(has) || self.assembly.iter().any(|piece| piece.section == name)
    }
}

pub(crate) struct Program<'a> {
    session: &'a Session,
    modules: Vec<Module>,
    members: Vec<Module>,
    assembly: Vec<Piece>,
    assembly_members: Vec<Vec<Piece>>,
    /// The names that must be defined and keep their meaning.
    roots: BTreeSet<String>,
    is_open: bool,
    /// What the roots have last been joined into.
    joined: Option<Module>,
}

impl<'a> Program<'a> {
    pub fn new(session: &'a Session, inputs: Inputs, startup: &str) -> Result<Self> {
        let mut program = Program {
            session,
            modules: inputs.modules,
            members: inputs.members,
            assembly: inputs.assembly,
            assembly_members: inputs.assembly_members,
            roots: BTreeSet::from_iter(inputs.required.into_iter().chain(["main".into()])),
            is_open: inputs.is_open,
            joined: None,
        };
        if program.modules.is_empty() {
            program.modules.push(Module::new(session.layout.clone()));
        }
        for module in &mut program.modules {
            compile::fold_library_calls(session, module)?;
        }
        let texts = program
            .assembly
            .iter()
            .map(|piece| &*piece.text)
            .chain([startup]);
        let named = Vec::from_iter(
            texts
                .flat_map(|text| program.names_in(text))
                .map(String::from),
        );
        program.roots.extend(named);

        let libraries = program.members.len();
        if !session.call.linking.no_default_libraries {
            let runtime = runtime::modules(session)?;
            program.members.extend(program.tailored(&runtime)?);
            program.members.extend(runtime);
        }
        // What assembly defines takes the place of the runtime's.
        let startup = Piece::plain(startup);
        let optional = program.assembly_members.iter().flatten();
        let written = program.assembly.iter().chain([&startup]);
        let certain = BTreeSet::from_iter(
            written
                .flat_map(|it| program.defined_in(it))
                .chain(inputs.provided),
        );
        let possible = BTreeSet::from_iter(optional.flat_map(|it| program.defined_in(it)));
        let mut position = 0..;
        program.members.retain(|member| {
            let (names, is_runtime) = (
                defined_names(std::slice::from_ref(member)),
                position.next() >= Some(libraries),
            );
            !is_runtime || names.is_disjoint(&certain) && names.is_disjoint(&possible)
        });
        Ok(program)
    }

    /// The definitions that fit the `runtime` to the program, and so go before it.
    fn tailored(&self, runtime: &[Module]) -> Result<Vec<Module>> {
        if self.is_open {
            return Ok(Vec::new());
        }
        let optional = self.assembly_members.iter().flatten();
        let mut names = self.roots.clone();
        names.extend(
            optional
                .flat_map(|it| self.names_in(&it.text))
                .map(String::from),
        );
        let alone = || {
            // The runtime and the back end may yet call what the program defines in their place.
            let symbols = runtime.iter().flat_map(|member| member.symbols.values());
            let mut shared = BTreeSet::from_iter(symbols.map(|about| about.name()));
            let own = defined_names(&self.modules);
            shared.extend(own.iter().map(|it| &**it).filter(|it| it.starts_with('_')));
            let program = Program {
                modules: self.modules.clone(),
                members: self.members.clone(),
                roots: (names
                    .iter()
                    .cloned()
                    .chain(shared.into_iter().map(String::from)))
                .collect(),
                assembly: Vec::new(),
                assembly_members: Vec::new(),
                joined: None,
                ..*self
            };
            // Without the runtime nothing would use the lists of hooks, so those stay the module's.
            program.optimized(program.linked()?)
        };
        let modules = Vec::from_iter(self.modules.iter().chain(&self.members));
        tailor::modules(self.session, &modules, &names, alone)
    }

    /// The program's assembly, with that of an optimized module that needs nothing new.
    pub fn text(&mut self, extra: Option<Module>) -> Result<String> {
        let offered = self.offered();
        loop {
            let joined = self.joined.take().map_or_else(|| self.join(), Ok)?;
            let mut linker = Linker::new();
            [joined.clone()]
                .into_iter()
                .chain(extra.clone())
                .for_each(|it| linker.add(it));
            let (module, mut text) = (linker.finish().map_err(Error::fault)?, Vec::new());
            let written = self.assembly.iter().flat_map(|it| self.names_in(&it.text));
            let named = Vec::from_iter(written.map(String::from));
            let named = (!self.is_open).then_some(&named[..]);
            compile::generate(self.session, &module, named, &mut text, Error::fault)?;
            let text = String::from_utf8_lossy(&text).into_owned();

            let defined = defined_names(std::slice::from_ref(&module));
            let wanted = self.take_assembly_members(&text, &offered);
            let is_lacking = |name: &String| offered.contains(name) && !defined.contains(name);
            let known = self.roots.len();
            self.roots.extend(wanted.into_iter().filter(is_lacking));
            if self.roots.len() == known {
                if extra.is_none() {
                    stack::report(self.session, &module, None, named, &text)?;
                }
                self.joined = Some(joined);
                return Ok(text);
            }
        }
    }

    /// The same in pieces, after those that are written in assembly.
    pub fn pieces(&mut self, extra: Option<Module>) -> Result<Vec<Piece>> {
        let mut compiled = Piece::compiled(&self.text(extra)?);
        // The back end defines a weak symbol that the module lacks as 0.
        let prefix = self.session.target.assembly().symbol_prefix;
        let sections = BTreeSet::from_iter(compiled.iter().map(|piece| &piece.section));
        let bounds = sections
            .iter()
            .flat_map(|name| ["start", "stop"].map(|it| format!("{prefix}__{it}_{name}")));
        let mut defined = BTreeSet::from_iter(bounds);
        defined.extend(
            self.assembly
                .iter()
                .flat_map(Piece::labels)
                .map(String::from),
        );
        if let Some(last) = compiled.last_mut().filter(|it| it.label.is_empty()) {
            let is_wrong = |line: &str| {
                line.strip_suffix(" = 0\n")
                    .is_some_and(|it| defined.contains(it))
            };
            last.text = (last
                .text
                .split_inclusive('\n')
                .filter(|line| !is_wrong(line)))
            .collect();
        }
        Ok([self.assembly.clone(), compiled].concat())
    }

    /// Adds the members of assembly that the text needs, and returns all the names that are used.
    fn take_assembly_members(
        &mut self,
        text: &str,
        offered: &BTreeSet<String>,
    ) -> BTreeSet<String> {
        let mut wanted = BTreeSet::from_iter(self.names_in(text).map(String::from));
        wanted.extend(self.roots.iter().cloned());
        loop {
            let compiled = Piece::plain(if self.assembly_members.is_empty() {
                ""
            } else {
                text
            });
            let present = self.assembly.iter().chain([&compiled]);
            let present = BTreeSet::from_iter(present.flat_map(|it| self.defined_in(it)));
            let is_needed = |name: String| {
                wanted.contains(&name) && !offered.contains(&name) && !present.contains(&name)
            };
            let mut members = self.assembly_members.iter();
            let found =
                members.position(|it| it.iter().flat_map(|it| self.defined_in(it)).any(is_needed));
            let Some(member) = found.map(|index| self.assembly_members.remove(index)) else {
                return wanted;
            };
            wanted.extend(
                member
                    .iter()
                    .flat_map(|it| self.names_in(&it.text))
                    .map(String::from),
            );
            self.assembly.extend(member);
        }
    }

    /// The names that some assembly may use, as C would spell them.
    fn names_in<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> + use<'t> {
        let assembly = self.session.target.assembly();
        words(text, &assembly)
            .map(move |word| word.strip_prefix(assembly.symbol_prefix).unwrap_or(word))
    }

    fn defined_in<'t>(&self, piece: &'t Piece) -> impl Iterator<Item = String> + use<'t> {
        let prefix = self.session.target.assembly().symbol_prefix;
        piece
            .labels()
            .map(move |label| label.strip_prefix(prefix).unwrap_or(label).to_owned())
    }

    fn offered(&self) -> BTreeSet<String> {
        &defined_names(&self.modules) | &defined_names(&self.members)
    }

    /// The joined and optimized module, before the back end has asked for anything.
    pub fn join(&self) -> Result<Module> {
        let mut module = self.linked()?;
        if self.session.glibc.is_none() {
            list_hooks(&mut module);
        }
        self.optimized(module)
    }

    fn linked(&self) -> Result<Module> {
        let mut linker = Linker::new();
        self.modules
            .iter()
            .for_each(|module| linker.add(module.clone()));
        self.members
            .iter()
            .for_each(|member| linker.add_member(member.clone()));
        self.roots.iter().for_each(|name| linker.require(name));
        linker.finish().map_err(Error::fault)
    }

    fn optimized(&self, mut module: Module) -> Result<Module> {
        // Without `main` this is a library, all of which may be wanted. Calls that the back end
        // makes must find the runtime's names unchanged.
        let own = defined_names(&self.modules);
        if own.contains("main") && !self.is_open {
            let kept = &defined_names(&self.members) | &self.roots;
            for name in own.difference(&kept) {
                let is_free = |&it: &Symbol| !module[it].used && module[it].section.is_none();
                if let Some(symbol) = module.lookup(name).filter(is_free) {
                    module[symbol].linkage = Linkage::Internal;
                }
            }
        }
        compile::optimize(self.session, &mut module)?;
        Ok(module)
    }
}

/// Turns the constructors and destructors into the null-terminated arrays that the runtime walks.
fn list_hooks(module: &mut Module) {
    let mut constructors = std::mem::take(&mut module.constructors);
    let mut destructors = std::mem::take(&mut module.destructors);
    constructors.sort_by_key(|&(_, priority)| priority);
    destructors.sort_by_key(|&(_, priority)| priority);
    destructors.reverse();
    let layout = &module.layout;
    let (size, align) = (
        layout.size_of(layout.pointer),
        layout.align_of(layout.pointer),
    );
    for (name, hooks) in [
        ("__burg_constructors", constructors),
        ("__burg_destructors", destructors),
    ] {
        let symbol = module.declare(name, SymbolKind::Object);
        let mut array = Data::zeroed(symbol, size * (hooks.len() as u64 + 1), align);
        let entries = (0..).zip(hooks);
        array
            .items
            .extend(entries.map(|(n, (hook, _))| (n * size, Item::Address(hook, 0))));
        module[symbol].linkage = Linkage::Internal;
        module.data.push(array);
    }
}

fn defined_names(modules: &[Module]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for module in modules {
        let defined = module.defined_symbols().map(|symbol| &module[symbol]);
        let shared = defined.filter(|about| !about.is_local() && about.linkage != Linkage::Inline);
        names.extend(shared.map(|about| about.name().to_owned()));
    }
    names
}
