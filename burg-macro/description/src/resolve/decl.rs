//! Resolves one `rule` or `inst`: its clauses and templates, and that it prints what it binds.

use std::mem::discriminant;

use burg_ir::{Effect, Op, Shape};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use super::pattern::bind;
use super::registers::RegisterFile;
use super::template::{Piece, Scope, Template, View};
use super::{Outcome, Resolver};
use crate::error::{Error, Result};
use crate::grammar::{Cost, Decl, Grammar, Operand, OperandKind, Pattern, Source};
use crate::syntax::{self, Clause, Flags, Head, Step};

const HIGHEST_COST: u32 = 10_000;

impl Resolver {
    pub(super) fn decl(&mut self, written: &syntax::Decl) -> Outcome<Decl> {
        let mut operands = Vec::new();
        self.may_name_reserved = matches!((&written.head, &written.pattern),
            (Head::Value(..) | Head::Statement, syntax::Pattern::Op(root, ..))
                if ["Move", "Add", "Sub", "Slot", "Load", "Store"].iter().any(|it| root == it));
        let rule = match &written.head {
            Head::Rule(name) => Some(self.rule_named(name).ok_or(None)?),
            Head::Value(first, second) => {
                for binding in [first].into_iter().chain(second) {
                    let tied = false;
                    let kind = |source| OperandKind::Result { source, tied };
                    self.bind_value(&mut operands, binding, kind)?;
                }
                None
            }
            Head::Statement => None,
        };
        self.is_wide = is_wide(written);
        let pattern = self.pattern(&written.pattern, &mut operands)?;
        self.may_name_reserved = false;
        let is_reserved = |it: &Operand| {
            let class = it.source().and_then(|source| source.class);
            class.is_some_and(|class| self.grammar.registers.is_reserved(class))
        };
        let mut decl = Decl {
            span: written.keyword,
            rule,
            is_for_frames: operands.iter().any(is_reserved),
            operands,
            pattern,
            guard: written.guard.clone(),
            cost: Cost::Fixed(u32::from(rule.is_none() && !written.template.is_empty())),
            template: None,
            setup: None,
            entries: None,
            lets: Vec::new(),
            clobbers: Vec::new(),
            early: false,
            delay: false,
            reach: None,
            size: None,
            flags: Flags::Changes,
            step: None,
        };
        check_root(&decl, written.pattern.span())?;
        check_results(&decl, written.pattern.span())?;
        for (index, (span, clause)) in written.clauses.iter().enumerate() {
            check_clause(&decl, *span, clause, &written.clauses[..index])?;
            self.clause(&mut decl, *span, clause)?;
        }
        for (name, kind) in implied(decl.root()) {
            let name = Ident::new(name, Span::call_site());
            bind(&mut decl.operands, &name, kind).map_err(|_| {
                Error::new(decl.span, format!("`{name}` has a meaning of its own here"))
                    .help("give the operand another name")
            })?;
        }
        let order = Ident::new("order", Span::call_site());
        // An operand or a `let` of that name hides it.
        if decl.root().is_some_and(Op::is_atomic) && !decl.lets.iter().any(|it| it.0 == order) {
            _ = bind(&mut decl.operands, &order, OperandKind::Number);
        }
        check_lets(&decl)?;
        templates(&mut decl, written, &self.grammar.registers)?;
        // One result is written before the other's operands are read.
        let lines = decl.template.as_ref().map_or(0, |it| it.lines.len());
        decl.early |= decl.has_two_results() && lines > 1;
        self.check_printed(&decl)?;
        Ok(decl)
    }

    fn clause(&mut self, decl: &mut Decl, span: Span, clause: &Clause) -> Outcome<()> {
        match clause {
            Clause::Cost(tokens) => decl.cost = cost(tokens)?,
            Clause::Clobbers(names) => decl.clobbers = self.grammar.registers.list(names)?,
            Clause::Scratch(binding) => {
                let class = self.source(&binding.kind)?.class;
                let class = class.filter(|_| binding.high.is_none()).ok_or_else(|| {
                    Error::new(binding.kind.span(), format!("`{}` is a rule", binding.kind))
                        .help("a scratch register takes a class or a register")
                })?;
                bind(
                    &mut decl.operands,
                    &binding.name,
                    OperandKind::Scratch(class),
                )?;
            }
            Clause::Early => decl.early = true,
            Clause::Delay => decl.delay = true,
            Clause::Reach(_) if self.grammar.longest.is_none() => {
                let error = Error::new(span, "`reach` needs the size of instructions");
                return Err(Some(
                    error.help("declare the most bytes in one, as in `longest 4;`"),
                ));
            }
            Clause::Reach(bytes) => decl.reach = Some(*bytes),
            Clause::Size(bytes) => decl.size = Some(*bytes),
            Clause::Flags(flags) => decl.flags = *flags,
            Clause::Let(name, value) => decl.lets.push((name.clone(), value.clone())),
            Clause::Step(register, step) => {
                check_step(decl, register, *step)?;
                decl.step = Some(*step);
            }
            Clause::Setup(_) | Clause::Entries(_) => {}
        }
        Ok(())
    }

    /// An operand that appears nowhere cannot be what the instruction works on.
    fn check_printed(&self, decl: &Decl) -> Result<()> {
        let Some(template) = &decl.template else {
            return Ok(());
        };
        let templates = [Some(template), decl.setup.as_ref(), decl.entries.as_ref()];
        let pieces: Vec<&Piece> = templates
            .into_iter()
            .flatten()
            .flat_map(Template::pieces)
            .collect();
        let classes = &self.grammar.registers.classes;
        for (index, Operand { name, kind, .. }) in decl.operands.iter().enumerate() {
            let is_fixed = |class: Option<usize>| {
                class.is_some_and(|c| (classes[c].set() | classes[c].reserved).count_ones() == 1)
            };
            let mut expressions = decl.lets.iter().map(|(_, value)| value).chain(&decl.guard);
            let (is_implicit, mend) = match kind {
                OperandKind::Result { source, .. } | OperandKind::Tree(source) => {
                    (is_fixed(source.class), "or fix its register by naming one")
                }
                OperandKind::Scratch(class) => (is_fixed(Some(*class)), "or remove it"),
                OperandKind::Const(_) => (
                    expressions.any(|tokens| mention(tokens, name).is_some()),
                    "or write the one value that it may have",
                ),
                OperandKind::Target => (decl.root() == Some(Op::JumpTable), "for the label"),
                OperandKind::Symbol | OperandKind::Slot | OperandKind::Table => {
                    (false, "for the address")
                }
                OperandKind::Number => continue,
            };
            let is_printed = pieces.iter().any(|piece| match piece {
                Piece::Operand(printed, view) => *printed == index && *view != View::Base,
                Piece::Value(printed, _) => printed == name,
                _ => false,
            });
            let is_implied = matches!(kind, OperandKind::Target | OperandKind::Table);
            let span = if is_implied { decl.span } else { name.span() };
            if !is_printed && !is_implicit {
                return Err(
                    Error::new(span, format!("the template never prints `{name}`"))
                        .help(format_args!("write `{{{name}}}` in it, {mend}")),
                );
            }
            let base = Piece::Operand(index, View::Base);
            if *kind == OperandKind::Slot && !pieces.contains(&&base) {
                let message = format!("the template never prints the base register of `{name}`");
                return Err(Error::new(span, message).help(format_args!(
                    "`{{{name}}}` is only an offset; `{{{name}:base}}` is the register that it counts from"
                )));
            }
        }
        Ok(())
    }
}

fn is_wide(written: &syntax::Decl) -> bool {
    fn has_halves(pattern: &syntax::Pattern) -> bool {
        match pattern {
            syntax::Pattern::Operand(binding) => binding.high.is_some(),
            syntax::Pattern::Op(_, _, args) => args.iter().any(has_halves),
            _ => false,
        }
    }
    matches!(&written.head, Head::Value(it, _) if it.high.is_some()) || has_halves(&written.pattern)
}

/// Two destinations are registers, and belong to an operator with two results.
fn check_results(decl: &Decl, span: Span) -> Result<()> {
    let results: Vec<&Operand> = (0..decl.operands.len())
        .filter(|&index| decl.is_result(index))
        .map(|index| &decl.operands[index])
        .collect();
    let names = results.iter().filter(|it| !it.is_high).count();
    let has_two = decl.root().is_some_and(|op| op.halves().is_some());
    let is_register = |it: &&Operand| it.source().is_some_and(|it| it.class.is_some());
    let (message, help) = match (has_two, names, results.len()) {
        (true, 2, 2) | (false, 1, 2) if !results.iter().all(is_register) => (
            "two results go to registers",
            "give each a class or a register",
        ),
        (true, 2, 2) | (false, ..2, _) => return Ok(()),
        (true, ..) => (
            "this operator yields two values",
            "start with `inst q: CLASS, r: CLASS =`",
        ),
        (false, ..) => (
            "this operator yields one value",
            "`DivRem`, `DivRemU`, `MulWide` and `MulWideU` yield two; a wide one is `d: CLASS + CLASS`",
        ),
    };
    Err(Error::new(span, message).help(help))
}

/// Whatever a rule stands for must know how to print the part of it that is asked for.
pub fn check_parts(grammar: &Grammar, decl: &Decl) -> Result<()> {
    let part = Ident::new("part", Span::call_site());
    let knows = |rule: &Decl| {
        let is_part = |piece: &Piece| matches!(piece, Piece::Value(name, _) if *name == part);
        rule.template.iter().flat_map(Template::pieces).any(is_part)
            || rule.lets.iter().any(|it| mention(&it.1, &part).is_some())
    };
    for piece in decl
        .template
        .iter()
        .chain(&decl.setup)
        .flat_map(Template::pieces)
    {
        let &Piece::Operand(index, View::Part(number)) = piece else {
            continue;
        };
        let operand = &decl.operands[index];
        let mut leaves = operand
            .source()
            .into_iter()
            .flat_map(|it| grammar.flatten(it));
        let lacks = |leaf: &Source| match leaf.class {
            Some(class) => !grammar.registers.has_part(class, number),
            None => {
                (grammar.decls.iter()).any(|it| it.rule == Some(leaf.nonterminal) && !knows(it))
            }
        };
        if let Some(leaf) = leaves.find(lacks) {
            let (name, leaf) = (&operand.name, grammar.name_of(leaf));
            let message = format!("`{name}` may be `{leaf}`, which has no part {number}");
            return Err(Error::new(name.span(), message)
                .help("a pair has parts, and so has a rule whose templates all use `part`"));
        }
    }
    Ok(())
}

/// The first use of the name among the tokens.
pub fn mention(tokens: &TokenStream, name: &Ident) -> Option<Ident> {
    tokens.clone().into_iter().find_map(|token| match token {
        TokenTree::Ident(ident) => (ident == *name).then_some(ident),
        TokenTree::Group(group) => mention(&group.stream(), name),
        _ => None,
    })
}

fn yields_nothing(op: Op) -> bool {
    use Shape::*;
    matches!(
        op.shape(),
        Store | Copy | Fill | TakesPointer | TakesValue | TakesBool | Statement | Call
    )
}

fn check_root(decl: &Decl, span: Span) -> Result<()> {
    let is_statement = decl.root().is_some_and(yields_nothing);
    let has_effect = decl.root().is_some_and(|op| op.effect() == Effect::Writes);
    let is_compare = decl.root().is_some_and(Op::is_compare);
    let (message, help) = match (decl.rule, decl.destination()) {
        (Some(_), _) if has_effect => ("a rule cannot have an effect", "declare it as an `inst`"),
        (Some(_), _) => return Ok(()),
        (None, _) if !matches!(decl.pattern, Pattern::Op { .. }) => (
            "an instruction's pattern starts with an operator",
            "one that only moves a value is `Move.TYPE(a: ...)`",
        ),
        (None, _) if is_compare => (
            "a comparison is never in a register by itself",
            "wrap it in `Zext.TYPE(...)` for a 0 or 1, or in `Branch(...)`",
        ),
        (None, Some(_)) if is_statement => (
            "this operator yields no value for the destination",
            "remove the destination and its `=`",
        ),
        (None, None) if !is_statement => (
            "this operator's value has no destination",
            "start with `inst d: CLASS =`",
        ),
        (None, _) => return Ok(()),
    };
    Err(Error::new(span, message).help(help))
}

fn check_clause(decl: &Decl, span: Span, clause: &Clause, before: &[(Span, Clause)]) -> Result<()> {
    let repeats = (before.iter()).any(|(_, other)| discriminant(other) == discriminant(clause));
    if repeats && !matches!(clause, Clause::Scratch(_) | Clause::Let(..)) {
        return Err(Error::new(span, "this clause is given twice").help("remove one of them"));
    }
    let is_jump = matches!(
        decl.root(),
        Some(Op::Branch | Op::Unless | Op::Jump | Op::JumpTable)
    );
    let (fits, place) = match clause {
        Clause::Cost(_)
        | Clause::Size(_)
        | Clause::Let(..)
        | Clause::Scratch(_)
        | Clause::Step(..) => return Ok(()),
        Clause::Setup(_) => (decl.rule.is_some(), "a `rule`"),
        Clause::Entries(_) => (decl.root() == Some(Op::JumpTable), "a `JumpTable`"),
        Clause::Reach(_) => (
            is_jump,
            "a `Branch`, an `Unless`, a `Jump` or a `JumpTable`",
        ),
        Clause::Early | Clause::Flags(Flags::SetsZero | Flags::SetsSign) => {
            (decl.destination().is_some(), "an `inst` with a destination")
        }
        Clause::Clobbers(_) | Clause::Delay | Clause::Flags(_) => {
            (decl.rule.is_none(), "an `inst`")
        }
    };
    match fits {
        true => Ok(()),
        false => Err(Error::new(span, "this clause has no meaning here")
            .help(format_args!("it belongs to {place}"))),
    }
}

/// A `let` that hid an operand would pass for printing it.
fn check_lets(decl: &Decl) -> Result<()> {
    let mut names: Vec<&Ident> = decl.operands.iter().map(|operand| &operand.name).collect();
    for (name, _) in &decl.lets {
        if names.contains(&name) {
            return Err(Error::new(name.span(), format!("`{name}` is bound twice"))
                .help("give the value a name of its own"));
        }
        names.push(name);
    }
    Ok(())
}

/// A step belongs to a load through a register, or comes before a branch on a comparison of one.
fn check_step(decl: &Decl, register: &Ident, step: Step) -> Result<()> {
    let is_stepped = |pattern: &Pattern| {
        matches!(pattern, Pattern::Operand(0, _))
            && matches!(&decl.operands[0], Operand { name, kind: OperandKind::Tree(source), .. }
                if name == register && source.class.is_some())
    };
    let fits = match &decl.pattern {
        Pattern::Op {
            op: Some(Op::Load | Op::LoadCode),
            args,
            ..
        } => decl.rule.is_some() && is_stepped(&args[0]),
        Pattern::Op {
            op: Some(Op::Branch),
            args,
            ..
        } if step.is_first && !step.in_sizes => {
            matches!(&args[0], Pattern::Op { args, .. }
                if matches!(&args[..], [counter, Pattern::Operand(..) | Pattern::Integer(..)]
                    if is_stepped(counter)))
        }
        _ => false,
    };
    match fits {
        true => Ok(()),
        false => Err(Error::new(register.span(), format!("`{register}` cannot be stepped here")).help(
            "step the register of a `rule` for `Load(r: CLASS)`, or `first` that of `Branch(Lt.TYPE(r: CLASS, limit))`",
        )),
    }
}

fn cost(tokens: &TokenStream) -> Result<Cost> {
    let literal = match syn::parse2::<syn::Expr>(tokens.clone())? {
        syn::Expr::Lit(syn::ExprLit { lit, .. }) => Some(lit),
        syn::Expr::Unary(unary) if matches!(*unary.expr, syn::Expr::Lit(_)) => None,
        _ => return Ok(Cost::Computed(tokens.clone())),
    };
    if let Some(syn::Lit::Int(number)) = literal
        && matches!(number.suffix(), "" | "u32")
        && let Ok(cost @ 0..=HIGHEST_COST) = number.base10_parse()
    {
        return Ok(Cost::Fixed(cost));
    }
    let span = tokens
        .clone()
        .into_iter()
        .last()
        .map_or_else(Span::call_site, |t| t.span());
    Err(Error::new(span, "this is not a cost").help(format_args!(
        "write a whole number from 0 to {HIGHEST_COST}, or an expression of type `u32`"
    )))
}

/// The operands that an operator has without its pattern naming them.
fn implied(root: Option<Op>) -> Vec<(&'static str, OperandKind)> {
    use OperandKind::{Number, Table, Target};
    match root {
        Some(Op::Branch | Op::Unless | Op::Jump) => vec![("target", Target)],
        Some(Op::JumpTable) => vec![("table", Table), ("last", Number), ("target", Target)],
        Some(Op::Call | Op::TailCall) => vec![("stack", Number), ("note", Number)],
        Some(Op::Return) => vec![("note", Number)],
        _ => Vec::new(),
    }
}

fn templates(decl: &mut Decl, written: &syntax::Decl, registers: &RegisterFile) -> Result<()> {
    if written.template.is_empty() {
        let mut clauses = written.clauses.iter();
        if let Some((span, _)) = clauses.find(|(_, clause)| !matches!(clause, Clause::Cost(_))) {
            return Err(Error::new(*span, "a `copy` has no clause but `cost`")
                .help("write the instruction as a template"));
        }
        let kinds: Vec<_> = decl.operands.iter().map(|operand| &operand.kind).collect();
        return match kinds[..] {
            [
                OperandKind::Result {
                    source: to,
                    tied: false,
                },
                OperandKind::Tree(from),
            ] if to.class.is_some() && to.nonterminal == from.nonterminal => Ok(()),
            _ => Err(Error::new(
                decl.span,
                "`copy` needs one operand, of the destination's class",
            )
            .help("write the instruction as a template")),
        };
    }
    let scope = Scope {
        registers,
        operands: &decl.operands,
        lets: &decl.lets,
        is_rule: decl.rule.is_some(),
    };
    let template = Template::parse(&written.template, &scope)?;
    if decl.rule.is_some() && template.lines.len() > 1 {
        return Err(Error::new(
            written.template[0].span(),
            "an operand is one piece of text",
        )
        .help("put instructions that prepare it in a `setup` clause"));
    }
    decl.template = Some(template);
    for (_, clause) in &written.clauses {
        match clause {
            Clause::Setup(lines) => decl.setup = Some(Template::parse(lines, &scope)?),
            Clause::Entries(line) => {
                decl.entries = Some(Template::parse(std::slice::from_ref(line), &scope)?);
            }
            _ => {}
        }
    }
    Ok(())
}
