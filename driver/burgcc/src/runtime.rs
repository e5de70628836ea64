//! The runtime: C sources, carried inside the compiler, for the arithmetic that a machine lacks and
//! for the C library of bare machines. It is compiled when first needed, into an archive with a
//! member for each definition, which is kept in the user's cache.

mod cache;
mod needs;
mod notes;
mod survey;
pub(crate) mod tailor;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use burg_cfront::preprocess::{self, Directory, MacroOption};
use burg_codegen::CodeModel;
use burg_ir::{Module, Visibility};
use burg_opt::Level;

use crate::compile::{self, Assembler};
use crate::error::{Error, Result};
use crate::front::Unit;
use crate::invocation::Invocation;
use crate::session::Session;
use crate::{tools, workers};

type Files = &'static [(&'static str, &'static str)];

include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

/// The C library's headers on a bare machine.
pub(crate) const HEADERS: Directory = Directory::Embedded {
    name: "<burgcc>/libc",
    files: INCLUDE,
};

const SOURCES: Directory = Directory::Embedded {
    name: "<burgcc>/runtime",
    files: RUNTIME,
};

const ARCHIVE: &str = "libburgcc.a";
/// Programs for bare machines may name these, although the runtime holds all they would.
const EMPTY_ARCHIVES: [&str; 3] = ["libc.a", "libm.a", "libgcc.a"];

/// Whether it holds all that a bare machine's library of that name would.
pub(crate) fn stands_for(library: &str) -> bool {
    EMPTY_ARCHIVES.contains(&&*format!("lib{library}.a"))
}

/// The runtime's own settings, which owe nothing to the user's flags.
fn runtime_session(user: &Session) -> Session {
    let mut call = Invocation {
        tool_directories: user.call.tool_directories.clone(),
        ..Invocation::default()
    };
    call.warnings.silence();
    call.code.level = if user.glibc.is_none() {
        Level::Os
    } else {
        Level::O2
    };
    call.code.no_builtins = true;
    call.code.threads = Some(1);
    call.code.verify = true;
    if user.glibc.is_some() {
        call.preprocessor.is_hosted = false;
        // Then it can serve shared libraries too.
        let has_pic = user.target.machine().abilities().pic;
        call.code.model = has_pic.then_some(CodeModel::Pic);
        call.code.visibility = Visibility::Hidden;
    }
    let abilities = user.target.machine().abilities();
    let facts = [
        ("MULTIPLIES", abilities.multiplies),
        ("DIVIDES", abilities.divides),
        ("INDEXES", abilities.byte_index),
    ];
    for (name, holds) in facts {
        let definition = format!("{name}={}", u8::from(holds));
        call.preprocessor
            .macros
            .push(MacroOption::define(definition));
    }
    for (replaced, name) in user.target.convention().rules().renamed_routines() {
        let definition = MacroOption::define(format!("{replaced}={name}"));
        call.preprocessor.macros.push(definition);
    }
    if abilities.hard_float {
        let name = "__BURG_HARD_FLOAT__".to_owned();
        call.preprocessor.macros.push(MacroOption::define(name));
    }
    if let Some((mask, restore, word)) = user.target.interrupts().and_then(|it| it.masks) {
        let lines = |text: &str| format!("{:?}", text.replace(';', "\n"));
        let (mask, restore, bits) = (lines(mask), lines(restore), word.bits());
        let macros = [
            ("MASK", mask),
            ("RESTORE", restore),
            ("MASK_BITS", bits.to_string()),
        ];
        let define = |(name, value)| MacroOption::define(format!("__BURG_{name}__={value}"));
        call.preprocessor.macros.extend(macros.map(define));
    }
    if user.is_whole_program() {
        let mark = MacroOption::define("__BURG_WHOLE_PROGRAM__");
        call.preprocessor.macros.push(mark);
    }
    Session {
        is_runtime: true,
        ..Session::for_target(call, user.target)
    }
}

fn translate(session: &Session, source: &str, options: &preprocess::Options) -> Result<Module> {
    let mut options = options.clone();
    options.system_directories.push(SOURCES);
    let file = RUNTIME.iter().find(|(name, _)| *name == source);
    let (name, text) = file.expect("the source is embedded");
    Unit::new(
        session,
        &SOURCES.path().join(name),
        (*text).into(),
        &options,
    )?
    .translate()
}

/// Compiles each source, hands its module to `finish`, and splits it into single definitions.
fn members(
    session: &Session,
    threads: usize,
    finish: impl Fn(&mut Module) -> Result + Sync,
) -> Result<Vec<Module>> {
    let library = if session.glibc.is_some() {
        "linux/"
    } else {
        "libc/"
    };
    let is_source = |(name, _): &&(&str, &str)| {
        name.ends_with(".c") && (name.starts_with("arith/") || name.starts_with(library))
    };
    let sources: Vec<_> = RUNTIME.iter().filter(is_source).collect();
    let options = session.preprocessor();
    let modules = workers::map(&sources, threads, |_, &&(name, _)| {
        let mut module = translate(session, name, &options)?;
        finish(&mut module)?;
        Ok(module.split())
    });
    let modules: Result<Vec<_>> = modules.into_iter().collect();
    Ok(modules?.into_iter().flatten().collect())
}

/// Each definition as a module, for a program that is joined as IR.
pub(crate) fn modules(user: &Session) -> Result<Vec<Module>> {
    let mut members = members(&runtime_session(user), user.threads, |_| Ok(()))?;
    for member in &mut members {
        member.layout = user.layout.clone();
        // Inlined and unrolled, the library alone could fill 64 KB.
        for function in &mut member.functions {
            function.attributes.for_size = user.layout.pointer.bits() <= 16;
        }
    }
    Ok(members)
}

/// Puts the runtime's archive among this run's own files, where nothing else can change it.
pub(crate) fn archive(session: &Session) -> Result<PathBuf> {
    let tools = &session.tools;
    for name in EMPTY_ARCHIVES.iter().filter(|_| session.glibc.is_none()) {
        tools.write_scratch_file(name, b"!<arch>\n")?;
    }
    let archive = cache::fetch(session, ARCHIVE, || build(session, &[], |_| true))?;
    tools.write_scratch_file(ARCHIVE, &archive)
}

/// An archive whose code leaves the `registers` alone. A member that cannot is left out, unless
/// one of its names `is_needed`.
fn build(
    user: &Session,
    registers: &[notes::Register],
    is_needed: impl Fn(&str) -> bool + Sync,
) -> Result<Vec<u8>> {
    let session = &runtime_session(user);
    let members = members(session, user.threads, |module| {
        module.registers = registers.to_vec();
        compile::optimize(session, module)
    })?;
    let objects = workers::map(&members, user.threads, |index, member| {
        let object = session.tools.scratch_file(format!("runtime{index}.o"))?;
        let is_wanted = || {
            member
                .defined_symbols()
                .any(|it| is_needed(member[it].name()))
        };
        match Assembler::start(session, &object)?.module(session, member) {
            Err(_) if !is_wanted() => Ok(None),
            result => result.map(|()| Some(object)),
        }
    });
    let objects = objects.into_iter().filter_map(Result::transpose);
    let objects = objects.collect::<Result<Vec<_>>>()?;
    let built = session.tools.scratch_file(ARCHIVE)?;
    let mut command = Command::new(session.tools.binutil("ar")?);
    command.arg("rcsD").arg(&built).args(objects);
    let mut command = session.tools.shorten(command)?;
    tools::finish("archiver", session.tools.spawn(&mut command)?)?;
    fs::read(&built).map_err(|error| Error::io("read", &built, error))
}
