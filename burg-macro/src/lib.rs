//! The `machine!` macro, which turns a machine description into a tree matcher.
//! Use it through `burg_codegen::machine!`.

use proc_macro::TokenStream;

/// Declares a machine: its registers, its operands and its instructions.
///
/// It defines a static `Machine` for each name in `name ...;`, and a `Reg` constant in upper case
/// for each register. A description that builds can compile any program. `docs/descriptions.md`
/// describes the language.
#[proc_macro]
pub fn machine(input: TokenStream) -> TokenStream {
    burg_description::expand(input.into()).into()
}
