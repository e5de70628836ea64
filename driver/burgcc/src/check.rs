//! `--check-target`: builds and runs the programs with which the back end tests a description.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use burg_codegen::selftest::{self, Report, Run};
use burg_codegen::{Host, System, Target};
use burg_ir::Module;

use crate::compile::Assembler;
use crate::error::{Error, Result};
use crate::invocation::{Goal, Input, Invocation};
use crate::session::Session;
use crate::tools::Tools;
use crate::whole_program::Inputs;
use crate::{firmware, link, run, workers};

/// A sound program takes a small part of this, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(20);
const TIME_LIMIT: &str = "the time limit";

/// Why [`check_target`] failed: the faults that it found, or the tool that it lacks.
#[derive(thiserror::Error)]
#[error("{0}")]
pub struct CheckError(String);

/// The message itself, which is what `unwrap` should show.
impl std::fmt::Debug for CheckError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "\n{}", self.0)
    }
}

/// Runs each instruction of a target's description and compares it with its declared meaning, as
/// `--check-target` does. A target's crate calls it from a test:
///
/// ```no_run
/// # use burg_x86::X86_64 as MY_MACHINE;
/// burgcc::check_target(MY_MACHINE).unwrap();
/// ```
///
/// # Errors
/// If any instruction is wrong, or the target's tools cannot be run.
pub fn check_target(target: &'static dyn Target) -> std::result::Result<(), CheckError> {
    match report(Invocation::default(), target) {
        Ok(report) if report.faults.is_empty() => Ok(()),
        Ok(report) => Err(CheckError(report.to_string())),
        Err(error) => Err(CheckError(error.to_string())),
    }
}

pub(crate) fn report(mut call: Invocation, target: &'static dyn Target) -> Result<Report> {
    let home = Session::for_target(call.clone(), target);
    let object = home.tools.scratch_file("check.o")?;
    (call.goal, call.inputs) = (Goal::Run, vec![Input::File(object.clone())]);
    if home.glibc.is_some() {
        // The runtime would be compiled with the very instructions that are in doubt.
        call.linking.no_default_libraries = true;
        call.inputs.push(Input::LinkerFlag("-lc".into()));
    }
    let session = Session::for_target(call, target);
    workers::with_large_stack(|| {
        let mut failure = None;
        let report = selftest::check(target, &mut |assembly| {
            attempt(&session, assembly, &object)
                .map_err(|error| io::Error::other(failure.insert(error).to_string()))
        });
        report.map_err(|error| failure.unwrap_or(Error::fault(error)))
    })
}

fn attempt(session: &Session, assembly: &str, object: &Path) -> Result<Run> {
    let tools = &session.tools;
    let program = tools.scratch_file("check")?;
    let refused = |message: String| Ok(Run::Refused(vec![(None, message)]));
    match (tools.toolchain.system, tools.toolchain.triple) {
        (System::Bare { .. }, None) => {
            let mut module = Module::new(session.layout.clone());
            module.assembly.push(assembly.into());
            let inputs = Inputs {
                modules: vec![module],
                ..Inputs::default()
            };
            match firmware::program(session, inputs) {
                Ok((image, _)) => fs::write(&program, image).map_err(Error::fault)?,
                Err(Error::Fault(message)) if !message.starts_with("cannot find") => {
                    return refused(message);
                }
                Err(error) => return Err(error),
            }
        }
        _ => {
            let source = object.with_extension("s");
            fs::write(&source, assembly).map_err(Error::fault)?;
            let (status, messages) =
                tools.capture(Assembler::command(session, object)?.arg(&source))?;
            // A warning counts too: that is how an assembler tells of a truncated number.
            let objections = Vec::from_iter(messages.lines().filter_map(objection));
            if !objections.is_empty() {
                return Ok(Run::Refused(objections));
            } else if !status.success() {
                return refused(messages);
            }
            tools.binutil("ld")?;
            if let Err(error) = link::link(session, &[], &program) {
                return refused(
                    error
                        .to_string()
                        .trim_start_matches("burgcc: error: ")
                        .trim()
                        .into(),
                );
            }
        }
    }
    execute(session, &program)
}

/// The line and the text of an assembler's message about a line.
fn objection(message: &str) -> Option<(Option<usize>, String)> {
    let (line, text) = message.split_once("check.s:")?.1.split_once(':')?;
    Some((Some(line.parse().ok()?), text.trim().into()))
}

/// A host whose tools are ended after a while, since a wrong branch can loop for ever.
struct Impatient<'a>(&'a Tools);

impl Impatient<'_> {
    fn limit(&self, tool: Command) -> Command {
        let Ok(mut limited) = self.0.tool("timeout") else {
            return tool;
        };
        limited.args([
            "--foreground",
            "--signal=KILL",
            &PATIENCE.as_secs().to_string(),
        ]);
        limited.arg(tool.get_program());
        limited
    }
}

impl Host for Impatient<'_> {
    fn tool(&self, name: &str) -> io::Result<Command> {
        Ok(self.limit(self.0.tool(name)?))
    }

    fn build_tool(&self, name: &str, source: &str, libraries: &[&str]) -> io::Result<Command> {
        Ok(self.limit(self.0.build_tool(name, source, libraries)?))
    }

    fn execute(
        &self,
        command: Command,
        read: &mut dyn FnMut(&mut dyn io::Read) -> io::Result<()>,
    ) -> io::Result<ExitStatus> {
        self.0.execute(command, read)
    }

    fn scratch(&self) -> io::Result<&Path> {
        self.0.scratch()
    }
}

fn execute(session: &Session, program: &Path) -> Result<Run> {
    let tools = &session.tools;
    if let System::Bare { board, .. } = tools.toolchain.system {
        let mut output = Vec::new();
        let start = Instant::now();
        return match board.run(program, &Impatient(tools), &mut output) {
            _ if start.elapsed() >= PATIENCE => Ok(Run::Ran(output, Some(TIME_LIMIT.into()))),
            outcome => Ok(Run::Ran(
                output,
                outcome.map_err(Error::fault)?.status.err(),
            )),
        };
    }
    let output = tools.scratch_file("output")?;
    let mut command = run::command(session, program)?;
    command.stdout(File::create(&output).map_err(Error::fault)?);
    // A core dump goes away with the scratch directory.
    command
        .stderr(Stdio::null())
        .current_dir(output.with_file_name(""));
    let (mut child, start) = (tools.spawn(&mut command)?, Instant::now());
    let stop = loop {
        let is_runaway = output.metadata().is_ok_and(|file| file.len() > 1 << 24);
        match child.0.try_wait().map_err(Error::fault)? {
            Some(status) => break (!status.success()).then(|| status.to_string()),
            None if is_runaway || start.elapsed() > PATIENCE => {
                break Some(TIME_LIMIT.into());
            }
            None => std::thread::sleep(Duration::from_millis(5)),
        }
    };
    drop(child);
    crate::cleanup::yield_to_signal();
    Ok(Run::Ran(fs::read(&output).map_err(Error::fault)?, stop))
}
