//! The machine-independent optimizer of burgcc.
//!
//! [`optimize`] takes a module through the passes that `pipeline.rs` lists. Each pass is one
//! file, and a few linear walks over one function; `docs/optimizer.md` describes them.

mod analysis {
    pub mod alias;
    pub mod condition;
    pub mod cost;
    pub mod graph;
    pub mod interval;
    pub mod pattern;
    pub mod range;
    pub mod speculation;
    pub mod table;
    pub mod uses;
}
mod branch {
    pub mod heads;
    pub mod ranges;
    pub mod recursion;
    pub mod roots;
    pub mod select;
    pub mod tails;
    pub mod thread;
}
mod edit {
    pub mod cursor;
    pub mod duplicate;
    pub mod scopes;
    pub mod ssa;
    pub mod substitution;
    pub mod transplant;
}
mod library;
mod loops {
    pub mod close;
    pub mod hoist;
    mod linear;
    mod nest;
    pub mod reduce;
    pub mod rotate;
    pub mod unroll;
    pub mod widen;
}
mod module {
    pub mod inline;
    pub mod order;
    pub mod signatures;
    pub mod summary;
    pub mod tables;
    pub mod unused;
}
mod options;
mod pipeline;
mod program;
mod runner;
mod scalar {
    pub mod bounds;
    pub mod compact;
    pub mod dead;
    pub mod extend;
    pub mod flow;
    pub mod isolate;
    pub mod merge;
    pub mod narrow;
    pub mod promote;
    pub mod simplify;
    pub mod sink;
    mod split;
    pub mod stores;
}

use burg_ir::Module;

pub use options::{Level, Options, Tuning};
pub use pipeline::PASSES;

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

/// Improves a valid module. After an error the module is of no further use.
pub fn optimize(module: &mut Module, options: &Options) -> Result<(), Error> {
    let mut named = options.disabled.iter().chain(&options.stop_after);
    match named.find(|name| !PASSES.contains(&name.as_str())) {
        Some(name) => Err(Error::UnknownPass(name.clone())),
        None => pipeline::run(module, options),
    }
}
