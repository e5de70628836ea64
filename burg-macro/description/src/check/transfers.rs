//! Finds, among the declared instructions, those that copy, spill and reload each type.

use burg_ir::{Op, Type};

use crate::error::{Error, Errors, Result};
use crate::grammar::{Action, Form, Grammar, Pattern, STATEMENT, Source, Term, Tree, full_range};
use crate::matcher::Matcher;
use crate::resolve::registers::Class;

pub struct Transfer {
    pub ty: Type,
    /// The declaration that copies a register, and the type at which it does.
    pub copy: (usize, Type),
    /// The type at which every register of the class can be stored and loaded.
    pub spill_type: Type,
    /// For a class in memory, the rule that addresses its values.
    pub memory: Option<usize>,
}

pub fn find(grammar: &Grammar, matcher: &Matcher, errors: &mut Errors) -> Vec<Transfer> {
    let finder = |ty| Finder::new(grammar, matcher, ty).transfer();
    // The widest come first: what is missing for them is missing for the narrower too.
    let types: Vec<Type> = grammar.held().collect();
    types
        .into_iter()
        .rev()
        .filter_map(|ty| errors.keep(finder(ty)))
        .collect()
}

pub struct Finder<'a> {
    grammar: &'a Grammar,
    matcher: &'a Matcher<'a>,
    ty: Type,
    home: Source,
}

impl<'a> Finder<'a> {
    pub fn new(grammar: &'a Grammar, matcher: &'a Matcher, ty: Type) -> Self {
        let home = grammar.home(ty).expect("the type is held");
        Self {
            grammar,
            matcher,
            ty,
            home,
        }
    }

    fn class(&self) -> &'a Class {
        &self.grammar.registers.classes[self.home.class.expect("a home is a class")]
    }

    fn spill_type(&self) -> Option<Type> {
        self.widths()
            .find(|&ty| self.reloads(ty) && self.spills(ty))
    }

    /// What no instruction does, each with a declaration that would.
    pub fn missing(&self) -> Vec<(&'static str, String)> {
        let (ty, name) = (self.ty, &self.class().name);
        let mut missing = Vec::new();
        if self.copy().is_none() {
            missing.push((
                "copy",
                format!("inst d: {name} = Move.{ty}(a: {name}) => \"...\";"),
            ));
        }
        if self.class().memory.is_none() && self.spill_type().is_none() {
            if !self.reloads(ty) {
                missing.push((
                    "reload",
                    format!("inst d: {name} = Load.{ty}(Slot(s)) => \"...\";"),
                ));
            }
            if !self.spills(ty) {
                missing.push((
                    "spill",
                    format!("inst Store.{ty}(Slot(s), a: {name}) => \"...\";"),
                ));
            }
        }
        missing
    }

    fn transfer(&self) -> Result<Transfer> {
        let (ty, class) = (self.ty, self.class());
        if let Some((verb, declaration)) = self.missing().into_iter().next() {
            let message = format!(
                "no one instruction can {verb} every `{}` register as {ty}",
                class.name
            );
            return Err(Error::new(class.span, message).help(format_args!(
                "declare one without a guard, scratch register or clobber:\n    {declaration}"
            )));
        }
        let memory = class.memory.as_ref().map(|rule| {
            let addresses = |&index: &usize| {
                let state = self.matcher.label(&self.slot(ty), &|_| true);
                state.best[index].is_some() && self.matcher.instructions(&state, index).is_empty()
            };
            let index = self
                .grammar
                .nonterminals
                .iter()
                .position(|n| *rule == n.name);
            index.filter(addresses).ok_or_else(|| {
                let message = format!("`{rule}` is no rule that matches `Load.{ty}(Slot(s))`");
                Error::new(rule.span(), message)
                    .help("a class in memory names the rule for its operands")
            })
        });
        Ok(Transfer {
            ty,
            copy: self.copy().expect("nothing is missing"),
            spill_type: self.spill_type().unwrap_or(ty),
            memory: memory.transpose()?,
        })
    }

    /// The type, and the wider ones that carry it along.
    fn widths(&self) -> impl Iterator<Item = Type> {
        (self.grammar.held()).filter(|&ty| ty == self.ty || ty > self.ty && ty.is_int())
    }

    /// The cheapest move of the narrowest type that has one.
    fn copy(&self) -> Option<(usize, Type)> {
        self.widths().find_map(|ty| {
            let is_copy = |form: &&Form| {
                let decl = form.decl.map(|decl| &self.grammar.decls[decl]);
                decl.is_some_and(|decl| matches!(decl.pattern, Pattern::Op { op: None, .. }))
                    && form.chain_source().is_some()
                    && form.tree.ty() == ty
                    && self.writes_any(form)
                    && self.reads_any(form, ty)
            };
            let copies = self.grammar.forms.iter().filter(is_copy);
            Some((copies.min_by_key(|form| self.grammar.cost(form))?.decl?, ty))
        })
    }

    fn writes_any(&self, form: &Form) -> bool {
        Some(form.action) == self.home.class.map(Action::Value) && self.is_self_contained(form)
    }

    fn reads_any(&self, form: &Form, ty: Type) -> bool {
        let value = form.tree.sources().pop();
        value.is_some_and(|(other, source)| {
            other == ty && self.grammar.flatten(source).contains(&self.home)
        })
    }

    fn is_self_contained(&self, form: &Form) -> bool {
        form.decl
            .is_some_and(|decl| self.grammar.decls[decl].is_self_contained())
    }

    fn slot(&self, ty: Type) -> Tree {
        let pointer = self.grammar.pointer;
        let slot = Tree::Leaf(Term::plain(Op::Slot, pointer), None, full_range(pointer));
        Tree::Op(Term::plain(Op::Load, ty), vec![slot])
    }

    /// The one instruction of the tree's cheapest cover, if there is only one.
    fn single(&self, tree: &Tree, nonterminal: usize) -> Option<&Form> {
        match self
            .matcher
            .instructions(&self.matcher.label(tree, &|_| true), nonterminal)[..]
        {
            [form] => Some(&self.grammar.forms[form]),
            _ => None,
        }
    }

    fn reloads(&self, ty: Type) -> bool {
        (self.single(&self.slot(ty), self.home.nonterminal))
            .is_some_and(|form| self.writes_any(form))
    }

    fn spills(&self, from: Type) -> bool {
        let (op, ty) = (Op::Store, Type::Void);
        let kids = vec![self.slot(from), Tree::Operand(from, 1, self.home)];
        (self.single(&Tree::Op(Term { op, ty, from }, kids), STATEMENT))
            .is_some_and(|form| self.is_self_contained(form) && self.reads_any(form, from))
    }
}
