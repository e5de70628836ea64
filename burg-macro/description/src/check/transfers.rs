//! Proves that the declared instructions can copy, spill and reload each register.
//!
//! A transfer is one instruction, or two by way of another register. Whatever it destroys on its way
//! must be able to wait in a slot meanwhile.

use burg_ir::Type;

use crate::error::{Error, Errors, Result};
use crate::grammar::{Action, Decl, Form, Grammar, Pattern, STATEMENT, Source, Tree};
use crate::matcher::Matcher;
use crate::resolve::registers::Class;

pub struct Transfer {
    pub ty: Type,
    /// The cheapest declaration that copies a register, and the type at which all can be copied.
    /// A lone register needs none.
    pub copy: (Option<usize>, Type),
    /// The type at which every register of the class can be stored and loaded.
    pub spill_type: Type,
    /// For a class in memory, the rule that addresses its values.
    pub memory: Option<usize>,
}

pub fn find(grammar: &Grammar, matcher: &Matcher, errors: &mut Errors) -> Vec<Transfer> {
    let finder = Finder::new(grammar, matcher);
    // The widest come first: what is missing for them is missing for the narrower too.
    let types = Vec::from_iter(grammar.held()).into_iter().rev();
    types
        .filter_map(|ty| errors.keep(finder.transfer(ty)))
        .collect()
}

/// An instruction that moves a value. No registers at one end stand for a slot.
struct Way<'a> {
    to: u128,
    from: u128,
    /// The instruction, and the rules within it.
    decls: Vec<&'a Decl>,
}

pub struct Finder<'a> {
    grammar: &'a Grammar,
    matcher: &'a Matcher<'a>,
    /// By type: the copies, the loads and the stores.
    ways: Vec<[Vec<Way<'a>>; 3]>,
    /// The units that can wait in a slot.
    parkable: u128,
}

impl<'a> Finder<'a> {
    pub fn new(grammar: &'a Grammar, matcher: &'a Matcher) -> Self {
        let mut this = Self {
            grammar,
            matcher,
            ways: Vec::new(),
            parkable: 0,
        };
        let ways = |&ty: &Type| match grammar.home(ty) {
            Some(_) => [
                this.copies(ty),
                this.accesses(ty, false),
                this.accesses(ty, true),
            ],
            None => Default::default(),
        };
        this.ways = Type::ALL.iter().map(ways).collect();
        loop {
            let spilled = grammar.held().map(|ty| {
                let both = this.reloaded(ty) & this.spilled(ty);
                let registers = this
                    .class(ty)
                    .order
                    .iter()
                    .filter(|&it| both >> it & 1 != 0);
                registers.fold(0, |set, &it| set | grammar.registers.units(it))
            });
            let more = spilled.fold(this.parkable, |all, units| all | units);
            if std::mem::replace(&mut this.parkable, more) == more {
                return this;
            }
        }
    }

    fn home(&self, ty: Type) -> Source {
        self.grammar.home(ty).expect("the type is held")
    }

    fn class(&self, ty: Type) -> &'a Class {
        &self.grammar.registers.classes[self.home(ty).class.expect("a home is a class")]
    }

    /// The forms that move a value of the type's class to that class, each with its declaration.
    fn moves(&self, ty: Type) -> impl Iterator<Item = (usize, &'a Form, Source)> {
        let (grammar, home) = (self.grammar, self.home(ty).nonterminal);
        grammar.forms.iter().filter_map(move |form| {
            let (decl, Tree::Operand(own, 1, source)) = (&grammar.decls[form.decl?], &form.tree)
            else {
                return None;
            };
            let reads_class = grammar
                .flatten(*source)
                .iter()
                .any(|it| it.nonterminal == home);
            let is_copy = matches!(decl.pattern, Pattern::Op { op: None, .. })
                && matches!(form.action, Action::Value(_))
                && (*own, form.result) == (ty, home)
                && reads_class
                && !decl.is_for_frames;
            is_copy.then_some((form.decl?, form, *source))
        })
    }

    fn written(&self, form: &Form) -> u128 {
        match form.action {
            Action::Value(class) => self.grammar.registers.classes[class].set(),
            _ => 0,
        }
    }

    fn copies(&self, ty: Type) -> Vec<Way<'a>> {
        let way = |(decl, form, source)| Way {
            to: self.written(form),
            from: self.grammar.registers_of(source),
            decls: vec![&self.grammar.decls[decl]],
        };
        self.moves(ty).map(way).collect()
    }

    /// Each instruction that loads from a slot, or that stores to one, by itself.
    fn accesses(&self, ty: Type, stores: bool) -> Vec<Way<'a>> {
        let grammar = self.grammar;
        let (tree, goal) = match stores {
            false => (self.matcher.slot(ty), self.home(ty).nonterminal),
            true => (self.matcher.spill(ty), STATEMENT),
        };
        let (mut tried, mut ways) = (Vec::new(), Vec::new());
        loop {
            let state = self.matcher.label(&tree, &|form| !tried.contains(&form));
            let cover = self.matcher.cover(&state, goal);
            let Some((&root, within)) = cover.split_last() else {
                return ways;
            };
            tried.push(root);
            let form = &grammar.forms[root];
            let read = match (form.tree.kids(), stores) {
                ([_, Tree::Operand(_, _, source)], true) => grammar.registers_of(*source),
                _ => 0,
            };
            if within.iter().all(|&it| grammar.forms[it].is_operand()) && stores == (read != 0) {
                let decls = cover
                    .iter()
                    .filter_map(|&it| Some(&grammar.decls[grammar.forms[it].decl?]));
                ways.push(Way {
                    to: self.written(form),
                    from: read,
                    decls: decls.collect(),
                });
            }
        }
    }

    /// Those of a type's ways of one kind that destroy nothing for good.
    fn usable(&self, ty: Type, kind: usize) -> impl Iterator<Item = &Way<'a>> {
        let file = &self.grammar.registers;
        let is_parkable = |&register: &usize| file.units(register) & !self.parkable == 0;
        self.ways[ty as usize][kind].iter().filter(move |way| {
            way.decls.iter().all(|decl| {
                decl.clobbers.iter().all(is_parkable)
                    && decl
                        .scratch()
                        .all(|it| file.classes[it].order.iter().any(is_parkable))
            })
        })
    }

    /// Those of the registers that a value can pass through.
    fn passable(&self, set: u128) -> u128 {
        let file = &self.grammar.registers;
        let all = (0..file.all.len()).filter(|&it| file.units(it) & !self.parkable == 0);
        all.fold(0, |all, it| all | 1 << it) & set
    }

    /// The registers that one copy reaches from any of these, at the type or a wider one.
    fn after_copy(&self, ty: Type, set: u128) -> u128 {
        let ways = self.widths(ty).flat_map(|ty| self.usable(ty, 0));
        ways.filter(|it| it.from & set != 0)
            .fold(0, |all, it| all | it.to)
    }

    fn reloaded(&self, ty: Type) -> u128 {
        let direct = self.usable(ty, 1).fold(0, |all, it| all | it.to);
        direct | self.after_copy(ty, self.passable(direct))
    }

    fn spilled(&self, ty: Type) -> u128 {
        let direct = self.usable(ty, 2).fold(0, |all, it| all | it.from);
        let ways = self.widths(ty).flat_map(|ty| self.usable(ty, 0));
        let through = ways.filter(|it| it.to & self.passable(direct) != 0);
        through.fold(direct, |all, it| all | it.from)
    }

    /// The type, and the wider ones of its class, which carry it along.
    fn widths(&self, ty: Type) -> impl Iterator<Item = Type> {
        let is_wider =
            move |other: Type| other > ty && other.is_int() && self.home(other) == self.home(ty);
        (self.grammar.held()).filter(move |&other| other == ty || is_wider(other))
    }

    fn spill_type(&self, ty: Type) -> Option<Type> {
        let all = self.class(ty).set();
        let plain = |ty, kind| {
            (self.usable(ty, kind)).filter(|it| it.decls.iter().all(|it| it.is_self_contained()))
        };
        // A wider slot is better than a way that needs other registers.
        let is_direct = |&ty: &Type| {
            plain(ty, 1).any(|it| all & !it.to == 0) && plain(ty, 2).any(|it| all & !it.from == 0)
        };
        let is_possible = |&ty: &Type| all & !(self.reloaded(ty) & self.spilled(ty)) == 0;
        (self.widths(ty).find(is_direct)).or_else(|| self.widths(ty).find(is_possible))
    }

    /// The cheapest move of the narrowest type at which each register reaches each other.
    fn copy(&self, ty: Type) -> Option<(Option<usize>, Type)> {
        let class = self.class(ty);
        // All the slots of a class in memory have one size.
        let skipped = class
            .memory
            .as_ref()
            .map_or(0, |_| self.widths(ty).count() - 1);
        let found = self.widths(ty).skip(skipped).find_map(|ty| {
            let after = |set: u128| {
                let ways = self.usable(ty, 0).filter(|it| it.from & set != 0);
                ways.fold(0, |all, it| all | it.to)
            };
            let reaches_all = |&register: &usize| {
                let direct = after(1 << register);
                class.set() & !(1 << register | direct | after(self.passable(direct))) == 0
            };
            let serves = |&(decl, ..): &(usize, &Form, Source)| {
                class.memory.is_none() || self.grammar.decls[decl].is_self_contained()
            };
            let cheapest = self
                .moves(ty)
                .filter(serves)
                .min_by_key(|it| self.grammar.cost(it.1))?;
            class
                .order
                .iter()
                .all(reaches_all)
                .then_some((Some(cheapest.0), ty))
        });
        found.or((class.order.len() == 1).then_some((None, ty)))
    }

    /// What no instruction does, each with a declaration that would.
    pub fn missing(&self, ty: Type) -> Vec<(&'static str, String)> {
        let (name, all) = (&self.class(ty).name, self.class(ty).set());
        let cannot_spill = self.spill_type(ty).is_none();
        let gaps = [
            (
                self.copy(ty).is_none(),
                "copy",
                format!("d: {name} = Move.{ty}(a: {name})"),
            ),
            (
                cannot_spill && all & !self.reloaded(ty) != 0,
                "reload",
                format!("d: {name} = Load.{ty}(Slot(s))"),
            ),
            (
                cannot_spill && all & !self.spilled(ty) != 0,
                "spill",
                format!("Store.{ty}(Slot(s), a: {name})"),
            ),
        ];
        let gaps = gaps.into_iter().filter(|it| it.0);
        gaps.map(|(_, verb, text)| (verb, format!("inst {text} => \"...\";")))
            .collect()
    }

    fn transfer(&self, ty: Type) -> Result<Transfer> {
        let class = self.class(ty);
        if let Some((verb, declaration)) = self.missing(ty).into_iter().next() {
            let message = format!("nothing can {verb} every `{}` register as {ty}", class.name);
            return Err(Error::new(class.span, message).help(format_args!(
                "declare it without a guard, or let it pass through a register that can be spilled:\n    {declaration}"
            )));
        }
        let memory = class.memory.as_ref().map(|rule| {
            let index = (self.grammar.nonterminals.iter()).position(|n| *rule == n.name);
            index
                .filter(|&it| self.matcher.takes_slot(it, ty))
                .ok_or_else(|| {
                    let message = format!("`{rule}` is no rule that matches `Load.{ty}(Slot(s))`");
                    Error::new(rule.span(), message)
                        .help("a class in memory names the rule for its operands")
                })
        });
        let copy = self.copy(ty).expect("nothing is missing");
        Ok(Transfer {
            ty,
            copy,
            spill_type: match memory {
                Some(_) => copy.1,
                None => self.spill_type(ty).expect("nothing is missing"),
            },
            memory: memory.transpose()?,
        })
    }
}
