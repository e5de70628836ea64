//! Fits `printf`, `scanf` and the start-up to a program, by compiling them with only the parts that
//! it needs. Code always calls the standard names, so it also links with any other C library.
//!
//! A whole program is surveyed as IR. An object states its needs by symbols, and a trial link then
//! tells which objects make up the program. One that states nothing may come from any compiler, and
//! needs all of each function that it names. If an object keeps a register for a variable, all of
//! the runtime is compiled to leave that alone.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use burg_codegen::ObjectFormat;
use burg_ir::{Linker, Module};

use super::needs::{Family, Needs};
use super::notes::{self, Register};
use super::{cache, runtime_session, survey, translate};
use crate::compile::{self, Assembler};
use crate::error::{Error, Result};
use crate::firmware::plain_startup;
use crate::invocation::Input;
use crate::session::Session;
use crate::tools::joined;

const START: &str = "__burg_start";

/// The command that links that start-up code and the program's own inputs.
type Link<'a> = &'a dyn Fn(&Path) -> Result<Command>;

const LENIENT: [&str; 4] = [
    "--noinhibit-exec",
    "--unresolved-symbols=ignore-all",
    "--no-fatal-warnings",
    "--no-gc-sections",
];

/// Whether the target's objects carry notes of their needs.
fn has_notes(session: &Session) -> bool {
    session.glibc.is_none()
        && !session.is_runtime
        && session.has_binutils()
        && !session.is_whole_program()
        && session.target.assembly().format == ObjectFormat::Elf
}

/// Ends a module's assembly with the symbols that state its needs.
pub(crate) fn write_notes(
    session: &Session,
    module: &Module,
    out: &mut dyn Write,
) -> io::Result<()> {
    if !has_notes(session) {
        return Ok(());
    }
    let needs = survey::needs(module);
    if needs == Needs::default() && module.lookup("main").is_none() && module.registers.is_empty() {
        return Ok(());
    }
    writeln!(out, "{} = 0", notes::ALONE)?;
    let mut notes = needs
        .notes()
        .chain(module.registers.iter().map(notes::keeping));
    notes.try_for_each(|note| writeln!(out, "\t.weak {note}\n{note} = 0"))
}

/// Flags for a link that joins objects into one. That may then hold calls which its notes do not cover.
pub(crate) fn partial_link_flags(session: &Session) -> Vec<String> {
    let notes = Needs::everything().notes().collect::<Vec<_>>();
    let notes = notes.into_iter().filter(|_| has_notes(session));
    notes.map(|note| format!("--undefined={note}")).collect()
}

fn members(session: &Session, needs: &Needs) -> Result<Vec<Module>> {
    let mut options = session.preprocessor();
    options.macros.extend(needs.macros());
    let mut members = Vec::new();
    for source in Family::SOURCES {
        members.extend(translate(session, source, &options)?.split());
    }
    Ok(members)
}

/// The definitions that take the place of the runtime's in a whole program. Assembly outside the
/// `modules` uses the `names`. `join` gives the program optimized and without the runtime, which
/// shows more formats to be constant and fewer to be used.
pub(crate) fn modules(
    user: &Session,
    modules: &[&Module],
    names: &BTreeSet<String>,
    join: impl FnOnce() -> Result<Module>,
) -> Result<Vec<Module>> {
    if user.glibc.is_some() {
        return Ok(Vec::new());
    }
    let mut needs = Needs::default();
    (modules.iter()).for_each(|module| needs.extend(survey::needs(module)));
    // What only inline assembly uses is not yet part of the joined program.
    let words =
        HashSet::<&str>::from_iter(modules.iter().flat_map(|it| survey::assembly_words(it)));
    let is_named = |module: &&Module| {
        let is_spelled = |name| survey::words(name).all(|word| words.contains(word));
        (module.defined_symbols()).any(|symbol| is_spelled(module[symbol].name()))
    };
    let has_formats = needs.has_any(Family::Print) || needs.has_any(Family::Scan);
    if has_formats && !modules.iter().any(is_named) {
        needs.retain(Family::Start);
        needs.extend(survey::needs(&join()?));
        words.iter().for_each(|word| needs.add_name(word));
    }
    // The runtime's own call of `main` is among the names.
    let defines_main = |it: &&Module| {
        it.defined_symbols()
            .any(|symbol| it[symbol].name() == "main")
    };
    let is_compiled = modules.iter().any(defines_main);
    (names.iter().filter(|&name| name != "main" || !is_compiled))
        .for_each(|name| needs.add_name(name));
    for input in &user.call.inputs {
        if let Input::LinkerFlag(flag) = input {
            survey::words(&flag.to_string_lossy()).for_each(|word| needs.add_name(word));
        }
    }

    let mut members = members(&runtime_session(user), &needs)?;
    (members.iter_mut()).for_each(|member| member.layout = user.layout.clone());
    Ok(members)
}

/// The files to link before the runtime's `archive`, in place of its members.
pub(crate) fn files(user: &Session, link: Link, archive: &Path) -> Result<Vec<PathBuf>> {
    if !has_notes(user) {
        return Ok(Vec::new());
    }
    let prefix = user.target.assembly().symbol_prefix;
    let trial = trial_map(user, link, archive)?;
    let Some(plan) = trial.and_then(|map| Plan::read(&map, &archive.to_string_lossy(), prefix))
    else {
        return Ok(Vec::new());
    };
    let mut hasher = DefaultHasher::new();
    plan.hash(&mut hasher);
    let name = |extension| format!("tailored-{:016x}.{extension}", hasher.finish());
    let mut files = Vec::new();
    if !plan.roots.is_empty() {
        let object = cache::fetch(user, &name("o"), || plan.build(&runtime_session(user)))?;
        files.push(user.tools.write_scratch_file("libburgcc.o", &object)?);
    }
    if !plan.registers.is_empty() {
        let is_needed = |name: &str| plan.linked.contains(name);
        let archive = cache::fetch(user, &name("a"), || {
            super::build(user, &plan.registers, is_needed)
        })?;
        files.push(
            user.tools
                .write_scratch_file("libburgcc-kept.a", &archive)?,
        );
    }
    Ok(files)
}

/// The linker's map of the program with the whole library. It need not fit, and any other fault is
/// left to the real link to report.
fn trial_map(session: &Session, link: Link, archive: &Path) -> Result<Option<String>> {
    let tools = &session.tools;
    let map = tools.scratch_file("trial.map")?;
    let startup = tools.scratch_file("trial-startup.o")?;
    Assembler::start(session, &startup)?.text(plain_startup(session).as_bytes())?;
    let prefix = session.target.assembly().symbol_prefix;
    let mut trial = link(&startup)?;
    trial
        .arg(format!("--undefined={prefix}{START}"))
        .arg(archive)
        .args(LENIENT)
        .args(["--cref", "-o"]);
    trial
        .arg(tools.scratch_file("trial")?)
        .arg(joined("-Map=", &map));
    let mut trial = tools.shorten(trial)?;
    trial
        .env("LC_ALL", "C")
        .stdin(Stdio::null())
        .stdout(Stdio::null());
    tools.capture(&mut trial)?;
    let map = fs::read(map).ok();
    Ok(map.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
}

/// What a trial link shows.
#[derive(Debug, Default, Hash)]
struct Plan {
    needs: Needs,
    /// The names of the families that the archive supplied, and those of them that the program uses.
    supplied: BTreeSet<String>,
    roots: BTreeSet<String>,
    /// The registers that the program keeps and, if there are any, all that the archive supplied.
    registers: Vec<Register>,
    linked: BTreeSet<String>,
}

impl Plan {
    fn read(map: &str, archive: &str, prefix: &str) -> Option<Self> {
        let (layout, table) = map.split_once("\nCross Reference Table\n")?;
        let (_, layout) = layout.split_once("\nLinker script and memory map\n")?;
        let mut plan = Plan::default();
        for line in layout.lines() {
            if line.starts_with(" .init_array") {
                plan.needs.add(Family::Start, "constructors");
            } else if line.starts_with(" .fini_array") {
                plan.needs.add(Family::Start, "destructors");
            } else if line.contains(" = ") || line.contains("PROVIDE") {
                survey::words(line).for_each(|word| plan.needs.add_name(word));
            }
        }

        // Each symbol is followed by the files that name it, the one that defines it first.
        let mut symbols = Vec::<(&str, Vec<&str>)>::new();
        for (symbol, file) in table.lines().filter_map(|line| line.split_once(' ')) {
            match symbols.last_mut() {
                Some((_, files)) if symbol.is_empty() => files.push(file.trim()),
                _ => symbols.push((symbol, vec![file.trim()])),
            }
        }
        plan.registers = Vec::from_iter(symbols.iter().filter_map(|(it, _)| notes::kept(it)));
        let stated = symbols.iter().filter(|(it, _)| plan.needs.add_note(it));
        let stating = notes::trusted(stated.flat_map(|(_, files)| files).copied());
        for (symbol, files) in &symbols {
            let name = symbol.strip_prefix(prefix).unwrap_or(symbol);
            let users = Vec::from_iter(files.iter().filter(|file| !file.starts_with(archive)));
            if users.iter().any(|&file| !stating.contains(file)) {
                plan.needs.add_name(name);
            }
            if files[0].starts_with(archive) && !plan.registers.is_empty() {
                plan.linked.insert(name.into());
            }
            if files[0].starts_with(archive) && Family::defines(name) {
                plan.supplied.insert(name.into());
                plan.roots.extend((!users.is_empty()).then(|| name.into()));
            }
        }
        // The routine that fills memory is made later, and goes on to the start.
        let reset = format!("{prefix}__burg_reset");
        if symbols.iter().any(|(symbol, _)| *symbol == reset) && plan.supplied.contains(START) {
            plan.roots.insert(START.into());
        }
        Some(plan)
    }

    /// The object that defines the roots.
    fn build(&self, session: &Session) -> Result<Vec<u8>> {
        let mut linker = Linker::new();
        for member in members(session, &self.needs)? {
            let is_replaced = |name: &str| Family::defines(name) && !self.supplied.contains(name);
            if !(member.defined_symbols()).any(|it| is_replaced(member[it].name())) {
                linker.add_member(member);
            }
        }
        self.roots.iter().for_each(|name| linker.require(name));
        let mut module = linker.finish().map_err(Error::fault)?;
        module.registers.clone_from(&self.registers);
        compile::optimize(session, &mut module)?;
        let object = session.tools.scratch_file("tailored.o")?;
        Assembler::start(session, &object)?.module(session, &module)?;
        fs::read(&object).map_err(|error| Error::io("read", &object, error))
    }
}
