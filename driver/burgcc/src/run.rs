//! Runs a built program: natively, under an emulator, on a simulated board or in the interpreter.
//! Only its own output and exit status come back, unless something stops it.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Command;

use burg_codegen::{Board, System};
use burg_ir::{Interpreter, Linker, Module};

use crate::compile;
use crate::error::{Error, Result, tell};
use crate::session::Session;
use crate::workers::stage;

/// The status of a program that a fault stopped: a shell's for one that aborted.
const FAULT_STATUS: u8 = 134;

/// Returns the program's exit status.
pub(crate) fn execute(session: &Session, program: &Path) -> Result<u8> {
    let tools = &session.tools;
    if let System::Bare { board, .. } = tools.toolchain.system {
        return on_board(session, board, program);
    }
    if session.call.stats {
        tell("burgcc: warning: '--stats' counts instructions only on a simulated machine\n");
    }
    let mut command = command(session, program)?;
    let child = tools.spawn(command.args(&session.call.program_arguments))?;
    let status = child.wait().map_err(Error::fault)?;
    crate::cleanup::yield_to_signal();
    Ok(match (status.code(), status.signal()) {
        (Some(code), _) => code as u8,
        (None, signal) => {
            if signal != Some(signal_hook::consts::SIGPIPE) {
                tell(format_args!(
                    "burgcc: the program was stopped by {status}\n"
                ));
            }
            128 + signal.unwrap_or(0) as u8
        }
    })
}

/// The command that runs a program for Linux.
pub(crate) fn command(session: &Session, program: &Path) -> Result<Command> {
    let tools = &session.tools;
    Ok(
        match tools.toolchain.emulator.filter(|_| !tools.is_native()) {
            None => Command::new(program),
            Some(emulator) => {
                let mut command = Command::new(tools.program(emulator)?);
                if let Some(sysroot) = &session.call.sysroot {
                    command.arg("-L").arg(sysroot);
                }
                command.arg(program);
                command
            }
        },
    )
}

fn on_board(session: &Session, board: &dyn Board, program: &Path) -> Result<u8> {
    if !session.call.program_arguments.is_empty() {
        return Err(Error::fault(
            "a program on a bare machine takes no arguments",
        ));
    }
    let mut output = std::io::stdout();
    let outcome = board.run(program, &session.tools, &mut output);
    let outcome = outcome.and_then(|outcome| output.flush().map(|()| outcome));
    let outcome = outcome.map_err(|error| match error.kind() {
        std::io::ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Error::fault(error),
    })?;
    let counts = [
        ("instructions", outcome.instructions),
        ("cycles", outcome.cycles),
    ];
    for (unit, count) in counts {
        if let Some(count) = count.filter(|_| session.call.stats) {
            tell(format_args!("{unit}: {count}\n"));
        }
    }
    Ok(outcome.status.unwrap_or_else(stopped))
}

fn stopped(fault: impl std::fmt::Display) -> u8 {
    tell(format_args!("burgcc: the program was stopped: {fault}\n"));
    FAULT_STATUS
}

pub(crate) fn interpret(session: &Session, modules: Vec<Module>) -> Result<u8> {
    let mut linker = Linker::new();
    modules.into_iter().for_each(|module| linker.add(module));
    let mut module = linker.finish().map_err(Error::fault)?;
    if module.lookup("main").is_none() {
        return Err(Error::fault("the program has no 'main'"));
    }
    compile::optimize(session, &mut module)?;

    let call = &session.call;
    let name = call.files().take(1).map(Path::as_os_str);
    let arguments = name.chain(call.program_arguments.iter().map(|word| word.as_os_str()));
    let arguments: Vec<&[u8]> = arguments.map(|word| word.as_encoded_bytes()).collect();
    let mut interpreter = Interpreter::new(&module).map_err(Error::fault)?;
    interpreter.set_nans(session.target.nans());
    interpreter.set_input(std::io::stdin());
    interpreter.set_output(std::io::BufWriter::new(std::io::stdout()));
    interpreter.set_errors(std::io::stderr());
    let status = stage("the interpreter", || Ok(interpreter.run_main(&arguments)))?;
    drop(interpreter);
    Ok(status.map_or_else(stopped, |status| status as u8))
}
