//! The parser: recursive descent over the grammar and nothing else. Its functions carry the names
//! of the productions. Each hands what it recognized to [`Sema`], which gives it meaning.
//!
//! A syntax error unwinds as [`Abandoned`] to the nearest statement, member or external declaration,
//! where the parser skips the rest of that construct and goes on.

mod asm;
mod attribute;
mod declaration;
mod declarator;
mod expression;
mod keyword;
mod pragma;
mod specifiers;
mod statement;
mod tag;

use keyword::{Keyword, Keywords};
use pragma::Pragmas;

use crate::limits::MAX_NESTING;
use crate::sema::Sema;
use crate::source::Location;
use crate::token::{Name, Token, TokenKind as T};

/// The construct could not be parsed. The error is already recorded.
struct Abandoned;

type Parsed<V> = Result<V, Abandoned>;

struct Parser<'t, 's, 'c> {
    /// Ends with `End`, which is never passed.
    tokens: &'t [Token],
    next: usize,
    keywords: Keywords,
    pragmas: Pragmas,
    nesting: u32,
    sema: &'s mut Sema<'c>,
}

/// Parses a translation unit into `sema`.
pub(crate) fn translation_unit(mut tokens: Vec<Token>, sema: &mut Sema) {
    let pragmas = pragma::separate(&mut tokens);
    let keywords = Keywords::new(&mut sema.cx.names, sema.options);
    let mut parser = Parser {
        tokens: &tokens,
        next: 0,
        keywords,
        pragmas,
        nesting: 0,
        sema,
    };
    while !parser.at(T::End) {
        parser.apply_pragmas();
        parser.recovering(|it| it.maybe_extension(Parser::external_declaration));
    }
    parser.apply_pragmas();
}

impl Parser<'_, '_, '_> {
    fn peek(&self) -> Token {
        self.tokens[self.next]
    }

    fn peek_at(&self, ahead: usize) -> Token {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    fn here(&self) -> Location {
        self.peek().location
    }

    fn at(&self, kind: T) -> bool {
        self.peek().kind == kind
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.step_if(token.kind != T::End);
        token
    }

    fn eat(&mut self, kind: T) -> bool {
        self.step_if(self.at(kind))
    }

    /// This must branch: with LTO, Rust 1.95 turns a loop around `next += usize::from(found)`
    /// into an endless one.
    fn step_if(&mut self, found: bool) -> bool {
        if found {
            self.next += 1;
        }
        found
    }

    fn keyword(&self) -> Option<Keyword> {
        self.keywords.get(self.peek().name)
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.step_if(self.keyword() == Some(keyword))
    }

    fn is_identifier(&self, token: Token) -> bool {
        token.kind == T::Identifier && self.keywords.get(token.name).is_none()
    }

    fn eat_identifier(&mut self) -> Option<Name> {
        self.is_identifier(self.peek()).then(|| self.advance().name)
    }

    fn identifier(&mut self) -> Parsed<(Name, Location)> {
        let at = self.here();
        match self.eat_identifier() {
            Some(name) => Ok((name, at)),
            None => self.expected("an identifier"),
        }
    }

    fn expect(&mut self, kind: T) -> Parsed<()> {
        if self.eat(kind) {
            return Ok(());
        }
        self.expected(&format!("'{}'", kind.punctuator().unwrap_or_default()))
    }

    /// A forgotten semicolon is common, and what follows it is usually sound.
    fn semicolon(&mut self, after: &str) -> Parsed<()> {
        if self.eat(T::Semicolon) {
            return Ok(());
        }
        let previous = self.tokens[self.next.saturating_sub(1)].location;
        let line = |at| self.sema.cx.sources.position(at).map(|it| it.line);
        if line(previous) == line(self.here()) && !self.at(T::RightBrace) {
            return self.expected(&format!("';' after {after}"));
        }
        self.sema
            .error(previous, format!("expected ';' after {after}"));
        Ok(())
    }

    #[cold]
    fn expected<V>(&mut self, what: &str) -> Parsed<V> {
        let message = match self.peek() {
            Token { kind: T::End, .. } => format!("expected {what} at the end of the input"),
            token => format!("expected {what} before '{}'", self.sema.text(token.name)),
        };
        self.fail(message)
    }

    #[cold]
    fn fail<V>(&mut self, message: impl Into<String>) -> Parsed<V> {
        self.sema.error(self.here(), message);
        Err(Abandoned)
    }

    fn parenthesized<V>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<V>) -> Parsed<V> {
        self.expect(T::LeftParen)?;
        let value = inside(self)?;
        self.expect(T::RightParen)?;
        Ok(value)
    }

    /// Counts one more level of nesting, until the enclosing [`Self::nested`] ends.
    fn deepen(&mut self) -> Parsed<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            self.sema.error(
                self.here(),
                format!("nested more than {MAX_NESTING} levels deep"),
            );
        } else if !self.sema.is_exhausted(self.here()) {
            return Ok(());
        }
        self.give_up();
        Err(Abandoned)
    }

    /// Every recursion of the parser passes through here, which bounds the depth of the tree too.
    fn nested<V>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<V>) -> Parsed<V> {
        let outer = self.nesting;
        self.deepen()?;
        let result = inside(self);
        self.nesting = outer;
        result
    }

    /// Parses a construct that `__extension__` may introduce.
    fn maybe_extension<V>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<V>) -> Parsed<V> {
        let outer = self.sema.extensions_expected;
        while self.eat_keyword(Keyword::Extension) {
            self.sema.extensions_expected = true;
        }
        let result = inside(self);
        self.sema.extensions_expected = outer;
        result
    }

    fn give_up(&mut self) {
        self.next = self.tokens.len() - 1;
        self.sema.silence();
    }

    /// Parses one statement or declaration; after a syntax error, skips the rest of it.
    fn recovering(&mut self, construct: impl FnOnce(&mut Self) -> Parsed<()>) {
        let (start, nesting, checkpoint) = (self.next, self.nesting, self.sema.checkpoint());
        if construct(self).is_err() {
            self.sema.rewind(checkpoint);
            self.nesting = nesting;
            if !self.at(T::End) {
                self.skip_construct(start);
            }
            if self.at(T::End) {
                self.give_up();
            }
        }
        if self.sema.is_exhausted(self.here()) {
            self.give_up();
        }
    }

    /// Moves past the semicolon or closing brace that ends what began at `start`.
    fn skip_construct(&mut self, start: usize) {
        let failed_at = std::mem::replace(&mut self.next, start);
        let is_for = self.keyword() == Some(Keyword::For);
        let mut semicolons_inside = if is_for { 2 } else { 0 };
        let mut braces = 0;
        loop {
            let past_error = self.next >= failed_at;
            match self.peek().kind {
                T::End => return,
                T::RightBrace if braces == 0 && self.next > start => return,
                T::RightBrace
                    if braces <= 1 && past_error && self.peek_at(1).kind != T::RightParen =>
                {
                    self.advance();
                    self.eat(T::Semicolon);
                    return;
                }
                T::RightBrace => braces = 0.max(braces - 1),
                T::LeftBrace => braces += 1,
                T::Semicolon if braces == 0 && semicolons_inside > 0 => semicolons_inside -= 1,
                T::Semicolon if braces == 0 && past_error => {
                    self.advance();
                    return;
                }
                _ => {}
            }
            self.advance();
        }
    }

    /// Moves past a parenthesized run of tokens.
    fn skip_parenthesized(&mut self) -> Parsed<()> {
        self.expect(T::LeftParen)?;
        let mut open = 1;
        while open > 0 {
            match self.advance().kind {
                T::LeftParen => open += 1,
                T::RightParen => open -= 1,
                T::End => return self.expected("')'"),
                _ => {}
            }
        }
        Ok(())
    }
}
