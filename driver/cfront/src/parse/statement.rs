//! Statements. They are appended to the block that [`Sema`](crate::sema::Sema) has open, and a
//! label is a statement of its own, so that a run of labels does not nest.

use super::{Keyword as K, Parsed, Parser};
use crate::preprocess::Standard;
use crate::source::Location;
use crate::token::TokenKind as T;
use crate::tree::{ExprId, StmtId};

impl Parser<'_, '_, '_> {
    /// Parses `{ … }` into the open block and gives the place of the closing brace.
    pub(super) fn block_items(&mut self) -> Parsed<Location> {
        let open = self.here();
        self.expect(T::LeftBrace)?;
        let outer_access = self.sema.fenv_access();
        self.apply_pragmas();
        let mut has_statement = false;
        while !self.at(T::RightBrace) {
            if self.sema.standard() == Standard::C89 && self.keyword() != Some(K::Label) {
                let is_declaration = self.at_declaration()
                    && !self.at_attributed_statement()
                    && self.peek_at(1).kind != T::Colon;
                if is_declaration && has_statement && self.keyword() != Some(K::Extension) {
                    self.sema
                        .extension(self.here(), "a declaration after a statement");
                }
                has_statement |= !is_declaration;
            }
            if self.at(T::End) {
                let result = self.expected("'}'");
                self.sema.note(open, "to match this '{'");
                return result;
            }
            self.recovering(Self::block_item);
            self.apply_pragmas();
        }
        self.sema.set_fenv_access(outer_access);
        Ok(self.advance().location)
    }

    fn block_item(&mut self) -> Parsed<()> {
        if self.label()? {
            if self.at(T::RightBrace)
                || self.at_declaration() && !self.at_attribute() && self.peek_at(1).kind != T::Colon
            {
                self.sema
                    .since(Standard::C23, self.here(), "a label without a statement");
            }
            Ok(())
        } else if self.eat_keyword(K::Label) {
            loop {
                let (name, at) = self.identifier()?;
                self.sema.extension(at, "a local label");
                self.sema.declare_local_label(name, at);
                if !self.eat(T::Comma) {
                    return self.semicolon("the labels");
                }
            }
        } else if self.at_declaration() && !self.at_attributed_statement() {
            self.maybe_extension(Self::declaration)
        } else {
            self.statement()
        }
    }

    fn at_attributed_statement(&self) -> bool {
        let after = self.peek_at(self.past_attributes(0));
        let implicit_int = !self.at_standard_attribute() && self.is_identifier(after);
        self.at_attribute() && !self.starts_specifiers(after) && !implicit_int
    }

    /// Parses a label, if there is one.
    fn label(&mut self) -> Parsed<bool> {
        let at = self.here();
        if self.eat_keyword(K::Case) {
            let low = self.conditional_expression()?;
            let high = if self.eat(T::Ellipsis) {
                Some(self.conditional_expression()?)
            } else {
                None
            };
            self.expect(T::Colon)?;
            if high.is_some() {
                self.sema.extension(at, "a case range");
            }
            self.sema.case_label(low, high, at);
        } else if self.eat_keyword(K::Default) {
            self.expect(T::Colon)?;
            self.sema.default_label(at);
        } else if self.peek_at(1).kind == T::Colon && self.is_identifier(self.peek()) {
            let name = self.advance().name;
            self.advance();
            self.sema.named_label(name, at);
            self.gnu_attributes(&mut Vec::new())?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn statement(&mut self) -> Parsed<()> {
        loop {
            self.attributes(&mut Vec::new())?;
            if !self.label()? {
                break;
            }
        }
        let at = self.here();
        match self.keyword() {
            Some(K::If) => self.in_block(Self::if_statement),
            Some(K::Switch) => self.in_block(Self::switch_statement),
            Some(K::While | K::For) => self.in_block(Self::loop_statement),
            Some(K::Do) => self.in_block(Self::do_statement),
            Some(K::Asm) => self.asm_statement(),
            Some(K::Goto | K::Break | K::Continue | K::Return) => self.jump_statement(at),
            Some(K::Else) => self.fail("'else' without an 'if'"),
            _ if self.at(T::LeftBrace) => self.in_block(|it| it.block_items().map(drop)),
            _ if self.eat(T::Semicolon) => Ok(()),
            _ => {
                let expr = self.expression()?;
                let ends_value =
                    self.peek_at(1).kind == T::RightBrace && self.peek_at(2).kind == T::RightParen;
                self.sema.expression_statement(expr, ends_value);
                self.semicolon("the expression")
            }
        }
    }

    fn block(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<StmtId> {
        let block = self.sema.begin_block();
        self.nested(inside)?;
        Ok(self.sema.end_block(block))
    }

    fn in_block(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let block = self.block(inside)?;
        self.sema.append(block);
        Ok(())
    }

    fn substatement(&mut self) -> Parsed<StmtId> {
        match self.at(T::LeftBrace) {
            true => self.block(|it| it.block_items().map(drop)),
            false => self.block(Self::statement),
        }
    }

    fn condition(&mut self) -> Parsed<ExprId> {
        let is_bare = !self.at(T::LeftParen);
        let condition = self.expression()?;
        if is_bare {
            self.sema.check_not_assignment(condition);
        }
        Ok(self.sema.condition(condition))
    }

    fn if_statement(&mut self) -> Parsed<()> {
        let mut arms = Vec::new();
        let otherwise = loop {
            self.advance();
            arms.push((self.parenthesized(Self::condition)?, self.substatement()?));
            if !self.eat_keyword(K::Else) {
                break None;
            } else if self.keyword() != Some(K::If) {
                break Some(self.substatement()?);
            }
        };
        self.sema.if_statement(arms, otherwise);
        Ok(())
    }

    fn switch_statement(&mut self) -> Parsed<()> {
        self.advance();
        let value = self.parenthesized(Self::expression)?;
        self.sema.begin_switch(value);
        let body = self.substatement()?;
        self.sema.end_switch(body);
        Ok(())
    }

    fn loop_statement(&mut self) -> Parsed<()> {
        let at = self.here();
        let (condition, step) = if self.eat_keyword(K::While) {
            (Some(self.parenthesized(Self::condition)?), None)
        } else {
            self.advance();
            self.parenthesized(Self::for_clauses)?
        };
        self.sema.begin_loop(at);
        let body = self.substatement()?;
        let labels = self.sema.end_loop_body();
        self.sema
            .loop_statement(labels, condition, step, body, true);
        Ok(())
    }

    fn for_clauses(&mut self) -> Parsed<(Option<ExprId>, Option<ExprId>)> {
        if self.at_declaration() {
            let at = self.here();
            self.sema.since(Standard::C99, at, "a declaration in 'for'");
            self.maybe_extension(Self::declaration)?;
            self.sema.check_loop_declarations(at);
        } else if !self.eat(T::Semicolon) {
            let first = self.expression()?;
            self.sema.expression_statement(first, false);
            self.expect(T::Semicolon)?;
        }
        let condition = if self.at(T::Semicolon) {
            None
        } else {
            Some(self.condition()?)
        };
        self.expect(T::Semicolon)?;
        let step = if self.at(T::RightParen) {
            None
        } else {
            Some(self.expression()?)
        };
        Ok((condition, step))
    }

    fn do_statement(&mut self) -> Parsed<()> {
        let at = self.advance().location;
        self.sema.begin_loop(at);
        let body = self.substatement()?;
        let labels = self.sema.end_loop_body();
        if !self.eat_keyword(K::While) {
            return self.expected("'while'");
        }
        let condition = self.parenthesized(Self::condition)?;
        self.sema
            .loop_statement(labels, Some(condition), None, body, false);
        self.semicolon("the loop")
    }

    fn jump_statement(&mut self, at: Location) -> Parsed<()> {
        let keyword = self.keyword();
        self.advance();
        match keyword {
            Some(K::Goto) if self.eat(T::Star) => {
                let target = self.expression()?;
                self.sema.extension(at, "a computed goto");
                self.sema.indirect_goto(target);
            }
            Some(K::Goto) => {
                let (name, at) = self.identifier()?;
                self.sema.goto(name, at);
            }
            Some(K::Break) => self.sema.break_statement(at),
            Some(K::Continue) => self.sema.continue_statement(at),
            _ => {
                let value = if self.at(T::Semicolon) {
                    None
                } else {
                    Some(self.expression()?)
                };
                self.sema.return_statement(value, at);
            }
        }
        self.semicolon("the statement")
    }
}
