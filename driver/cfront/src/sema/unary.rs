//! Unary operators, `sizeof`, `_Alignof` and `typeof`.

use super::Sema;
use crate::source::Location;
use crate::syntax::TypeName;
use crate::tree::{BinaryOp, ExprId, ExprKind, UnaryOp};
use crate::types::{Kind, Length, Type};

impl Sema<'_> {
    pub fn address_of(&mut self, operand: ExprId, at: Location) -> ExprId {
        let ty = self.ty(operand);
        if ty.is_error() {
            return operand;
        } else if !self.unit.is_lvalue(operand) && !self.types().is_function(ty) {
            return self.invalid(at, "'&' needs an lvalue or a function");
        } else if self.unit.bit_field(operand).is_some() {
            return self.invalid(at, "cannot take the address of a bit-field");
        }
        self.check_not_register(operand, at);
        if let ExprKind::Local(local) = self.unit[operand].kind {
            self.unit[local].is_addressed = true;
        }
        self.address_as(operand, ty)
    }

    pub fn dereference(&mut self, operand: ExprId, at: Location) -> ExprId {
        let pointer = self.value(operand);
        match self.types().pointee(self.ty(pointer)) {
            Some(target) => self.node(ExprKind::Deref(pointer), target, at),
            None => self.wrong_type(pointer, at, "unary '*' needs a pointer"),
        }
    }

    pub fn unary_plus(&mut self, operand: ExprId, at: Location) -> ExprId {
        let operand = self.promote(operand);
        let ty = self.ty(operand);
        match self.types().is_arithmetic(ty) || self.types().is_vector(ty) {
            true => self.folded(ExprKind::Convert(operand), ty, at, &[operand]),
            false => self.wrong_type(operand, at, "unary '+' needs an arithmetic operand"),
        }
    }

    /// Negation, complement, or an operator that a builtin names.
    pub fn unary(&mut self, op: UnaryOp, operand: ExprId, at: Location) -> ExprId {
        let operand = self.promote(operand);
        let (types, ty) = (self.types(), self.ty(operand));
        if types.is_vector(ty) {
            self.vector_unary(op, operand, at)
        } else if op == UnaryOp::Complement && !types.is_integer(ty) && !types.is_complex(ty) {
            self.wrong_type(operand, at, "'~' needs an integer operand")
        } else if !types.is_arithmetic(ty) {
            self.wrong_type(operand, at, "unary '-' needs an arithmetic operand")
        } else {
            if op == UnaryOp::Complement && types.is_complex(ty) {
                self.extension(at, "'~' on a complex number");
            }
            self.folded(ExprKind::Unary(op, operand), ty, at, &[operand])
        }
    }

    pub fn logical_not(&mut self, operand: ExprId, at: Location) -> ExprId {
        let operand = self.value(operand);
        match self.types().is_scalar(self.ty(operand)) {
            true => self.folded(
                ExprKind::Unary(UnaryOp::Not, operand),
                Type::INT,
                at,
                &[operand],
            ),
            false => self.wrong_type(operand, at, "'!' needs a scalar operand"),
        }
    }

    /// `__real__` and `__imag__`.
    pub fn complex_part(&mut self, operand: ExprId, imaginary: bool, at: Location) -> ExprId {
        let ty = self.ty(operand);
        if let Kind::Complex(part) = self.types().kind(ty) {
            let offset = if imaginary {
                self.types().size(part)
            } else {
                0
            };
            let qualifiers = self.target_qualifiers(ty);
            let part = self.unit.types.qualified(part, qualifiers);
            return self.node(
                ExprKind::Member {
                    base: operand,
                    offset,
                    bits: None,
                },
                part,
                at,
            );
        } else if !self.types().is_real(ty) {
            return self.wrong_type(operand, at, "only a number has real and imaginary parts");
        } else if !imaginary {
            return operand;
        }
        let (operand, zero) = (self.value(operand), self.int(0, Type::INT, at));
        let zero = self.convert(zero, ty);
        self.after(Some(operand), zero)
    }

    /// The type of an expression, which is evaluated only if the type is variably modified.
    pub fn type_of(&mut self, operand: ExprId) -> TypeName {
        let ty = self.ty(operand);
        if matches!(
            self.unit[operand].kind,
            ExprKind::Member { bits: Some(_), .. }
        ) {
            self.error(
                self.unit[operand].at,
                "'sizeof' and 'typeof' do not apply to a bit-field",
            );
        }
        let prelude = self
            .types()
            .is_variably_modified(ty)
            .then(|| self.value(operand));
        let ty = self
            .types()
            .int_kind(ty)
            .filter(|_| self.types().is_narrowed(ty))
            .map_or(ty, Type::int);
        TypeName { ty, prelude }
    }

    pub fn size_of(&mut self, operand: ExprId, at: Location) -> ExprId {
        let type_name = self.type_of(operand);
        self.size_of_type(type_name, at)
    }

    pub fn size_of_type(&mut self, TypeName { ty, prelude }: TypeName, at: Location) -> ExprId {
        if !self.check_has_size(ty, "'sizeof'", at) {
            return self.poisoned(at);
        }
        let size = self.size_expression(ty, at);
        self.after(prelude.filter(|_| self.types().has_variable_size(ty)), size)
    }

    /// Whether the operator `what` may ask for the size of `ty`.
    pub(super) fn check_has_size(&mut self, ty: Type, what: &str, at: Location) -> bool {
        if self.types().is_void(ty) || self.types().is_function(ty) {
            self.extension(at, &format!("{what} on {}", self.show(ty)));
        } else if !self.types().is_complete(ty) {
            self.error(
                at,
                format!("{what} needs a complete type, not {}", self.show(ty)),
            );
            return false;
        }
        !ty.is_error()
    }

    /// The size of a type in bytes, which reads the lengths of variable arrays.
    pub(super) fn size_expression(&mut self, ty: Type, at: Location) -> ExprId {
        match self.types().kind(ty) {
            Kind::Array(element, length)
                if self.types().has_variable_size(ty) && self.has_room(0, at) =>
            {
                let count = match length {
                    Length::Variable(local) => self.local(local, at),
                    Length::Fixed(count) => self.size(count, at),
                    _ => self.size(0, at),
                };
                let (count, each) = (self.value(count), self.size_expression(element, at));
                self.node(
                    ExprKind::Binary(BinaryOp::Mul, count, each),
                    self.types().size_type(),
                    at,
                )
            }
            _ => self.size(self.types().size(ty), at),
        }
    }

    pub fn align_of_type(&mut self, ty: Type, at: Location) -> ExprId {
        if self.types().is_open_array(ty) {
            self.extension(at, "'_Alignof' on an array of unknown length");
        }
        match self.check_has_size(self.types().innermost_element(ty), "'_Alignof'", at) {
            true => self.size(self.types().align(ty).into(), at),
            false => self.poisoned(at),
        }
    }

    /// GNU C's `__alignof__` of a type. Where the ABI aligns 8-byte numbers less than their size
    /// though the machine has greater alignments, as on the i386, it gives their size.
    pub fn preferred_align_of(&mut self, ty: Type, at: Location) -> ExprId {
        let (types, element) = (self.types(), self.types().innermost_element(ty));
        let is_plain =
            types.is_real(element) && types.align(element) == types.model.layout.max_align;
        match is_plain && types.size(element) == 8 && types.model.layout.biggest_align >= 8 {
            true => self.size(8, at),
            false => self.align_of_type(ty, at),
        }
    }

    /// The alignment of a named object or member is the one it was declared with.
    pub fn align_of(&mut self, operand: ExprId, at: Location) -> ExprId {
        let ty = self.ty(operand);
        let declared = match self.unit[operand].kind {
            ExprKind::Local(local) => self.unit[local].align,
            ExprKind::Global(global) => self.unit[global].align,
            ExprKind::Member { bits: Some(_), .. } => {
                return self.invalid(at, "a bit-field has no alignment");
            }
            ExprKind::Member { base, offset, .. } => {
                self.types().as_record(self.ty(base)).and_then(|record| {
                    let is_it = |field: &&crate::types::Field| {
                        field.offset == offset && field.ty.unqualified() == ty.unqualified()
                    };
                    record.fields.iter().find(is_it).map(|field| field.align)
                })
            }
            _ => None,
        };
        match declared {
            Some(align) => self.size(align.into(), at),
            None => self.align_of_type(ty, at),
        }
    }

    /// `__builtin_types_compatible_p`.
    pub fn types_compatible(&mut self, a: Type, b: Type, at: Location) -> ExprId {
        let [a, b] = [a, b].map(|ty| self.unit.types.deeply_unqualified(ty));
        self.int(self.types().compatible(a, b).into(), Type::INT, at)
    }
}
