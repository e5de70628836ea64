//! Checks the grammar: free cycles of chain rules, rules that nothing uses, and declarations
//! that can never win.

use std::collections::HashMap;

use burg_ir::Op;
use proc_macro2::Span;

use crate::derive::alternatives;
use crate::error::{Error, Errors};
use crate::grammar::{Decl, Form, Grammar, Tree};
use crate::matcher::Matcher;

impl Form {
    /// The nonterminal that a chain rule starts from.
    pub fn chain_source(&self) -> Option<usize> {
        match self.tree {
            Tree::Operand(_, _, source) => Some(source.nonterminal),
            _ => None,
        }
    }

    /// Whether it copies a register to one of the same class, which no cover needs.
    pub fn is_move(&self) -> bool {
        self.decl.is_some() && self.chain_source() == Some(self.result)
    }
}

fn span_of(grammar: &Grammar, form: &Form) -> Span {
    let rule = &grammar.nonterminals[form.result];
    let mut alternatives = rule.alternatives.iter();
    match form.decl {
        Some(decl) => grammar.decls[decl].span,
        None => (alternatives.find(|(source, _)| Some(source.nonterminal) == form.chain_source()))
            .map_or(rule.span, |&(_, span)| span),
    }
}

/// Whether the chain rules can be closed ahead of time.
pub fn check_chains(grammar: &Grammar, errors: &mut Errors) -> bool {
    let before = errors.count;
    let chains = (grammar.forms.iter()).filter(|form| form.chain_source().is_some());
    let mut free: Vec<&Form> = Vec::new();
    for form in chains {
        let is_guarded = form
            .decl
            .is_some_and(|decl| grammar.decls[decl].guard.is_some());
        if is_guarded || grammar.cost(form).is_none() {
            let message = "a guard or a computed cost has nothing to look at here";
            errors.push(
                Error::new(span_of(grammar, form), message)
                    .help("move it to the rule that binds the constant"),
            );
        } else if grammar.cost(form) == Some(0) && !form.is_move() {
            match path_back(&free, form) {
                None => free.push(form),
                Some(path) => {
                    let names = path.iter().chain(&path[..1]);
                    let names: Vec<String> = names
                        .map(|&n| format!("`{}`", grammar.nonterminals[n].name))
                        .collect();
                    let message = format!(
                        "these rules cost nothing and form a cycle: {}",
                        names.join(" to ")
                    );
                    errors.push(
                        Error::new(span_of(grammar, form), message)
                            .help("give one of them a cost, or remove it"),
                    );
                }
            }
        }
    }
    errors.count == before
}

/// The nonterminals on a way from the form's result back to its source.
fn path_back(chains: &[&Form], form: &Form) -> Option<Vec<usize>> {
    let mut paths = vec![vec![form.result]];
    let mut reached = vec![form.result];
    while let Some(path) = paths.pop() {
        let end = path.last().copied();
        if end == form.chain_source() {
            return Some(path);
        }
        for next in chains {
            let follows = next.chain_source() == end && next.tree.ty() == form.tree.ty();
            if follows && !reached.contains(&next.result) {
                reached.push(next.result);
                paths.push([&path[..], &[next.result]].concat());
            }
        }
    }
    None
}

pub fn check_reachable(grammar: &Grammar, errors: &mut Errors) {
    let is_used = |rule: usize| grammar.forms.iter().any(|form| form.result == rule);
    let mut destinations: Vec<usize> = (grammar.decls.iter())
        .filter_map(|decl| Some(decl.destination()?.0.nonterminal))
        .collect();
    for _ in &grammar.nonterminals {
        let alternatives = destinations
            .iter()
            .flat_map(|&rule| &grammar.nonterminals[rule].alternatives);
        let more: Vec<usize> = alternatives.map(|(source, _)| source.nonterminal).collect();
        destinations.extend(more);
        destinations.sort_unstable();
        destinations.dedup();
    }
    for (index, rule) in grammar.nonterminals.iter().enumerate().skip(1) {
        if rule.class.is_none() && !is_used(index) && !destinations.contains(&index) {
            let message = format!("no instruction can reach the rule `{}`", rule.name);
            errors.push(Error::new(rule.span, message).help("use it as an operand, or remove it"));
        }
    }
    for (index, decl) in grammar.decls.iter().enumerate() {
        if let Some(rule) = decl.rule
            && is_used(rule)
            && decl.step.is_none()
            && !grammar.forms.iter().any(|form| form.decl == Some(index))
        {
            let message = format!(
                "no instruction takes `{}` at this type",
                grammar.nonterminals[rule].name
            );
            errors.push(Error::new(decl.span, message).help("use it as an operand, or remove it"));
        }
    }
}

/// For each form, whether it can win. Reports the declarations with no form that can.
pub fn check_winners(grammar: &Grammar, matcher: &Matcher, errors: &mut Errors) -> Vec<bool> {
    let mut twins = HashMap::new();
    let mut rivals = Vec::new();
    for (index, form) in grammar.forms.iter().enumerate() {
        let guard = form
            .decl
            .and_then(|decl| grammar.decls[decl].guard.as_ref());
        let twin = guard.and_then(|guard| {
            let cost = grammar.cost(form)?;
            let clobbers = &grammar.decls[form.decl?].clobbers;
            let key = format!("{:?} {guard}", (&form.tree, form.action, clobbers));
            let key = (form.result, key);
            let &mut (first, first_cost) = twins.entry(key).or_insert((index, cost));
            (first != index && first_cost <= cost).then_some(first)
        });
        rivals.push(twin.or_else(|| rival(grammar, matcher, index)));
    }

    let mut losses = vec![None; grammar.decls.len()];
    let mut wins = vec![false; grammar.decls.len()];
    for (form, rival) in grammar.forms.iter().zip(&rivals) {
        match (form.decl, rival) {
            (Some(decl), Some(rival)) => _ = losses[decl].get_or_insert(*rival),
            (Some(decl), None) => wins[decl] = true,
            (None, _) => {}
        }
    }
    for (index, decl) in grammar.decls.iter().enumerate() {
        let Some(rival) = losses[index].filter(|_| !wins[index]) else {
            continue;
        };
        let line = span_of(grammar, &grammar.forms[rival]).start().line;
        let message = format!(
            "this can never win: the declaration on line {line} covers all the same trees at no greater cost"
        );
        errors.push(Error::new(decl.span, message).help("lower its cost, or remove it"));
    }
    rivals.iter().map(Option::is_none).collect()
}

/// A jump through a table that does not reach is replaced after allocation, so by one with the
/// same operands.
pub fn check_tables(grammar: &Grammar, errors: &mut Errors) {
    let tables = || (grammar.decls.iter()).filter(|decl| decl.root() == Some(Op::JumpTable));
    for short in tables().filter(|decl| decl.reach.is_some()) {
        let operands = |decl: &Decl| {
            Vec::from_iter(
                decl.operands
                    .iter()
                    .map(|o| (o.name.to_string(), o.kind.clone())),
            )
        };
        let replaces = |long: &Decl| {
            long.reach.is_none()
                && operands(long) == operands(short)
                && long.clobbers.iter().all(|it| short.clobbers.contains(it))
        };
        if !tables().any(replaces) {
            let error = Error::new(
                short.span,
                "nothing can replace this where it does not reach",
            );
            errors.push(error.help(
                "add a `JumpTable` with the same operands, no further clobbers and no `reach`",
            ));
        }
    }
}

/// A long jump is chosen only once a short one is found not to reach.
fn reaches_further(decl: &Decl, winner: &Decl) -> bool {
    matches!(decl.root(), Some(Op::Jump | Op::JumpTable))
        && winner
            .reach
            .is_some_and(|short| decl.reach.is_none_or(|long| long > short))
}

/// It serves where the registers for the other are not to be had.
fn asks_less(grammar: &Grammar, decl: &Decl, other: &Decl) -> bool {
    decl.is_for_frames
        || alternatives::takes_more(grammar, decl, other)
        || other.clobbers.iter().any(|it| !decl.clobbers.contains(it))
        || other.scratch().count() > decl.scratch().count()
}

/// A form that beats this one on every tree that it matches.
fn rival(grammar: &Grammar, matcher: &Matcher, index: usize) -> Option<usize> {
    let form = &grammar.forms[index];
    let own = u64::from(grammar.cost(form)?);
    if form.decl.is_none() || form.is_move() {
        return None;
    }
    let decl_of = |form: usize| grammar.forms[form].decl.map(|decl| &grammar.decls[decl]);
    let is_rival = |other| {
        let both = decl_of(index).zip(decl_of(other));
        let its = &grammar.forms[other];
        let is_alike = (its.result, its.tree.term()) == (form.result, form.tree.term());
        other != index
            && !both.is_some_and(|(own, other)| {
                let is_operand =
                    other.rule.is_some() && other.scratch().count() > own.scratch().count();
                reaches_further(own, other)
                    || (is_alike || is_operand) && asks_less(grammar, own, other)
            })
    };
    let state = matcher.label(&form.tree, &is_rival);
    let (cost, rival) = state.best[form.result]?;
    rival.filter(|&rival| (cost, rival) < (own, index))
}
