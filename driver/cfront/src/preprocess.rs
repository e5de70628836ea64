//! The preprocessor: from a file's bytes to the tokens of a whole translation unit.
//!
//! The `reader` lexes the open files and obeys their directives. The `expand`er pulls tokens from
//! it and replaces macros. What both need (the macros, the header search, the output) is the
//! `environment`.

mod builtin;
mod condition;
mod directive;
mod embed;
mod environment;
mod expand;
mod headers;
mod lexer;
mod macros;
mod options;
mod pragma;
mod predefined;
mod print;
mod reader;
mod spell;
mod substitute;
#[cfg(test)]
mod tests;

use std::path::Path;

use burg_ir::DataLayout;

pub use headers::{Dependency, Directory};
pub use options::{MacroOption, Options, Purpose};

use crate::diagnostic::{Diagnostics, Report, WarningPolicy};
use crate::source::SourceMap;
use crate::token::{Names, Token, TokenKind};
use environment::Environment;
use expand::Expander;
use macros::Macros;
use reader::Reader;

/// A preprocessed translation unit.
pub struct Preprocessed {
    /// The tokens; the last is `End`.
    pub(crate) tokens: Vec<Token>,
    /// The files that were included or embedded, in the order of their first use.
    pub dependencies: Vec<Dependency>,
    /// False if an error cut the work short, so that parsing the tokens would only mislead.
    pub is_complete: bool,
    events: Vec<(usize, print::Event)>,
    macros: Macros,
}

/// Preprocesses `source`, the contents of the file `file_name`.
pub fn tokens(
    cx: &mut Context,
    file_name: impl AsRef<Path>,
    source: Vec<u8>,
    options: &Options,
    layout: &DataLayout,
) -> Preprocessed {
    let file_name = file_name.as_ref();
    cx.sources.prefix_map.clone_from(&options.prefix_map);
    let mut expander = Expander::new(Environment::new(cx, options, layout, file_name));
    // Doubling a power of two never passes the limit on tokens by much.
    let expected = (source.len() / 8 + 8192).next_power_of_two();
    expander.env.output.reserve(expected);
    let mut reader = Reader::new(&mut expander, file_name, source);
    let end = loop {
        let token = expander.next(&mut reader);
        if token.kind == TokenKind::End {
            break token;
        }
        if token.has(Token::STARTS_LINE) && token.location != expander.line_start {
            let call = expander.line_start;
            expander.env.record(|_| print::Event::Call(call));
        }
        expander.env.emit(token);
    };
    expander.env.finish(end)
}

/// What all stages of the front end share while they work on one translation unit.
#[derive(Default)]
pub struct Context {
    /// The spellings of tokens.
    pub(crate) names: Names,
    /// The meaning of locations.
    pub(crate) sources: SourceMap,
    /// What was found wrong.
    pub(crate) diagnostics: Diagnostics,
}

impl Context {
    /// Renders the diagnostics that `policy` lets through, in reading order.
    pub fn report(&self, policy: &WarningPolicy, colour: bool) -> Report {
        (self.diagnostics).report(&self.sources, &self.names, policy, colour)
    }

    /// Each recorded error and warning, unfiltered: its warning's name and its message.
    pub fn messages(&self) -> impl Iterator<Item = (Option<&'static str>, &str)> {
        self.diagnostics.messages()
    }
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
