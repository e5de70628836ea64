//! Lets an operand that exists only in memory take any value, which is then put in a spill slot.
//! That is how an accumulator machine adds two values that it has computed.

use burg_ir::{Op, Type};

use super::plain_form;
use crate::grammar::{Action, Form, Grammar, Nonterminal, OperandKind, Source, Tree};
use crate::matcher::Matcher;

/// An operand of a declaration, with its rule and its type.
type Place = (usize, usize, Source, Type);

pub fn run(grammar: &mut Grammar) {
    let places = find(grammar);
    let mut made: Vec<(Source, Source)> = Vec::new();
    for &(decl, operand, rule, _) in &places {
        let known = made.iter().find(|it| it.0 == rule).map(|it| it.1);
        let wider = known.unwrap_or_else(|| made.push_mut((rule, widen(grammar, rule, &places))).1);
        grammar.decls[decl].operands[operand].kind = OperandKind::Tree(wider);
        for form in grammar.forms.iter_mut().filter(|it| it.decl == Some(decl)) {
            replace(&mut form.tree, operand, wider);
        }
    }
}

/// The operands that take a slot, of operators that take a register there in no declaration.
fn find(grammar: &Grammar) -> Vec<Place> {
    let matcher = Matcher::new(grammar);
    let plain = || grammar.forms.iter().filter(|form| !form.mirrored);
    let mut places = Vec::new();
    for form in plain() {
        let (Some(decl), Some(term)) = (form.decl, form.tree.term()) else {
            continue;
        };
        if form.action == Action::Mode && term.ty != Type::Bool {
            continue;
        }
        for (position, (tree, at)) in operands(form).enumerate() {
            let &Tree::Operand(ty, operand, rule @ Source { class: None, .. }) = tree else {
                continue;
            };
            let takes_register = |other: &Form| {
                other.tree.term() == Some(term)
                    && operands(other).nth(position).is_some_and(|(tree, _)| {
                        let Tree::Operand(ty, _, source) = *tree else {
                            return false;
                        };
                        let home = grammar.home(ty).map(|home| Tree::Operand(ty, 1, home));
                        home.is_some_and(|home| matcher.covers(&home, source.nonterminal))
                    })
            };
            if at
                && !grammar.decls[decl].is_result(operand)
                && grammar.home(ty).is_some()
                && matcher.takes_slot(rule.nonterminal, ty)
                && !plain().any(takes_register)
            {
                places.push((decl, operand, rule, ty));
            }
        }
    }
    places
}

/// The operands of a form's operator, each with whether it is read. A `Store` reads an address.
fn operands(form: &Form) -> impl Iterator<Item = (&Tree, bool)> {
    let is_store = form.tree.term().is_some_and(|term| term.op == Op::Store);
    (form.tree.kids().iter().enumerate()).map(move |(position, kid)| match kid {
        Tree::Op(_, address) if is_store && position == 0 => (&address[0], true),
        _ => (kid, !is_store || position > 0),
    })
}

/// A new rule: the old one, or any value by way of its slot, which is a class without registers.
fn widen(grammar: &mut Grammar, rule: Source, places: &[Place]) -> Source {
    let (old, index) = (
        &grammar.nonterminals[rule.nonterminal],
        grammar.nonterminals.len(),
    );
    let (name, span) = (old.name.clone(), old.span);
    let mut alternatives = vec![(rule, span)];
    for ty in Vec::from_iter(grammar.held()) {
        let mut sources = Vec::new();
        let has_type = |form: &Form| form.result == rule.nonterminal && form.tree.ty() == ty;
        sources.extend(grammar.forms.iter().any(has_type).then_some(rule));
        if places.iter().any(|it| (it.2, it.3) == (rule, ty)) {
            let home = grammar.home(ty).expect("the type is held");
            let parent = home.class.expect("a home is a class");
            let class = Some(grammar.registers.subclass(parent, 0, "slot".to_owned()));
            sources.push(alternatives.push_mut((Source { class, ..home }, span)).0);
        }
        let form = |source| plain_form(index, Tree::Operand(ty, 0, source), Action::Alternative);
        grammar.forms.extend(sources.into_iter().map(form));
    }
    grammar.nonterminals.push(Nonterminal {
        name,
        span,
        class: None,
        alternatives,
    });
    Source {
        nonterminal: index,
        class: None,
    }
}

fn replace(tree: &mut Tree, operand: usize, new: Source) {
    match tree {
        Tree::Operand(_, index, source) if *index == operand => *source = new,
        Tree::Op(_, kids) => kids.iter_mut().for_each(|kid| replace(kid, operand, new)),
        _ => {}
    }
}
