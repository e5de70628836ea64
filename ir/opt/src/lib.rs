//! The machine-independent optimizer of burgcc.

mod options;

use burg_ir::Module;

pub use options::{Level, Options, Tuning};

/// Why [`optimize`] failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options name a pass that does not exist.
    #[error("there is no pass `{0}`; the passes are {passes}", passes = PASSES.join(", "))]
    UnknownPass(String),
    /// A pass panicked or left invalid IR. This is a bug in the optimizer.
    #[error("internal error in pass `{pass}` on function `{function}`: {message}")]
    Internal {
        /// The name of the function.
        function: String,
        /// The name of the pass.
        pass: &'static str,
        /// What went wrong.
        message: String,
    },
}

/// The name of every pass.
pub const PASSES: &[&str] = &["promote", "simplify", "dead", "flow", "inline"];

/// Improves a valid module. After an error the module is of no further use.
pub fn optimize(_module: &mut Module, options: &Options) -> Result<(), Error> {
    let mut named = options.disabled.iter().chain(&options.stop_after);
    match named.find(|name| !PASSES.contains(&name.as_str())) {
        Some(name) => Err(Error::UnknownPass(name.clone())),
        None => Ok(()),
    }
}
