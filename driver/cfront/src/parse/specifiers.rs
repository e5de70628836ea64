//! Declaration specifiers and type names.

use smallvec::SmallVec;

use super::declarator::Naming;
use super::{Keyword as K, Parsed, Parser};
use crate::preprocess::Standard;
use crate::syntax::{Attribute, Specifiers, Storage, TypeName, TypeWord};
use crate::token::{Token, TokenKind as T};
use crate::types::{Qualifiers, Type};

impl Parser<'_, '_, '_> {
    pub(super) fn starts_type(&self, token: Token) -> bool {
        match self.keywords.get(token.name) {
            Some(keyword) => matches!(
                keyword,
                K::Word(_)
                    | K::Qualifier(_)
                    | K::Atomic
                    | K::Struct
                    | K::Union
                    | K::Enum
                    | K::Typeof
                    | K::TypeofUnqual
                    | K::Alignas
                    | K::Attribute
                    | K::AutoType
                    | K::Unsupported
            ),
            None => token.kind == T::Identifier && self.sema.typedef(token.name).is_some(),
        }
    }

    pub(super) fn starts_specifiers(&self, token: Token) -> bool {
        self.starts_type(token)
            || matches!(
                self.keywords.get(token.name),
                Some(K::Storage(_) | K::Inline | K::Noreturn | K::ThreadLocal | K::Constexpr)
            )
    }

    /// Whether an undeclared identifier stands where only a type could: `foo bar`, or `foo *bar =`.
    pub(super) fn at_unknown_type(&self) -> bool {
        let name_at = |ahead| self.is_identifier(self.peek_at(ahead));
        let pointer = || {
            self.peek_at(1).kind == T::Star
                && (self.peek_at(2).kind == T::Star || name_at(2))
                && !self.sema.is_declared(self.peek_at(2).name)
        };
        name_at(0) && (name_at(1) || pointer()) && !self.sema.is_declared(self.peek().name)
    }

    pub(super) fn specifiers(&mut self) -> Parsed<Specifiers> {
        let start = self.next;
        let mut specifiers = Specifiers {
            at: self.here(),
            present: false,
            storage: None,
            thread_local: false,
            for_function: false,
            inline: false,
            constexpr: false,
            inferred: false,
            declares_tag: false,
            anonymous_record: false,
            implicit_int: false,
            ty: Type::INT,
            typedef: None,
            prelude: None,
            alignas: None,
            attributes: Vec::new(),
        };
        let mut words = SmallVec::<[TypeWord; 4]>::new();
        let mut named = SmallVec::<[Type; 1]>::new();
        let mut qualifiers = Qualifiers::NONE;
        let mut auto = false;
        loop {
            let Token {
                name,
                location: at,
                kind,
                ..
            } = self.peek();
            let Some(keyword) = self.keyword() else {
                let untyped = named.is_empty() && !specifiers.inferred;
                if self.at_standard_attribute() {
                    self.attributes(&mut specifiers.attributes)?;
                    continue;
                } else if kind != T::Identifier || !untyped {
                    break;
                }
                match self.sema.typedef(name) {
                    Some(ty) if words.is_empty() => {
                        specifiers.typedef = self.sema.typedef_id(name);
                        named.push(ty)
                    }
                    Some(ty)
                        if words[..] == [TypeWord::Complex] && self.sema.is_predefined(name) =>
                    {
                        named.push(ty)
                    }
                    None if words.is_empty() && self.at_unknown_type() => {
                        self.sema
                            .error(at, format!("unknown type name '{}'", self.sema.text(name)));
                        named.push(Type::ERROR);
                    }
                    _ => break,
                }
                self.advance();
                continue;
            };
            self.check_edition(keyword, &words);
            if let Some(ty) = self.compound_specifier(keyword, &mut specifiers)? {
                named.push(ty);
                continue;
            }
            match keyword {
                K::Attribute => {
                    self.attributes(&mut specifiers.attributes)?;
                    continue;
                }
                K::Alignas => {
                    specifiers.alignas = specifiers.alignas.max(Some(self.alignment_specifier()?));
                    continue;
                }
                K::Storage(Storage::Auto) if self.sema.standard() >= Standard::C23 => auto = true,
                K::Storage(storage) => {
                    if specifiers.storage.replace(storage).is_some() {
                        self.sema
                            .error(at, "more than one storage class in a declaration");
                    }
                }
                K::Word(word) => words.push(word),
                K::Qualifier(qualifier) => qualifiers = qualifiers | qualifier,
                K::Atomic => qualifiers = qualifiers | Qualifiers::ATOMIC,
                K::ThreadLocal => specifiers.thread_local = true,
                K::Inline => (specifiers.inline, specifiers.for_function) = (true, true),
                K::Constexpr => specifiers.constexpr = true,
                K::AutoType => specifiers.inferred = true,
                K::Noreturn => {
                    specifiers.for_function = true;
                    self.add_attribute(&mut specifiers.attributes, Attribute::NoReturn, at)?;
                }
                K::Extension => {}
                K::Unsupported => {
                    return self.fail(format!("'{}' is not supported", self.sema.text(name)));
                }
                _ => break,
            }
            self.advance();
        }
        specifiers.present = self.next > start;
        if auto && words.is_empty() && named.is_empty() {
            specifiers.inferred = true;
        } else if auto && specifiers.storage.replace(Storage::Auto).is_some() {
            self.sema.error(
                specifiers.at,
                "more than one storage class in a declaration",
            );
        }
        self.sema
            .finish_specifiers(&mut specifiers, &mut words, &named, qualifiers);
        Ok(specifiers)
    }

    /// Notes a specifier that the edition lacks. `earlier` are the words before it.
    fn check_edition(&mut self, keyword: K, earlier: &[TypeWord]) {
        let Token { name, location, .. } = self.peek();
        let standard = match keyword {
            K::Word(TypeWord::Long) if earlier.contains(&TypeWord::Long) => {
                return self.sema.note_long_long(location);
            }
            K::Word(TypeWord::Bool | TypeWord::Complex) => Standard::C99,
            K::Alignas | K::Atomic | K::Noreturn | K::ThreadLocal => Standard::C11,
            _ => return,
        };
        // GNU's own spellings are reserved words, which any edition may give a meaning.
        if self.sema.standard() < standard && !self.sema.cx.names.bytes(name).starts_with(b"__") {
            let what = format!("'{}'", self.sema.text(name));
            self.sema.extension(location, &what);
        }
    }

    /// The type specifiers that are more than one token long.
    fn compound_specifier(
        &mut self,
        keyword: K,
        specifiers: &mut Specifiers,
    ) -> Parsed<Option<Type>> {
        let at = self.here();
        let type_name = match keyword {
            K::Struct | K::Union => {
                return self
                    .nested(|it| it.struct_or_union_specifier(specifiers))
                    .map(Some);
            }
            K::Enum => return self.nested(|it| it.enum_specifier(specifiers)).map(Some),
            K::Atomic if self.peek_at(1).kind == T::LeftParen => {
                self.advance();
                let inner = self.parenthesized(Self::type_name)?;
                TypeName {
                    ty: self.sema.atomic_type(inner.ty, at),
                    ..inner
                }
            }
            K::Typeof | K::TypeofUnqual => {
                self.advance();
                let operand = self.parenthesized(|it| match it.starts_type(it.peek()) {
                    true => it.type_name(),
                    false => it.expression().map(|operand| it.sema.type_of(operand)),
                })?;
                match keyword {
                    K::Typeof => operand,
                    _ => TypeName {
                        ty: self.sema.unit.types.deeply_unqualified(operand.ty),
                        ..operand
                    },
                }
            }
            _ => return Ok(None),
        };
        specifiers.prelude = type_name.prelude;
        Ok(Some(type_name.ty))
    }

    fn alignment_specifier(&mut self) -> Parsed<u32> {
        let at = self.advance().location;
        self.parenthesized(|it| {
            let operand = match it.starts_type(it.peek()) {
                true => it
                    .type_name()
                    .map(|name| it.sema.align_of_type(name.ty, at))?,
                false => it.conditional_expression()?,
            };
            Ok(it.sema.alignment(operand).unwrap_or(0))
        })
    }

    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        self.nested(|it| {
            if !it.starts_type(it.peek()) {
                return it.expected("a type");
            }
            let specifiers = it.specifiers()?;
            let declarator = it.declarator(Naming::Abstract)?;
            let opens_literal = it.at(T::RightParen) && it.peek_at(1).kind == T::LeftBrace;
            if specifiers.alignas.is_some() && !opens_literal {
                it.sema.error(
                    specifiers.at,
                    "only a compound literal's type name may have '_Alignas'",
                );
            }
            Ok(it.sema.type_name(&specifiers, &declarator))
        })
    }
}
