//! Finds every way to give types to a pattern. A suffix fixes a type; the rest follow from the
//! operator table, or range over what the machine's classes hold.

use burg_ir::{Op, Shape, Type};
use proc_macro2::Span;

use crate::error::{Error, Result};
use crate::grammar::{Decl, Grammar, OperandKind, Pattern, Source, Term, Tree, full_range};

pub struct Typer<'a> {
    pub grammar: &'a Grammar,
    pub decl: &'a Decl,
    /// What stands for the destination, where the pattern reads it.
    pub tied: Option<Source>,
}

/// Joins the successes; if there is none, gives the first failure.
fn any_of(
    results: impl Iterator<Item = Result<Vec<Tree>>>,
    none: impl Fn() -> Error,
) -> Result<Vec<Tree>> {
    let (mut trees, mut failure) = (Vec::new(), None);
    for result in results {
        match result {
            Ok(more) => trees.extend(more),
            Err(error) => _ = failure.get_or_insert(error),
        }
    }
    match trees.is_empty() {
        true => Err(failure.unwrap_or_else(none)),
        false => Ok(trees),
    }
}

/// Every way to take one item of each list.
pub fn product(choices: Vec<Vec<Tree>>) -> Vec<Vec<Tree>> {
    choices.into_iter().fold(vec![Vec::new()], |rows, choice| {
        let extend = |row: &Vec<Tree>| -> Vec<Vec<Tree>> {
            let with = |tree: &Tree| row.iter().chain([tree]).cloned().collect();
            choice.iter().map(with).collect()
        };
        rows.iter().flat_map(extend).collect()
    })
}

impl Grammar {
    /// The types that some class holds.
    pub fn held(&self) -> impl Iterator<Item = Type> + Clone {
        (Type::ALL.iter().copied()).filter(|&ty| self.registers.home(ty).is_some())
    }

    /// The operator at each of its types on this machine, and perhaps at one more.
    pub fn terms(&self, op: Op, extra: Option<Type>) -> Vec<Term> {
        let mut terms = Vec::new();
        let types = || {
            [Type::Void, Type::Bool]
                .into_iter()
                .chain(self.held())
                .chain(extra)
        };
        if op.halves().is_some() {
            let halves = self.held().filter(|ty| ty.is_int());
            let term = |from: Type| {
                Some(Term {
                    op,
                    ty: Type::int(2 * from.bits())?,
                    from,
                })
            };
            return halves.filter_map(term).collect();
        }
        for ty in types() {
            for from in types() {
                let exists = match op.shape() {
                    Shape::Compare(domain) => ty == Type::Bool && domain.contains(from),
                    Shape::Convert => op.converts(from, ty),
                    Shape::Join => Op::High.converts(ty, from),
                    Shape::Store | Shape::TakesValue => ty == Type::Void && from > Type::Bool,
                    _ if from != Type::Void => false,
                    Shape::Unary(domain) | Shape::Binary(domain) => domain.contains(ty),
                    Shape::Leaf | Shape::Select | Shape::Load | Shape::Exchange => ty > Type::Bool,
                    Shape::Update => ty.is_int(),
                    Shape::Address => ty == self.pointer,
                    _ => ty == Type::Void,
                };
                if exists {
                    terms.push(Term { op, ty, from });
                }
            }
        }
        terms
    }
}

impl Typer<'_> {
    /// The pattern at each type that it can have, or at the one that its place needs.
    pub fn trees(&self, pattern: &Pattern, needed: Option<Type>) -> Result<Vec<Tree>> {
        let candidates =
            || -> Vec<Type> { needed.map_or_else(|| self.grammar.held().collect(), |ty| vec![ty]) };
        match pattern {
            Pattern::Operand(index, _) => {
                let operand = |ty| Tree::Operand(ty, *index, self.source(*index, ty));
                Ok(candidates().into_iter().map(operand).collect())
            }
            Pattern::Integer(value, span) => {
                let each = candidates()
                    .into_iter()
                    .map(|ty| integer(ty, *value, *span));
                any_of(each, || Error::new(*span, "no class holds a constant"))
            }
            Pattern::Op {
                op,
                span,
                types,
                from,
                args,
            } => {
                let allows =
                    |set: &Option<Vec<Type>>, ty| set.as_ref().is_none_or(|s| s.contains(&ty));
                let is_wide = self.decl.operands.iter().any(|it| it.is_high);
                let wide = self.grammar.wide().filter(|_| is_wide);
                let terms = self
                    .grammar
                    .terms(op.unwrap_or(Op::Const), wide)
                    .into_iter();
                let terms: Vec<Term> = terms
                    .filter(|term| allows(types, term.ty) && allows(from, term.from))
                    .collect();
                let name = op.map_or("Move", Op::name);
                let mismatch = || match (terms.first(), needed) {
                    (Some(term), Some(needed)) => {
                        let message =
                            format!("`{name}` yields {} here, where {needed} is needed", term.ty);
                        Error::new(*span, message).help("change its type, or convert it")
                    }
                    _ => Error::new(*span, format!("`{name}` does not exist at these types"))
                        .help("a conversion takes its source type and then its result type"),
                };
                let fitting = terms
                    .iter()
                    .filter(|term| needed.is_none_or(|ty| ty == term.ty));
                let each = fitting.map(|&term| match op {
                    Some(_) => self.operator(term, args),
                    None => self.trees(&args[0], Some(term.ty)),
                });
                any_of(each, mismatch)
            }
        }
    }

    /// What an operand of that type accepts. An integer of another class is tied by the low part
    /// of whichever is the wider.
    fn source(&self, index: usize, ty: Type) -> Source {
        let own = self.decl.operands[index].source().expect("it is a subtree");
        if !self.decl.is_result(index) {
            return own;
        }
        let source = self.tied.filter(|_| index == 0).unwrap_or(own);
        let classes = &self.grammar.registers.classes;
        let holds_integers = (source.class).is_some_and(|class| {
            classes[classes[class].parent]
                .types
                .iter()
                .any(|it| it.is_int())
        });
        // The wider must be in a pair.
        let meets = |home: Source| {
            let (own, other) = (source.class?, home.class?);
            let is_wider = classes[classes[own].parent].types.iter().any(|&it| it > ty);
            Some(
                self.grammar
                    .registers
                    .has_part(if is_wider { own } else { other }, 1),
            )
        };
        match self.grammar.home(ty) {
            Some(home)
                if ty.is_int()
                    && holds_integers
                    && home.nonterminal != source.nonterminal
                    && meets(home) == Some(true) =>
            {
                home
            }
            _ => source,
        }
    }

    fn operator(&self, term: Term, args: &[Pattern]) -> Result<Vec<Tree>> {
        let types = term.operand_types(self.grammar.pointer, self.grammar.byte);
        match (args, types.len()) {
            ([Pattern::Integer(value, span)], 0) => return integer(term.ty, *value, *span),
            ([Pattern::Operand(index, span)], 0) => {
                let mut range = full_range(term.ty);
                if let OperandKind::Const(Some(given)) = &self.decl.operands[*index].kind {
                    range = *range.start().max(given.start())..=*range.end().min(given.end());
                }
                if range.is_empty() {
                    return Err(out_of_range(term.ty, *span));
                }
                return Ok(vec![Tree::Leaf(term, Some(*index), range)]);
            }
            _ => {}
        }
        let choices = (args.iter().zip(types)).map(|(arg, ty)| self.trees(arg, Some(ty)));
        let rows = product(choices.collect::<Result<_>>()?);
        let node = |mut kids: Vec<Tree>| {
            if term.op == Op::Store {
                kids[0] = Tree::Op(Term::plain(Op::Load, term.from), vec![kids[0].clone()]);
            }
            Tree::Op(term, kids)
        };
        Ok(rows.into_iter().map(node).collect())
    }
}

fn integer(ty: Type, value: i64, span: Span) -> Result<Vec<Tree>> {
    if ty == Type::Bool || !full_range(ty).contains(&value) {
        return Err(out_of_range(ty, span));
    }
    Ok(vec![Tree::Leaf(
        Term::plain(Op::Const, ty),
        None,
        value..=value,
    )])
}

fn out_of_range(ty: Type, span: Span) -> Error {
    let range = full_range(ty);
    Error::new(span, format!("no {ty} constant has this value")).help(format_args!(
        "constants are sign-extended, so they lie in {range:?}"
    ))
}
