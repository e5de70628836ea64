//! The burgcc compiler as a library: the whole command line, for any set of targets.
//!
//! A crate that describes a machine gets a complete C compiler from one call:
//!
//! ```no_run
//! # use burg_x86::X86_64 as MY_MACHINE;
//! fn main() -> std::process::ExitCode {
//!     burgcc::main_with(&[MY_MACHINE])
//! }
//! ```

mod arguments;
mod build;
mod check;
mod cleanup;
mod compile;
mod dependencies;
mod error;
mod firmware;
mod front;
mod glibc;
mod ineffective;
mod invocation;
mod link;
mod native;
mod new_target;
mod output;
mod query;
mod run;
mod runtime;
mod session;
mod stack;
mod tools;
mod whole_program;
mod workers;

use std::process::ExitCode;

use burg_codegen::Target;

pub use check::{CheckError, check_target};
pub use compile::tuning;
use error::{Error, Result, tell};
use session::Session;

/// The targets that come with the compiler. Later releases may add to them.
#[cfg(feature = "targets")]
pub static TARGETS: &[&dyn Target] = &[
    burg_x86::X86_64,
    burg_x86::I386,
    burg_mips::MIPS,
    burg_mips::MIPSEL,
    burg_sparc::SPARC,
    burg_vax::VAX,
    burg_riscv::RISCV64,
    burg_riscv::RISCV32,
    burg_pdp11::PDP11,
    burg_m68k::M68K,
    burg_avr::AVR,
    burg_m6502::M6502,
];

/// Runs the compiler on the process's arguments. Without `--target`, it compiles for the one of
/// `targets` that is this machine, or else for the first.
///
/// It takes the process over: it sets the panic hook and handles the signals that end a run.
pub fn main_with(targets: &[&'static dyn Target]) -> ExitCode {
    workers::record_panics();
    let status = drive(targets).unwrap_or_else(|error| {
        cleanup::yield_to_signal();
        tell(&error);
        error.status()
    });
    cleanup::yield_to_signal();
    ExitCode::from(status)
}

fn drive(targets: &[&'static dyn Target]) -> Result<u8> {
    let call = arguments::parse(std::env::args_os().skip(1).collect())?;
    let session = Session::new(call, targets)?;
    if let Some(query) = &session.call.query {
        return query::answer(query, &session, targets).map(|()| 0);
    }
    if session.call.verbose {
        tell(query::banner(&session));
    }
    match (session.call.inputs.is_empty(), session.call.verbose) {
        (true, true) => Ok(0),
        (true, false) => Err(Error::fault("no input files; '--help' shows the usage")),
        (false, _) => workers::with_large_stack(|| build::run(&session)),
    }
}
