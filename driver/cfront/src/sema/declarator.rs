//! From specifiers and declarators to types, and the parameters that declarators contain.

use super::Sema;
use super::attribute::{has, requested_alignment};
use super::scope::Symbol;
use crate::diagnostic::Warning;
use crate::limits::MAX_TYPE_DEPTH;
use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::{
    Attribute, Brackets, Declarator, Derivation, Parameters, Specifiers, Storage, TypeName,
    TypeWord,
};
use crate::tree::{ExprId, ExprKind, Local};
use crate::types::{FloatKind, IntKind, Kind, Length, Qualifiers, Signature, Type};

const PSABI: Warning = Warning::on("psabi");
const IMPLICIT_INT: Warning = Warning::on("implicit-int").required();
const VISIBILITY: Warning = Warning::on("visibility");

/// The real type that sorted keywords spell.
fn basic_type(words: &[TypeWord]) -> Option<Type> {
    use TypeWord::*;
    let (sign, rest) = match words {
        [sign @ (Signed | Unsigned), rest @ ..] => (Some(*sign), rest),
        _ => (None, words),
    };
    let kind = match (sign, rest) {
        (None, [Void]) => return Some(Type::VOID),
        (None, [Float]) => return Some(Type::float(FloatKind::Float)),
        (None, [Double]) => return Some(Type::DOUBLE),
        (None, [Long, Double]) => return Some(Type::float(FloatKind::LongDouble)),
        (None, [Bool]) => IntKind::Bool,
        (None, [Char]) => IntKind::Char,
        (_, [Char]) => IntKind::SChar,
        (_, [Short] | [Short, Int]) => IntKind::Short,
        (_, [] | [Int]) => IntKind::Int,
        (_, [Long] | [Long, Int]) => IntKind::Long,
        (_, [Long, Long] | [Long, Long, Int]) => IntKind::LongLong,
        (_, [Int128]) => IntKind::Int128,
        _ => return None,
    };
    Some(Type::int(if sign == Some(Unsigned) {
        kind.unsigned()
    } else {
        kind
    }))
}

impl Sema<'_> {
    /// Settles the type that the specifiers name: by keywords, or by a typedef, tag or `typeof`.
    pub fn finish_specifiers(
        &mut self,
        specifiers: &mut Specifiers,
        words: &mut [TypeWord],
        named: &[Type],
        qualifiers: Qualifiers,
    ) {
        let at = specifiers.at;
        specifiers.implicit_int = words.is_empty() && named.is_empty() && !specifiers.inferred;
        words.sort_unstable();
        let real_words = words.strip_prefix(&[TypeWord::Complex]);
        let real = match (real_words, named) {
            _ if specifiers.inferred && (!words.is_empty() || !named.is_empty()) => None,
            (Some([]), []) => Some(Type::DOUBLE),
            (_, []) => basic_type(real_words.unwrap_or(words)),
            (_, &[ty]) if real_words.unwrap_or(words).is_empty() => Some(ty),
            _ => None,
        };
        let ty = match real {
            Some(ty) if real_words.is_none() => Some(ty),
            Some(ty) if self.types().is_real(ty) && ty != Type::BOOL => {
                Some(self.unit.types.intern(Kind::Complex(ty)))
            }
            _ => None,
        };
        let ty = ty.unwrap_or_else(|| {
            let hint = if specifiers.declares_tag {
                "; is a ';' missing after the type's definition?"
            } else {
                ""
            };
            self.error(at, format!("invalid combination of type specifiers{hint}"));
            Type::ERROR
        });
        if words.contains(&TypeWord::Int128) {
            match self.types().model.has_int128() {
                true => self.extension(at, "'__int128'"),
                false => self.error(at, "'__int128' is not supported on this target"),
            }
        }
        if real_words.is_some_and(|rest| {
            rest.is_empty() && named.is_empty()
                || self.types().is_integer(self.types().real_part(ty))
        }) {
            self.extension(at, "'_Complex' without a floating type");
        }
        let ty = self.reshaped(ty, &specifiers.attributes);
        specifiers.ty = match specifiers.inferred {
            true => self.unit.types.qualified(ty, qualifiers),
            false => self.checked_qualified(ty, qualifiers, at),
        };
    }

    fn checked_qualified(&mut self, ty: Type, qualifiers: Qualifiers, at: Location) -> Type {
        let types = self.types();
        let target = types.pointee(types.innermost_element(ty));
        if qualifiers.contains(Qualifiers::RESTRICT)
            && target.is_none_or(|it| types.is_function(it))
            && !ty.is_error()
        {
            self.error(
                at,
                format!(
                    "'restrict' needs a pointer to an object, not {}",
                    self.show(ty)
                ),
            );
        } else if qualifiers.contains(Qualifiers::ATOMIC)
            && (types.is_array(ty) || types.is_function(ty))
        {
            self.error(at, format!("{} cannot be atomic", self.show(ty)));
        } else if qualifiers.contains(Qualifiers::FLASH) && !self.options.code_memory {
            self.error(
                at,
                "this target has no '__flash': it has no separate code memory",
            );
            return (self.unit.types).qualified(ty, qualifiers.without(Qualifiers::FLASH));
        }
        self.unit.types.qualified(ty, qualifiers)
    }

    /// `_Atomic(ty)`.
    pub fn atomic_type(&mut self, ty: Type, at: Location) -> Type {
        if ty.qualifiers() != Qualifiers::NONE {
            self.error(
                at,
                format!(
                    "'_Atomic(…)' needs an unqualified type, not {}",
                    self.show(ty)
                ),
            );
        }
        self.checked_qualified(ty, Qualifiers::ATOMIC, at)
    }

    pub fn type_name(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> TypeName {
        self.forbid_storage(specifiers, "a type name");

        let TypeName { ty, prelude } = self.declared_type(specifiers, declarator);
        TypeName {
            ty: self.with_type_attributes(ty, specifiers, declarator),
            prelude: self.sequence(specifiers.prelude, prelude),
        }
    }

    pub(super) fn forbid_storage(&mut self, specifiers: &Specifiers, place: &str) {
        if specifiers.storage.is_some()
            || specifiers.thread_local
            || specifiers.for_function
            || specifiers.constexpr
        {
            self.error(
                specifiers.at,
                format!("{place} cannot have a storage class or function specifier"),
            );
        }
    }

    /// Applies the attributes that a typedef or a type name gives to the type itself.
    pub(super) fn with_type_attributes(
        &mut self,
        mut ty: Type,
        specifiers: &Specifiers,
        declarator: &Declarator,
    ) -> Type {
        let either =
            |wanted| has(&specifiers.attributes, wanted) || has(&declarator.attributes, wanted);
        let types = &mut self.unit.types;
        if ty.is_error() {
            return ty;
        }
        if let Some(align) = self::declared_alignment(specifiers, declarator) {
            ty = types.with_alignment(ty, align);
        }
        if either(&Attribute::TransparentUnion)
            && let Kind::Record(id) = types.kind(ty)
        {
            types.record_mut(id).transparent = types.record(id).is_union;
        }
        if has(&declarator.attributes, &Attribute::MayAlias) {
            types.with_may_alias(ty)
        } else {
            ty
        }
    }

    pub(super) fn sequence(
        &mut self,
        first: Option<ExprId>,
        second: Option<ExprId>,
    ) -> Option<ExprId> {
        second.map(|second| self.after(first, second)).or(first)
    }

    /// The declarator's type. The prelude covers the declarator alone, not the shared specifiers.
    pub(super) fn declared_type(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
    ) -> TypeName {
        self.derive(specifiers, declarator, false)
    }

    fn derive(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        is_parameter: bool,
    ) -> TypeName {
        if specifiers.inferred {
            self.error(
                declarator.at,
                "a declaration whose type is inferred needs an initializer",
            );
        } else if specifiers.implicit_int {
            self.assume_int(declarator.name, declarator.at);
        }
        let mut ty = self.reshaped(specifiers.ty, &declarator.attributes);
        if has(&specifiers.attributes, &Attribute::MayAlias) && !ty.is_error() {
            ty = self.unit.types.with_may_alias(ty);
        }
        let mut prelude = None;
        for (index, derivation) in declarator.derivations.iter().enumerate().rev() {
            ty = match derivation {
                Derivation::Function(parameters) => {
                    self.function_type(ty, parameters, declarator.at)
                }
                _ if ty.is_error() => ty,
                Derivation::Pointer(qualifiers) => {
                    let pointer = self.unit.types.pointer_to(ty);
                    self.checked_qualified(pointer, *qualifiers, declarator.at)
                }
                Derivation::Array(brackets) => {
                    let is_adorned = brackets.is_static || brackets.qualifiers != Qualifiers::NONE;
                    if is_adorned && !(is_parameter && index == 0) {
                        self.error(
                            brackets.at,
                            "only a parameter's outermost array may have 'static' or qualifiers",
                        );
                    } else if brackets.star && !is_parameter {
                        self.error(brackets.at, "'[*]' is allowed only in a prototype");
                        ty = Type::ERROR;
                        continue;
                    }
                    self.array_type(ty, brackets, &mut prelude)
                }
            };
            ty = self.within_depth_limit(ty, declarator.at);
        }
        for (attribute, at) in specifiers.attributes.iter().chain(&declarator.attributes) {
            ty = match *attribute {
                Attribute::RegisterParameters(count) => {
                    self.with_register_parameters(ty, count, *at)
                }
                Attribute::Stdcall => self.with_stdcall(ty, *at),
                _ => ty,
            };
        }
        TypeName { ty, prelude }
    }

    pub(super) fn assume_int(&mut self, name: Option<crate::token::Name>, at: Location) {
        if self.standard() > Standard::C89 {
            self.warn(
                IMPLICIT_INT,
                at,
                format!("the type of {} defaults to 'int'", self.quote(name)),
            );
        }
    }

    pub(super) fn within_depth_limit(&mut self, ty: Type, at: Location) -> Type {
        if self.types().depth(ty) <= MAX_TYPE_DEPTH {
            return ty;
        }
        self.error(
            at,
            format!("the type is derived more than {MAX_TYPE_DEPTH} times over"),
        );
        Type::ERROR
    }

    fn array_type(
        &mut self,
        element: Type,
        brackets: &Brackets,
        prelude: &mut Option<ExprId>,
    ) -> Type {
        let at = brackets.at;
        if !self.types().is_complete(element) {
            self.error(
                at,
                format!(
                    "the elements of an array need a complete object type, not {}",
                    self.show(element)
                ),
            );
            return Type::ERROR;
        } else if !self
            .types()
            .size(element)
            .is_multiple_of(self.types().align(element).into())
        {
            self.error(
                at,
                "the size of the array's elements is not a multiple of their alignment",
            );
        }
        if self.types().is_flexible(element) {
            self.extension(at, "an array of structures with flexible array members");
        }
        let Some(length) = brackets.length.map(|length| self.value(length)) else {
            return self.unit.types.array_of(
                element,
                if brackets.star {
                    Length::Unspecified
                } else {
                    Length::Unknown
                },
            );
        };
        if !self.types().is_integer(self.ty(length)) {
            self.wrong_type(length, at, "the length of an array must be an integer");
            return Type::ERROR;
        } else if let Some(count) = self.try_integer_constant(length) {
            return self.fixed_array(element, count, at);
        }
        self.since(Standard::C99, at, "an array of variable length");
        let holder = self.temporary(self.types().size_type(), at);
        let target = self.local(holder, at);
        let length = self.convert(length, self.ty(target));
        let assignment = self.node(ExprKind::Assign(target, length), self.ty(target), at);
        *prelude = self.sequence(*prelude, Some(assignment));
        self.unit.types.array_of(element, Length::Variable(holder))
    }

    pub(super) fn fixed_array(&mut self, element: Type, count: i128, at: Location) -> Type {
        let most = self.types().model.max_object_size() / self.types().size(element).max(1);
        if count < 0 {
            self.error(at, "the length of the array is negative");
        } else if count > most.into() {
            self.error(at, "the array is too large");
        } else {
            if count == 0 {
                self.extension(at, "an array of length zero");
            }
            return self
                .unit
                .types
                .array_of(element, Length::Fixed(count as u64));
        }
        Type::ERROR
    }

    fn function_type(&mut self, mut result: Type, list: &Parameters, at: Location) -> Type {
        if self.types().is_array(result) || self.types().is_function(result) {
            self.error(
                at,
                format!("a function cannot return {}", self.show(result)),
            );
            result = Type::ERROR;
        }
        let parameters = list
            .declared
            .iter()
            .map(|&local| self.unit[local].ty.without_cvr())
            .collect();
        let signature = Signature {
            result: result.unqualified(),
            parameters,
            variadic: list.variadic,
            prototyped: list.prototyped,
            register_parameters: 0,
            pops_arguments: false,
        };
        let is_odd = |&ty: &Type| self.types().has_odd_vector(ty);
        if is_odd(&signature.result) || signature.parameters.iter().any(is_odd) {
            let message = "a vector of one float, or of less than 32 bits, may not be passed as \
                           other compilers expect";
            self.warn(PSABI, at, message);
        }
        self.unit.types.function(signature)
    }

    pub fn begin_parameters(&mut self) {
        self.scopes.enter();
    }

    pub fn parameter(
        &mut self,
        list: &mut Parameters,
        specifiers: &Specifiers,
        declarator: &Declarator,
    ) {
        let (name, at) = (declarator.name, declarator.at);
        if specifiers.storage != Some(Storage::Register) {
            self.forbid_storage(specifiers, "a parameter");
        }
        if specifiers.alignas.is_some() {
            self.error(at, "a parameter cannot have '_Alignas'");
        }
        let TypeName { ty, prelude } = self.derive(specifiers, declarator, true);
        list.prelude = self.sequence(list.prelude, specifiers.prelude);
        list.prelude = self.sequence(list.prelude, prelude);
        let brackets = |derivation: &Derivation| match derivation {
            Derivation::Array(brackets) => Some(*brackets),
            _ => None,
        };
        let star = declarator
            .derivations
            .iter()
            .filter_map(brackets)
            .find(|it| it.star);
        list.star = list.star.or(star.map(|it| it.at));
        let types = &mut self.unit.types;
        let ty = match types.kind(ty) {
            Kind::Array(element, _) => {
                let outermost = declarator.derivations.first().and_then(brackets);
                let pointer = types.pointer_to(element);
                types.qualified(
                    pointer,
                    outermost.map_or(Qualifiers::NONE, |it| it.qualifiers),
                )
            }
            Kind::Function(_) => types.pointer_to(ty),
            _ => ty,
        };
        self.forbid_flash(ty, "a parameter", at);
        let is_register = specifiers.storage == Some(Storage::Register);
        let local = self.unit.add_local(Local {
            is_register,
            is_used: may_be_unused(specifiers, declarator),
            typedef: specifiers.typedef,
            ..Local::new(name, ty, at)
        });
        list.declared.push(local);
        if let Some(name) = name {
            self.bind_unique(name, Symbol::Local(local), at);
        }
    }

    pub fn end_parameters(&mut self, list: &mut Parameters) {
        for binding in self.scopes.tags.at_depth(self.scopes.depth).to_vec() {
            let message = format!(
                "{} is declared in a parameter list, and is not visible outside it",
                self.show(binding.meaning)
            );
            self.warn(VISIBILITY, binding.at, message);
        }
        list.scope = self.scopes.leave_and_save();
        if let [only] = list.declared[..]
            && let Local {
                name: None,
                ty,
                is_register: false,
                ..
            } = self.unit[only]
            && self.types().is_void(ty)
            && ty.qualifiers() == Qualifiers::NONE
            && !list.variadic
        {
            list.declared.clear();
        }
        for &parameter in &list.declared {
            if self.types().is_void(self.unit[parameter].ty) {
                self.error(
                    self.unit[parameter].at,
                    "'void' must be the only parameter, with no name or qualifier",
                );
                self.unit[parameter].ty = Type::ERROR;
            }
        }
    }
}

/// Whether an attribute excuses a local from ever being named.
pub(super) fn may_be_unused(specifiers: &Specifiers, declarator: &Declarator) -> bool {
    let mut attributes = specifiers.attributes.iter().chain(&declarator.attributes);
    attributes.any(|it| {
        matches!(
            it.0,
            Attribute::MaybeUnused | Attribute::Used | Attribute::Cleanup(_)
        )
    })
}

/// The greatest alignment that a declaration asks for.
pub(super) fn declared_alignment(specifiers: &Specifiers, declarator: &Declarator) -> Option<u32> {
    let by_attribute = requested_alignment(&specifiers.attributes)
        .max(requested_alignment(&declarator.attributes));
    by_attribute.max(specifiers.alignas.filter(|&align| align > 0))
}
