//! Relations between types: compatibility and composite types (C17 6.2.7), promotions and the
//! usual arithmetic conversions (6.3.1).

use super::{FloatKind, IntKind, Kind, Length, Signature, Type, Types};

impl Types {
    pub fn compatible(&self, a: Type, b: Type) -> bool {
        if a == b || a.is_error() || b.is_error() {
            return true;
        }
        if a.qualifiers() != b.qualifiers() {
            return false;
        }
        match (self.kind(a), self.kind(b)) {
            (Kind::Pointer(a), Kind::Pointer(b)) => self.compatible(a, b),
            (Kind::Array(_, Length::Fixed(m)), Kind::Array(_, Length::Fixed(n))) if m != n => false,
            (Kind::Array(a, _), Kind::Array(b, _)) => self.compatible(a, b),
            (Kind::Enum(id), Kind::Int(kind)) | (Kind::Int(kind), Kind::Enum(id)) => {
                self.enumeration(id).underlying == Some(kind)
            }
            (x, y) => match (self.signature(a), self.signature(b)) {
                (Some(_), Some(_)) if self.compatible_functions.borrow().contains(&(a, b)) => true,
                (Some(first), Some(second)) => {
                    let holds = self.compatible_signatures(first, second);
                    (self.compatible_functions.borrow_mut()).extend(holds.then_some((a, b)));
                    holds
                }
                _ => x == y,
            },
        }
    }

    fn compatible_signatures(&self, a: &Signature, b: &Signature) -> bool {
        let callable_without_prototype = |it: &Signature| {
            !it.variadic
                && it
                    .parameters
                    .iter()
                    .all(|&ty| self.compatible(ty, self.promoted_argument(ty)))
        };
        self.compatible(a.result, b.result)
            && a.register_parameters == b.register_parameters
            && a.pops_arguments == b.pops_arguments
            && match (a.prototyped, b.prototyped) {
                (true, true) => {
                    a.variadic == b.variadic
                        && a.parameters.len() == b.parameters.len()
                        && (a.parameters.iter().zip(&b.parameters))
                            .all(|(&a, &b)| self.compatible_parameters(a, b))
                }
                (true, false) => callable_without_prototype(a),
                (false, true) => callable_without_prototype(b),
                (false, false) => true,
            }
    }

    /// A transparent union stands for any of its members.
    fn compatible_parameters(&self, a: Type, b: Type) -> bool {
        let stands_for = |union: Type, other: Type| {
            self.as_record(union).is_some_and(|it| {
                it.transparent
                    && it
                        .fields
                        .iter()
                        .any(|field| self.compatible(field.ty.without_cvr(), other))
            })
        };
        self.compatible(a, b) || stands_for(a, b) || stands_for(b, a)
    }

    /// The type that holds what either of two compatible types says.
    pub fn composite(&mut self, a: Type, b: Type) -> Type {
        if a == b {
            return a;
        }
        match (self.kind(a), self.kind(b)) {
            (Kind::Pointer(x), Kind::Pointer(y)) => {
                let target = self.composite(x, y);
                let pointer = self.pointer_to(target);
                self.qualified(pointer, a.qualifiers())
            }
            (Kind::Array(x, m), Kind::Array(y, n)) => {
                let length = match (m, n) {
                    (_, Length::Fixed(_)) | (Length::Unknown | Length::Unspecified, _) => n,
                    _ => m,
                };
                let element = self.composite(x, y);
                self.array_of(element, length)
            }
            _ if let Some(&known) = self.composite_functions.get(&(a, b)) => known,
            _ => match (self.signature(a), self.signature(b)) {
                (Some(x), Some(y)) => {
                    let (mut merged, other) = match x.prototyped {
                        true => (x.clone(), y.clone()),
                        false => (y.clone(), x.clone()),
                    };
                    merged.result = self.composite(merged.result, other.result);
                    for (mine, &theirs) in merged.parameters.iter_mut().zip(&other.parameters) {
                        *mine = self.composite(*mine, theirs);
                    }
                    let merged = self.function(merged);
                    self.composite_functions.insert((a, b), merged);
                    merged
                }
                _ => a,
            },
        }
    }

    /// The result of the integer promotions.
    pub fn promoted(&self, ty: Type) -> Type {
        match self.int_kind(ty) {
            Some(_) if self.is_narrowed(ty) => ty,
            Some(kind) if kind.rank() >= IntKind::Int.rank() => Type::int(kind),
            Some(kind) if self.model.is_signed(kind) || self.size(ty) < self.size(Type::INT) => {
                Type::INT
            }
            Some(IntKind::Bool) => Type::INT,
            Some(_) => Type::int(IntKind::UInt),
            None => ty,
        }
    }

    /// The result of the default argument promotions.
    pub fn promoted_argument(&self, ty: Type) -> Type {
        match self.kind(ty) {
            Kind::Float(FloatKind::Float) => Type::DOUBLE,
            _ => self.promoted(ty),
        }
    }

    /// The common real type of two arithmetic types.
    pub fn common_real_type(&self, a: Type, b: Type) -> Type {
        let (a, b) = (self.real_part(a), self.real_part(b));
        match (
            self.int_kind(self.promoted(a)),
            self.int_kind(self.promoted(b)),
        ) {
            (Some(_), Some(_)) if self.is_narrowed(a) || self.is_narrowed(b) => {
                let (a, b) = (self.promoted(a), self.promoted(b));
                std::cmp::max_by_key(a, b, |&ty| (self.precision(ty), !self.is_signed(ty)))
            }
            (Some(a), Some(b)) => Type::int(self.common_int_kind(a, b)),
            _ => self
                .float_kind(a)
                .max(self.float_kind(b))
                .map_or(Type::ERROR, Type::float),
        }
    }

    fn common_int_kind(&self, a: IntKind, b: IntKind) -> IntKind {
        let (low, high) = if a.rank() <= b.rank() { (a, b) } else { (b, a) };
        let holds_low =
            self.model.is_signed(low) || self.model.int(high).size > self.model.int(low).size;
        if holds_low { high } else { high.unsigned() }
    }
}
