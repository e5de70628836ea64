//! Labels a pattern as the generated matcher would label any tree that fits it, using only what
//! is certain: forms without a guard. The checks ask it what is covered and what is beaten.

use std::collections::HashMap;

use burg_ir::{Op, Type};

use crate::grammar::{Form, Grammar, STATEMENT, Term, Tree, full_range};

/// Stands in for a cost that is computed, or that depends on whether a tie needs a copy.
const UNKNOWN: u64 = 1 << 24;

/// The cheapest way to each nonterminal: its cost and its form, or `None` where the tree is that
/// nonterminal itself. Ties go to the earlier form, as in the generated matcher.
pub struct State {
    pub best: Vec<Option<(u64, Option<usize>)>>,
    pub kids: Vec<State>,
}

pub struct Matcher<'a> {
    grammar: &'a Grammar,
    by_term: HashMap<Term, Vec<usize>>,
    chains: HashMap<Type, Vec<usize>>,
}

impl<'a> Matcher<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut matcher = Self {
            grammar,
            by_term: HashMap::new(),
            chains: HashMap::new(),
        };
        for (index, form) in grammar.forms.iter().enumerate() {
            let decl = form.decl.map(|decl| &grammar.decls[decl]);
            if decl.is_none_or(|decl| decl.guard.is_none() && !decl.is_for_frames) {
                match form.tree.term() {
                    Some(term) => matcher.by_term.entry(term).or_default().push(index),
                    None => matcher
                        .chains
                        .entry(form.tree.ty())
                        .or_default()
                        .push(index),
                }
            }
        }
        matcher
    }

    /// Whether every tree that fits the pattern has a cover as that nonterminal.
    pub fn covers(&self, tree: &Tree, nonterminal: usize) -> bool {
        self.label(tree, &|_| true).best[nonterminal].is_some()
    }

    /// Labels the pattern with the forms that `usable` admits.
    pub fn label(&self, tree: &Tree, usable: &dyn Fn(usize) -> bool) -> State {
        let mut state = State {
            best: vec![None; self.grammar.nonterminals.len()],
            kids: tree
                .kids()
                .iter()
                .map(|kid| self.label(kid, usable))
                .collect(),
        };
        if let Tree::Operand(_, _, source) = tree {
            state.best[source.nonterminal] = Some((0, None));
        }
        let rooted = tree.term().and_then(|term| self.by_term.get(&term));
        for &form in rooted.into_iter().flatten().filter(|&&form| usable(form)) {
            self.offer(form, tree, &mut state);
        }
        let chains = self.chains.get(&tree.ty()).into_iter().flatten();
        while (chains.clone().filter(|&&form| usable(form))).fold(false, |changed, &form| {
            self.offer(form, tree, &mut state) | changed
        }) {}
        state
    }

    fn offer(&self, index: usize, tree: &Tree, state: &mut State) -> bool {
        let form = &self.grammar.forms[index];
        let Some(operands) = self.operand_cost(form, &form.tree, tree, state) else {
            return false;
        };
        let own = self.grammar.cost(form).map_or(UNKNOWN, u64::from);
        let offer = (own + operands, Some(index));
        let best = &mut state.best[form.result];
        let is_better = best.is_none_or(|best| offer < best);
        if is_better {
            *best = Some(offer);
        }
        is_better
    }

    /// What the operands of the form cost, if its pattern matches.
    fn operand_cost(&self, form: &Form, pattern: &Tree, tree: &Tree, state: &State) -> Option<u64> {
        match (pattern, tree) {
            (Tree::Operand(_, index, source), _) => {
                let is_tied = form.ties(*index);
                let may_live_on = matches!(tree, Tree::Operand(_, 1.., _));
                let (cost, _) = state.best[source.nonterminal]?;
                Some(cost + if is_tied && may_live_on { UNKNOWN } else { 0 })
            }
            (Tree::Same(_), Tree::Same(_)) => Some(0),
            (Tree::Leaf(term, _, admits), Tree::Leaf(other, _, values)) if term == other => {
                let fits = admits.contains(values.start()) && admits.contains(values.end());
                (fits || term.op != Op::Const).then_some(0)
            }
            (Tree::Op(term, patterns), Tree::Op(other, kids)) if term == other => {
                let pairs = patterns.iter().zip(kids).zip(&state.kids);
                pairs
                    .map(|((pattern, kid), state)| self.operand_cost(form, pattern, kid, state))
                    .sum()
            }
            _ => None,
        }
    }

    /// The forms of the cheapest cover, the outermost last.
    pub fn cover(&self, state: &State, nonterminal: usize) -> Vec<usize> {
        let Some((_, Some(index))) = state.best[nonterminal] else {
            return Vec::new();
        };
        let mut forms = Vec::new();
        for (path, node) in self.grammar.forms[index].tree.nodes() {
            if let Tree::Operand(_, _, source) = node {
                let state = path.iter().fold(state, |state, &kid| &state.kids[kid]);
                forms.extend(self.cover(state, source.nonterminal));
            }
        }
        forms.push(index);
        forms
    }

    /// A load of that type from any slot.
    pub fn slot(&self, ty: Type) -> Tree {
        let pointer = self.grammar.pointer;
        let slot = Tree::Leaf(Term::plain(Op::Slot, pointer), None, full_range(pointer));
        Tree::Op(Term::plain(Op::Load, ty), vec![slot])
    }

    /// A store of a register to any slot.
    pub fn spill(&self, ty: Type) -> Tree {
        let home = self.grammar.home(ty).expect("the type is held");
        let term = Term {
            op: Op::Store,
            ty: Type::Void,
            from: ty,
        };
        Tree::Op(term, vec![self.slot(ty), Tree::Operand(ty, 1, home)])
    }

    /// What it costs to store a value in a slot and take it from there as that rule, as far as is known.
    pub fn detour(&self, rule: usize, ty: Type) -> u32 {
        let cost = |(tree, goal): (Tree, usize)| {
            let best = self.label(&tree, &|_| true).best[goal];
            best.map_or(0, |(cost, _)| (cost % UNKNOWN) as u32)
        };
        cost((self.spill(ty), STATEMENT)) + cost((self.slot(ty), rule))
    }

    /// Whether the rule stands for a value in a slot, with no instruction, setup or register.
    pub fn takes_slot(&self, rule: usize, ty: Type) -> bool {
        let forms = self.cover(&self.label(&self.slot(ty), &|_| true), rule);
        let is_plain = |&index: &usize| {
            let form = &self.grammar.forms[index];
            let decl = form.decl.map(|decl| &self.grammar.decls[decl]);
            form.is_operand() && decl.is_none_or(|it| it.setup.is_none() && it.is_self_contained())
        };
        !forms.is_empty() && forms.iter().all(is_plain)
    }
}
