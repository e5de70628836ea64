//! Derives the forms of each declaration: one for each type, each kind of destination, and each
//! order of a commutative operator's operands. Those that no tree can reach are left out.

pub mod alternatives;
mod in_slots;

use std::collections::{BTreeMap, BTreeSet};

use burg_ir::{Op, Shape, Type};

use crate::error::{Error, Errors, Result};
use crate::grammar::{
    Action, Decl, Form, Grammar, Operand, Pattern, STATEMENT, Source, Term, Tree,
};
use crate::typing::{Typer, product};

/// Pairs of a nonterminal and a type.
pub type Typed = BTreeSet<(usize, Type)>;

/// Fills in the forms. The `damaged` nonterminals have lost a declaration to some fault, so
/// nothing is concluded from what they lack.
pub fn run(grammar: &mut Grammar, mut damaged: Vec<usize>, errors: &mut Errors) {
    let mut forms = aliases(grammar);
    for (index, decl) in grammar.decls.iter().enumerate() {
        match errors.keep(direct_forms(grammar, index, &damaged)) {
            Some(more) => forms.extend(more),
            None => damaged.extend(decl.rule),
        }
    }
    let mut derivable = productive(grammar, &forms, &damaged);
    for (index, nonterminal) in grammar.nonterminals.iter().enumerate().skip(1) {
        // A rule that fails only through another barren rule is no further fault.
        let is_barren = |rule: usize| !derivable.iter().any(|&(other, _)| other == rule);
        let own = forms.iter().filter(|form| form.result == index);
        let recurs = |form: &Form| {
            form.tree
                .sources()
                .iter()
                .any(|(_, s)| is_barren(s.nonterminal))
        };
        if is_barren(index) && own.clone().all(recurs) && reaches_itself(&forms, index) {
            let message = format!(
                "`{}` derives nothing: each of its rules needs itself",
                nonterminal.name
            );
            errors.push(Error::new(nonterminal.span, message).help("give it a rule that does not"));
            damaged.push(index);
            derivable = productive(grammar, &forms, &damaged);
        }
    }

    let is_possible = |form: &Form| first_impossible(form, &derivable).is_none();
    let mut by_decl = BTreeMap::<usize, Vec<&Form>>::new();
    for form in &forms {
        if let Some(decl) = form.decl {
            by_decl.entry(decl).or_default().push(form);
        }
    }
    for (decl, own) in by_decl {
        let possible: Vec<&Form> = own
            .iter()
            .copied()
            .filter(|form| is_possible(form))
            .collect();
        let decl = &grammar.decls[decl];
        if possible.is_empty() {
            if let Some(error) = explain_impossible(grammar, decl, &own, &derivable) {
                errors.push(error);
            }
        } else if damaged.is_empty() {
            errors.keep(check_unambiguous(grammar, decl, &possible));
        }
    }
    forms.retain(is_possible);

    let steps = |form: &mut Form| {
        form.decl
            .is_some_and(|decl| grammar.decls[decl].step.is_some())
    };
    grammar.stepping = forms.extract_if(.., steps).collect();

    let mirrors: Vec<Form> = forms.iter().flat_map(mirrored_forms).collect();
    forms.extend(mirrors);
    forms.extend(free_conversions(grammar, &forms));
    let needed = reachable(grammar, &forms);
    forms.retain(|form| needed.contains(&(form.result, form.tree.ty())));
    grammar.forms = forms;
}

/// Lets operands take more than is declared. The chain rules must have no free cycle.
pub fn widen_operands(grammar: &mut Grammar) {
    grammar.registers.add_class_of_pairs();
    in_slots::run(grammar);
    alternatives::add_classes(grammar);
}

fn reaches_itself(forms: &[Form], start: usize) -> bool {
    let mut reached = Vec::new();
    let mut work = vec![start];
    while let Some(rule) = work.pop() {
        for form in forms.iter().filter(|form| form.result == rule) {
            for (_, source) in form.tree.sources() {
                if source.class.is_none() && !reached.contains(&source.nonterminal) {
                    reached.push(source.nonterminal);
                    work.push(source.nonterminal);
                }
            }
        }
    }
    reached.contains(&start)
}

pub fn plain_form(result: usize, tree: Tree, action: Action) -> Form {
    Form {
        decl: None,
        result,
        tree,
        action,
        mirrored: false,
        toll: 0,
    }
}

fn aliases(grammar: &Grammar) -> Vec<Form> {
    let mut forms = Vec::new();
    for (result, nonterminal) in grammar.nonterminals.iter().enumerate() {
        for &(source, _) in &nonterminal.alternatives {
            for ty in grammar.held().chain([Type::Bool]) {
                let tree = Tree::Operand(ty, 0, source);
                forms.push(plain_form(result, tree, Action::Alternative));
            }
        }
    }
    forms
}

fn direct_forms(grammar: &Grammar, index: usize, damaged: &[usize]) -> Result<Vec<Form>> {
    let decl = &grammar.decls[index];
    let trees = |tied| {
        Typer {
            grammar,
            decl,
            tied,
        }
        .trees(&decl.pattern, None)
    };
    let form = |result, tree, action| Form {
        decl: Some(index),
        ..plain_form(result, tree, action)
    };
    let Some((destination, _)) = decl.destination() else {
        let (result, action) = match decl.rule {
            Some(rule) => (rule, Action::Mode),
            None => (STATEMENT, Action::Statement),
        };
        return Ok(trees(None)?
            .into_iter()
            .map(|tree| form(result, tree, action))
            .collect());
    };

    if decl.has_two_results() {
        let holds_half = |tree: &Tree, operand: &Operand| {
            let half = Type::int(tree.ty().bits() / 2).and_then(|half| grammar.home(half));
            half.zip(operand.source())
                .is_some_and(|(a, b)| a.nonterminal == b.nonterminal)
        };
        let mut trees = trees(None)?;
        trees.retain(|tree| {
            (Some(tree.ty()) == grammar.wide() || !decl.operands[1].is_high)
                && decl.operands[..2].iter().all(|it| holds_half(tree, it))
        });
        if trees.is_empty() {
            let message = "these classes do not hold the two halves of the result";
            return Err(Error::new(decl.operands[0].name.span(), message)
                .help("`d: X + Y` is the integer of twice the widest that a class holds"));
        }
        let forms = trees.into_iter();
        return Ok(forms
            .map(|tree| form(STATEMENT, tree, Action::Values))
            .collect());
    }

    let mut forms = Vec::new();
    for place in grammar.flatten(destination) {
        for tree in trees(Some(place))? {
            match place.class {
                Some(_) if decl.template.is_none() => {
                    forms.push(form(place.nonterminal, tree, Action::Copy));
                }
                Some(class) => forms.push(form(place.nonterminal, tree, Action::Value(class))),
                None if damaged.contains(&place.nonterminal) => {}
                None => {
                    check_is_memory(grammar, decl, place)?;
                    let tree = store_form(place, tree).filter(|_| !decl.early);
                    forms.extend(tree.map(|tree| form(STATEMENT, tree, Action::Statement)));
                }
            }
        }
    }
    Ok(forms)
}

fn check_is_memory(grammar: &Grammar, decl: &Decl, place: Source) -> Result<()> {
    let rule = &grammar.nonterminals[place.nonterminal];
    let mut patterns = (grammar.decls.iter()).filter(|d| d.rule == Some(place.nonterminal));
    if rule.alternatives.is_empty() && patterns.all(|decl| decl.root() == Some(Op::Load)) {
        return Ok(());
    }
    let message = format!("a result cannot go to `{}`", rule.name);
    Err(Error::new(decl.operands[0].name.span(), message)
        .help("a destination is a class, or a rule all of whose patterns start with `Load`"))
}

/// `Store(place, value)`, in which the value reads its destination from the place.
fn store_form(place: Source, value: Tree) -> Option<Tree> {
    fn read_place(tree: Tree, stored: Type) -> Option<Tree> {
        Some(match tree {
            Tree::Operand(ty, 0, _) => (ty == stored).then_some(Tree::Same(ty))?,
            Tree::Op(term, kids) => {
                let kids = kids.into_iter().map(|kid| read_place(kid, stored));
                Tree::Op(term, kids.collect::<Option<_>>()?)
            }
            other => other,
        })
    }
    let from = value.ty();
    let (op, ty) = (Op::Store, Type::Void);
    let kids = vec![Tree::Operand(from, 0, place), read_place(value, from)?];
    Some(Tree::Op(Term { op, ty, from }, kids))
}

/// The types at which each nonterminal matches some tree.
fn productive(grammar: &Grammar, forms: &[Form], damaged: &[usize]) -> Typed {
    let mut set = Typed::from_iter(Type::ALL.iter().map(|&ty| (STATEMENT, ty)));
    set.extend((grammar.held()).filter_map(|ty| Some((grammar.home(ty)?.nonterminal, ty))));
    set.extend(
        damaged
            .iter()
            .flat_map(|&rule| Type::ALL.iter().map(move |&ty| (rule, ty))),
    );
    loop {
        let before = set.len();
        for form in forms.iter().filter(|form| form.is_operand()) {
            if form
                .tree
                .sources()
                .iter()
                .all(|(ty, s)| set.contains(&(s.nonterminal, *ty)))
            {
                set.insert((form.result, form.tree.ty()));
            }
        }
        if set.len() == before {
            return set;
        }
    }
}

/// The types at which some instruction asks for each nonterminal.
fn reachable(grammar: &Grammar, forms: &[Form]) -> Typed {
    let mut set = productive(grammar, &[], &[]);
    for class in &grammar.registers.classes {
        let is_named =
            |n: &crate::grammar::Nonterminal| class.memory.as_ref().is_some_and(|m| *m == n.name);
        if let Some(rule) = grammar.nonterminals.iter().position(is_named) {
            set.extend(class.types.iter().map(|&ty| (rule, ty)));
        }
    }
    let mut waiting: Vec<&Form> = forms.iter().collect();
    loop {
        let before = waiting.len();
        waiting.retain(|form| {
            let is_needed = set.contains(&(form.result, form.tree.ty()));
            if is_needed {
                set.extend(
                    form.tree
                        .sources()
                        .iter()
                        .map(|(ty, s)| (s.nonterminal, *ty)),
                );
            }
            !is_needed
        });
        if waiting.len() == before {
            return set;
        }
    }
}

/// An operand, or else the destination, whose nonterminal never has the type that it needs.
fn first_impossible(form: &Form, derivable: &Typed) -> Option<(usize, usize, Type)> {
    let operands = form
        .tree
        .nodes()
        .into_iter()
        .filter_map(|(_, node)| match *node {
            Tree::Operand(ty, index, source) => Some((index, source.nonterminal, ty)),
            _ => None,
        });
    (operands.chain([(0, form.result, form.tree.ty())]))
        .find(|&(_, nonterminal, ty)| !derivable.contains(&(nonterminal, ty)))
}

fn explain_impossible(
    grammar: &Grammar,
    decl: &Decl,
    forms: &[&Form],
    derivable: &Typed,
) -> Option<Error> {
    let (index, nonterminal, ty) = first_impossible(forms[0], derivable)?;
    let types = derivable.iter().filter(|&&(other, _)| other == nonterminal);
    let types: Vec<&str> = types.map(|(_, ty)| ty.name()).collect();
    if types.is_empty() {
        return None;
    }
    let (operand, kind) = (
        &decl.operands[index].name,
        &grammar.nonterminals[nonterminal].name,
    );
    let types = types.join(", ");
    let is_tie = index == 0 && decl.destination().is_some() && ty != forms[0].tree.ty();
    Some(match grammar.registers.home(ty) {
        Some(other) if is_tie => {
            let other = &grammar.registers.classes[other].name;
            let message =
                format!("`{operand}` ties a result in `{kind}` to an operand in `{other}`");
            Error::new(operand.span(), message)
                .help("no register is in both classes: give the operand a name of its own")
        }
        _ => Error::new(
            operand.span(),
            format!("`{operand}` is {ty} here, which `{kind}` never is"),
        )
        .help(format_args!("`{kind}` can be {types}")),
    })
}

/// An instruction must not claim a type by omission, nor a rule the type that it compares or converts.
fn check_unambiguous(grammar: &Grammar, decl: &Decl, forms: &[&Form]) -> Result<()> {
    let mut seen = BTreeMap::new();
    for form in forms {
        let tree = form.value(decl);
        let (mut stated, mut unstated) = (Vec::new(), Vec::new());
        collect_types(
            &decl.pattern,
            tree,
            decl.rule.is_some(),
            &mut stated,
            &mut unstated,
        );
        let first = seen.entry(stated).or_insert_with(|| unstated.clone());
        if let Some((&(one, _), &(other, pattern))) =
            first.iter().zip(&unstated).find(|(a, b)| a.0 != b.0)
            && let Pattern::Op {
                op, span, types, ..
            } = pattern
        {
            let name = op.map_or("Move", Op::name);
            let is_conversion = op.is_some_and(|op| op.shape() == Shape::Convert);
            let example = match (is_conversion, types) {
                (true, Some(types)) => format!("{name}.{one}.{}", types[0]),
                (true, None) => format!("{name}.FROM.TO"),
                (false, _) => format!("{name}.{}", grammar.pointer),
            };
            return Err(
                Error::new(*span, format!("`{name}` could be at {one} or at {other}")).help(
                    format_args!("say which, as in `{example}`; `.({one} | {other})` means both"),
                ),
            );
        }
    }
    Ok(())
}

fn collect_types<'a>(
    pattern: &'a Pattern,
    tree: &Tree,
    is_rule: bool,
    stated: &mut Vec<Type>,
    unstated: &mut Vec<(Type, &'a Pattern)>,
) {
    let Pattern::Op {
        op,
        types,
        from,
        args,
        ..
    } = pattern
    else {
        return;
    };
    let source = tree
        .term()
        .filter(|_| op.is_some())
        .map_or(Type::Void, |term| term.from);
    for (ty, is_stated) in [(tree.ty(), types.is_some()), (source, from.is_some())] {
        if is_stated {
            stated.push(ty);
        } else if !is_rule || op.is_some_and(Term::has_from) {
            unstated.push((ty, pattern));
        }
    }
    let kids = if op.is_some() {
        tree.kids()
    } else {
        std::slice::from_ref(tree)
    };
    for (index, (arg, kid)) in args.iter().zip(kids).enumerate() {
        let is_place = *op == Some(Op::Store) && index == 0;
        let kid = if is_place { &kid.kids()[0] } else { kid };
        collect_types(arg, kid, is_rule, stated, unstated);
    }
}

fn mirrored_forms(form: &Form) -> Vec<Form> {
    fn orders(tree: &Tree) -> Vec<Tree> {
        let Tree::Op(term, kids) = tree else {
            return vec![tree.clone()];
        };
        let rows = product(kids.iter().map(orders).collect());
        let mut trees: Vec<Tree> = rows
            .iter()
            .map(|kids| Tree::Op(*term, kids.clone()))
            .collect();
        // Selection always puts a constant on the right.
        let is_const = |tree: &Tree| tree.term().is_some_and(|term| term.op == Op::Const);
        if let Some(op) = term.op.mirrored().filter(|_| !is_const(&kids[1])) {
            let swap =
                |kids: Vec<Tree>| Tree::Op(Term { op, ..*term }, kids.into_iter().rev().collect());
            trees.extend(rows.into_iter().map(swap));
        }
        trees
    }
    let mirror = |tree| Form {
        tree,
        mirrored: true,
        ..form.clone()
    };
    orders(&form.tree).into_iter().skip(1).map(mirror).collect()
}

/// `Trunc` and `Widen` are copies, unless the description has an instruction for them. So are `High`
/// and `Pair`, where a pair of registers holds the whole.
fn free_conversions(grammar: &Grammar, forms: &[Form]) -> Vec<Form> {
    let terms = [Op::Trunc, Op::Widen, Op::High, Op::Pair]
        .into_iter()
        .flat_map(|op| grammar.terms(op, None));
    let copy = |term: Term| {
        let (from, to) = (grammar.home(term.from)?, grammar.home(term.ty)?);
        if from == to && matches!(term.op, Op::High | Op::Pair) {
            return None;
        }
        let takes_register = |kid: &Tree| matches!(kid, Tree::Operand(_, _, s) if grammar.flatten(*s).iter().any(|s| s.class.is_some()));
        let is_declared = forms.iter().any(|form| {
            form.tree.term() == Some(term)
                && form.result == to.nonterminal
                && form.tree.kids().iter().all(takes_register)
        });
        let kids = (1..=term.op.shape().arity()).map(|it| Tree::Operand(term.from, it, from));
        let tree = Tree::Op(term, kids.collect());
        (!is_declared).then(|| plain_form(to.nonterminal, tree, Action::Copy))
    };
    terms.filter_map(copy).collect()
}
