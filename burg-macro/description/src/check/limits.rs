//! Checks that a description fits the numbers with which the generated tables count.

use proc_macro2::Span;

use crate::error::{Error, Errors};
use crate::grammar::{Grammar, MOST_CLASSES};

/// The reducer keeps the operands of one declaration in an array of this size.
const MOST_OPERANDS: usize = 24;
const MOST_LINES: usize = u8::MAX as usize;
const MOST_NONTERMINALS: usize = u8::MAX as usize;
/// The last number stands for a value that is in a register already.
const MOST_FORMS: usize = u16::MAX as usize - 1;

pub fn check(grammar: &Grammar, errors: &mut Errors) {
    let mut limit = |span: Span, count: usize, most: usize, what: &str| {
        if count > most {
            let message = format!("this has {count} {what}, and may have {most}");
            errors.push(Error::new(span, message));
        }
    };
    for decl in &grammar.decls {
        limit(decl.span, decl.operands.len(), MOST_OPERANDS, "operands");
        for template in decl.template.iter().chain(&decl.setup) {
            limit(decl.span, template.lines.len(), MOST_LINES, "lines");
        }
    }
    let (span, named) = (grammar.name.span(), grammar.nonterminals.len() - 1);
    limit(
        span,
        named,
        MOST_NONTERMINALS,
        "rule names and classes with types",
    );
    limit(
        span,
        grammar.registers.classes.len(),
        MOST_CLASSES,
        "classes",
    );
    let forms = grammar.forms.len().max(grammar.decls.len());
    limit(span, forms, MOST_FORMS, "forms");
}
