//! Structure, union and enumeration specifiers.

use super::declarator::Naming;
use super::{Keyword as K, Parsed, Parser};
use crate::preprocess::Standard;
use crate::sema::{Enumerators, Members, TagKind, TagUse};
use crate::syntax::{Declarator, Specifiers};
use crate::token::TokenKind as T;
use crate::types::Type;

impl Parser<'_, '_, '_> {
    pub(super) fn struct_or_union_specifier(
        &mut self,
        specifiers: &mut Specifiers,
    ) -> Parsed<Type> {
        let kind = if self.keyword() == Some(K::Union) {
            TagKind::Union
        } else {
            TagKind::Struct
        };
        self.advance();
        let mut attributes = Vec::new();
        self.attributes(&mut attributes)?;
        let at = self.here();
        let tag = self.eat_identifier();
        let usage = self.tag_use(tag.is_some())?;
        let ty = self.sema.tag(kind, tag, usage, at);
        specifiers.declares_tag = tag.is_some();
        specifiers.anonymous_record = tag.is_none();
        if self.eat(T::LeftBrace) {
            let mut members = Members::default();
            while !self.at(T::RightBrace) && !self.at(T::End) {
                self.recovering(|it| it.maybe_extension(|it| it.member_declaration(&mut members)));
            }
            self.apply_pragmas();
            self.expect(T::RightBrace)?;
            self.gnu_attributes(&mut attributes)?;
            self.sema.define_record(ty, members, &attributes, at);
        }
        Ok(ty)
    }

    fn tag_use(&mut self, tagged: bool) -> Parsed<TagUse> {
        match self.peek().kind {
            T::LeftBrace => Ok(TagUse::Definition),
            _ if !tagged => self.expected("a tag or '{'"),
            T::Semicolon => Ok(TagUse::Declaration),
            _ => Ok(TagUse::Reference),
        }
    }

    fn member_declaration(&mut self, members: &mut Members) -> Parsed<()> {
        if self.at(T::Semicolon) {
            let at = self.advance().location;
            self.sema.extension(at, "an extra ';' among members");
            return Ok(());
        }
        if self.keyword() == Some(K::StaticAssert) {
            return self.static_assertion();
        }
        let specifiers = self.specifiers()?;
        if !specifiers.present {
            return self.expected("the type of a member");
        }
        if self.eat(T::Semicolon) {
            self.sema.anonymous_member(members, &specifiers);
            return Ok(());
        }
        loop {
            let mut declarator = match self.at(T::Colon) {
                true => Declarator::empty(self.here()),
                false => self.declarator(Naming::Named)?,
            };
            let width = if self.eat(T::Colon) {
                Some(self.conditional_expression()?)
            } else {
                None
            };
            self.attributes(&mut declarator.attributes)?;
            self.sema.member(members, &specifiers, &declarator, width);
            if !self.eat(T::Comma) {
                break;
            }
        }
        if self.at(T::RightBrace) {
            self.sema
                .tolerate(self.here(), "no ';' after the last member");
            return Ok(());
        }
        self.semicolon("the member")
    }

    pub(super) fn enum_specifier(&mut self, specifiers: &mut Specifiers) -> Parsed<Type> {
        self.advance();
        let mut attributes = Vec::new();
        self.attributes(&mut attributes)?;
        let at = self.here();
        let tag = self.eat_identifier();
        let mut fixed = None;
        if self.at(T::Colon) && self.starts_type(self.peek_at(1)) {
            self.advance();
            self.sema
                .since(Standard::C23, at, "an enumeration with a fixed type");
            fixed = Some(self.specifiers()?.ty);
        }
        let usage = self.tag_use(tag.is_some())?;
        let ty = self.sema.tag(TagKind::Enum, tag, usage, at);
        if let Some(fixed) = fixed {
            self.sema.fix_underlying_type(ty, fixed, at);
        }
        specifiers.declares_tag = true;
        if self.eat(T::LeftBrace) {
            let mut enumerators = Enumerators::new(ty);
            loop {
                let (name, at) = self.identifier()?;
                self.attributes(&mut Vec::new())?;
                let value = if self.eat(T::Equal) {
                    Some(self.conditional_expression()?)
                } else {
                    None
                };
                self.sema.enumerator(&mut enumerators, name, value, at);
                if !self.eat(T::Comma) {
                    break;
                } else if self.at(T::RightBrace) {
                    self.sema
                        .since(Standard::C99, at, "a comma after the last enumerator");
                    break;
                }
            }
            self.expect(T::RightBrace)?;
            self.gnu_attributes(&mut attributes)?;
            self.sema.define_enum(enumerators, &attributes, at);
        }
        Ok(ty)
    }
}
