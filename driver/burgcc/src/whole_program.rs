//! Joins a program and the parts of the runtime that it needs as IR, for machines with no linker.
//!
//! The back end calls the runtime for what a machine lacks, and hand-written assembly calls what
//! it likes, so the IR does not tell all that is needed. The assembly does: the program is compiled
//! again until its text names no definition that was left out.

use std::collections::BTreeSet;

use burg_codegen::System;
use burg_ir::{Data, Item, Linkage, Linker, Module, SymbolKind};

use crate::error::{Error, Result};
use crate::session::Session;
use crate::{compile, runtime};

struct Program<'a> {
    session: &'a Session,
    modules: Vec<Module>,
    members: Vec<Module>,
    startup: &'static str,
    /// The names that must be defined and keep their meaning.
    roots: BTreeSet<String>,
}

/// The joined and optimized module, before the back end has asked for anything.
pub(crate) fn module(session: &Session, modules: Vec<Module>) -> Result<Module> {
    Program::new(session, modules)?.join()
}

/// The program's assembly, start-up code first.
pub(crate) fn assembly(session: &Session, modules: Vec<Module>) -> Result<String> {
    let mut program = Program::new(session, modules)?;
    let offered = program.offered();
    loop {
        let module = program.join()?;
        let defined = defined_names(std::slice::from_ref(&module));
        let mut text = program.startup.as_bytes().to_vec();
        compile::generate(session, &module, &mut text, Error::fault)?;
        let text = String::from_utf8_lossy(&text).into_owned();

        let known = program.roots.len();
        let is_lacking = |name: &&str| offered.contains(*name) && !defined.contains(*name);
        program
            .roots
            .extend(operand_names(&text).filter(is_lacking).map(String::from));
        if program.roots.len() == known {
            return Ok(text);
        }
    }
}

impl<'a> Program<'a> {
    fn new(session: &'a Session, modules: Vec<Module>) -> Result<Self> {
        let linking = &session.call.linking;
        let startup = match session.tools.toolchain.system {
            System::Bare { startup, .. } if !linking.no_start_files => startup,
            _ => "",
        };
        let members = match linking.no_default_libraries {
            true => Vec::new(),
            false => runtime::modules(session)?,
        };
        let roots = operand_names(startup).chain(["main"]).map(String::from);
        Ok(Program {
            session,
            modules,
            members,
            startup,
            roots: roots.collect(),
        })
    }

    fn offered(&self) -> BTreeSet<String> {
        &defined_names(&self.modules) | &defined_names(&self.members)
    }

    fn join(&self) -> Result<Module> {
        let mut linker = Linker::new();
        self.modules
            .iter()
            .for_each(|module| linker.add(module.clone()));
        self.members
            .iter()
            .for_each(|member| linker.add_member(member.clone()));
        self.roots.iter().for_each(|name| linker.require(name));
        let mut module = linker.finish().map_err(Error::fault)?;
        if self.session.glibc.is_none() {
            list_hooks(&mut module);
        }

        // Without `main` this is a library, all of which may be wanted. Calls that the back end
        // makes must find the runtime's names unchanged.
        let own = defined_names(&self.modules);
        if own.contains("main") {
            let kept = &defined_names(&self.members) | &self.roots;
            for name in own.difference(&kept) {
                if let Some(symbol) = module.lookup(name).filter(|&symbol| !module[symbol].used) {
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

/// The words of assembly that may name symbols, also without the underscore that some syntaxes
/// put first: all but the mnemonics and what follows a quote.
fn operand_names(assembly: &str) -> impl Iterator<Item = &str> {
    let operands = assembly.lines().flat_map(|line| {
        let unquoted = line.split('"').next().unwrap_or_default();
        let words = unquoted.split(|c: char| !c.is_alphanumeric() && c != '_');
        words.filter(|word| !word.is_empty()).skip(1)
    });
    operands.flat_map(|word| [word, word.strip_prefix('_').unwrap_or(word)])
}
