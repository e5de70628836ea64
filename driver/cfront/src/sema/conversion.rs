//! Conversions: of lvalues to values, the promotions, those of assignment, and casts.

use super::Sema;
use super::primary::OVERFLOW;
use crate::constant::Reads;
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::syntax::TypeName;
use crate::tree::{Expr, ExprId, ExprKind, Store};
use crate::types::{IntKind, Kind, Qualifiers, Type, wrap_to_width};

pub(super) const INT_CONVERSION: Warning = Warning::on("int-conversion").required();
const INCOMPATIBLE_POINTERS: Warning = Warning::on("incompatible-pointer-types").required();
const DISCARDED_QUALIFIERS: Warning = Warning::on("discarded-qualifiers").required();
const POINTER_TO_INT: Warning = Warning::on("pointer-to-int-cast");
const POINTER_SIGN: Warning = Warning::all_or_pedantic("pointer-sign").required();

/// Why a value is converted as if by assignment.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Assignment,
    Initialization,
    Return,
    Argument(usize),
}

impl Sema<'_> {
    /// Converts an lvalue, array or function to a value (C17 6.3.2.1).
    pub(super) fn value(&mut self, expr: ExprId) -> ExprId {
        use ExprKind::{Deref, Global, Literal, Local, Member, String};
        let Expr { kind, ty, at } = self.unit[expr];
        if !matches!(
            kind,
            Local(_) | Global(_) | Deref(_) | Member { .. } | String(_) | Literal(..)
        ) {
            return expr;
        }
        match (self.types().kind(ty), kind) {
            (Kind::Error, _) => expr,
            (Kind::Array(element, _), _) => {
                self.check_not_register(expr, at);
                self.address_as(expr, element)
            }
            (Kind::Function(_), Deref(pointer)) => pointer,
            (Kind::Function(_), _) => self.address_as(expr, ty),
            (Kind::Void, Deref(pointer)) => self.node(ExprKind::Convert(pointer), Type::VOID, at),
            _ if !self.types().is_complete(ty) => self.invalid(
                at,
                format!("cannot use a value of incomplete type {}", self.show(ty)),
            ),
            _ => {
                let load = self.node(ExprKind::Load(expr), ty.unqualified(), at);
                if ty.is_const() && matches!(kind, Local(_) | Global(_)) && self.types().is_real(ty)
                {
                    self.fold(load, Reads::Constexpr);
                }
                load
            }
        }
    }

    pub(super) fn check_not_register(&mut self, mut lvalue: ExprId, at: Location) {
        while let ExprKind::Member { base, .. } = self.unit[lvalue].kind {
            lvalue = base;
        }
        let name = match self.unit[lvalue].kind {
            ExprKind::Local(it) if self.unit[it].is_register => self.unit[it].name,
            ExprKind::Global(it) if self.unit[it].register.is_some() => self.unit[it].name,
            _ => return,
        };
        let name = self.quote(name);
        self.error(
            at,
            format!("cannot take the address of the register variable {name}"),
        );
    }

    /// Converts a value, unchecked.
    pub(super) fn convert(&mut self, expr: ExprId, to: Type) -> ExprId {
        let to = to.unqualified();
        if self.ty(expr) == to {
            expr
        } else {
            self.conversion(expr, to, self.unit[expr].at)
        }
    }

    fn conversion(&mut self, expr: ExprId, to: Type, at: Location) -> ExprId {
        let from = self.ty(expr);
        if from.is_error() || to.is_error() {
            return self.poisoned(at);
        }
        // `(void *)(int *)0` must not look like a null pointer constant.
        if self.types().pointee(to) == Some(Type::VOID) && !self.types().is_integer(from) {
            return self.node(ExprKind::Convert(expr), to, at);
        }
        self.folded(ExprKind::Convert(expr), to, at, &[expr])
    }

    /// The value after the integer promotions. A bit-field is promoted by its width.
    pub(super) fn promote(&mut self, expr: ExprId) -> ExprId {
        let expr = self.value(expr);
        let (types, ty) = (self.types(), self.ty(expr));
        let int_bits = types.bits(Type::INT);
        let to = match self.unit.bit_field(expr).map(|bits| u32::from(bits.width)) {
            Some(width) if width < int_bits || width == int_bits && types.is_signed(ty) => {
                Type::INT
            }
            Some(width) if width == int_bits => Type::int(IntKind::UInt),
            Some(width) if let Some(kind) = types.int_kind(ty) => {
                self.unit.types.with_precision(kind, width as u8)
            }
            _ => types.promoted(ty),
        };
        self.convert(expr, to)
    }

    /// The value after the default argument promotions.
    pub(super) fn promote_argument(&mut self, expr: ExprId) -> ExprId {
        let expr = self.promote(expr);
        if self.types().is_void(self.ty(expr)) {
            return self.invalid(self.unit[expr].at, "an argument cannot have type 'void'");
        }
        self.convert(expr, self.types().promoted_argument(self.ty(expr)))
    }

    /// A value that is compared with zero.
    pub fn condition(&mut self, expr: ExprId) -> ExprId {
        let expr = self.value(expr);
        match self.types().is_scalar(self.ty(expr)) {
            true => expr,
            false => self.wrong_type(
                expr,
                self.unit[expr].at,
                "a condition must have a scalar type",
            ),
        }
    }

    pub(super) fn is_null_pointer_constant(&self, expr: ExprId) -> bool {
        let (types, ty) = (self.types(), self.ty(expr));
        let could_be = types.is_integer(ty) || types.pointee(ty) == Some(Type::VOID);
        ty == Type::NULLPTR || could_be && self.unit.as_int(expr) == Some(0)
    }

    /// Converts as simple assignment does (C17 6.5.16.1).
    pub(super) fn assign_to(&mut self, to: Type, expr: ExprId, purpose: Purpose) -> ExprId {
        let expr = self.value(expr);
        let (to, Expr { ty: from, at, .. }) = (to.unqualified(), self.unit[expr]);
        let types = self.types();
        let complaint = match (types.kind(to), types.kind(from)) {
            (Kind::Error, _) | (_, Kind::Error) => None,
            _ if self.loses_constant(expr, to) => {
                Some((OVERFLOW, "changes the value of the constant"))
            }
            _ if types.is_arithmetic(to) && types.is_arithmetic(from) => None,
            (Kind::Pointer(_) | Kind::NullPtr, _) if self.is_null_pointer_constant(expr) => None,
            (Kind::Pointer(to), Kind::Pointer(from)) => match self.check_same_space(to, from, at) {
                true => self.pointer_mismatch(to, from),
                false => None,
            },
            _ if types.is_bool(to) && types.is_pointer_like(from) => None,
            (Kind::Pointer(_), _) if types.is_integer(from) => {
                Some((INT_CONVERSION, "makes a pointer from an integer"))
            }
            (_, Kind::Pointer(_)) if types.is_integer(to) => {
                Some((INT_CONVERSION, "makes an integer from a pointer"))
            }
            (Kind::Record(a), Kind::Record(b)) if a == b => None,
            (Kind::Vector(a, m), Kind::Vector(b, n))
                if m == n && types.machine(a) == types.machine(b) =>
            {
                None
            }
            _ => {
                let message = format!("incompatible types in {}", self.describe(purpose, from, to));
                return self.invalid(at, message);
            }
        };
        if let Some((warning, what)) = complaint {
            self.warn(
                warning,
                at,
                format!("{} {what}", self.describe(purpose, from, to)),
            );
        }
        self.convert(expr, to)
    }

    /// Whether an integer constant fits `to` neither as a signed nor as an unsigned number.
    fn loses_constant(&self, expr: ExprId, to: Type) -> bool {
        let types = self.types();
        let is_narrowing = types.is_integer(to)
            && !types.is_bool(to)
            && types.is_integer(self.ty(expr))
            && types.size(to) < types.size(self.ty(expr));
        is_narrowing
            && self.unit.as_int(expr).is_some_and(|value| {
                let spare = wrap_to_width(value, types.bits(self.ty(expr)), true) >> types.bits(to);
                spare != 0 && spare != -1
            })
    }

    fn describe(&self, purpose: Purpose, from: Type, to: Type) -> String {
        let (from, to) = (self.show(from), self.show(to));
        match purpose {
            Purpose::Assignment => format!("assigning {from} to {to}"),
            Purpose::Initialization => format!("initializing {to} with {from}"),
            Purpose::Return => format!("returning {from} as {to}"),
            Purpose::Argument(index) => {
                format!("passing {from} as argument {} of type {to}", index + 1)
            }
        }
    }

    /// What is wrong with letting a pointer to `to` point at a `from`.
    pub(super) fn pointer_mismatch(
        &mut self,
        to: Type,
        from: Type,
    ) -> Option<(Warning, &'static str)> {
        if to == from {
            return None;
        }
        let [to_qualifiers, from_qualifiers] = [to, from].map(|ty| self.target_qualifiers(ty));
        let (to, from) = (self.bare_target(to), self.bare_target(from));
        let types = self.types();
        if !types.is_void(to) && !types.is_void(from) && !types.compatible(to, from) {
            return match (types.int_kind(to), types.int_kind(from)) {
                (Some(a), Some(b))
                    if a.unsigned() == b.unsigned() && to.is_atomic() == from.is_atomic() =>
                {
                    Some((POINTER_SIGN, "changes the signedness of the target"))
                }
                _ => Some((INCOMPATIBLE_POINTERS, "mixes incompatible pointer types")),
            };
        }
        if types.is_void(to) && types.is_function(from)
            || types.is_function(to) && types.is_void(from)
        {
            return (!self.extensions_expected).then_some((
                super::PEDANTIC,
                "mixes a function pointer with 'void *', which is an extension",
            ));
        }
        let discards = !to_qualifiers.contains(from_qualifiers) && !types.is_function(to);
        discards.then_some((DISCARDED_QUALIFIERS, "discards qualifiers"))
    }

    pub(super) fn target_qualifiers(&self, target: Type) -> Qualifiers {
        self.types()
            .innermost_element(target)
            .qualifiers()
            .without(Qualifiers::ATOMIC)
    }

    /// The target of a pointer, without the qualifiers that a conversion may add.
    pub(super) fn bare_target(&mut self, target: Type) -> Type {
        match self.types().is_array(target) {
            true => self.unit.types.deeply_unqualified(target),
            false => target.without_cvr(),
        }
    }

    pub fn cast(&mut self, type_name: TypeName, operand: ExprId, at: Location) -> ExprId {
        let operand = self.value(operand);
        let (to, from, types) = (type_name.ty.unqualified(), self.ty(operand), self.types());
        let is_address_like = |ty| types.is_integer(ty) || types.is_pointer_like(ty);
        let is_bits = |ty| types.is_vector(ty) || types.is_integer(ty);
        let cast = match (types.kind(to), types.kind(from)) {
            (Kind::Error, _) | (_, Kind::Error) => self.poisoned(at),
            (Kind::Void, _) => self.node(ExprKind::Convert(operand), to, at),
            (Kind::Enum(_), _) if !types.is_complete(to) => self.invalid(
                at,
                format!("cannot cast to incomplete type {}", self.show(to)),
            ),
            _ if types.is_arithmetic(to) && types.is_arithmetic(from) => {
                self.conversion(operand, to, at)
            }
            (Kind::Pointer(_), _) if from == to && self.is_number(operand) => operand,
            (Kind::NullPtr, _) if self.is_null_pointer_constant(operand) => {
                self.conversion(operand, to, at)
            }
            (Kind::NullPtr, _) => {
                self.wrong_type(operand, at, "only a null pointer converts to 'nullptr_t'")
            }
            _ if is_address_like(to) && is_address_like(from) => {
                if types.size(to) < types.size(from)
                    && types.is_integer(to)
                    && !types.is_bool(to)
                    && !self.is_number(operand)
                {
                    self.warn(
                        POINTER_TO_INT,
                        at,
                        format!("the cast to {} drops part of the pointer", self.show(to)),
                    );
                }
                self.conversion(operand, to, at)
            }
            (Kind::Record(a), Kind::Record(b)) if a == b => {
                self.extension(at, "a cast to a structure or union");
                self.node(ExprKind::Convert(operand), to, at)
            }
            (Kind::Record(id), _)
                if types.record(id).is_union
                    && types.record(id).fields.iter().any(|it| {
                        it.bits.is_none() && types.compatible(it.ty.unqualified(), from)
                    }) =>
            {
                self.extension(at, "a cast to a union");
                self.union_holding(to, operand)
            }
            _ if is_bits(to) && is_bits(from) && types.size(to) == types.size(from) => {
                self.node(ExprKind::Reinterpret(operand), to, at)
            }
            _ => self.invalid(
                at,
                format!("cannot cast {} to {}", self.show(from), self.show(to)),
            ),
        };
        self.after(type_name.prelude, cast)
    }

    /// A value of the union type `ty` whose member is `member`.
    pub(super) fn union_holding(&mut self, ty: Type, member: ExprId) -> ExprId {
        let store = Store {
            offset: 0,
            bits: None,
            ty: self.ty(member),
            value: Some(member),
            shared: false,
        };
        self.aggregate_value(ty, vec![store], self.unit[member].at)
    }

    /// An rvalue of type `ty` made by `stores`.
    pub(super) fn aggregate_value(&mut self, ty: Type, stores: Vec<Store>, at: Location) -> ExprId {
        let literal = ExprKind::Literal(self.temporary(ty, at), self.unit.add_initializer(stores));
        let literal = self.node(literal, ty, at);
        self.value(literal)
    }
}
