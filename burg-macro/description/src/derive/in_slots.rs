//! Lets an operand that exists only in memory take any value, which is then put in a spill slot.
//! That is how an accumulator machine adds two values that it has computed, or follows a pointer.

use burg_ir::{Op, Type};

use super::plain_form;
use crate::grammar::{Action, Form, Grammar, Nonterminal, OperandKind, Source, Term, Tree};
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
    let takes_register = |tree: &Tree| {
        let Tree::Operand(ty, _, source) = *tree else {
            return false;
        };
        let home = grammar.home(ty).map(|home| Tree::Operand(ty, 1, home));
        home.is_some_and(|home| matcher.covers(&home, source.nonterminal))
    };
    let mut places = Vec::new();
    for form in plain() {
        let (Some(decl), Some(term)) = (form.decl, form.tree.term()) else {
            continue;
        };
        if form.action == Action::Mode && term.ty != Type::Bool && term.op != Op::Load {
            continue;
        }
        // A comparison that is a rule serves every operator.
        let is_alike = |other: &&Form| {
            other.tree.term() == Some(term) || [term.ty, other.tree.ty()].contains(&Type::Bool)
        };
        for (position, tree) in inputs(&form.tree) {
            let &Tree::Operand(ty, operand, rule @ Source { class: None, .. }) = tree else {
                continue;
            };
            let mut others = plain().filter(is_alike).flat_map(|it| inputs(&it.tree));
            if !grammar.decls[decl].is_result(operand)
                && grammar.home(ty).is_some()
                && !takes_register(tree)
                && matcher.takes_slot(rule.nonterminal, ty)
                && !others.any(|other| other.0 == position && takes_register(other.1))
            {
                places.push((decl, operand, rule, ty));
            }
        }
    }
    places
}

/// What an operator and its comparison read, each after its operator and its position there. A
/// `Store` reads an address.
fn inputs(tree: &Tree) -> Vec<((Term, usize), &Tree)> {
    let Tree::Op(term, kids) = tree else {
        return Vec::new();
    };
    let mut all = Vec::new();
    for (position, kid) in kids.iter().enumerate() {
        match kid {
            _ if term.op == Op::Store && position == 0 => {
                all.extend(kid.kids().first().map(|address| ((*term, 0), address)));
            }
            Tree::Op(..) if kid.ty() == Type::Bool => all.extend(inputs(kid)),
            _ => all.push(((*term, position), kid)),
        }
    }
    all
}

/// A new rule: the old one, or any value by way of its slot, which is a class without registers.
fn widen(grammar: &mut Grammar, rule: Source, places: &[Place]) -> Source {
    let (old, index) = (
        &grammar.nonterminals[rule.nonterminal],
        grammar.nonterminals.len(),
    );
    let (name, span) = (old.name.clone(), old.span);
    let (mut alternatives, mut forms) = (vec![(rule, span)], Vec::new());
    for ty in Vec::from_iter(grammar.held()) {
        let form = |source| plain_form(index, Tree::Operand(ty, 0, source), Action::Alternative);
        let has_type = |form: &Form| form.result == rule.nonterminal && form.tree.ty() == ty;
        if grammar.forms.iter().any(has_type) {
            forms.push(form(rule));
        }
        if places.iter().any(|it| (it.2, it.3) == (rule, ty)) {
            let home = grammar.home(ty).expect("the type is held");
            let parent = home.class.expect("a home is a class");
            let class = Some(grammar.registers.subclass(parent, 0, "slot".to_owned()));
            forms.push(Form {
                toll: Matcher::new(grammar).detour(rule.nonterminal, ty),
                ..form(alternatives.push_mut((Source { class, ..home }, span)).0)
            });
        }
    }
    grammar.forms.extend(forms);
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
