//! Resolves a pattern: its operators, their suffixes and arities, and the operands that it binds.

use burg_ir::{Op, Shape, Type};
use proc_macro2::{Ident, Span};

use super::{Outcome, Resolver, resolve_type};
use crate::error::{Error, Result};
use crate::grammar::{Operand, OperandKind, Pattern, Source, Term};
use crate::syntax;

/// Whether the operator reaches instruction selection.
fn is_selected(op: Op) -> bool {
    use Op::*;
    !matches!(
        op,
        Param
            | Output
            | Asm
            | VaStart
            | VaArg
            | Alloca
            | StackSave
            | StackRestore
            | Begin
            | End
            | Landing
            | Resume
            | FrameAddr
            | ReturnAddr
    )
}

/// What the one operand of a leaf binds.
fn leaf_kind(op: Op) -> Option<OperandKind> {
    match (op, op.shape()) {
        (Op::Const, _) => Some(OperandKind::Const(None)),
        (Op::Slot, _) => Some(OperandKind::Slot),
        (_, Shape::Address) => Some(OperandKind::Symbol),
        _ => None,
    }
}

pub(super) fn bind(operands: &mut Vec<Operand>, name: &Ident, kind: OperandKind) -> Result<usize> {
    if operands.iter().any(|operand| operand.name == *name) {
        return Err(Error::new(name.span(), format!("`{name}` is bound twice")).help(
            "give each operand its own name; to tie one to the destination, write its name alone",
        ));
    }
    let name = name.clone();
    let is_high = false;
    operands.push(Operand {
        name,
        kind,
        is_high,
    });
    Ok(operands.len() - 1)
}

/// Marks the destination of that name as read too, unless it is already, and gives its number.
fn tie(operands: &mut [Operand], name: &Ident) -> Option<usize> {
    let first = operands.iter().position(|it| it.name == *name)?;
    for operand in operands.iter_mut().filter(|it| it.name == *name) {
        match &mut operand.kind {
            OperandKind::Result { tied, .. } if !*tied => *tied = true,
            _ => return None,
        }
    }
    Some(first)
}

impl Resolver {
    /// Adds an operand, or one for each of its halves, and gives the number of the first.
    pub(super) fn bind_value(
        &mut self,
        operands: &mut Vec<Operand>,
        binding: &syntax::Binding,
        kind: impl Fn(Source) -> OperandKind,
    ) -> Outcome<usize> {
        let index = bind(operands, &binding.name, kind(self.source(&binding.kind)?))?;
        if let Some(high) = &binding.high {
            operands.push(Operand {
                name: binding.name.clone(),
                kind: kind(self.source(high)?),
                is_high: true,
            });
        }
        Ok(index)
    }

    /// The pattern for that operand: itself, or the `Pair` of its halves.
    fn value(&self, operands: &[Operand], index: usize, span: Span) -> Pattern {
        match operands.get(index + 1).is_some_and(|it| it.is_high) {
            false => Pattern::Operand(index, span),
            true => Pattern::Op {
                op: Some(Op::Pair),
                span,
                types: Some(self.grammar.wide().into_iter().collect()),
                from: None,
                args: [index, index + 1]
                    .map(|it| Pattern::Operand(it, span))
                    .into(),
            },
        }
    }

    pub(super) fn pattern(
        &mut self,
        pattern: &syntax::Pattern,
        operands: &mut Vec<Operand>,
    ) -> Outcome<Pattern> {
        let span = pattern.span();
        match pattern {
            syntax::Pattern::Integer(value, _) => Ok(Pattern::Integer(*value, span)),
            syntax::Pattern::Operand(binding) => {
                let index = self.bind_value(operands, binding, OperandKind::Tree)?;
                Ok(self.value(operands, index, span))
            }
            syntax::Pattern::Name(name, range) => match tie(operands, name) {
                Some(index) if range.is_none() => Ok(self.value(operands, index, span)),
                _ => Err(Some(
                    Error::new(span, format!("`{name}` does not say what it accepts")).help(
                        format_args!(
                            "write `{name}: CLASS` or `Const({name})`; only the destination stands alone, and once"
                        ),
                    ),
                )),
            },
            syntax::Pattern::Op(name, suffixes, args) => {
                let op = operator(name)?;
                let (types, from) = self.suffixes(name, op, suffixes)?;
                let leaf = op.and_then(leaf_kind);
                let arity = match op {
                    Some(op) if leaf.is_none() && op != Op::Call => op.shape().arity(),
                    _ => 1,
                };
                if args.len() != arity {
                    let noun = if arity == 1 { "operand" } else { "operands" };
                    let message = format!("`{name}` takes {arity} {noun}, not {}", args.len());
                    return Err(Some(Error::new(span, message).help(usage(name, op, arity))));
                }
                let args = match leaf {
                    Some(kind) => vec![leaf_operand(name, kind, &args[0], operands)?],
                    None => (args.iter())
                        .map(|arg| self.pattern(arg, operands))
                        .collect::<Outcome<_>>()?,
                };
                Ok(Pattern::Op {
                    op,
                    span,
                    types,
                    from,
                    args,
                })
            }
        }
    }

    /// The result types and source types that the suffixes allow.
    fn suffixes(&self, name: &Ident, op: Option<Op>, suffixes: &[Vec<Ident>]) -> Outcome<Suffixes> {
        let shape = op.map_or(Shape::Leaf, Op::shape);
        let most = match shape {
            Shape::Convert => 2,
            Shape::Copy | Shape::Fill | Shape::Statement | Shape::Call => 0,
            Shape::TakesBool | Shape::TakesPointer => 0,
            _ => 1,
        };
        if let Some(extra) = suffixes.get(most) {
            let takes = ["no type", "one type", "a source type and a result type"][most];
            let error = Error::new(extra[0].span(), format!("`{name}` takes {takes}"));
            return Err(Some(error.help("remove this suffix")));
        }
        let mut sets = Vec::new();
        for suffix in suffixes {
            let types = suffix.iter().map(|ident| self.suffix(name, shape, ident));
            sets.push(types.collect::<Outcome<Vec<Type>>>()?);
        }
        let last = sets.pop();
        Ok(match op {
            Some(op) if Term::has_from(op) && shape != Shape::Convert => (None, last),
            _ => (last, sets.pop()),
        })
    }

    fn suffix(&self, name: &Ident, shape: Shape, ident: &Ident) -> Outcome<Type> {
        let ty = resolve_type(ident)?;
        let exists = match shape {
            Shape::Unary(domain) | Shape::Binary(domain) | Shape::Compare(domain) => {
                domain.contains(ty)
            }
            Shape::Update | Shape::Join => ty.is_int(),
            Shape::Address => ty == self.grammar.pointer,
            Shape::Convert => ty != Type::Void,
            _ => ty > Type::Bool,
        };
        if !exists {
            let error = Error::new(ident.span(), format!("`{name}` does not exist at {ty}"));
            return Err(Some(
                error.help("docs/ir.md gives the types of each operator"),
            ));
        }
        let is_in_halves = self.is_wide && Some(ty) == self.grammar.wide();
        if ty != Type::Bool && self.grammar.registers.home(ty).is_none() && !is_in_halves {
            let error =
                Error::new(ident.span(), format!("no class holds {ty}")).help(format_args!(
                    "add {ty} to a class, or leave this out: what no register holds is expanded"
                ));
            return Err(self.broken.is_empty().then_some(error));
        }
        Ok(ty)
    }
}

type Suffixes = (Option<Vec<Type>>, Option<Vec<Type>>);

/// The operator, or `None` for `Move`.
fn operator(name: &Ident) -> Result<Option<Op>> {
    let text = name.to_string();
    match Op::from_name(&text) {
        None if text == "Move" => Ok(None),
        Some(op) if is_selected(op) => Ok(Some(op)),
        Some(_) => Err(
            Error::new(name.span(), format!("`{name}` never reaches selection"))
                .help("the calling convention and the frame take care of it"),
        ),
        None => {
            let known = Op::ALL.iter().filter(|&&op| is_selected(op));
            let known = known.map(|op| op.name()).chain(["Move"]);
            Err(Error::unknown(name.span(), "operator", &text, known))
        }
    }
}

fn usage(name: &Ident, op: Option<Op>, arity: usize) -> String {
    match (op.and_then(leaf_kind), arity) {
        (Some(_), _) => format!("write `{name}(x)`"),
        (None, 0) => format!("write `{name}` alone"),
        (None, _) => format!(
            "write `{name}({})`",
            ["a: ..", "b: ..", "c: .."][..arity].join(", ")
        ),
    }
}

fn leaf_operand(
    leaf: &Ident,
    kind: OperandKind,
    arg: &syntax::Pattern,
    operands: &mut Vec<Operand>,
) -> Result<Pattern> {
    let is_const = kind == OperandKind::Const(None);
    let index = match arg {
        syntax::Pattern::Integer(value, span) if is_const => {
            return Ok(Pattern::Integer(*value, *span));
        }
        syntax::Pattern::Name(name, None) => bind(operands, name, kind)?,
        syntax::Pattern::Name(name, range) if is_const => {
            bind(operands, name, OperandKind::Const(range.clone()))?
        }
        _ => {
            return Err(
                Error::new(arg.span(), format!("`{leaf}` takes a name for its value"))
                    .help(format_args!("write `{leaf}(x)`")),
            );
        }
    };
    Ok(Pattern::Operand(index, arg.span()))
}
