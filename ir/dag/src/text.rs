//! The text form of a module, as `.bir` files hold it; `docs/ir.md` gives the grammar.
//!
//! `print` writes it and `parse` reads it, over the tokens of `lex` and the words of `words`.
//! Text of any released version must parse for ever, so the grammar only grows.

#[cfg(test)]
mod frozen;
mod lex;
mod parse;
mod print;
#[cfg(test)]
mod tests;
mod words;

use std::fmt;

use crate::{Function, Module};

/// The version that this release writes. It reads this one and all before it.
const VERSION: u32 = 2;

/// Why a text is not a valid module, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {message}")]
#[non_exhaustive]
pub struct ParseError {
    /// The line, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
    /// What is wrong.
    pub message: String,
}

impl Module {
    /// Reads and [verifies](Self::verify) the text form, in UTF-8 or UTF-16.
    /// [`Display`](fmt::Display) writes it.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Module, ParseError> {
        let text = lex::decode(text.as_ref())?;
        parse::module(&text).map_err(|error| error.locate(&text))
    }

    /// A function with its values and blocks named by their ids, as a
    /// [`VerifyError`](crate::VerifyError) names them. It may be legalized.
    #[doc(hidden)]
    pub fn display_function(&self, function: &Function) -> impl fmt::Display {
        fmt::from_fn(move |f| print::lone_function(self, function, f))
    }
}

impl fmt::Display for Module {
    /// Writes the text form. Values, blocks and slots are numbered afresh, and what cannot
    /// matter is left out: unreachable blocks, unused slots and unused local declarations.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        print::module(self, f)
    }
}
