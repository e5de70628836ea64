//! What can go wrong in the back end.

use std::io;

/// Why a module has no assembly.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The module asks for something that the target cannot do.
    #[error("in function `{function}`: {message}")]
    #[non_exhaustive]
    Unsupported {
        /// The function's name.
        function: String,
        /// The file and line, if they are known.
        place: Option<(String, u32)>,
        /// What cannot be done.
        message: String,
    },
    /// The module has another byte, pointer, byte order or float format than the target.
    #[error("the IR was made for another data layout than that of {target}")]
    #[non_exhaustive]
    Layout {
        /// The target's name.
        target: &'static str,
    },
    /// The module keeps a register for a variable, and the target cannot spare it.
    #[error("`{name}` cannot be a register variable: {problem}")]
    #[non_exhaustive]
    Register {
        /// The register's name.
        name: String,
        /// Why not.
        problem: &'static str,
    },
    /// The parts of the [`Target`](crate::Target) contradict one another.
    #[error("the target {target} is inconsistent: {message}")]
    #[non_exhaustive]
    Inconsistent {
        /// The target's name.
        target: &'static str,
        /// What must change.
        message: String,
    },
    /// A fault of the compiler or of the target's crate, which showed in one function.
    #[error("in function `{function}`, in pass `{pass}`: {message}")]
    #[non_exhaustive]
    Internal {
        /// The function's name.
        function: String,
        /// The step that failed.
        pass: &'static str,
        /// What went wrong.
        message: String,
    },
    /// One try at a function has failed, and tells how the next may succeed. No caller sees this.
    #[doc(hidden)]
    #[error("{message}")]
    Shortage { care: super::Care, message: String },
    /// A dump of machine code cannot be read.
    #[doc(hidden)]
    #[error("{message}")]
    Dump { line: usize, message: String },
    /// The output could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}
