//! Parses, checks and compiles burgcc machine descriptions: all of `machine!`, as a library.
//!
//! The stages are `syntax` (tokens to items), `resolve` (names), `derive` (BURG rules), `check`
//! and `generate`. Each goes on after a fault, so that one build reports all that are independent.
//!
//! This crate is internal to burgcc and promises nothing: any item may change or go in any release.
//! The language that it reads is stable; use it through `burg_codegen::machine!`.

mod check;
mod derive;
mod error;
mod generate;
mod grammar;
mod matcher;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;
mod typing;

use proc_macro2::{Ident, TokenStream};

use check::Checked;
use error::{Error, Errors};
use resolve::registers::RegisterFile;

/// What the stages make of one invocation.
struct Analysis {
    registers: Vec<String>,
    /// Each machine that is named, and its grammar if that is sound.
    machines: Vec<(Ident, Option<Checked>)>,
    errors: Vec<Error>,
}

fn analyse(input: TokenStream) -> Analysis {
    let mut errors = Errors::default();
    let descriptions = syntax::parse(input, &mut errors);
    let registers = RegisterFile::number(&descriptions, &mut errors);
    let is_well_formed = errors.count == 0;
    let mut machines = Vec::new();
    for description in descriptions {
        let (name, before) = (description.name.clone(), errors.count);
        let (mut grammar, damaged) = resolve::resolve(description, registers.clone(), &mut errors);
        derive::run(&mut grammar, damaged, &mut errors);
        let is_whole = is_well_formed && errors.count == before;
        machines.push((name, check::run(grammar, is_whole, &mut errors)));
    }
    Analysis {
        registers: registers.all.into_iter().map(|r| r.name).collect(),
        machines,
        errors: errors.into_list(),
    }
}

/// The expansion of `machine!`. After a fault it still defines every name, so that the rest of
/// the crate gives no further errors.
pub fn expand(input: TokenStream) -> TokenStream {
    let analysis = analyse(input);
    let mut output = generate::register_constants(&analysis.registers);
    output.extend(analysis.errors.iter().map(Error::to_compile_error));
    for (name, checked) in &analysis.machines {
        // The compiler shows a repeated error once, and asks no type of it.
        let fault = || analysis.errors[0].to_compile_error();
        let value = checked.as_ref().map_or_else(fault, generate::value);
        output.extend(generate::machine(name, value));
    }
    output
}
