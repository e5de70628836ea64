//! Finds the declarations that can stand in for one another after registers are allocated.

use std::collections::{BTreeMap, BTreeSet};

use burg_ir::{Op, Type};

use crate::grammar::{Grammar, Term, Tree};

/// For each instruction, the others that do the same to operands of other kinds. The allocator
/// may change to one of them to use a spill slot in place.
pub fn siblings(grammar: &Grammar) -> Vec<Vec<usize>> {
    fn skeleton(tree: &Tree) -> String {
        match tree {
            Tree::Op(term, kids) => {
                format!("{term}({})", kids.iter().map(skeleton).collect::<String>())
            }
            Tree::Leaf(term, operand, range) => format!("{term}{operand:?}{range:?},"),
            Tree::Operand(ty, operand, _) => format!("{ty}#{operand},"),
            Tree::Same(ty) => format!("{ty}#0,"),
        }
    }
    let mut meanings = BTreeMap::<usize, BTreeSet<String>>::new();
    for form in grammar.forms.iter().filter(|form| !form.mirrored) {
        let Some((index, decl)) = form.decl.map(|index| (index, &grammar.decls[index])) else {
            continue;
        };
        let is_plain =
            decl.guard.is_none() && decl.is_self_contained() && !decl.early && !decl.is_for_frames;
        if decl.destination().is_some() && decl.template.is_some() && is_plain {
            meanings
                .entry(index)
                .or_default()
                .insert(skeleton(form.value(decl)));
        }
    }
    let mut siblings = vec![Vec::new(); grammar.decls.len()];
    for (&index, own) in &meanings {
        let others = meanings
            .iter()
            .filter(|&(&other, its)| other != index && own.is_subset(its));
        siblings[index] = others.map(|(&other, _)| other).collect();
    }
    siblings
}

/// For each branch and each rule for a condition, the one that tests the opposite of the same
/// operands. An order of floats is paired with its negation too, which holds without NaNs.
pub fn inverses(grammar: &Grammar) -> Vec<Option<usize>> {
    fn negate(tree: &Tree) -> Option<Tree> {
        let Tree::Op(term, kids) = tree else {
            return None;
        };
        match term.op.negated() {
            Some(op) => Some(Tree::Op(Term { op, ..*term }, kids.clone())),
            None => Some(Tree::Op(*term, vec![negate(kids.first()?)?])),
        }
    }
    fn other_sense(tree: &Tree) -> Option<Tree> {
        let op = match tree.term()?.op {
            Op::Branch => Op::Unless,
            Op::Unless => Op::Branch,
            _ => return None,
        };
        Some(Tree::Op(Term::plain(op, Type::Void), tree.kids().to_vec()))
    }
    let mut trees = BTreeMap::<usize, Vec<&Tree>>::new();
    for form in grammar.forms.iter().filter(|form| !form.mirrored) {
        let is_test = form.tree.ty() == Type::Bool || other_sense(&form.tree).is_some();
        if let Some(decl) = form.decl.filter(|_| is_test) {
            trees.entry(decl).or_default().push(&form.tree);
        }
    }
    let key = |index: usize, change: fn(&Tree) -> Option<Tree>| {
        let decl = &grammar.decls[index];
        let changed: Option<Vec<Tree>> = trees[&index].iter().map(|tree| change(tree)).collect();
        let kinds: Vec<_> = decl.operands.iter().map(|operand| &operand.kind).collect();
        let guard = decl.guard.as_ref().map(ToString::to_string);
        Some(format!(
            "{:?}",
            (changed?, decl.rule, kinds, guard, &decl.clobbers)
        ))
    };
    let known: BTreeMap<_, _> = (trees.keys())
        .filter_map(|&index| Some((key(index, |tree| Some(tree.clone()))?, index)))
        .collect();
    let mut inverses = vec![None; grammar.decls.len()];
    for &index in trees.keys() {
        let find = |change| known.get(&key(index, change)?).copied();
        inverses[index] = find(other_sense).or_else(|| find(negate));
    }
    inverses
}
