//! GNU vectors. Each operation is written out element by element, so lowering sees only aggregates.

use super::{Operator, Sema};
use crate::source::Location;
use crate::tree::{BinaryOp, ExprId, ExprKind, Store, UnaryOp};
use crate::types::{Kind, Type};

/// Longer vectors would make each operator too large.
const MAX_ELEMENTS: u64 = 1024;

impl Sema<'_> {
    pub(super) fn vector_type(&mut self, element: Type, bytes: u64, at: Location) -> Type {
        let types = self.types();
        let each = types.size(element).max(1);
        let count = bytes / each;
        if !types.is_real(element) || types.is_bool(element) {
            self.error(
                at,
                format!("cannot make a vector of {}", self.show(element)),
            );
        } else if !bytes.is_multiple_of(each) || !count.is_power_of_two() || count > MAX_ELEMENTS {
            self.error(
                at,
                format!("a vector's length must be a power of two, at most {MAX_ELEMENTS}"),
            );
        } else {
            let vector = self
                .unit
                .types
                .intern(Kind::Vector(element.unqualified(), count as u32));
            return self.unit.types.qualified(vector, element.qualifiers());
        }
        Type::ERROR
    }

    fn shape(&self, ty: Type) -> Option<(Type, u32)> {
        match self.types().kind(ty) {
            Kind::Vector(element, count) => Some((element, count)),
            _ => None,
        }
    }

    /// An element of a vector. A scalar stands for a vector of its copies.
    fn lane(&mut self, operand: ExprId, index: u32) -> ExprId {
        let Some((element, _)) = self.shape(self.ty(operand)) else {
            return operand;
        };
        let offset = u64::from(index) * self.types().size(element);
        let member = self.node(
            ExprKind::Member {
                base: operand,
                offset,
                bits: None,
            },
            element,
            self.unit[operand].at,
        );
        self.value(member)
    }

    fn vector_of(
        &mut self,
        ty: Type,
        at: Location,
        mut lane: impl FnMut(&mut Self, u32) -> ExprId,
    ) -> ExprId {
        let Some((element, count)) = self.shape(ty) else {
            return self.poisoned(at);
        };
        if !self.reserve(count as usize, at) {
            return self.poisoned(at);
        }
        let mut stores = Vec::new();
        for index in 0..count {
            let value = lane(self, index);
            if self.ty(value).is_error() {
                return value;
            }
            let offset = u64::from(index) * self.types().size(element);
            stores.push(Store {
                offset,
                bits: None,
                ty: element,
                value: Some(self.convert(value, element)),
                shared: false,
            });
        }
        self.aggregate_value(ty, stores, at)
    }

    pub(super) fn vector_unary(&mut self, op: UnaryOp, operand: ExprId, at: Location) -> ExprId {
        self.with(operand, |it, operand| {
            it.vector_of(it.ty(operand), at, |it, index| {
                let lane = it.lane(operand, index);
                it.unary(op, lane, at)
            })
        })
    }

    pub(super) fn vector_binary(
        &mut self,
        operator: Operator,
        left: ExprId,
        right: ExprId,
        at: Location,
    ) -> Option<ExprId> {
        let (a, b, types) = (self.ty(left), self.ty(right), self.types());
        let (mut ty, other) = if types.is_vector(a) { (a, b) } else { (b, a) };
        let (element, count) = self.shape(ty)?;
        let fits = match self.shape(other) {
            Some((theirs, length)) => {
                length == count && types.machine(theirs) == types.machine(element)
            }
            None => types.is_integer(other) || types.is_float(other) && types.is_float(element),
        };
        let is_comparison = matches!(operator, Operator::Compare(_));
        if !fits {
            return None;
        } else if is_comparison {
            let mask = Type::int(types.int_kind(types.same_sized_integer(element)?)?.signed());
            ty = self.unit.types.intern(Kind::Vector(mask, count));
        }
        let lane = |it: &mut Self, left, right, index| {
            let [x, y] = [left, right].map(|operand| {
                let lane = it.lane(operand, index);
                it.convert(lane, element)
            });
            let result = it.binary(operator, x, y, at);
            if is_comparison {
                it.unary(UnaryOp::Negate, result, at)
            } else {
                result
            }
        };
        Some(self.with(left, |it, left| {
            it.with(right, |it, right| {
                it.vector_of(ty, at, |it, index| lane(it, left, right, index))
            })
        }))
    }

    pub fn convert_vector(&mut self, operand: ExprId, to: Type, at: Location) -> ExprId {
        let operand = self.value(operand);
        match (self.shape(self.ty(operand)), self.shape(to)) {
            (Some((_, m)), Some((_, n))) if m == n => self.with(operand, |it, operand| {
                it.vector_of(to.unqualified(), at, |it, index| it.lane(operand, index))
            }),
            _ => self.wrong_type(
                operand,
                at,
                "expected a vector of the same length as the result",
            ),
        }
    }

    /// `__builtin_shuffle`: the mask picks among the elements of the sources, laid end to end.
    pub(super) fn shuffle(
        &mut self,
        first: ExprId,
        second: Option<ExprId>,
        mask: ExprId,
        at: Location,
    ) -> ExprId {
        let (first, mask) = (self.value(first), self.value(mask));
        let second = second.map(|second| self.value(second));
        let ty = self.ty(first);
        let count = match (self.shape(ty), self.shape(self.ty(mask))) {
            (Some((_, m)), Some((_, n))) if m == n && second.is_none_or(|it| self.ty(it) == ty) => {
                m
            }
            _ => return self.wrong_type(first, at, "a shuffle needs vectors of one length"),
        };
        let pick = |it: &mut Self, first, second, mask, index| {
            let choice = it.lane(mask, index);
            let [position, which] = [count - 1, count].map(|bits| {
                let bits = it.int(bits.into(), Type::INT, at);
                it.binary(Operator::Arithmetic(BinaryOp::And), choice, bits, at)
            });
            let [a, b] = [first, second].map(|source| it.subscript(source, position, at));
            it.conditional(which, Some(b), a, at)
        };
        self.with(first, |it, first| {
            it.with(second.unwrap_or(first), |it, second| {
                it.with(mask, |it, mask| {
                    it.vector_of(ty, at, |it, index| pick(it, first, second, mask, index))
                })
            })
        })
    }
}
