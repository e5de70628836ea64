//! Carries out a call: takes each source as far as the goal asks, then links and runs.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use burg_codegen::System;
use burg_ir::Module;

use crate::compile::{self, Assembler};
use crate::error::{Error, Result, tell};
use crate::invocation::{Goal, Input, Language, Source};
use crate::output::{Output, STANDARD_STREAM};
use crate::session::Session;
use crate::{front, link, run, whole_program, workers};

/// Returns the exit status.
pub(crate) fn run(session: &Session) -> Result<u8> {
    let call = &session.call;
    check_files(session)?;
    if !call.warnings.is_silent() {
        call.ineffective.report()?;
    }
    if call.goal == Goal::Interpret || (call.goal >= Goal::Run && !session.has_binutils()) {
        link::refuse_tool_flags(call)?;
    }
    for header in &call.headers {
        front::check(session, header)?;
    }
    match call.goal {
        Goal::Preprocess => preprocess(session)?,
        Goal::Check => _ = modules(session)?,
        Goal::Ir | Goal::Assembly | Goal::Object if session.is_whole_program() => jointly(session)?,
        Goal::Ir | Goal::Assembly | Goal::Object => separately(session)?,
        Goal::Interpret => return run::interpret(session, modules(session)?),
        Goal::Link => {
            let path = call.output.as_deref().unwrap_or(Path::new("a.out"));
            match call.files().next() {
                Some(_) => executable(session, path)?,
                // Flags alone, such as `-Wl,--version`, may be a question for the linker.
                None => link::link(session, &[], path)?,
            }
        }
        Goal::Run => {
            let program = match &call.output {
                Some(path) => Path::new(".").join(path),
                None => session.tools.scratch_file("program")?,
            };
            executable(session, &program)?;
            return run::execute(session, &program);
        }
    }
    Ok(0)
}

/// Finds the faults that can be found before anything is written.
fn check_files(session: &Session) -> Result {
    let call = &session.call;
    let identity = |file: std::fs::Metadata| file.is_file().then(|| (file.dev(), file.ino()));
    let output = call
        .output
        .as_ref()
        .and_then(|path| identity(path.metadata().ok()?));
    let headers = call.headers.iter().map(|header| header.path.as_path());
    for path in call
        .files()
        .chain(headers)
        .filter(|path| *path != Path::new(STANDARD_STREAM))
    {
        let file = path
            .metadata()
            .map_err(|error| Error::io("read", path, error))?;
        if output.is_some() && identity(file) == output {
            let message = format!("'{}' is both an input and the output", path.display());
            return Err(Error::Fault(message));
        }
    }
    for input in &call.inputs {
        if let (Input::File(path), true) = (input, call.goal < Goal::Run) {
            let path = path.display();
            if call.goal == Goal::Interpret {
                return Err(Error::Fault(format!("'{path}' is neither C nor IR")));
            }
            tell(format_args!(
                "burgcc: warning: '{path}' is unused, as nothing is linked\n"
            ));
        }
    }
    Ok(())
}

/// Works on every source, even after one has failed, and reports each failure.
fn for_each_source<T: Send>(
    session: &Session,
    work: impl Fn(usize, &Source) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let sources: Vec<&Source> = session.call.sources().collect();
    let threads = if session.call.goal == Goal::Ir {
        1
    } else {
        session.threads
    };
    let results = workers::map(&sources, threads, |index, source| work(index, source));
    let (mut done, mut failures) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => done.push(value),
            Err(error) => failures.push(error),
        }
    }
    failures.dedup_by_key(|error| error.to_string());
    failures.sort_by_key(Error::status);
    let gravest = failures.pop();
    failures.iter().for_each(tell);
    gravest.map_or(Ok(done), Err)
}

fn preprocess(session: &Session) -> Result {
    let path = session.call.output.as_deref();
    let output = Output::create(path.unwrap_or(Path::new(STANDARD_STREAM)))?;
    let texts = for_each_source(session, |_, source| match source.language {
        Language::Assembly | Language::Ir | Language::MachineCode => Ok(Vec::new()),
        _ => front::text(session, source),
    })?;
    let mut file = output.open()?;
    let written = texts.iter().try_for_each(|text| file.write_all(text));
    written
        .and_then(|()| file.flush())
        .map_err(|error| output.failure(error))?;
    output.commit()
}

fn modules(session: &Session) -> Result<Vec<Module>> {
    for_each_source(session, |_, source| module(session, source))
}

fn module(session: &Session, source: &Source) -> Result<Module> {
    if matches!(
        source.language,
        Language::Assembly | Language::AssemblyWithMacros | Language::MachineCode
    ) {
        let path = source.path.display();
        return Err(Error::Fault(format!(
            "'{path}' is machine code, which has no IR"
        )));
    }
    front::module(session, source)
}

fn optimized(session: &Session, source: &Source) -> Result<Module> {
    let mut module = module(session, source)?;
    compile::optimize(session, &mut module)?;
    Ok(module)
}

fn destination(session: &Session, source: &Source) -> PathBuf {
    let default = || match session.call.goal {
        Goal::Ir => STANDARD_STREAM.into(),
        Goal::Assembly => source.derived("s"),
        _ => source.derived("o"),
    };
    session.call.output.clone().unwrap_or_else(default)
}

/// Makes one file of all the sources.
fn jointly(session: &Session) -> Result {
    let first = session.call.sources().next();
    let first = first.ok_or(Error::fault("no source files"))?;
    let output = Output::create(&destination(session, first))?;
    let modules = modules(session)?;
    let text = match session.call.goal {
        Goal::Ir if session.call.code.machine_stage().is_none() => {
            whole_program::module(session, modules)?.to_string()
        }
        _ => whole_program::assembly(session, modules)?,
    };
    match session.call.goal {
        Goal::Object => {
            output.make_with(|path| Assembler::start(session, path)?.text(text.as_bytes()))
        }
        _ => output.write(text.as_bytes()),
    }
}

/// Makes a file of each source.
fn separately(session: &Session) -> Result {
    let call = &session.call;
    if call.output.is_some() && call.sources().count() > 1 {
        return Err(Error::fault(
            "'-o' names one output, but there are several sources",
        ));
    }
    let results = for_each_source(session, |_, source| {
        if call.goal == Goal::Assembly && source.language == Language::Assembly {
            return Ok(());
        }
        let output = Output::create(&destination(session, source))?;
        match (call.goal, source.language) {
            (Goal::Object, _) => output.make_with(|path| object(session, source, path)),
            (Goal::Assembly, Language::AssemblyWithMacros) => {
                output.write(&front::text(session, source)?)
            }
            (Goal::Assembly, Language::MachineCode) => {
                output.write(&compile::resume(session, source)?)
            }
            (goal, _) if goal == Goal::Assembly || call.code.machine_stage().is_some() => {
                let module = optimized(session, source)?;
                compile::generate(session, &module, &mut output.open()?, |e| output.failure(e))?;
                output.commit()
            }
            _ => output.write(optimized(session, source)?.to_string().as_bytes()),
        }
    });
    results.map(drop)
}

fn object(session: &Session, source: &Source, object: &Path) -> Result {
    match source.language {
        Language::Assembly => Assembler::run_on_file(session, &source.path, object),
        Language::AssemblyWithMacros => {
            Assembler::start(session, object)?.text(&front::text(session, source)?)
        }
        Language::MachineCode => {
            Assembler::start(session, object)?.text(&compile::resume(session, source)?)
        }
        Language::Header => {
            let path = source.path.display();
            Err(Error::Fault(format!(
                "'{path}' is a header, and headers are not precompiled"
            )))
        }
        _ => Assembler::start(session, object)?.module(session, &optimized(session, source)?),
    }
}

fn executable(session: &Session, path: &Path) -> Result {
    let output = Output::create(path)?;
    let tools = &session.tools;
    if !session.is_whole_program() {
        let objects = for_each_source(session, |index, source| {
            // The linker's messages show the source's name, as far as it surely fits.
            let stem = source.path.file_stem().unwrap_or_default();
            let name = format!("{index}-{:.50}.o", stem.to_string_lossy());
            let path = tools.scratch_file(name)?;
            object(session, source, &path).map(|()| path)
        })?;
        return output.make_with(|path| link::link(session, &objects, path));
    }
    let assembly = whole_program::assembly(session, modules(session)?)?;
    if let (System::Bare { board, .. }, None) = (tools.toolchain.system, tools.toolchain.triple) {
        if session.call.files().count() > session.call.sources().count() {
            return Err(Error::fault("this target has no linker: give only sources"));
        }
        return output.write(&board.assemble(&assembly, tools).map_err(Error::fault)?);
    }
    let object = tools.scratch_file("program.o")?;
    Assembler::start(session, &object)?.text(assembly.as_bytes())?;
    output.make_with(|path| link::link(session, &[object], path))
}
