//! Declarations, function definitions and initializers.

use super::declarator::Naming;
use super::{Keyword as K, Parsed, Parser};
use crate::preprocess::Standard;
use crate::sema::Initializer;
use crate::syntax::{Declarator, Designator, Parameters, Specifiers};
use crate::token::TokenKind as T;

impl Parser<'_, '_, '_> {
    pub(super) fn external_declaration(&mut self) -> Parsed<()> {
        if self.at(T::Semicolon) {
            let at = self.advance().location;
            self.sema.extension(at, "a ';' outside any function");
            return Ok(());
        }
        if self.eat_keyword(K::Asm) {
            let text = self.parenthesized(Self::plain_string)?;
            self.sema.unit.assembly.push(text);
            return self.semicolon("the assembly");
        }
        self.declaration()
    }

    pub(super) fn at_declaration(&self) -> bool {
        let mut ahead = 0;
        while self.keywords.get(self.peek_at(ahead).name) == Some(K::Extension) {
            ahead += 1;
        }
        let first = self.peek_at(ahead);
        self.starts_specifiers(first)
            || self.keywords.get(first.name) == Some(K::StaticAssert)
            || self.at_standard_attribute()
            || self.at_unknown_type()
    }

    pub(super) fn declaration(&mut self) -> Parsed<()> {
        if self.keyword() == Some(K::StaticAssert) {
            return self.static_assertion();
        }
        let specifiers = self.specifiers()?;
        if self.eat(T::Semicolon) {
            self.sema.empty_declaration(&specifiers);
            return Ok(());
        }
        self.sema.begin_declaration(&specifiers);
        let mut first = true;
        loop {
            let mut declarator = self.declarator(Naming::Named)?;
            let is_function = declarator.parameters().is_some();
            let old_style = declarator
                .parameters()
                .is_some_and(|it| !it.names.is_empty());
            if self.eat_keyword(K::Asm) {
                declarator.asm_label = Some(self.parenthesized(Self::plain_string)?);
            }
            self.attributes(&mut declarator.attributes)?;
            let body_follows =
                self.at(T::LeftBrace) || old_style && self.starts_specifiers(self.peek());
            if is_function {
                self.sema.apply_tuning(&mut declarator);
            }
            if first && is_function && body_follows {
                return self.function_definition(&specifiers, declarator);
            }
            self.init_declarator(&specifiers, &declarator)?;
            first = false;
            if !self.eat(T::Comma) {
                return self.semicolon("the declaration");
            }
        }
    }

    fn init_declarator(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<()> {
        let initialized = self.eat(T::Equal);
        if specifiers.inferred && initialized {
            let value = self.assignment_expression()?;
            self.sema.declare_inferred(specifiers, declarator, value);
            return Ok(());
        }
        let declared = self.sema.declare(specifiers, declarator, initialized);
        let initializer = if initialized {
            let is_empty = self.at(T::LeftBrace) && self.peek_at(1).kind == T::RightBrace;
            let mut initializer = self.sema.begin_initializer(&declared, is_empty);
            self.initializer(&mut initializer)?;
            Some(initializer)
        } else {
            None
        };
        self.sema.finish_declaration(declared, initializer);
        Ok(())
    }

    fn function_definition(
        &mut self,
        specifiers: &Specifiers,
        declarator: Declarator,
    ) -> Parsed<()> {
        if self.sema.in_function() {
            return self.fail("nested functions are not supported");
        }
        let mut old_style = Parameters::default();
        self.sema.begin_parameters();
        while !self.at(T::LeftBrace) {
            let specifiers = self.specifiers()?;
            if !specifiers.present {
                return self.expected("'{'");
            }
            while !self.at(T::Semicolon) {
                let mut declarator = self.declarator(Naming::Named)?;
                self.attributes(&mut declarator.attributes)?;
                self.sema
                    .parameter(&mut old_style, &specifiers, &declarator);
                if !self.eat(T::Comma) {
                    break;
                }
            }
            self.semicolon("the parameter")?;
        }
        self.sema.end_parameters(&mut old_style);
        let block = self.sema.begin_function(specifiers, declarator, old_style);
        let end = self.block_items()?;
        self.sema.end_function(block, end);
        Ok(())
    }

    pub(super) fn static_assertion(&mut self) -> Parsed<()> {
        let at = self.advance().location;
        self.sema.since(Standard::C11, at, "'_Static_assert'");
        self.expect(T::LeftParen)?;
        let condition = self.conditional_expression()?;
        let message = if self.eat(T::Comma) {
            Some(self.plain_string()?)
        } else {
            self.sema
                .since(Standard::C23, at, "an assertion without a message");
            None
        };
        self.expect(T::RightParen)?;
        self.sema.static_assertion(condition, message, at);
        self.semicolon("the assertion")
    }

    pub(super) fn initializer(&mut self, into: &mut Initializer) -> Parsed<()> {
        self.designated_initializer(into, &[], true)
    }

    fn designated_initializer(
        &mut self,
        into: &mut Initializer,
        designators: &[Designator],
        is_first: bool,
    ) -> Parsed<()> {
        if !self.at(T::LeftBrace) {
            let value = self.assignment_expression()?;
            let is_last = self.peek_at(usize::from(self.at(T::Comma))).kind == T::RightBrace;
            self.sema
                .fill(into)
                .value(designators, value, is_first && is_last);
            return Ok(());
        }
        self.nested(|it| {
            let at = it.advance().location;
            it.sema.fill(into).open(designators, at);
            let start = it.next;
            while !it.at(T::RightBrace) {
                if it.at(T::Embedded) {
                    let token = it.advance();
                    it.sema.fill(into).embedded(token);
                } else {
                    let is_first = it.next == start;
                    let designators = it.designation()?;
                    it.designated_initializer(into, &designators, is_first)?;
                }
                if !it.eat(T::Comma) {
                    break;
                }
            }
            it.expect(T::RightBrace)?;
            it.sema.fill(into).close();
            Ok(())
        })
    }

    fn designation(&mut self) -> Parsed<Vec<Designator>> {
        // GNU C once wrote `member: value`, and `[index] value`.
        if self.is_identifier(self.peek()) && self.peek_at(1).kind == T::Colon {
            let (name, at) = self.identifier()?;
            self.advance();
            self.sema.extension(at, "a designator with ':'");
            return Ok(vec![Designator::Field(name, at)]);
        }
        let designators = self.designators()?;
        match designators[..] {
            [] => {}
            [Designator::Index(..)] if !self.at(T::Equal) => {
                self.sema.extension(self.here(), "a designator without '='")
            }
            _ => self.expect(T::Equal)?,
        }
        Ok(designators)
    }

    pub(super) fn designators(&mut self) -> Parsed<Vec<Designator>> {
        let mut designators = Vec::new();
        loop {
            if self.eat(T::Dot) {
                let (name, at) = self.identifier()?;
                designators.push(Designator::Field(name, at));
            } else if self.eat(T::LeftBracket) {
                let first = self.conditional_expression()?;
                let last = if self.eat(T::Ellipsis) {
                    Some(self.conditional_expression()?)
                } else {
                    None
                };
                self.expect(T::RightBracket)?;
                designators.push(Designator::Index(first, last));
            } else {
                return Ok(designators);
            }
        }
    }
}
