//! Declarators and parameter lists.

use smallvec::SmallVec;

use super::{Keyword as K, Parsed, Parser};
use crate::preprocess::Standard;
use crate::syntax::{Attributes, Brackets, Declarator, Derivation, Parameters, Storage};
use crate::token::TokenKind as T;
use crate::types::Qualifiers;

/// Whether a declarator declares a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Named,
    Abstract,
    Either,
}

impl Parser<'_, '_, '_> {
    pub(super) fn declarator(&mut self, naming: Naming) -> Parsed<Declarator> {
        let mut declarator = Declarator::empty(self.here());
        self.declarator_into(&mut declarator, naming)?;
        Ok(declarator)
    }

    fn declarator_into(&mut self, declarator: &mut Declarator, naming: Naming) -> Parsed<()> {
        self.attributes(&mut declarator.attributes)?;
        let mut pointers = SmallVec::<[Qualifiers; 4]>::new();
        while self.eat(T::Star) {
            pointers.push(self.qualifiers(&mut declarator.attributes)?);
        }
        if naming != Naming::Abstract && self.is_identifier(self.peek()) {
            declarator.at = self.here();
            declarator.name = Some(self.advance().name);
        } else if self.at(T::LeftParen) && (naming == Naming::Named || !self.opens_parameters()) {
            self.nested(|it| it.parenthesized(|it| it.declarator_into(declarator, naming)))?;
        } else if naming == Naming::Named {
            return self.expected("an identifier or '('");
        }
        loop {
            if self.at_standard_attribute() {
                self.attributes(&mut declarator.attributes)?;
            } else if self.at(T::LeftBracket) {
                let brackets = self.brackets()?;
                declarator.derivations.push(Derivation::Array(brackets));
            } else if self.at(T::LeftParen) {
                let parameters = self.nested(|it| it.parenthesized(Self::parameters))?;
                declarator
                    .derivations
                    .push(Derivation::Function(Box::new(parameters)));
            } else {
                break;
            }
        }
        declarator
            .derivations
            .extend(pointers.into_iter().rev().map(Derivation::Pointer));
        Ok(())
    }

    /// Where the name may be left out, `(` opens either a parameter list or an inner declarator.
    fn opens_parameters(&self) -> bool {
        let first = self.peek_at(self.past_attributes(1));
        matches!(first.kind, T::RightParen | T::Ellipsis) || self.starts_specifiers(first)
    }

    fn qualifiers(&mut self, attributes: &mut Attributes) -> Parsed<Qualifiers> {
        let mut qualifiers = Qualifiers::NONE;
        loop {
            self.attributes(attributes)?;
            qualifiers = match self.keyword() {
                Some(K::Qualifier(qualifier)) => qualifiers | qualifier,
                Some(K::Atomic) => qualifiers | Qualifiers::ATOMIC,
                _ => return Ok(qualifiers),
            };
            self.advance();
        }
    }

    fn brackets(&mut self) -> Parsed<Brackets> {
        let at = self.advance().location;
        let mut is_static = self.eat_keyword(K::Storage(Storage::Static));
        let qualifiers = self.qualifiers(&mut Vec::new())?;
        is_static = is_static || self.eat_keyword(K::Storage(Storage::Static));
        let star = self.peek_at(1).kind == T::RightBracket && self.eat(T::Star);
        let has_length = is_static || !self.at(T::RightBracket);
        let length = if has_length {
            Some(self.assignment_expression()?)
        } else {
            None
        };
        self.expect(T::RightBracket)?;
        Ok(Brackets {
            at,
            length,
            star,
            is_static,
            qualifiers,
        })
    }

    fn parameters(&mut self) -> Parsed<Parameters> {
        let mut parameters = Parameters::default();
        let is_c23 = self.sema.standard() >= Standard::C23;
        if self.at(T::RightParen) {
            parameters.prototyped = is_c23;
            return Ok(parameters);
        }
        let ends_name = matches!(self.peek_at(1).kind, T::Comma | T::RightParen);
        if ends_name && self.is_identifier(self.peek()) && !self.starts_type(self.peek()) {
            loop {
                parameters.names.push(self.identifier()?);
                if !self.eat(T::Comma) {
                    return Ok(parameters);
                }
            }
        }
        parameters.prototyped = true;
        self.sema.begin_parameters();
        loop {
            if self.at(T::Ellipsis) {
                if parameters.declared.is_empty() && !is_c23 {
                    self.sema
                        .error(self.here(), "a named parameter must come before '...'");
                }
                self.advance();
                parameters.variadic = true;
                break;
            }
            let specifiers = self.specifiers()?;
            if !specifiers.present {
                return match self.is_identifier(self.peek()) {
                    true => self.fail(format!(
                        "unknown type name '{}'",
                        self.sema.text(self.peek().name)
                    )),
                    false => self.expected("a parameter declaration"),
                };
            }
            let mut declarator = self.declarator(Naming::Either)?;
            self.attributes(&mut declarator.attributes)?;
            self.sema
                .parameter(&mut parameters, &specifiers, &declarator);
            if !self.eat(T::Comma) {
                break;
            }
        }
        self.sema.end_parameters(&mut parameters);
        Ok(parameters)
    }
}
