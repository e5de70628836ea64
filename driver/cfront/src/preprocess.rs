//! The preprocessor: from a file's bytes to the tokens of a whole translation unit.

use crate::diagnostic::Diagnostics;
use crate::source::SourceMap;
use crate::token::Names;

/// What all stages of the front end share while they work on one translation unit.
#[derive(Default)]
pub struct Context {
    /// The spellings of tokens.
    pub names: Names,
    /// The meaning of locations.
    pub sources: SourceMap,
    /// What was found wrong.
    pub diagnostics: Diagnostics,
}

/// An edition of the C standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Standard {
    /// ANSI C, also called C90.
    C89,
    /// ISO/IEC 9899:1999.
    C99,
    /// ISO/IEC 9899:2011.
    C11,
    /// ISO/IEC 9899:2018.
    C17,
    /// ISO/IEC 9899:2024.
    C23,
}

/// The language that `-std=` selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// The edition.
    pub standard: Standard,
    /// Whether GNU extensions that conflict with it are on.
    pub gnu: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Dialect {
            standard: Standard::C17,
            gnu: true,
        }
    }
}
