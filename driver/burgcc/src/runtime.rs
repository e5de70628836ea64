//! The runtime: C sources, carried inside the compiler, for the arithmetic that a machine lacks and
//! for the C library of bare machines. It is compiled when first needed, into an archive with a
//! member for each definition, which is kept in the user's cache.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use burg_cfront::preprocess::{Directory, MacroOption};
use burg_codegen::CodeModel;
use burg_ir::{Module, Visibility};
use burg_opt::Level;

use crate::compile::{self, Assembler};
use crate::error::{Error, Result};
use crate::front::Unit;
use crate::invocation::Invocation;
use crate::output::Output;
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
const EMPTY_ARCHIVES: [&str; 2] = ["libc.a", "libm.a"];
/// How long the cache keeps what other builds of the compiler left in it.
const CACHE_LIFE: Duration = Duration::from_secs(14 * 24 * 60 * 60);

/// The runtime's own settings, which owe nothing to the user's flags.
fn runtime_session(user: &Session) -> Session {
    let mut call = Invocation {
        tool_directories: user.call.tool_directories.clone(),
        ..Invocation::default()
    };
    call.warnings.silence();
    call.code.level = if user.layout.pointer.bits() <= 16 {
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
    if user.is_whole_program() {
        let name = "__BURG_WHOLE_PROGRAM__".to_owned();
        call.preprocessor.macros.push(MacroOption::Define(name));
    }
    Session::for_target(call, user.target)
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
    let mut options = session.preprocessor();
    options.system_directories.push(SOURCES);
    let modules = workers::map(&sources, threads, |_, &&(name, text)| {
        let name = format!("{}/{name}", SOURCES.path().display());
        let mut module = Unit::new(session, &name, text.into(), &options)?.translate()?;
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
    }
    Ok(members)
}

/// The cache's folder for this target and this very build of the compiler.
fn cache_entry(session: &Session) -> Option<PathBuf> {
    let compiler = std::env::current_exe().ok()?;
    let file = compiler.metadata().ok()?;
    let mut hasher = DefaultHasher::new();
    (compiler, file.len(), file.modified().ok()?).hash(&mut hasher);
    let is_tuning = |flag: &&String| flag.starts_with("-mtune=");
    let flags = session.call.machine_flags.iter();
    flags
        .filter(|flag| !is_tuning(flag))
        .for_each(|flag| flag.hash(&mut hasher));
    session.is_whole_program().hash(&mut hasher);
    let name = format!("{}-{:016x}", session.target.name(), hasher.finish());
    Some(tools::user_directory("XDG_CACHE_HOME", ".cache")?.join(name))
}

pub(crate) fn is_cached(session: &Session) -> bool {
    cache_entry(session).is_some_and(|entry| entry.join(ARCHIVE).is_file())
}

/// The runtime's archive. Without a usable cache it is built for this run alone.
pub(crate) fn archive(session: &Session) -> Result<PathBuf> {
    let entry = cache_entry(session);
    let cached = entry.as_ref().map(|entry| entry.join(ARCHIVE));
    if let Some(archive) = cached.as_ref().filter(|archive| archive.is_file()) {
        return Ok(archive.clone());
    }
    let lock = entry.as_deref().and_then(|entry| lock(entry).ok());
    let archive = match cached.filter(|_| lock.is_some()) {
        Some(archive) => archive,
        None => session.tools.scratch_file(ARCHIVE)?,
    };
    if !archive.is_file() {
        build(session, &archive)?;
        entry.as_deref().and_then(Path::parent).map(prune);
    }
    Ok(archive)
}

/// Waits until no other process is building the entry.
fn lock(entry: &Path) -> std::io::Result<File> {
    fs::create_dir_all(entry)?;
    let file = File::create(entry.join("lock"))?;
    file.lock()?;
    Ok(file)
}

fn prune(cache: &Path) {
    for entry in cache.read_dir().into_iter().flatten().flatten() {
        let built = entry
            .path()
            .join("lock")
            .metadata()
            .and_then(|lock| lock.modified());
        if built.is_ok_and(|built| built.elapsed().is_ok_and(|age| age > CACHE_LIFE)) {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}

fn build(user: &Session, archive: &Path) -> Result {
    let session = &runtime_session(user);
    let members = members(session, user.threads, |module| {
        compile::optimize(session, module)
    })?;
    let objects = workers::map(&members, user.threads, |index, member| {
        let object = session.tools.scratch_file(format!("runtime{index}.o"))?;
        Assembler::start(session, &object)?.module(session, member)?;
        Ok(object)
    });
    let objects = objects.into_iter().collect::<Result<Vec<_>>>()?;
    let built = session.tools.scratch_file(ARCHIVE)?;
    let mut command = Command::new(session.tools.binutil("ar")?);
    command.arg("rcs").arg(&built).args(objects);
    tools::finish("archiver", session.tools.spawn(&mut command)?)?;

    for name in EMPTY_ARCHIVES.iter().filter(|_| session.glibc.is_none()) {
        Output::create(&archive.with_file_name(name))?.write(b"!<arch>\n")?;
    }
    let bytes = fs::read(&built).map_err(|error| Error::io("read", &built, error))?;
    Output::create(archive)?.write(&bytes)
}
