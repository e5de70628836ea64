//! Generates the printers: each template as a run of writes.

use proc_macro2::{Ident, Span, TokenStream};

use super::{Variable, number, type_path, variables};
use crate::grammar::{Decl, Grammar};
use crate::resolve::decl::mention;
use crate::resolve::template::{Piece, Template, View};

pub fn generate(grammar: &Grammar) -> TokenStream {
    let mut arms = TokenStream::new();
    for (index, decl) in grammar.decls.iter().enumerate() {
        let parts = [
            (code!(Main), &decl.template, decl.rule.is_none()),
            (code!(Setup), &decl.setup, true),
            (code!(Entry), &decl.entries, true),
        ];
        for (part, template, is_lines) in parts {
            if let Some(template) = template {
                let (index, body) = (number(index), writes(decl, template, is_lines));
                arms.extend(code!((#index, __burg::Part::#part) => { #body }));
            }
        }
    }
    code! {
        fn __print(out: &mut __burg::Printer, decl: u16, part: __burg::Part) {
            match (decl, part) {
                #arms
                _ => {}
            }
        }
    }
}

fn writes(decl: &Decl, template: &Template, is_lines: bool) -> TokenStream {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut push = |piece: Piece| match (pieces.last_mut(), piece) {
        (Some(Piece::Text(text)), Piece::Text(more)) => *text += &more,
        (_, piece) => pieces.push(piece),
    };
    for line in &template.lines {
        let is_label = matches!(line.last(), Some(Piece::Text(text)) if text.ends_with(':'));
        if is_lines && !is_label {
            push(Piece::Text("\t".to_owned()));
        }
        line.iter().cloned().for_each(&mut push);
        if is_lines {
            push(Piece::Text("\n".to_owned()));
        }
    }

    let mut body = bindings(decl, &pieces);
    body.extend(pieces.iter().map(|piece| match piece {
        Piece::Text(text) => code!(out.text(#text);),
        Piece::Label => code!(out.unique_label();),
        Piece::Value(name, spec) => {
            let format = format!("{{:{spec}}}");
            code!(out.value(format_args!(#format, #name));)
        }
        Piece::Operand(index, view) => {
            let index = number(*index);
            let view = match *view {
                View::Plain => return code!(out.operand(#index);),
                View::Base => code!(Base),
                View::As(ty) => {
                    let ty = type_path(ty);
                    code!(As(#ty))
                }
                View::Part(part) => code!(Part(#part)),
            };
            code!(out.view(#index, __burg::View::#view);)
        }
    }));
    body
}

/// The `let` clauses, and the operands that they and the formatted values use.
fn bindings(decl: &Decl, pieces: &[Piece]) -> TokenStream {
    let mut uses: TokenStream = (pieces.iter())
        .filter_map(|piece| match piece {
            Piece::Value(name, _) => Some(code!(#name)),
            _ => None,
        })
        .collect();
    if uses.is_empty() {
        return uses;
    }
    uses.extend(decl.lets.iter().map(|(_, value)| value.clone()));
    let operands = variables(decl, &uses)
        .into_iter()
        .map(|(name, variable)| match variable {
            Variable::Const(index) | Variable::Number(index) => {
                code!(let #name = out.number(#index);)
            }
            Variable::Symbol(index) => code!(let #name = out.symbol(#index);),
            Variable::Order(index) => {
                code!(let #name = ::burg_codegen::ir::Order::ALL[out.number(#index) as usize];)
            }
            Variable::Pic => code!(let #name = out.pic();),
            Variable::ForSize => code!(),
        });
    let part = Ident::new("part", Span::call_site());
    let is_hidden = decl.rule.is_none() || decl.operands.iter().any(|it| it.name == part);
    let part = mention(&uses, &part).filter(|_| !is_hidden);
    let operands = operands.chain(part.map(|name| code!(let #name = out.part();)));
    let lets = decl
        .lets
        .iter()
        .map(|(name, value)| code!(let #name = #value;));
    operands.chain(lets).collect()
}
