//! The C front end of burgcc: preprocessor, parser, type checker and lowering.
//!
//! `preprocess::tokens` turns a file into tokens, and `translate` turns those into a module of the
//! IR. Inside it, `parse` knows the grammar and calls `sema`, which checks each construct and builds
//! the typed `tree`; `lower` then writes the IR. The target is known only as a [`DataLayout`].
//!
//! This crate has no public interface. Its hidden items serve the `burgcc` crate of the same
//! version, and may change in any release.

mod constant;
mod diagnostic;
mod features;
mod limits;
mod literal;
mod lower;
mod parse;
#[doc(hidden)]
pub mod preprocess;
mod sema;
mod source;
mod syntax;
mod token;
mod tree;
mod types;

use burg_ir::float::Nans;
use burg_ir::{DataLayout, Module, Visibility};

#[doc(hidden)]
pub use diagnostic::{Report, WarningPolicy};
use preprocess::{Context, Dialect, Preprocessed};
#[doc(hidden)]
pub use source::{decode, read_source};

/// The stack, in bytes, that [`translate`] may need for a program at the nesting limits.
#[doc(hidden)]
pub const STACK_SIZE: usize = 128 << 20;

/// The choices that change what a program means.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language, as `-std=` selects it.
    pub dialect: Dialect,
    /// Whether `asm`, `inline` and `typeof` are GNU keywords, if not as the dialect has it (`-fasm`).
    pub gnu_keywords: Option<bool>,
    /// Signed arithmetic wraps around (`-fwrapv`).
    pub wrapv: bool,
    /// Float exceptions may be observed, so what raises one is not folded (`-ftrapping-math`, the
    /// default).
    pub trapping_math: bool,
    /// The rounding mode may change (`-frounding-math`), as under `#pragma STDC FENV_ACCESS ON`.
    pub rounding_math: bool,
    /// How the target encodes NaNs.
    pub nans: Nans,
    /// Unwinding runs `cleanup` attributes (`-fexceptions`).
    pub exceptions: bool,
    /// The width of the widest object that the machine compares and swaps, or 0.
    pub atomic_bits: u32,
    /// The machine reads a memory of code apart from that of data, and so has `__flash`.
    pub code_memory: bool,
    /// Each enumeration has the narrowest type that holds its values (`-fshort-enums`).
    pub short_enums: bool,
    /// Objects of different types do not overlap (`-fstrict-aliasing`, the default).
    pub strict_aliasing: bool,
    /// Tentative definitions in several files merge (`-fcommon`).
    pub common: bool,
    /// `inline` means what it did in GNU C89 (`-fgnu89-inline`), as it always does in C89.
    pub gnu89_inline: bool,
    /// The library's names have their standard meanings (the default; off with `-fno-builtin`).
    pub builtins: bool,
    /// What another file defines may lie at address 0 (`-fno-delete-null-pointer-checks`).
    pub null_externals: bool,
    /// A `static const` object stays even if nothing refers to it (`-fkeep-static-consts`).
    pub keep_constants: bool,
    /// The visibility of definitions that state none (`-fvisibility=`).
    pub visibility: Visibility,
    /// Describe types, variables and scopes for debuggers (`-g`).
    pub debug_info: bool,
    /// With `debug_info`, add the code that lets a debugger find every variable and stop at every
    /// statement. It serves only a program that will not be optimized.
    pub debug_locals: bool,
    /// The target's own constraints of inline assembly that allow only memory.
    pub memory_constraints: &'static [&'static str],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dialect: Dialect::default(),
            gnu_keywords: None,
            wrapv: false,
            trapping_math: true,
            rounding_math: false,
            nans: Nans::default(),
            exceptions: false,
            atomic_bits: 0,
            code_memory: false,
            short_enums: false,
            strict_aliasing: true,
            common: false,
            gnu89_inline: false,
            builtins: true,
            null_externals: false,
            keep_constants: false,
            visibility: Visibility::Default,
            debug_info: false,
            debug_locals: false,
            memory_constraints: &[],
        }
    }
}

/// Translates the tokens of `preprocessed`, which it uses up, into the IR.
///
/// Errors and warnings go to `cx`, and there is no module if that holds any error.
/// Run it on a thread with [`STACK_SIZE`] bytes of stack.
#[doc(hidden)]
pub fn translate(
    cx: &mut Context,
    preprocessed: &mut Preprocessed,
    options: &Options,
    layout: &DataLayout,
) -> Option<Module> {
    if !preprocessed.is_complete {
        return None;
    }
    let mut sema = sema::Sema::new(cx, options, layout);
    sema.unit.null_externals = options.null_externals;
    parse::translation_unit(std::mem::take(&mut preprocessed.tokens), &mut sema);
    let unit = sema.finish();
    if cx.diagnostics.has_errors() {
        return None;
    }
    lower::module(&unit, cx, options)
}
