//! Generates the labeller: one `match` on a node's operator and types, whose arm offers the cost
//! of each form that fits, and then the chain rules in an order that closes them in one pass.

use std::collections::BTreeMap;

use burg_ir::{Op, Type};
use proc_macro2::{Literal, TokenStream};

use super::{Variable, local, number, op_path, type_path, variables};
use crate::check::Checked;
use crate::grammar::{Cost, Decl, Form, Grammar, Term, Tree, full_range};

pub fn generate(checked: &Checked) -> TokenStream {
    let grammar = &checked.grammar;
    let mut offers = BTreeMap::<Term, TokenStream>::new();
    for (index, form) in grammar.forms.iter().enumerate() {
        if let Some(term) = form.tree.term().filter(|_| checked.useful[index]) {
            offers
                .entry(term)
                .or_default()
                .extend(offer(grammar, index, form));
        }
    }
    let arms = offers.iter().map(|(term, offers)| {
        let (op, ty, from) = (op_path(term.op), type_path(term.ty), type_path(term.from));
        code!((#op, #ty, #from) => { #offers })
    });
    let registers = grammar.held().map(|ty| {
        let home = number(grammar.home(ty).expect("the type is held").nonterminal);
        let ty = type_path(ty);
        code!(#ty => state.in_register(#home, tree.register_cost(node)),)
    });
    let closures = grammar.held().chain([Type::Bool]).map(|ty| {
        let steps = closure(grammar, ty).into_iter().map(|index| {
            let form = &grammar.forms[index];
            let (to, index) = (number(form.result), number(index));
            let from = number(form.chain_source().expect("it is a chain rule"));
            let cost = number(grammar.cost(form).expect("chain rules have fixed costs") as usize);
            let step = code!(state.chain(#to, #from, #index, #cost););
            match form.decl.map(|decl| grammar.decls[decl].is_for_frames) {
                Some(true) => code!(if tree.is_for_frames && tree.allows(node, #index) { #step }),
                Some(false) => code!(if tree.allows(node, #index) { #step }),
                None => step,
            }
        });
        let ty = type_path(ty);
        code!(#ty => { #(#steps)* })
    });
    let expressions = grammar.decls.iter().enumerate().map(expressions);
    let count = number(grammar.nonterminals.len());
    code! {
        #(#expressions)*

        fn __label(tree: &mut __burg::Forest, node: __burg::NodeId) {
            let mut state = __burg::State::<#count>::new();
            let [kid0, kid1, kid2] = tree.kids(node);
            match tree.term(node) {
                #(#arms)*
                _ => {}
            }
            match tree.ty(node) {
                #(#registers)*
                _ => {}
            }
            match tree.ty(node) {
                #(#closures)*
                _ => {}
            }
            tree.record(state);
        }
    }
}

/// The node at the end of a path from `node`.
pub fn node_at(path: &[usize]) -> TokenStream {
    let Some((first, rest)) = path.split_first() else {
        return code!(node);
    };
    let first = local(&format!("kid{first}"));
    rest.iter().fold(code!(#first), |parent, &kid| {
        let kid = number(kid);
        code!(tree.kid(#parent, #kid))
    })
}

/// A declaration's guard and cost as functions, so that each is compiled once.
fn expressions((index, decl): (usize, &Decl)) -> TokenStream {
    let function = |kind: &str, body: &TokenStream, result: TokenStream| {
        let params = variables(decl, body)
            .into_iter()
            .map(|(name, variable)| match variable {
                Variable::Const(_) | Variable::Number(_) => code!(#name: i64),
                Variable::Symbol(_) => code!(#name: ::burg_codegen::SymbolRef),
                Variable::Order(_) => code!(#name: ::burg_codegen::ir::Order),
                Variable::Pic | Variable::ForSize => code!(#name: bool),
            });
        let name = local(&format!("__{kind}_{index}"));
        code!(fn #name(#(#params),*) -> #result { #body })
    };
    let guard = decl
        .guard
        .as_ref()
        .map(|guard| function("guard", guard, code!(bool)));
    match &decl.cost {
        Cost::Computed(cost) => guard
            .into_iter()
            .chain([function("cost", cost, code!(u32))])
            .collect(),
        Cost::Fixed(_) => code!(#guard),
    }
}

fn offer(grammar: &Grammar, index: usize, form: &Form) -> TokenStream {
    let (mut tests, mut costs) = (Vec::new(), Vec::new());
    let mut leaves = BTreeMap::new();
    for (path, pattern) in form.tree.nodes() {
        let at = node_at(&path);
        if let Some(term) = pattern.term().filter(|_| !path.is_empty()) {
            let op = op_path(term.op);
            tests.push(code!(tree.op(#at) == #op));
            if term.from != Type::Void {
                let from = type_path(term.from);
                tests.push(code!(tree.from(#at) == #from));
            }
        }
        match pattern {
            Tree::Leaf(term, operand, range) => {
                if term.op == Op::Const && *range != full_range(term.ty) {
                    let [low, high] = [*range.start(), *range.end()].map(Literal::i64_unsuffixed);
                    tests.push(code!(matches!(tree.constant(#at), #low..=#high)));
                }
                leaves.insert(*operand, at);
            }
            Tree::Operand(_, operand, source) => {
                let nonterminal = number(source.nonterminal);
                costs.push(code!(tree.cost(#at, #nonterminal)));
                if form.ties(*operand) {
                    costs.push(code!(tree.tie_cost(#at)));
                }
            }
            Tree::Same(_) => tests.push(code!(tree.is_place(#at))),
            Tree::Op(..) => {}
        }
    }

    let mut own = code!(0);
    if let Some(decl_index) = form.decl {
        let decl = &grammar.decls[decl_index];
        let call = |kind: &str, body: &TokenStream| {
            let args = variables(decl, body)
                .into_iter()
                .map(|(name, variable)| match variable {
                    Variable::Const(operand) => {
                        let at = &leaves[&Some(operand)];
                        code!(tree.constant(#at))
                    }
                    Variable::Symbol(operand) => {
                        let at = &leaves[&Some(operand)];
                        code!(tree.symbol(#at))
                    }
                    Variable::Number(_) | Variable::Order(_) => code!(tree.implied.#name),
                    Variable::Pic => code!(tree.pic),
                    Variable::ForSize => code!(tree.for_size),
                });
            let name = local(&format!("__{kind}_{decl_index}"));
            let index = number(decl_index);
            code!(tree.evaluate(#index, || #name(#(#args),*)))
        };
        tests.extend(decl.is_for_frames.then(|| code!(tree.is_for_frames)));
        tests.extend(decl.guard.as_ref().map(|guard| call("guard", guard)));
        if let (Some(Op::Jump), Some(reach)) = (decl.root(), decl.reach.map(u64::from)) {
            tests.push(code!(tree.implied.distance <= #reach));
        }
        let index = number(index);
        tests.push(code!(tree.allows(node, #index)));
        own = match &decl.cost {
            Cost::Fixed(cost) => code!(#cost),
            Cost::Computed(cost) => call("cost", cost),
        };
    }
    let (result, index) = (number(form.result), number(index));
    let offer = code!(state.offer(#result, #index, #own, 0 #(+ #costs)*););
    match tests.is_empty() {
        true => offer,
        false => code!(if #(#tests)&&* { #offer }),
    }
}

/// The chain rules of a type, in an order that has every cheapest path as a subsequence. Those
/// that load a reserved register end every path.
fn closure(grammar: &Grammar, ty: Type) -> Vec<usize> {
    let forms = grammar.forms.iter().enumerate();
    let (for_frames, chains): (Vec<(usize, usize, &Form)>, Vec<_>) = forms
        .filter(|(_, form)| form.tree.ty() == ty && !form.is_move())
        .filter_map(|(index, form)| Some((index, form.chain_source()?, form)))
        .partition(|(.., form)| form.decl.is_some_and(|it| grammar.decls[it].is_for_frames));
    let mut paths = Vec::new();
    for start in 0..grammar.nonterminals.len() {
        let mut best = BTreeMap::from([(start, (0, Vec::new()))]);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(index, source, form) in &chains {
                let Some((cost, path)) = best.get(&source) else {
                    continue;
                };
                let cost = cost + grammar.cost(form).unwrap_or(0);
                if best
                    .get(&form.result)
                    .is_none_or(|(known, _)| cost < *known)
                {
                    best.insert(form.result, (cost, [&path[..], &[index]].concat()));
                    changed = true;
                }
            }
        }
        paths.extend(best.into_values().map(|(_, path)| path));
    }
    paths.sort_by_key(|path| std::cmp::Reverse(path.len()));

    let mut order: Vec<usize> = Vec::new();
    for path in paths {
        let mut next = 0;
        for step in path {
            match order[next..].iter().position(|&other| other == step) {
                Some(found) => next += found + 1,
                None => {
                    order.insert(next, step);
                    next += 1;
                }
            }
        }
    }
    // Each has those between the same two nonterminals behind it, for when it is banned.
    let ends = |step: usize| {
        (
            grammar.forms[step].chain_source(),
            grammar.forms[step].result,
        )
    };
    let with_others = |&step: &usize| {
        let others = chains.iter().map(|&(index, ..)| index);
        let others = others.filter(move |&other| other != step && ends(other) == ends(step));
        std::iter::once(step).chain(others)
    };
    let last = for_frames.iter().map(|it| it.0);
    order.iter().flat_map(with_others).chain(last).collect()
}
