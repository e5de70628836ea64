//! Carries out a call: takes each source as far as the goal asks, then links and runs.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use burg_ir::Module;

use crate::compile::{self, Assembler};
use crate::error::{Error, Result, tell};
use crate::firmware::{self, Placed};
use crate::invocation::{Goal, Input, Invocation, Language, Source};
use crate::output::{Output, STANDARD_STREAM};
use crate::session::Session;
use crate::whole_program::{Inputs, Program};
use crate::{front, link, run, stack, workers};

/// Returns the exit status.
pub(crate) fn run(session: &Session) -> Result<u8> {
    let call = &session.call;
    check_files(session)?;
    if !call.warnings.is_silent() {
        call.ineffective.report()?;
    }
    let links = call.goal >= Goal::Run || call.whole_program;
    if call.goal == Goal::Interpret || (links && !session.has_binutils()) {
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
                Some(_) => product(session, None)?,
                // Flags alone, such as `-Wl,--version`, may be a question for the linker.
                None => _ = link::link(session, &[], path)?,
            }
        }
        Goal::Run => {
            let program = match &call.output {
                Some(path) if call.linking.image.is_none() => Path::new(".").join(path),
                _ => session.tools.scratch_file("program")?,
            };
            product(session, Some(&program))?;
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
    let takes_objects =
        call.whole_program && !session.has_binutils() && call.goal != Goal::Interpret;
    for input in &call.inputs {
        if let (Input::File(path), true) = (input, call.goal < Goal::Run && !takes_objects) {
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
    stack::report(session, &module, Some(source), None, "")?;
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
    let (inputs, call) = whole(session)?;
    let (session, startup) = (
        &Session::for_target(call, session.target),
        firmware::plain_startup(session),
    );
    let text = match session.call.goal {
        Goal::Ir if session.call.code.machine_stage().is_some() => {
            Program::new(session, inputs, startup)?.text(None)?
        }
        Goal::Ir => Program::new(session, inputs, startup)?.join()?.to_string(),
        _ if !session.has_binutils() => firmware::assembly(session, inputs)?,
        _ => {
            // What the start-up code of a target with a map must do is known only at the link.
            let own = Some(startup).filter(|_| session.tools.toolchain.memory.is_none());
            let written = inputs.assembly.iter().map(|piece| &*piece.text);
            String::from_iter(own.into_iter().chain(written))
                + &Program::new(session, inputs, startup)?.text(None)?
        }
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
            (Goal::Object, _) if !session.has_binutils() => {
                let module = || {
                    call.code
                        .stack_usage
                        .then(|| optimized(session, source))
                        .transpose()?;
                    module(session, source)
                };
                output.write(firmware::object(session, source, module)?.as_bytes())
            }
            (Goal::Object, _) => output.make_with(|path| object(session, source, path)),
            (Goal::Assembly, Language::AssemblyWithMacros) => {
                output.write(&front::text(session, source)?)
            }
            (Goal::Assembly, Language::MachineCode) => {
                output.write(&compile::resume(session, source)?)
            }
            (goal, _) if goal == Goal::Assembly || call.code.machine_stage().is_some() => {
                let module = optimized(session, source)?;
                compile::generate(session, &module, None, &mut output.open()?, |e| {
                    output.failure(e)
                })?;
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

/// Makes the program, and the image of it if that is asked for.
fn product(session: &Session, program: Option<&Path>) -> Result {
    let call = &session.call;
    let Some(format) = call.linking.image else {
        let path = program
            .or(call.output.as_deref())
            .unwrap_or(Path::new("a.out"));
        return executable(session, path).map(drop);
    };
    let path = call
        .output
        .as_deref()
        .unwrap_or(Path::new(format.default_name()));
    let (output, scratch) = (
        Output::create(path)?,
        session.tools.scratch_file("program")?,
    );
    let placed = executable(session, program.unwrap_or(&scratch))?;
    output.write(
        &placed
            .expect("a bare machine's link tells what an image needs")
            .image(session, format)?,
    )
}

fn executable(session: &Session, path: &Path) -> Result<Option<Placed>> {
    let (output, tools) = (Output::create(path)?, &session.tools);
    if !session.has_binutils() {
        let (inputs, call) = whole(session)?;
        let (file, placed) = firmware::program(&Session::for_target(call, session.target), inputs)?;
        return output.write(&file).map(|()| placed);
    }
    let is_joined = |source: &Source| session.is_whole_program() && !source.is_assembly();
    let mut objects = for_each_source(session, |index, source| {
        // The linker's messages show the source's name, as far as it surely fits.
        let stem = source.path.file_stem().unwrap_or_default();
        let path = tools.scratch_file(format!("{index}-{:.50}.o", stem.to_string_lossy()))?;
        match is_joined(source) {
            true => Ok(None),
            false => object(session, source, &path).map(|()| Some(path)),
        }
    })?;
    if let Some(first) = objects.iter().position(Option::is_none) {
        let startup = firmware::plain_startup(session);
        let text = Program::new(session, whole(session)?.0, startup)?.text(None)?;
        let object = objects[first].insert(tools.scratch_file("program.o")?);
        Assembler::start(session, object)?.text(text.as_bytes())?;
    }
    let mut placed = None;
    output.make_with(|path| link::link(session, &objects, path).map(|it| placed = it))?;
    Ok(placed)
}

/// The inputs of a whole program, and the call with the flags that its objects were made with.
fn whole(session: &Session) -> Result<(Inputs, Invocation)> {
    let modules = for_each_source(session, |_, source| {
        (!source.is_assembly())
            .then(|| module(session, source))
            .transpose()
    })?;
    firmware::gather(session, modules.into_iter().flatten().collect())
}
