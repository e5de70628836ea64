//! Attributes, in both spellings: `__attribute__((…))` and `[[…]]`.

use super::{Keyword, Parsed, Parser};
use crate::limits::MAX_ATTRIBUTES;
use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::{Argument, Attribute, Attributes};
use crate::token::{Name, TokenKind as T};

impl Parser<'_, '_, '_> {
    pub(super) fn at_standard_attribute(&self) -> bool {
        self.at(T::LeftBracket) && self.peek_at(1).kind == T::LeftBracket
    }

    pub(super) fn at_attribute(&self) -> bool {
        self.keyword() == Some(Keyword::Attribute) || self.at_standard_attribute()
    }

    /// Parses any number of attribute specifiers.
    pub(super) fn attributes(&mut self, into: &mut Attributes) -> Parsed<()> {
        while self.at_attribute() {
            let gnu = self.eat_keyword(Keyword::Attribute);
            let (open, close) = if gnu {
                (T::LeftParen, T::RightParen)
            } else {
                self.sema
                    .since(Standard::C23, self.here(), "an attribute in brackets");
                (T::LeftBracket, T::RightBracket)
            };
            self.expect(open)?;
            self.expect(open)?;
            loop {
                if self.at(T::Identifier) {
                    self.attribute(!gnu, into)?;
                }
                if !self.eat(T::Comma) {
                    break;
                }
            }
            self.expect(close)?;
            self.expect(close)?;
        }
        Ok(())
    }

    /// After a closing brace or a label, only GNU attributes belong to what came before.
    pub(super) fn gnu_attributes(&mut self, into: &mut Attributes) -> Parsed<()> {
        if self.keyword() == Some(Keyword::Attribute) {
            self.attributes(into)
        } else {
            Ok(())
        }
    }

    /// The index of the first token after the attributes that start `ahead` tokens on.
    pub(super) fn past_attributes(&self, mut ahead: usize) -> usize {
        loop {
            let token = self.peek_at(ahead);
            if self.keywords.get(token.name) == Some(Keyword::Attribute) {
                ahead += 1;
            } else if token.kind != T::LeftBracket || self.peek_at(ahead + 1).kind != T::LeftBracket
            {
                return ahead;
            }
            let mut open = 0;
            loop {
                match self.peek_at(ahead).kind {
                    T::LeftParen | T::LeftBracket => open += 1,
                    T::RightParen | T::RightBracket => open -= 1,
                    T::End => return ahead,
                    _ => {}
                }
                ahead += 1;
                if open <= 0 {
                    break;
                }
            }
        }
    }

    fn attribute(&mut self, in_brackets: bool, into: &mut Attributes) -> Parsed<()> {
        let mut token = self.advance();
        let mut vendor: Option<Name> = None;
        if self.eat(T::ColonColon) {
            if !self.at(T::Identifier) {
                return self.expected("the name of an attribute");
            }
            vendor = Some(token.name);
            token = self.advance();
        }
        let Some(form) = self
            .sema
            .attribute_form(in_brackets, vendor, token.name, token.location)
        else {
            return if self.at(T::LeftParen) {
                self.skip_parenthesized()
            } else {
                Ok(())
            };
        };
        let mut arguments = Vec::new();
        if self.eat(T::LeftParen) {
            while !self.at(T::RightParen) {
                arguments.push(match form.takes_word() && self.at(T::Identifier) {
                    true => Argument::Word(self.advance().name),
                    false => Argument::Expr(self.assignment_expression()?),
                });
                if !self.eat(T::Comma) {
                    break;
                }
            }
            self.expect(T::RightParen)?;
        }
        let attribute = self
            .sema
            .attribute(form, token.name, &arguments, token.location);
        attribute.map_or(Ok(()), |it| self.add_attribute(into, it, token.location))
    }

    pub(super) fn add_attribute(
        &mut self,
        into: &mut Attributes,
        attribute: Attribute,
        at: Location,
    ) -> Parsed<()> {
        if into.len() == MAX_ATTRIBUTES {
            return self.fail(format!("there are more than {MAX_ATTRIBUTES} attributes"));
        }
        into.push((attribute, at));
        Ok(())
    }
}
