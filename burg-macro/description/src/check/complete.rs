//! The proof that selection never blocks.
//!
//! Any subtree can be brought into a register, and a comparison is part of the operator that
//! takes it. So every legal tree has a cover if each operator that the legalizer leaves has one,
//! without a guard, when its operands are in registers. The planner is told which of them have,
//! and expands the rest or names what is missing.

use burg_expand::{Facts, Key, Plan};
use burg_ir::{Op, Shape, Type};

use super::transfers::Finder;
use crate::error::{Error, Result};
use crate::grammar::{Grammar, STATEMENT, Source, Term, Tree, full_range};
use crate::matcher::Matcher;

/// The plan, or the keys that the description has yet to cover.
pub fn solve(grammar: &Grammar, matcher: &Matcher) -> std::result::Result<Plan<'static>, Vec<Key>> {
    let pairs = grammar.held().filter(|&ty| grammar.registers.is_paired(ty));
    let facts = Facts::new(grammar.byte, grammar.pointer, grammar.held()).with_pairs(pairs);
    let is_covered = |key: Key| {
        let goal = grammar
            .home(key.result())
            .map_or(STATEMENT, |home| home.nonterminal);
        let tree = tree_of(grammar, key);
        // An instruction with two results serves for either.
        let covers_whole = |&op: &Op| {
            let mut terms = grammar.terms(op, None).into_iter();
            let whole = |term| Tree::Op(term, tree.kids().to_vec());
            terms.any(|term| term.from == key.ty && matcher.covers(&whole(term), STATEMENT))
        };
        key.op == Op::ReturnAddr
            || matcher.covers(&tree, goal)
            || key.op.wholes().iter().any(covers_whole)
    };
    let leave = Key::new(Op::Return, Type::Void);
    match Plan::solve(facts, &is_covered) {
        plan if is_covered(leave) => plan,
        plan => Err([plan.err().unwrap_or_default(), vec![leave]].concat()),
    }
}

pub fn plan(grammar: &Grammar, matcher: &Matcher) -> Result<Plan<'static>> {
    solve(grammar, matcher).map_err(|missing| {
        let finder = Finder::new(grammar, matcher);
        let is_widest = |&ty: &Type| {
            let is_alike = |other: Type| other.is_int() && grammar.home(other) == grammar.home(ty);
            !ty.is_int() || grammar.held().all(|other| !is_alike(other) || other <= ty)
        };
        let transfers = (grammar.held().filter(is_widest)).flat_map(|ty| finder.missing(ty));
        let mut rules = (0..grammar.nonterminals.len()).skip(1);
        let known = rules.find(|&it| matcher.takes_slot(it, grammar.pointer));
        let memory = known.map_or("in_memory", |it| &grammar.nonterminals[it].name);
        let mut lines: Vec<String> = (transfers.map(|(_, declaration)| declaration))
            .chain(missing.iter().map(|&key| declaration(grammar, key, memory)))
            .collect();
        let message = match lines.len() {
            1 => format!("`{}` is incomplete: one tree has no cover", grammar.name),
            count => format!(
                "`{}` is incomplete: {count} trees have no cover",
                grammar.name
            ),
        };
        if known.is_none() && lines.iter().any(|line| line.contains(memory)) {
            lines.insert(0, format!("rule {memory} = Load(Slot(s)) => \"...\";"));
        }
        Error::new(grammar.name.span(), message).help(format_args!(
            "fill in each, without a guard or a range; the rest can be expanded into them\n    {}",
            lines.join("\n    ")
        ))
    })
}

/// The tree that a key stands for.
pub fn tree_of(grammar: &Grammar, key: Key) -> Tree {
    let register = |ty| Tree::Operand(ty, 1, grammar.home(ty).expect("the key's types are held"));
    let right = |ty| match key.constant() {
        Some(bits) => Tree::Leaf(Term::plain(Op::Const, ty), None, bits as i64..=bits as i64),
        None => register(ty),
    };
    let from = match key.op.shape() {
        Shape::Convert if key.compare.is_some() => Type::Bool,
        Shape::Convert => key.from,
        Shape::Store | Shape::TakesValue => key.ty,
        _ => Type::Void,
    };
    let (op, ty) = (key.op, key.result());
    let term = Term { op, ty, from };
    if op == Op::Const || op.shape() == Shape::Address {
        return Tree::Leaf(term, Some(1), full_range(ty));
    }
    let types = term.operand_types(grammar.pointer, grammar.byte);
    let operand = |(index, ty): (usize, Type)| match key.comparison() {
        Some((op, from)) if ty == Type::Bool => {
            Tree::Op(Term { op, ty, from }, vec![register(from), right(from)])
        }
        None if op == Op::Store && index == 0 => {
            Tree::Op(Term::plain(Op::Load, from), vec![register(ty)])
        }
        None if index == 1 => right(ty),
        _ => register(ty),
    };
    Tree::Op(term, types.into_iter().enumerate().map(operand).collect())
}

/// The class of each operand of a tree. A lone register serves only one, a `Store`'s value or else
/// the first, and the others are that rule for memory.
fn operand_kinds<'a>(grammar: &'a Grammar, tree: &Tree, memory: &'a str) -> Vec<&'a str> {
    let sources = Vec::from_iter(tree.sources().into_iter().map(|(_, source)| source));
    let is_store = tree.term().is_some_and(|term| term.op == Op::Store);
    let kind = |(index, source): (usize, &Source)| {
        let (before, after) = (&sources[..index], &sources[index + 1..]);
        let is_taken = (if is_store { after } else { before }).contains(source);
        match is_taken && grammar.registers_of(*source).count_ones() == 1 {
            true => memory,
            false => grammar.name_of(*source),
        }
    };
    sources.iter().enumerate().map(kind).collect()
}

/// A declaration that would cover the key, with the template left open.
fn declaration(grammar: &Grammar, key: Key, memory: &str) -> String {
    fn spell(tree: &Tree, operands: &mut impl Iterator<Item = String>) -> String {
        match tree {
            Tree::Operand(..) => operands.next().expect("each is spelled"),
            Tree::Leaf(_, None, value) => value.start().to_string(),
            Tree::Leaf(term, ..) if term.op == Op::Const => format!("{term}(n)"),
            Tree::Leaf(term, ..) => format!("{term}(s)"),
            Tree::Op(term, kids) if kids.is_empty() => term.to_string(),
            Tree::Op(term, kids) => {
                let mut kids: Vec<&Tree> = kids.iter().collect();
                if term.op == Op::Store {
                    kids[0] = &kids[0].kids()[0];
                }
                let kids: Vec<String> = kids.iter().map(|kid| spell(kid, operands)).collect();
                format!("{term}({})", kids.join(", "))
            }
            Tree::Same(_) => unreachable!("a key has no tie"),
        }
    }
    let tree = tree_of(grammar, key);
    let kinds = operand_kinds(grammar, &tree, memory);
    let mut operands = ("abcefg".chars().zip(kinds)).map(|(name, kind)| format!("{name}: {kind}"));
    let pattern = spell(&tree, &mut operands);
    match grammar.home(key.result()) {
        Some(home) => format!("inst d: {} = {pattern} => \"...\";", grammar.name_of(home)),
        None => format!("inst {pattern} => \"...\";"),
    }
}
