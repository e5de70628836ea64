//! Evaluates constant expressions (C17 6.6) on the typed tree. As in GCC, whatever can be folded
//! counts as constant, and initializers may also read `const` objects.

mod arithmetic;
mod data;
mod image;

use burg_ir::float::Float;
use smallvec::SmallVec;

pub(crate) use arithmetic::Folding;
pub(crate) use data::{Refusal, apply_stores, data_weight, static_data};
pub(crate) use image::Image;

use self::arithmetic::Arithmetic;
use crate::tree::{
    BinaryOp, Definition, ExprId, ExprKind, GlobalId, Intrinsic, LabelId, LocalId, LogicalOp,
    StringId, UnaryOp, Unit, Wide,
};
use crate::types::Type;

/// What an address constant is relative to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Base {
    Global(GlobalId),
    /// A string literal and the type of its elements.
    String(StringId, Type),
    Label(LabelId),
    /// An automatic object. Such an address serves only to read a constant or to be subtracted.
    Local(LocalId),
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Constant {
    /// In the form of [`Types::wrap`](crate::types::Types::wrap).
    Int(i128),
    Float(Float),
    Complex(Box<[Constant; 2]>),
    Address(Base, i64),
    /// The first label's address less the second's.
    Distance(LabelId, LabelId),
}

/// Which objects an expression may read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reads {
    Constexpr,
    /// Also string literals and initialized `const` objects.
    Const,
    /// The same objects, for code that runs, where not all is folded.
    InCode(Folding),
}

pub(crate) fn evaluate(unit: &Unit, expr: ExprId, reads: Reads) -> Option<Constant> {
    Evaluator::new(unit, reads).value(expr)
}

/// The number that may stand for an expression.
pub(crate) fn number(unit: &Unit, expr: ExprId, folding: Folding) -> Option<ExprKind> {
    let mut evaluator = Evaluator::new(unit, Reads::Constexpr);
    evaluator.arithmetic.folding = folding;
    match evaluator.value(expr)? {
        Constant::Int(value) => Some(ExprKind::Int(Wide::new(value))),
        Constant::Float(value) => Some(ExprKind::Float(Wide::new(value.bits() as i128))),
        _ => None,
    }
}

struct Evaluator<'u> {
    unit: &'u Unit,
    arithmetic: Arithmetic<'u>,
    reads: Reads,
    bound: Vec<(ExprId, Constant)>,
}

impl<'u> Evaluator<'u> {
    fn new(unit: &'u Unit, reads: Reads) -> Self {
        let (reads, folding) = match reads {
            Reads::InCode(folding) => (Reads::Const, folding),
            _ => (reads, Folding::Always),
        };
        let types = &unit.types;
        Self {
            unit,
            arithmetic: Arithmetic { types, folding },
            reads,
            bound: Vec::new(),
        }
    }

    /// Walks down the left operands and back, so that a long chain takes no stack.
    fn value(&mut self, mut expr: ExprId) -> Option<Constant> {
        let mut chain = SmallVec::<[ExprId; 8]>::new();
        loop {
            expr = match self.unit[expr].kind {
                ExprKind::Binary(_, left, _)
                | ExprKind::Compare(_, left, _)
                | ExprKind::Logical(_, left, _)
                | ExprKind::Comma(left, _)
                | ExprKind::Let { value: left, .. }
                | ExprKind::Convert(left) => {
                    chain.push(expr);
                    left
                }
                ExprKind::Conditional(condition, then, otherwise) => {
                    let condition = self.value(condition)?;
                    if self.truth(&condition)? {
                        then
                    } else {
                        otherwise
                    }
                }
                _ => break,
            };
        }
        let first = self.operand(expr)?;
        chain
            .into_iter()
            .rev()
            .try_fold(first, |left, link| self.link(link, left))
    }

    fn may_be_null(&self, value: &Constant) -> bool {
        let Constant::Address(Base::Global(global), _) = *value else {
            return false;
        };
        let is_elsewhere = matches!(self.unit[global].definition, Definition::None);
        self.unit[global].properties.weak || (self.unit.null_externals && is_elsewhere)
    }

    fn truth(&self, value: &Constant) -> Option<bool> {
        arithmetic::truth(value).filter(|_| !self.may_be_null(value))
    }

    /// Applies an operator whose left operand is known.
    fn link(&mut self, expr: ExprId, left: Constant) -> Option<Constant> {
        let (types, ty) = (&self.unit.types, self.unit[expr].ty);
        match self.unit[expr].kind {
            ExprKind::Convert(_) if types.is_bool(ty) => {
                Some(Constant::Int(self.truth(&left)?.into()))
            }
            ExprKind::Convert(from) => self.arithmetic.convert(left, self.unit[from].ty, ty),
            ExprKind::Binary(op, _, right) => {
                let right = self.value(right)?;
                self.arithmetic.binary(op, ty, left, right)
            }
            ExprKind::Compare(relation, _, right) => {
                let (ty, right) = (self.unit[right].ty, self.value(right)?);
                let holds = self.arithmetic.compare(relation, ty, &left, &right)?;
                (!self.may_be_null(&left) && !self.may_be_null(&right))
                    .then_some(Constant::Int(holds.into()))
            }
            ExprKind::Logical(op, _, right) => {
                let decided = self.truth(&left)? == (op == LogicalOp::Or);
                let last = if decided { left } else { self.value(right)? };
                Some(Constant::Int(self.truth(&last)?.into()))
            }
            ExprKind::Let { value, body } => {
                self.bound.push((value, left));
                let result = self.value(body);
                self.bound.pop();
                result
            }
            ExprKind::Comma(_, right) if self.reads == Reads::Const => self.value(right),
            _ => None,
        }
    }

    fn operand(&mut self, expr: ExprId) -> Option<Constant> {
        let (unit, ty) = (self.unit, self.unit[expr].ty);
        Some(match unit[expr].kind {
            ExprKind::Int(value) => Constant::Int(value.get()),
            ExprKind::Float(bits) => {
                Constant::Float(Float::from_bits(unit.types.format(ty), bits.get() as u128))
            }
            ExprKind::Address(lvalue) => self.address(lvalue)?,
            ExprKind::LabelAddress(label) => Constant::Address(Base::Label(label), 0),
            ExprKind::Load(lvalue) => self.load(lvalue)?,
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let operand = self.value(operand)?;
                Constant::Int((!self.truth(&operand)?).into())
            }
            ExprKind::Unary(op, operand) => {
                arithmetic::unary(&unit.types, op, ty, self.value(operand)?)?
            }
            ExprKind::MakeComplex(real, imaginary) => {
                Constant::Complex(Box::new([self.value(real)?, self.value(imaginary)?]))
            }

            ExprKind::Bound(value) => self.bound.iter().rfind(|it| it.0 == value)?.1.clone(),
            ExprKind::Intrinsic(Intrinsic::Expect, arguments) => self.value(unit[arguments][0])?,
            ExprKind::Intrinsic(Intrinsic::SignBit, arguments) => {
                match self.value(unit[arguments][0])? {
                    Constant::Float(value) => Constant::Int(value.is_negative().into()),
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    fn address(&mut self, lvalue: ExprId) -> Option<Constant> {
        let types = &self.unit.types;
        let base = match self.unit[lvalue].kind {
            ExprKind::Global(global) if !self.unit[global].thread_local => Base::Global(global),
            ExprKind::Local(local) => Base::Local(local),
            ExprKind::String(string) => {
                Base::String(string, types.innermost_element(self.unit[lvalue].ty))
            }
            ExprKind::Deref(pointer) => return self.value(pointer),
            ExprKind::Member { base, offset, .. } => {
                let (base, offset) = (self.address(base)?, Constant::Int(offset.into()));
                return self
                    .arithmetic
                    .binary(BinaryOp::Add, types.size_type(), base, offset);
            }
            _ => return None,
        };
        Some(Constant::Address(base, 0))
    }

    fn load(&mut self, lvalue: ExprId) -> Option<Constant> {
        let (unit, ty) = (self.unit, self.unit[lvalue].ty);
        if ty.is_volatile() || !unit.types.is_scalar(ty) {
            return None;
        }
        if let ExprKind::Member { base, offset, .. } = unit[lvalue].kind
            && unit.types.is_complex(unit[base].ty)
        {
            let whole = if unit.is_lvalue(base) {
                self.load(base)?
            } else {
                self.value(base)?
            };
            let Constant::Complex(parts) = whole else {
                return None;
            };
            return Some(parts[usize::from(offset > 0)].clone());
        }
        self.read(lvalue)
    }
}
