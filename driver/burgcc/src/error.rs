//! Why a run failed, and the exit status that tells it.

use std::io;
use std::path::Path;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// A fault in the input, the call or the surroundings.
    #[error("burgcc: error: {0}\n")]
    Fault(String),
    /// A fault that was already described on standard error.
    #[error("")]
    Reported,
    /// The reader of standard output went away.
    #[error("")]
    ClosedPipe,
    /// A fault in the compiler.
    #[error("burgcc: internal error: {0}\nThis is a bug in the compiler, not in the program.\n")]
    Internal(String),
}

impl Error {
    pub fn fault(message: impl ToString) -> Error {
        Error::Fault(message.to_string())
    }

    /// Describes a failure to `act` on `path`.
    pub fn io(act: &str, path: &Path, error: io::Error) -> Error {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Error::ClosedPipe,
            _ => Error::Fault(format!("cannot {act} '{}': {error}", path.display())),
        }
    }

    pub fn status(&self) -> u8 {
        match self {
            Error::Fault(_) | Error::Reported | Error::ClosedPipe => 1,
            Error::Internal(_) => 70,
        }
    }
}

/// Writes to standard error, where a failure to write could not be reported anyway.
pub(crate) fn tell(text: impl std::fmt::Display) {
    _ = io::Write::write_all(&mut io::stderr(), text.to_string().as_bytes());
}
