//! Takes a module through the optimizer and the back end, and its assembly through the assembler,
//! which is started first and fed through a pipe.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use burg_codegen::{CodeModel, Target, Usage};
use burg_ir::Module;
use burg_opt::{Level, Tuning};

use crate::cleanup::Child;
use crate::error::{Error, Result, tell};
use crate::invocation::Source;
use crate::runtime::tailor;
use crate::session::Session;
use crate::workers::{internal, stage};
use crate::{front, tools};

/// What pays on a target, as its description shows, for [`burg_opt::Options::new`].
pub fn tuning(target: &dyn Target) -> Tuning {
    let abilities = target.machine().abilities();
    let mut tuning = Tuning::new(abilities.word);
    tuning.registers = abilities.registers;
    tuning.narrowest = abilities.narrowest;
    tuning.barrel_shifter = abilities.barrel_shifter;
    tuning.byte_index = abilities.byte_index;
    tuning.signed_extension = abilities.signed_extension;
    tuning.select = &abilities.select;
    tuning.multiply_high = &abilities.multiply_high;
    tuning.index_scales = &abilities.index_scales;
    tuning.signed_division = abilities.signed_division;
    tuning.square_root = &abilities.square_root;
    tuning.rotate = abilities.rotate;
    tuning.narrow_arithmetic = abilities.narrow_arithmetic;
    tuning.unaligned_access = target.unaligned_access();
    tuning
}

fn optimizer_options(session: &Session) -> burg_opt::Options {
    let code = &session.call.code;
    let mut options = burg_opt::Options::new(code.level, tuning(session.target));
    options.verify = code.verify;
    options.stop_after = code
        .dump_after
        .clone()
        .filter(|_| code.machine_stage().is_none());
    options.disabled = code.disabled_passes.clone();
    (options.disabled).extend(code.no_sibling_calls.then(|| "recursion".into()));
    (options.disabled).extend(code.no_jump_tables.then(|| "tables".into()));
    options.inlining = !code.no_inlining;
    options.threads = session.threads;
    options.interposition = session.code_model() == CodeModel::Pic && !code.no_interposition;
    // A whole program holds the library's own definitions, which must not become calls of themselves.
    options.builtins = code.knows_library() && !code.keeps_loops && !session.is_whole_program();
    options.null_externals = code.null_externals;
    options.strict_aliasing = !code.no_strict_aliasing;
    options.trapping_math = code.math_traps();
    options.keep_slots = session.shows_locals();
    options
}

pub(crate) fn optimize(session: &Session, module: &mut Module) -> Result {
    run_optimizer(module, &optimizer_options(session))
}

/// Simplifies the calls of the C library in a part of a whole program. Once that is joined with
/// the library, they are calls like any others.
pub(crate) fn fold_library_calls(session: &Session, module: &mut Module) -> Result {
    const NEEDED: [&str; 7] = [
        "unused", "promote", "simplify", "dead", "flow", "compact", "inline",
    ];
    let mut options = optimizer_options(session);
    options.builtins = session.call.code.knows_library();
    let others = burg_opt::PASSES.iter().filter(|it| !NEEDED.contains(it));
    options.disabled.extend(others.map(|&pass| pass.into()));
    match options.builtins && options.level != Level::O0 && options.stop_after.is_none() {
        true => run_optimizer(module, &options),
        false => Ok(()),
    }
}

fn run_optimizer(module: &mut Module, options: &burg_opt::Options) -> Result {
    stage("the optimizer", || {
        burg_opt::optimize(module, options).map_err(|error| match error {
            burg_opt::Error::Internal { .. } => internal(error),
            _ => Error::fault(error),
        })
    })
}

fn options(session: &Session, named: Named) -> burg_codegen::Options {
    let code = &session.call.code;
    let mut options = burg_codegen::Options::default();
    options.optimize = code.level != Level::O0;
    options.for_size = code.level == Level::Os;
    options.verify = code.verify;
    options.code_model = Some(session.code_model());
    options.threads = session.threads;
    options.debug = code.debug_info;
    options.explain = code.explain;
    let is_asynchronous =
        (code.asynchronous_unwind_tables).unwrap_or_else(|| session.target.always_unwinds());
    options.unwind_tables = code.unwind_tables || is_asynchronous || code.exceptions;
    options.count_calls = code.profile;
    options.frame_pointer = code.frame_pointer || session.shows_locals();
    options.no_sibling_calls = code.no_sibling_calls;
    options.no_jump_tables = code.no_jump_tables;
    options.no_bss = code.no_bss;
    options.function_align = code.function_align;
    options.tls_model = code.tls_model;
    options.function_sections = code.function_sections;
    options.data_sections = code.data_sections;
    options.called_by_assembly = named.map(<[_]>::to_vec);
    options.headings =
        session.lays_out_text() && session.is_whole_program() && code.machine_stage().is_none();
    options
}

/// If a module is all of a program but for some assembly, the names that this uses.
pub(crate) type Named<'a> = Option<&'a [String]>;

/// Writes a module's assembly. `failure` describes a failure to write.
pub(crate) fn generate(
    session: &Session,
    module: &Module,
    named: Named,
    out: &mut dyn Write,
    failure: impl Fn(io::Error) -> Error,
) -> Result {
    let (target, code, options) = (session.target, &session.call.code, options(session, named));
    back_end(out, failure, |out| match code.machine_stage() {
        Some(stage) => burg_codegen::dump(module, target, &options, stage, out),
        None => burg_codegen::compile(module, target, &options, out)
            .and_then(|()| Ok(tailor::write_notes(session, module, out)?)),
    })
}

/// What each function of a module uses.
pub(crate) fn usage(session: &Session, module: &Module, named: Named) -> Result<Vec<Usage>> {
    let mut usages = Vec::new();
    back_end(&mut io::sink(), Error::fault, |_| {
        burg_codegen::usage(module, session.target, &options(session, named))
            .map(|found| usages = found)
    })?;
    Ok(usages)
}

/// Writes the assembly that a dump of machine code comes to.
pub(crate) fn resume(session: &Session, source: &Source) -> Result<Vec<u8>> {
    let (bytes, mut text) = (front::read(source)?, Vec::new());
    let (dump, verify) = (String::from_utf8_lossy(&bytes), session.call.code.verify);
    match burg_codegen::resume(
        &dump.replace("\r\n", "\n"),
        session.target,
        verify,
        &mut text,
    ) {
        Err(burg_codegen::Error::Dump { line, message }) => {
            tell(format_args!(
                "{}:{line}: error: {message}\n",
                source.path.display()
            ));
            Err(Error::Reported)
        }
        other => back_end(&mut io::sink(), Error::fault, |_| other).map(|()| text),
    }
}

fn back_end(
    out: &mut dyn Write,
    failure: impl Fn(io::Error) -> Error,
    run: impl FnOnce(&mut dyn Write) -> std::result::Result<(), burg_codegen::Error>,
) -> Result {
    stage("the back end", || Ok(run(out)))?
        .and_then(|()| Ok(out.flush()?))
        .map_err(|error| match &error {
            burg_codegen::Error::Internal { .. } => internal(error),
            burg_codegen::Error::Unsupported {
                place: Some((file, line)),
                ..
            } => {
                tell(format_args!("{file}:{line}: error: {error}\n"));
                Error::Reported
            }
            _ => match error {
                burg_codegen::Error::Io(error) => failure(error),
                other => Error::fault(other),
            },
        })
}

/// A running assembler, waiting for its input.
pub(crate) struct Assembler(Child);

impl Assembler {
    pub fn command(session: &Session, object: &Path) -> Result<Command> {
        let mut command = Command::new(session.tools.binutil("as")?);
        let toolchain = &session.tools.toolchain;
        command.args(toolchain.assembler_flags);
        if session.code_model() != CodeModel::Absolute {
            command.args(toolchain.pic_assembler_flags);
        }
        for directory in &session.call.preprocessor.user_directories {
            command.arg("-I").arg(directory);
        }
        command
            .args(&session.call.assembler_flags)
            .arg("-o")
            .arg(object);
        session.tools.shorten(command)
    }

    pub fn start(session: &Session, object: &Path) -> Result<Assembler> {
        let mut command = Assembler::command(session, object)?;
        session
            .tools
            .spawn(command.stdin(Stdio::piped()))
            .map(Assembler)
    }

    /// Assembles a file that the user wrote, so that messages bear its name.
    pub fn run_on_file(session: &Session, source: &Path, object: &Path) -> Result {
        let mut command = Assembler::command(session, object)?;
        tools::finish("assembler", session.tools.spawn(command.arg(source))?)
    }

    pub fn text(self, assembly: &[u8]) -> Result {
        self.feed(|pipe| pipe.write_all(assembly).map_err(|_| Error::ClosedPipe))
    }

    pub fn module(self, session: &Session, module: &Module) -> Result {
        self.feed(|pipe| generate(session, module, None, pipe, |_| Error::ClosedPipe))
    }

    fn feed(mut self, write: impl FnOnce(&mut std::process::ChildStdin) -> Result) -> Result {
        let mut pipe = self.0.0.stdin.take().expect("it was started with a pipe");
        match write(&mut pipe) {
            // An assembler that stops reading has failed, and its status tells more.
            written @ (Ok(()) | Err(Error::ClosedPipe)) => {
                drop(pipe);
                tools::finish("assembler", self.0).and(written)
            }
            Err(error) => {
                // Killed first, it does not complain of the input's sudden end.
                drop(self);
                Err(error)
            }
        }
    }
}
