//! Binary, conditional and assignment operators.

use super::Sema;
use super::conversion::{INT_CONVERSION, Purpose};
use super::primary::OVERFLOW;
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::tree::{BinaryOp, ExprId, ExprKind, LogicalOp, Relation};
use crate::types::{IntKind, Kind, Length, Type};

const DIVISION_BY_ZERO: Warning = Warning::on("div-by-zero");
const SHIFT_COUNT: Warning = Warning::on("shift-count-overflow");
const DISTINCT_POINTERS: Warning = Warning::on("compare-distinct-pointer-types").required();
const POINTER_MISMATCH: Warning = Warning::on("pointer-type-mismatch").required();

/// A binary operator of the source.
#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Arithmetic(BinaryOp),
    Compare(Relation),
    Logical(LogicalOp),
}

impl Operator {
    fn spelling(self) -> &'static str {
        match self {
            Self::Arithmetic(op) => {
                ["+", "-", "*", "/", "/", "%", "<<", ">>", "&", "|", "^", "*"][op as usize]
            }
            Self::Compare(relation) => ["==", "!=", "<", "<=", ">", ">="][relation as usize],
            Self::Logical(op) => ["&&", "||"][op as usize],
        }
    }
}

/// The promoted operands of a binary operator, and its place.
#[derive(Clone, Copy)]
struct Operands {
    left: ExprId,
    right: ExprId,
    at: Location,
}

impl Sema<'_> {
    pub fn binary(
        &mut self,
        operator: Operator,
        left: ExprId,
        right: ExprId,
        at: Location,
    ) -> ExprId {
        let (left, right) = (self.promote(left), self.promote(right));
        let (a, b, types) = (self.ty(left), self.ty(right), self.types());
        let operands = Operands { left, right, at };
        let result = match operator {
            _ if a.is_error() || b.is_error() => Some(self.poisoned(at)),
            Operator::Logical(op) => (types.is_scalar(a) && types.is_scalar(b)).then(|| {
                self.folded(
                    ExprKind::Logical(op, left, right),
                    Type::INT,
                    at,
                    &[left, right],
                )
            }),
            _ if types.is_vector(a) || types.is_vector(b) => {
                self.vector_binary(operator, left, right, at)
            }
            Operator::Compare(relation) => self.comparison(relation, operands),
            Operator::Arithmetic(op) if types.is_arithmetic(a) && types.is_arithmetic(b) => {
                self.arithmetic(op, operands)
            }
            Operator::Arithmetic(op) => self.pointer_arithmetic(op, operands),
        };
        result.unwrap_or_else(|| {
            let (a, b) = (self.show(a), self.show(b));
            self.invalid(
                at,
                format!("invalid operands to '{}': {a} and {b}", operator.spelling()),
            )
        })
    }

    /// The type that the usual arithmetic conversions give.
    fn common_type(&mut self, a: Type, b: Type) -> Type {
        let types = &mut self.unit.types;
        match (types.is_complex(a), types.is_complex(b)) {
            (false, false) => types.common_real_type(a, b),
            (true, true) if a == b => a,
            _ => types.intern(Kind::Complex(types.common_real_type(a, b))),
        }
    }

    fn arithmetic(
        &mut self,
        op: BinaryOp,
        Operands { left, right, at }: Operands,
    ) -> Option<ExprId> {
        use BinaryOp::{Add, Div, Mul, Rem, Shl, Shr, Sub};
        let (a, b) = (self.ty(left), self.ty(right));
        let integers = self.types().is_integer(a) && self.types().is_integer(b);
        if !integers && !matches!(op, Add | Sub | Mul | Div) {
            return None;
        }
        if matches!(op, Shl | Shr) {
            if self
                .unit
                .as_int(right)
                .is_some_and(|count| !(0..self.types().bits(a).into()).contains(&count))
            {
                self.warn(
                    SHIFT_COUNT,
                    at,
                    format!("the shift count is out of range for {}", self.show(a)),
                );
            }
            return Some(self.folded(ExprKind::Binary(op, left, right), a, at, &[left, right]));
        }
        let ty = self.common_type(a, b);
        let [left, right] =
            [left, right].map(|operand| match self.types().is_complex(self.ty(operand)) {
                true => self.convert(operand, ty),
                false => self.convert(operand, self.types().real_part(ty)),
            });
        let kind = ExprKind::Binary(op, left, right);
        if !integers {
            return Some(self.node(kind, ty, at));
        }
        let exact = match (op, self.unit.as_int(left), self.unit.as_int(right)) {
            (Div | Rem, _, Some(0)) => {
                self.warn(DIVISION_BY_ZERO, at, "division by zero");
                None
            }
            (Add, Some(x), Some(y)) => x.checked_add(y),
            (Sub, Some(x), Some(y)) => x.checked_sub(y),
            (Mul, Some(x), Some(y)) => x.checked_mul(y),
            _ => None,
        };
        if self.types().is_signed(ty)
            && exact.is_some_and(|exact| exact != self.types().wrap(exact, ty))
        {
            self.warn(
                OVERFLOW,
                at,
                format!("the result overflows {}", self.show(ty)),
            );
        }
        Some(self.folded(kind, ty, at, &[left, right]))
    }

    fn pointer_arithmetic(&mut self, op: BinaryOp, operands: Operands) -> Option<ExprId> {
        let Operands { left, right, at } = operands;
        let (a, b, types) = (self.ty(left), self.ty(right), self.types());
        let (kind, ty) = match (op, types.pointee(a), types.pointee(b)) {
            (BinaryOp::Add | BinaryOp::Sub, Some(target), None) if types.is_integer(b) => (
                ExprKind::Binary(op, left, self.scaled(right, target, at)),
                a,
            ),
            (BinaryOp::Add, None, Some(target)) if types.is_integer(a) => {
                let offset = self.scaled(left, target, at);
                // Evaluating the pointer may be what settles the size of its target.
                match self.types().has_variable_size(target) {
                    true => (ExprKind::Binary(op, right, offset), b),
                    false => (ExprKind::Binary(op, offset, right), b),
                }
            }
            (BinaryOp::Sub, Some(first), Some(second)) => {
                self.check_same_space(first, second, at);
                let (first, second) = (self.bare_target(first), self.bare_target(second));
                return self
                    .types()
                    .compatible(first, second)
                    .then(|| self.pointer_difference(operands, first));
            }
            _ => return None,
        };
        Some(self.node(kind, ty, at))
    }

    fn stride(&mut self, target: Type, at: Location) -> ExprId {
        self.check_has_size(target, "pointer arithmetic", at);
        let size = self.size_expression(target, at);
        self.convert(size, self.types().ptrdiff_type())
    }

    /// An index, as an offset in bytes.
    fn scaled(&mut self, index: ExprId, target: Type, at: Location) -> ExprId {
        // Where an object may fill more than half of memory, an offset can overflow `ptrdiff_t`.
        let (types, signed) = (self.types(), self.types().ptrdiff_type());
        let ty = if types.model.max_object_size() >> (types.bits(signed) - 1) == 0 {
            signed
        } else {
            types.size_type()
        };
        let stride = self.stride(target, at);
        let (index, stride) = (self.convert(index, ty), self.convert(stride, ty));
        match self.unit.as_int(stride) {
            Some(1) => index,
            _ => self.folded(
                ExprKind::Binary(BinaryOp::Mul, index, stride),
                ty,
                at,
                &[index, stride],
            ),
        }
    }

    fn pointer_difference(
        &mut self,
        Operands { left, right, at }: Operands,
        target: Type,
    ) -> ExprId {
        let (ty, stride) = (self.types().ptrdiff_type(), self.stride(target, at));
        // The elements may be few enough to count where their bytes are too many. An odd size
        // divides correctly even then.
        let is_odd = self.unit.as_int(stride).is_some_and(|size| size % 2 == 1);
        let (unsigned, signed) = match self.types().model.has_huge_objects() && !is_odd {
            true => (Type::int(IntKind::ULong), Type::int(IntKind::Long)),
            false => (self.types().size_type(), ty),
        };
        let bytes = self.node(ExprKind::Binary(BinaryOp::Sub, left, right), unsigned, at);
        let (bytes, stride) = (self.convert(bytes, signed), self.convert(stride, signed));
        match self.unit.as_int(stride) {
            Some(1) => bytes,
            Some(0) if self.types().is_complete(target) => {
                self.invalid(at, "cannot subtract pointers to an empty type")
            }
            _ => {
                let count = ExprKind::Binary(BinaryOp::ExactDiv, bytes, stride);
                let count = self.node(count, signed, at);
                self.convert(count, ty)
            }
        }
    }

    fn comparison(&mut self, relation: Relation, operands: Operands) -> Option<ExprId> {
        let Operands { left, right, at } = operands;
        let (a, b, types) = (self.ty(left), self.ty(right), self.types());
        let equality = matches!(relation, Relation::Eq | Relation::Ne);
        let is_null = |expr| self.is_null_pointer_constant(expr);
        let ty = match (types.kind(a), types.kind(b)) {
            _ if types.is_real(a) && types.is_real(b) => self.common_type(a, b),
            _ if types.is_arithmetic(a) && types.is_arithmetic(b) && equality => {
                self.common_type(a, b)
            }
            (Kind::NullPtr, _) | (_, Kind::NullPtr) if !equality => return None,
            _ if let Some(pointer) = self.pointer_beside_integer(a, b)
                && !equality
                && (is_null(left) || is_null(right)) =>
            {
                self.extension(at, "ordering a pointer and zero");
                pointer
            }
            (Kind::Pointer(_) | Kind::NullPtr, _) if is_null(right) => a,
            (_, Kind::Pointer(_) | Kind::NullPtr) if is_null(left) => b,
            (Kind::Pointer(x), Kind::Pointer(y)) => {
                let to_void = equality && (types.is_void(x) || types.is_void(y));
                let has_function = types.is_function(x) || types.is_function(y);
                if has_function && to_void {
                    self.extension(at, "comparing a pointer to a function with 'void *'");
                } else if has_function && !equality {
                    self.extension(at, "ordering pointers to functions");
                }
                self.check_same_space(x, y, at);
                let (x, y) = (self.bare_target(x), self.bare_target(y));
                if !to_void && !self.types().compatible(x, y) {
                    let message = format!(
                        "comparison of distinct pointer types {} and {}",
                        self.show(a),
                        self.show(b)
                    );
                    self.warn(DISTINCT_POINTERS, at, message);
                }
                a
            }
            _ if let Some(pointer) = self.pointer_beside_integer(a, b) => {
                self.warn(
                    INT_CONVERSION,
                    at,
                    "comparison of a pointer with an integer",
                );
                pointer
            }
            _ => return None,
        };
        let (left, right) = (self.convert(left, ty), self.convert(right, ty));
        Some(self.folded(
            ExprKind::Compare(relation, left, right),
            Type::INT,
            at,
            &[left, right],
        ))
    }

    /// The pointer, if one type is a pointer and the other an integer.
    fn pointer_beside_integer(&self, a: Type, b: Type) -> Option<Type> {
        match (self.types().kind(a), self.types().kind(b)) {
            (Kind::Pointer(_), Kind::Int(_)) => Some(a),
            (Kind::Int(_), Kind::Pointer(_)) => Some(b),
            _ => None,
        }
    }

    pub fn comma(&mut self, left: ExprId, right: ExprId, at: Location) -> ExprId {
        let (left, right) = (self.value(left), self.value(right));
        self.node(ExprKind::Comma(left, right), self.ty(right), at)
    }

    /// Without `then`, the condition's own value takes its place.
    pub fn conditional(
        &mut self,
        condition: ExprId,
        then: Option<ExprId>,
        otherwise: ExprId,
        at: Location,
    ) -> ExprId {
        let Some(then) = then else {
            self.extension(at, "'?:' without a middle operand");
            let condition = self.promote(condition);
            return self.with(condition, |it, value| {
                it.conditional(value, Some(value), otherwise, at)
            });
        };
        let condition = self.condition(condition);
        let (then, otherwise) = (self.promote(then), self.promote(otherwise));
        let ty = if self.ty(condition).is_error() {
            Type::ERROR
        } else {
            self.conditional_type(then, otherwise, at)
        };
        let mut branches = [then, otherwise];
        let ty = self.with_lengths_of_branch(ty, branches.map(|it| self.ty(it)), &mut branches);
        let [then, otherwise] = branches.map(|branch| self.convert(branch, ty));
        let kind = ExprKind::Conditional(condition, then, otherwise);
        match self.types().is_real(ty) {
            true => self.folded(kind, ty, at, &[condition, then, otherwise]),
            false => self.node(kind, ty, at),
        }
    }

    /// Only the branch that is taken settles the lengths in its type, so where both have a variable
    /// length the result gets one of its own, which each branch sets. `ty` is a part of the
    /// result's type, and `parts` are the same part of the branches'.
    fn with_lengths_of_branch(
        &mut self,
        ty: Type,
        parts: [Type; 2],
        branches: &mut [ExprId; 2],
    ) -> Type {
        if parts[0] == parts[1] || !self.types().is_variably_modified(ty) {
            return ty;
        }
        match [ty, parts[0], parts[1]].map(|ty| self.types().kind(ty)) {
            [Kind::Pointer(target), Kind::Pointer(x), Kind::Pointer(y)] => {
                let target = self.with_lengths_of_branch(target, [x, y], branches);
                let pointer = self.unit.types.pointer_to(target);
                self.unit.types.qualified(pointer, ty.qualifiers())
            }
            [
                Kind::Array(element, mut length),
                Kind::Array(x, m),
                Kind::Array(y, n),
            ] => {
                if let (Length::Variable(m), Length::Variable(n)) = (m, n) {
                    let holder = self.temporary(self.unit[m].ty, self.unit[m].at);
                    length = Length::Variable(holder);
                    for (branch, own) in branches.iter_mut().zip([m, n]) {
                        *branch = self.with(*branch, |it, value| {
                            let at = it.unit[value].at;
                            let (target, own) = (it.local(holder, at), it.local(own, at));
                            let copy = it.assignment(target, own, at);
                            it.after(Some(copy), value)
                        });
                    }
                }
                let element = self.with_lengths_of_branch(element, [x, y], branches);
                self.unit.types.array_of(element, length)
            }
            _ if let [Some(own), Some(x), Some(y)] =
                [ty, parts[0], parts[1]].map(|ty| self.types().signature(ty)) =>
            {
                let (mut own, results) = (own.clone(), [x.result, y.result]);
                own.result = self.with_lengths_of_branch(own.result, results, branches);
                self.unit.types.function(own)
            }
            _ => ty,
        }
    }

    fn conditional_type(&mut self, then: ExprId, otherwise: ExprId, at: Location) -> Type {
        let (a, b, types) = (self.ty(then), self.ty(otherwise), self.types());
        match (types.kind(a), types.kind(b)) {
            _ if a == b => a,
            (Kind::Error, _) | (_, Kind::Error) => Type::ERROR,
            _ if types.is_arithmetic(a) && types.is_arithmetic(b) => self.common_type(a, b),
            (Kind::Void, _) | (_, Kind::Void) => {
                self.extension(at, "a conditional with one void branch");
                Type::VOID
            }
            (Kind::Pointer(_), _) if self.is_null_pointer_constant(otherwise) => a,
            (_, Kind::Pointer(_)) if self.is_null_pointer_constant(then) => b,
            (Kind::Pointer(x), Kind::Pointer(y)) => self.merged_pointer(x, y, at),
            _ if let Some(pointer) = self.pointer_beside_integer(a, b) => {
                self.warn(
                    INT_CONVERSION,
                    at,
                    "the branches of '?:' are a pointer and an integer",
                );
                pointer
            }
            _ if types.compatible(a, b) => a,
            _ => {
                self.error(
                    at,
                    format!(
                        "the branches of '?:' have incompatible types {} and {}",
                        self.show(a),
                        self.show(b)
                    ),
                );
                Type::ERROR
            }
        }
    }

    fn merged_pointer(&mut self, a: Type, b: Type, at: Location) -> Type {
        self.check_same_space(a, b, at);
        let qualifiers = self.target_qualifiers(a) | self.target_qualifiers(b);
        let (a, b) = (self.bare_target(a), self.bare_target(b));
        let target = if self.types().compatible(a, b) {
            self.unit.types.composite(a, b)
        } else {
            if !self.types().is_void(a) && !self.types().is_void(b) {
                let message = format!(
                    "the branches of '?:' point to incompatible types {} and {}",
                    self.show(a),
                    self.show(b)
                );
                self.warn(POINTER_MISMATCH, at, message);
            } else if self.types().is_function(a) || self.types().is_function(b) {
                self.extension(at, "choosing between a pointer to a function and 'void *'");
            }
            Type::VOID
        };
        let target = self.unit.types.qualified(target, qualifiers);
        self.unit.types.pointer_to(target)
    }

    pub(super) fn check_modifiable(&mut self, target: ExprId, at: Location) -> bool {
        let (types, ty) = (self.types(), self.ty(target));
        let problem = if ty.is_error() {
            return false;
        } else if !self.unit.is_lvalue(target) {
            "cannot modify an expression that is not an lvalue".into()
        } else if types.is_array(ty) || !types.is_complete(ty) {
            format!("cannot assign to an object of type {}", self.show(ty))
        } else if ty.is_const() || types.is_in_flash(ty) {
            format!("cannot modify a read-only object of type {}", self.show(ty))
        } else if types
            .as_record(ty)
            .is_some_and(|record| record.has_const_member)
        {
            format!(
                "cannot assign to {}, which has a read-only member",
                self.show(ty)
            )
        } else {
            if let ExprKind::Local(local) = self.unit[target].kind {
                self.unit[local].is_assigned = true;
            }
            return true;
        };
        self.error(at, problem);
        false
    }

    pub fn assignment(&mut self, target: ExprId, value: ExprId, at: Location) -> ExprId {
        if !self.check_modifiable(target, at) {
            return self.poisoned(at);
        }
        let ty = self.ty(target).unqualified();
        let value = self.assign_to(ty, value, Purpose::Assignment);
        self.node(ExprKind::Assign(target, value), ty, at)
    }

    /// Stores what `compute` makes of the old value of `target`.
    pub(super) fn update(
        &mut self,
        target: ExprId,
        yields_old: bool,
        at: Location,
        compute: impl FnOnce(&mut Self, ExprId) -> ExprId,
    ) -> ExprId {
        if !self.check_modifiable(target, at) {
            return self.poisoned(at);
        }
        let ty = self.ty(target).unqualified();
        let old = self.node(ExprKind::Old(target), ty, at);
        let value = compute(self, old);
        let value = self.assign_to(ty, value, Purpose::Assignment);
        self.node(
            ExprKind::Update {
                target,
                value,
                yields_old,
            },
            ty,
            at,
        )
    }

    pub fn compound_assignment(
        &mut self,
        op: BinaryOp,
        target: ExprId,
        operand: ExprId,
        at: Location,
    ) -> ExprId {
        let operand = self.promote(operand);
        self.with(operand, |it, operand| {
            it.update(target, false, at, |it, old| {
                it.binary(Operator::Arithmetic(op), old, operand, at)
            })
        })
    }

    pub fn increment(
        &mut self,
        op: BinaryOp,
        target: ExprId,
        postfix: bool,
        at: Location,
    ) -> ExprId {
        let ty = self.ty(target);
        if self.types().is_arithmetic(ty) && !self.types().is_real(ty) {
            self.extension(at, "'++' or '--' on a complex number");
        }
        let one = self.int(1, Type::INT, at);
        self.update(target, postfix, at, |it, old| {
            it.binary(Operator::Arithmetic(op), old, one, at)
        })
    }
}
