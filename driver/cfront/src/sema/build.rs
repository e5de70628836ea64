//! Makes nodes from operands that are already checked, and folds those whose operands are constants.

use burg_ir::float::Float;

use super::Sema;
use crate::constant::{self, Constant, Reads};
use crate::source::Location;
use crate::tree::{Expr, ExprId, ExprKind, Intrinsic, Local, LocalId, Wide};
use crate::types::Type;

impl Sema<'_> {
    pub(super) fn node(&mut self, kind: ExprKind, ty: Type, at: Location) -> ExprId {
        self.unit.add_expr(Expr { kind, ty, at })
    }

    /// Stands for an expression whose fault has been reported.
    pub(super) fn poisoned(&mut self, at: Location) -> ExprId {
        self.node(ExprKind::Error, Type::ERROR, at)
    }

    #[cold]
    pub(super) fn invalid(&mut self, at: Location, message: impl Into<String>) -> ExprId {
        self.error(at, message);
        self.poisoned(at)
    }

    /// Rejects `operand` for its type: the message is `what`, then the type.
    #[cold]
    pub(super) fn wrong_type(&mut self, operand: ExprId, at: Location, what: &str) -> ExprId {
        match self.ty(operand) {
            ty if ty.is_error() => self.poisoned(at),
            ty => self.invalid(at, format!("{what}, not {}", self.show(ty))),
        }
    }

    pub fn int(&mut self, value: i128, ty: Type, at: Location) -> ExprId {
        self.node(
            ExprKind::Int(Wide::new(self.types().wrap(value, ty))),
            ty,
            at,
        )
    }

    pub(super) fn float(&mut self, value: Float, ty: Type, at: Location) -> ExprId {
        self.node(ExprKind::Float(Wide::new(value.bits() as i128)), ty, at)
    }

    pub(super) fn size(&mut self, bytes: u64, at: Location) -> ExprId {
        self.int(bytes.into(), self.types().size_type(), at)
    }

    pub(super) fn nothing(&mut self, at: Location) -> ExprId {
        let zero = self.int(0, Type::INT, at);
        self.node(ExprKind::Convert(zero), Type::VOID, at)
    }

    pub(super) fn is_number(&self, expr: ExprId) -> bool {
        matches!(self.unit[expr].kind, ExprKind::Int(_) | ExprKind::Float(_))
    }

    /// Makes a node, or its value when all `operands` are numbers.
    pub(super) fn folded(
        &mut self,
        kind: ExprKind,
        ty: Type,
        at: Location,
        operands: &[ExprId],
    ) -> ExprId {
        let expr = self.node(kind, ty, at);
        if operands.iter().all(|&operand| self.is_number(operand)) {
            self.fold_operation(expr);
        }
        expr
    }

    pub(super) fn fold(&mut self, expr: ExprId, reads: Reads) {
        match constant::evaluate(&self.unit, expr, reads) {
            Some(Constant::Int(value)) => self.unit[expr].kind = ExprKind::Int(Wide::new(value)),
            Some(Constant::Float(value)) => {
                self.unit[expr].kind = ExprKind::Float(Wide::new(value.bits() as i128))
            }
            _ => {}
        }
    }

    /// The value of an integer constant expression, if `expr` is one. A huge unsigned one saturates.
    pub(super) fn try_integer_constant(&mut self, expr: ExprId) -> Option<i128> {
        let expr = self.value(expr);
        match constant::evaluate(&self.unit, expr, Reads::Constexpr)? {
            Constant::Int(_) if !self.types().is_integer(self.ty(expr)) => None,
            Constant::Int(value) if value < 0 && !self.types().is_signed(self.ty(expr)) => {
                Some(i128::MAX)
            }
            Constant::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The value of what must be an integer constant expression.
    pub fn integer_constant(&mut self, expr: ExprId) -> Option<i128> {
        let value = self.try_integer_constant(expr);
        if value.is_none() && !self.ty(expr).is_error() {
            self.error(
                self.unit[expr].at,
                "expected an integer constant expression",
            );
        }
        value
    }

    /// Evaluates the rvalue `value` once, and lets `body` use it freely.
    pub(super) fn with(
        &mut self,
        value: ExprId,
        body: impl FnOnce(&mut Self, ExprId) -> ExprId,
    ) -> ExprId {
        let Expr { ty, at, .. } = self.unit[value];
        if self.is_number(value) || ty.is_error() {
            return body(self, value);
        }
        let bound = self.node(ExprKind::Bound(value), ty, at);
        let body = body(self, bound);
        self.node(
            ExprKind::Let { value, body },
            self.ty(body),
            self.unit[body].at,
        )
    }

    /// Evaluates `first`, if there is one, before the rvalue `then`.
    pub(super) fn after(&mut self, first: Option<ExprId>, then: ExprId) -> ExprId {
        match first {
            Some(first) => self.node(
                ExprKind::Comma(first, then),
                self.ty(then),
                self.unit[then].at,
            ),
            None => then,
        }
    }

    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[ExprId],
        ty: Type,
        at: Location,
    ) -> ExprId {
        let arguments = self.unit.add_list(arguments.into());
        self.node(ExprKind::Intrinsic(intrinsic, arguments), ty, at)
    }

    pub(super) fn temporary(&mut self, ty: Type, at: Location) -> LocalId {
        self.unit.add_local(Local::new(None, ty, at))
    }

    pub(super) fn local(&mut self, local: LocalId, at: Location) -> ExprId {
        self.node(ExprKind::Local(local), self.unit[local].ty, at)
    }

    /// The same storage as an lvalue of another type, which may alias anything.
    pub(super) fn viewed_as(&mut self, lvalue: ExprId, ty: Type) -> ExprId {
        let align = self.types().align(self.ty(lvalue));
        let ty = self.unit.types.with_alignment(ty, align);
        let ty = self.unit.types.with_may_alias(ty);
        let address = self.address_as(lvalue, ty);
        self.node(ExprKind::Deref(address), ty, self.unit[lvalue].at)
    }

    /// The address of an lvalue, as a pointer to `target`.
    pub(super) fn address_as(&mut self, lvalue: ExprId, target: Type) -> ExprId {
        let ty = self.unit.types.pointer_to(target);
        self.node(ExprKind::Address(lvalue), ty, self.unit[lvalue].at)
    }
}
