//! Evaluates constant expressions (C17 6.6) on the typed tree. As in GCC, whatever can be folded
//! counts as constant, and initializers may also read `const` objects.

mod arithmetic;
mod data;

use burg_ir::float::Float;
use smallvec::SmallVec;

pub(crate) use arithmetic::Folding;
pub(crate) use data::{Refusal, data_weight, static_data};

use self::arithmetic::Arithmetic;
use crate::tree::{
    BinaryOp, Datum, Definition, ExprId, ExprKind, GlobalId, Intrinsic, LabelId, LocalId,
    LogicalOp, StringId, UnaryOp, Unit, Wide,
};
use crate::types::{BitField, Type, wrap_to_width};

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
    /// The elements of an array, from a string literal.
    String(StringId),
    /// A subobject of any type whose bits are all clear.
    Zero,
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
        let Constant::Address(base, offset) = self.address(lvalue)? else {
            return None;
        };
        self.read(base, offset.try_into().ok()?, unit.bit_field(lvalue), ty)
    }

    /// The scalar that was put at exactly this place.
    fn read(&self, base: Base, offset: u64, bits: Option<BitField>, ty: Type) -> Option<Constant> {
        let types = &self.unit.types;
        if types.is_complex(ty) {
            let part = types.real_part(ty);
            let [real, imaginary] =
                [0, types.size(part)].map(|at| self.read(base, offset + at, None, part));
            return Some(Constant::Complex(Box::new([real?, imaginary?])));
        }
        if let Base::String(string, element) = base {
            return self
                .element(string, element, offset, ty)
                .filter(|_| self.reads == Reads::Const);
        }
        let data = self.known_data(base)?;
        let start = |offset: u64, bits: Option<BitField>| types.bit_range(offset, bits, ty).start;
        let after = data.partition_point(|it| start(it.offset, it.bits) <= start(offset, bits));
        let datum = &data[after.checked_sub(1)?];
        if let (Constant::String(string), None) = (&datum.value, bits) {
            let inside = Some(offset - datum.offset).filter(|&it| it < types.size(datum.ty))?;
            return self.element(*string, types.innermost_element(datum.ty), inside, ty);
        }
        let same_type = types.compatible(datum.ty.unqualified(), ty.unqualified())
            && (datum.offset, datum.bits) == (offset, bits);
        same_type.then(|| match (&datum.value, bits) {
            (&Constant::Int(value), Some(bits)) => {
                Constant::Int(wrap_to_width(value, bits.width.into(), types.is_signed(ty)))
            }
            (value, _) => value.clone(),
        })
    }

    /// The element at `offset` in a string or a table, if it can be read as a `ty`.
    fn element(&self, string: StringId, element: Type, offset: u64, ty: Type) -> Option<Constant> {
        let (types, size) = (&self.unit.types, self.unit.types.size(element));
        let fits = types.is_integer(ty) && types.size(ty) == size && offset.is_multiple_of(size);
        let code = *self.unit[string].get((offset / size) as usize)?;
        fits.then(|| Constant::Int(types.wrap(code.into(), ty)))
    }

    /// The whole value of an object that cannot change.
    fn known_data(&self, base: Base) -> Option<&'u [Datum]> {
        let lenient = self.reads == Reads::Const;
        match base {
            Base::Local(local) if lenient || self.unit[local].is_constexpr => {
                self.unit[local].known.as_deref()
            }
            Base::Global(global) => {
                let global = &self.unit[global];
                let element = self.unit.types.innermost_element(global.ty);
                let is_fixed =
                    element.is_const() && !element.is_volatile() && !global.properties.weak;
                match &global.definition {
                    Definition::Data(data) if global.is_constexpr || lenient && is_fixed => {
                        Some(data)
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
