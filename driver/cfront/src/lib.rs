//! The C front end of burgcc: preprocessor, parser, type checker and lowering.
//!
//! [`preprocess::tokens`] turns a file into tokens, and [`translate`] turns those into a module of
//! the IR. Inside it, `parse` knows the grammar and calls `sema`, which checks each construct and
//! builds the typed `tree`; `lower` then writes the IR. The target is known only as a [`DataLayout`].
//!
//! This crate serves the other crates of burgcc, and its interface may change in any release.

mod constant;
pub mod diagnostic;
mod features;
mod limits;
mod literal;
mod lower;
mod parse;
pub mod preprocess;
mod sema;
pub mod source;
mod syntax;
pub mod token;
mod tree;
mod types;

use burg_ir::{DataLayout, Module, Visibility};

use preprocess::{Context, Dialect};
use token::Token;

/// The stack, in bytes, that [`translate`] may need for a program at the nesting limits.
pub const STACK_SIZE: usize = 128 << 20;

/// The choices that change what a program means.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language, as `-std=` selects it.
    pub dialect: Dialect,
    /// Signed arithmetic wraps around (`-fwrapv`).
    pub wrapv: bool,
    /// Objects of different types do not overlap (`-fstrict-aliasing`, the default).
    pub strict_aliasing: bool,
    /// Tentative definitions in several files merge (`-fcommon`).
    pub common: bool,
    /// `inline` means what it did in GNU C89 (`-fgnu89-inline`), as it always does in C89.
    pub gnu89_inline: bool,
    /// The library's names have their standard meanings (the default; off with `-fno-builtin`).
    pub builtins: bool,
    /// The visibility of definitions that state none (`-fvisibility=`).
    pub visibility: Visibility,
    /// Describe types, variables and scopes for debuggers (`-g`).
    pub debug_info: bool,
    /// With `debug_info`, add the code that lets a debugger find every variable and stop at every
    /// statement. It serves only a program that will not be optimized.
    pub debug_locals: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dialect: Dialect::default(),
            wrapv: false,
            strict_aliasing: true,
            common: false,
            gnu89_inline: false,
            builtins: true,
            visibility: Visibility::Default,
            debug_info: false,
            debug_locals: false,
        }
    }
}

/// Translates the preprocessor's tokens, which end with `End`, into the IR.
///
/// Errors and warnings go to `cx.diagnostics`, and there is no module if that holds any error.
/// Run it on a thread with [`STACK_SIZE`] bytes of stack.
pub fn translate(
    cx: &mut Context,
    tokens: &[Token],
    options: &Options,
    layout: &DataLayout,
) -> Option<Module> {
    let mut sema = sema::Sema::new(cx, options, layout);
    parse::translation_unit(tokens, &mut sema);
    let unit = sema.finish();
    (!cx.diagnostics.has_errors()).then(|| lower::module(&unit, cx, options))
}
