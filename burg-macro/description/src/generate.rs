//! Writes the Rust for a checked description: the labeller, the reducer, the printers and the
//! static constraints.
//!
//! Generated names are hygienic, so they never meet the porter's. The porter's own expressions
//! keep their spans, so a type error points into the description.

/// `quote!`, with hygienic local names.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod kinship;
mod labeller;
mod printer;
mod reducer;
mod tables;

use burg_ir::{Op, Type};
use proc_macro2::{Ident, Literal, Span, TokenStream};

use crate::check::Checked;
use crate::grammar::{Decl, OperandKind};
use crate::resolve::decl::mention;

/// A constant for each register, named in upper case.
pub fn register_constants(names: &[String]) -> TokenStream {
    let constant = |(index, name): (usize, &String)| {
        let (name, index) = (name.trim_start_matches("r#").to_uppercase(), number(index));
        let name = Ident::new(&name, Span::call_site());
        code! {
            #[allow(dead_code)]
            pub(crate) const #name: ::burg_codegen::Reg = ::burg_codegen::Reg(#index);
        }
    };
    names.iter().enumerate().map(constant).collect()
}

pub fn machine(name: &Ident, value: TokenStream) -> TokenStream {
    code! {
        #[allow(unused, non_upper_case_globals, clippy::all)]
        pub(crate) static #name: ::burg_codegen::Machine = #value;
    }
}

/// The constant expression for a machine.
pub fn value(checked: &Checked) -> TokenStream {
    let labeller = labeller::generate(checked);
    let reducer = reducer::generate(&checked.grammar);
    let printer = printer::generate(&checked.grammar);
    let tables = tables::generate(checked);
    code! {{
        use ::burg_codegen::__private as __burg;
        #labeller
        #reducer
        #printer
        #tables
    }}
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

fn op_path(op: Op) -> TokenStream {
    let name = local(op.name());
    code!(__burg::Op::#name)
}

fn type_path(ty: Type) -> TokenStream {
    let name = local(&format!("{ty:?}"));
    code!(__burg::Type::#name)
}

/// What an expression of the porter's can use, and where it comes from.
enum Variable {
    Const(usize),
    Symbol(usize),
    /// `stack`, `note` or `last`.
    Number(usize),
    Order(usize),
    Pic,
    ForSize,
}

/// The variables that the expression mentions, each under its own token for the sake of hygiene.
fn variables(decl: &Decl, expression: &TokenStream) -> Vec<(Ident, Variable)> {
    let operands = decl
        .operands
        .iter()
        .enumerate()
        .filter_map(|(index, operand)| {
            let variable = match operand.kind {
                OperandKind::Const(_) => Variable::Const(index),
                OperandKind::Symbol => Variable::Symbol(index),
                OperandKind::Number if operand.name == "order" => Variable::Order(index),
                OperandKind::Number => Variable::Number(index),
                _ => return None,
            };
            Some((operand.name.clone(), variable))
        });
    let settings = [("pic", Variable::Pic), ("for_size", Variable::ForSize)]
        .map(|(name, variable)| (Ident::new(name, Span::call_site()), variable));
    let is_hidden = |name: &Ident| decl.operands.iter().any(|operand| operand.name == *name);
    let all = operands.chain(settings.into_iter().filter(|it| !is_hidden(&it.0)));
    all.filter_map(|(name, variable)| Some((mention(expression, &name)?, variable)))
        .collect()
}
