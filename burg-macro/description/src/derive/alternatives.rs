//! Finds the declarations that do the same and differ in the registers that they take. The allocator
//! sees the union of their classes, and one of them is chosen once the registers are known.

use std::collections::{BTreeMap, BTreeSet};

use burg_ir::Type;

use crate::grammar::{Action, Cost, Decl, Form, Grammar, MOST_CLASSES, OperandKind, Source, Tree};

/// For the types of a declaration's operands, all that can stand for it, itself included.
pub type Alternatives = BTreeMap<Vec<Type>, Vec<usize>>;

/// Whether one tree matches all that another does, with the same operands.
fn includes(wide: &Tree, narrow: &Tree) -> bool {
    let place = |tree: &Tree| match *tree {
        Tree::Operand(ty, operand, _) => Some((ty, operand)),
        Tree::Same(ty) => Some((ty, 0)),
        _ => None,
    };
    match (wide, narrow) {
        (Tree::Op(a, wide), Tree::Op(b, narrow)) => {
            a == b && wide.iter().zip(narrow).all(|(a, b)| includes(a, b))
        }
        (Tree::Leaf(a, i, wide), Tree::Leaf(b, j, narrow)) => {
            (a, i) == (b, j) && wide.contains(narrow.start()) && wide.contains(narrow.end())
        }
        _ => place(wide).is_some() && place(wide) == place(narrow),
    }
}

/// The type of each destination and subtree, in the order of the operands.
fn signature(decl: &Decl, form: &Form) -> Vec<Type> {
    let (tree, mut types) = (form.value(decl), BTreeMap::new());
    for (_, node) in tree.nodes() {
        if let Tree::Operand(ty, operand, _) = *node {
            types.insert(operand, ty);
        }
    }
    let half = Type::int(tree.ty().bits() / 2).filter(|_| decl.has_two_results());
    for result in (0..decl.operands.len()).take_while(|&it| decl.is_result(it)) {
        types.insert(result, half.unwrap_or(tree.ty()));
    }
    types.into_values().collect()
}

/// Whether the second can take the first one's place in an instruction that is allocated already.
fn is_compatible(grammar: &Grammar, own: &Decl, other: &Decl) -> bool {
    let guard = |decl: &Decl| {
        let names = decl.operands.iter().map(|it| it.name.to_string());
        (decl.guard.as_ref()).map(|guard| (guard.to_string(), Vec::from_iter(names)))
    };
    let meet = |a: Source, b: Source| {
        let [a, b] = [a, b].map(|it| grammar.flatten(it));
        a.iter()
            .any(|a| b.iter().any(|b| a.nonterminal == b.nonterminal))
    };
    let operands = || own.operands.iter().zip(&other.operands);
    (own.rule, own.delay, own.reach) == (other.rule, other.delay, other.reach)
        && own.operands.len() == other.operands.len()
        && (own.early || !other.early)
        && other.clobbers.iter().all(|it| own.clobbers.contains(it))
        && (other.guard.is_none() || guard(own) == guard(other))
        && operands().all(|(a, b)| match (a.source(), b.source(), &a.kind, &b.kind) {
            (Some(a), Some(b), ..) => meet(a, b),
            (.., OperandKind::Const(_), OperandKind::Const(_)) => true,
            (.., a, b) => a == b,
        })
}

/// Whether the first declaration takes a register in some operand where the second takes others.
pub fn takes_more(grammar: &Grammar, first: &Decl, second: &Decl) -> bool {
    let sources = (first.operands.iter().zip(&second.operands))
        .filter_map(|(a, b)| Some([a.source()?, b.source()?].map(|it| grammar.registers_of(it))));
    let classes = &grammar.registers.classes;
    let homes = || {
        classes
            .iter()
            .filter(|it| !it.types.is_empty())
            .map(|it| it.set())
    };
    (sources.into_iter()).any(|[a, b]| homes().any(|home| b & home != 0 && a & home & !b != 0))
}

/// Whether an operand is a rule that takes several classes of one type.
fn has_union(grammar: &Grammar, decl: &Decl) -> bool {
    decl.operands
        .iter()
        .filter_map(|it| it.source())
        .any(|source| {
            let leaves = grammar.flatten(source);
            let classes = Vec::from_iter(leaves.iter().filter(|it| it.class.is_some()));
            (1..classes.len()).any(|n| {
                classes[..n]
                    .iter()
                    .any(|it| it.nonterminal == classes[n].nonterminal)
            })
        })
}

/// For each declaration. Most have none.
pub fn find(grammar: &Grammar) -> Vec<Alternatives> {
    let mut by_root = BTreeMap::<_, Vec<(usize, &Form)>>::new();
    for form in grammar
        .forms
        .iter()
        .filter(|it| !it.mirrored && it.action != Action::Copy)
    {
        if let Some(index) = form.decl.filter(|&it| !grammar.decls[it].is_for_frames) {
            let tree = form.value(&grammar.decls[index]);
            by_root
                .entry((tree.term(), tree.ty()))
                .or_default()
                .push((index, form));
        }
    }
    let mut all = vec![Alternatives::new(); grammar.decls.len()];
    for forms in by_root.values() {
        for &(index, form) in forms {
            let own = &grammar.decls[index];
            let is_fixed = |decl: &Decl| matches!(decl.cost, Cost::Fixed(_));
            let serves = |&&(other_index, other_form): &&(usize, &Form)| {
                let other = &grammar.decls[other_index];
                other_index == index
                    || includes(other_form.value(other), form.value(own))
                        && is_fixed(own)
                        && is_fixed(other)
                        && is_compatible(grammar, own, other)
            };
            let found = BTreeSet::from_iter(forms.iter().filter(serves).map(|it| it.0));
            let known = all[index].entry(signature(own, form));
            known
                .and_modify(|known| known.retain(|it| found.contains(it)))
                .or_insert_with(|| found.iter().copied().collect());
        }
    }
    for (own, alternatives) in grammar.decls.iter().zip(&mut all) {
        let adds = |&other: &usize| takes_more(grammar, &grammar.decls[other], own);
        let is_union = has_union(grammar, own);
        alternatives.retain(|_, others| is_union || others.iter().any(adds));
    }
    all
}

/// Makes a class of each union that an operand can come to.
pub fn add_classes(grammar: &mut Grammar) {
    let all = find(grammar);
    let groups = BTreeSet::from_iter(all.iter().flat_map(|it| it.values()));
    let parents = (0..grammar.registers.classes.len())
        .filter(|&it| grammar.registers.classes[it].parent == it);
    let parents = Vec::from_iter(parents);
    for group in groups {
        for operand in 0..grammar.decls[group[0]].operands.len() {
            let sources = group
                .iter()
                .filter_map(|&it| grammar.decls[it].operands[operand].source());
            let sets = Vec::from_iter(sources.map(|source| grammar.registers_of(source)));
            for &parent in &parents {
                let (home, mut unions) =
                    (grammar.registers.classes[parent].set(), BTreeSet::from([0]));
                for set in &sets {
                    unions.extend(Vec::from_iter(unions.iter().map(|it| it | set & home)));
                }
                for set in unions.into_iter().skip(1).rev() {
                    let file = &mut grammar.registers;
                    if file.classes.len() < MOST_CLASSES {
                        let name = format!("{}{}", file.classes[parent].name, file.classes.len());
                        file.subclass(parent, set, name);
                    }
                }
            }
        }
    }
}
