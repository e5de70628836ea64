//! Builds the replacement of one macro call from its definition and its arguments: `#`, `##`,
//! `__VA_OPT__` and GNU's `, ## __VA_ARGS__`. A token of kind `End` serves as the standard's
//! placemarker.

use std::ops::Range;

use smallvec::SmallVec;

use super::Context;
use super::lexer::Syntax;
use super::macros::{Piece, Role};
use super::spell::stringize;
use crate::source::Location;
use crate::token::{Names, Token, TokenKind};

/// So many bytes of a token's spelling count as one more token.
const BYTES_PER_TOKEN: usize = 8;

/// What handling the tokens counts for against the limits on expansion.
pub(super) fn weight(tokens: &[Token], names: &Names) -> i64 {
    let each = |token: &Token| 1 + names.bytes(token.name).len() / BYTES_PER_TOKEN;
    tokens.iter().map(each).sum::<usize>() as i64
}

/// The arguments of one call.
#[derive(Default)]
pub(super) struct Arguments {
    /// The buffer that all the ranges index.
    pub tokens: Vec<Token>,
    pub verbatim: SmallVec<[Range<usize>; 4]>,
    /// Filled for the arguments that the definition wants expanded.
    pub expanded: SmallVec<[Option<Range<usize>>; 4]>,
    pub is_variadic: bool,
    /// The call gave no variable argument, not even an empty one.
    pub omits_variable: bool,
}

impl Arguments {
    fn verbatim(&self, index: usize) -> &[Token] {
        &self.tokens[self.verbatim[index].clone()]
    }

    fn expanded(&self, index: usize) -> &[Token] {
        let range = self.expanded[index].clone();
        &self.tokens[range.expect("the expander prepared each argument that is used")]
    }
}

pub(super) struct Substitution<'a> {
    pub cx: &'a mut Context,
    pub syntax: Syntax,
    pub arguments: &'a Arguments,
    /// The definition's location, and the one that mirrors it in this expansion.
    pub origin: (Location, Location),
    /// The [`weight`] of the tokens that may still be made; negative once that is passed.
    pub allowance: i64,
}

impl Substitution<'_> {
    /// Appends the replacement to `out`, placemarkers included.
    pub fn run(&mut self, mut pieces: &[Piece], out: &mut Vec<Token>) {
        let arguments = self.arguments;
        let variable = arguments.verbatim.len().wrapping_sub(1);
        let mut follows_comma = false;
        while let Some(piece) = pieces.split_off_first().filter(|_| self.allowance >= 0) {
            let mut token = piece.token;
            let (definition, mirror) = self.origin;
            token.location = mirror.plus(token.location.bytes_after(definition));

            let start = out.len();
            let mut is_pasted = piece.is_pasted;
            match piece.role {
                Role::Itself => out.push(token),
                Role::Expanded(index) => out.extend(arguments.expanded(index as usize)),
                Role::Verbatim(index) => {
                    out.extend(arguments.verbatim(index as usize));
                    let is_variable = arguments.is_variadic && index as usize == variable;
                    if is_variable && is_pasted && follows_comma && !piece.is_quoted {
                        is_pasted = false;
                        token.flags = out.get(start).map_or(0, |first| first.flags);
                        if arguments.omits_variable {
                            out[start - 1] = Token::end(token.location);
                        }
                    }
                }
                Role::Optional(count) => {
                    let contents;
                    (contents, pieces) = pieces.split_at(count as usize);
                    if !arguments.expanded(variable).is_empty() {
                        self.run(contents, out);
                    }
                }
            }
            self.allowance -= weight(&out[start..], &self.cx.names);
            if self.allowance < 0 {
                return;
            }
            if piece.is_quoted {
                let text = stringize(&out[start..], &self.cx.names);
                self.allowance -= (text.len() / BYTES_PER_TOKEN) as i64;
                let name = self.cx.names.intern_bytes(&text);
                out.truncate(start);
                out.push(Token::new(TokenKind::String, name, token.location));
            }
            if out.len() == start {
                out.push(Token::end(token.location));
            }
            out[start].flags = out[start].flags & !Token::SPACING | token.flags & Token::SPACED;
            if is_pasted && let Some(joined) = self.paste(out[start - 1], out[start], token) {
                out[start - 1] = joined;
                out.remove(start);
            }
            follows_comma = token.kind == TokenKind::Comma;
        }
    }

    fn paste(&mut self, left: Token, right: Token, operand: Token) -> Option<Token> {
        if right.kind == TokenKind::End {
            return Some(left);
        }
        let spacing = left.flags & Token::SPACING;
        if left.kind == TokenKind::End {
            let flags = right.flags & !Token::SPACING | spacing;
            return Some(Token { flags, ..right });
        }
        let names = &self.cx.names;
        let mut text = SmallVec::<[u8; 128]>::from_slice(names.bytes(left.name));
        text.extend_from_slice(names.bytes(right.name));
        text.push(b'\n');
        self.allowance -= (text.len() / BYTES_PER_TOKEN) as i64;
        let (kind, name, length) = self.syntax.first_token(&text, self.cx);
        if length + 1 == text.len() {
            let mut joined = Token::new(kind, name, operand.location);
            joined.flags = spacing;
            return Some(joined);
        }
        if !self.syntax.is_assembly {
            let (left, right) = (
                self.cx.names.text(left.name),
                self.cx.names.text(right.name),
            );
            let message = format!("pasting '{left}' and '{right}' does not give a valid token");
            self.cx.diagnostics.error(operand.location, message);
        }
        None
    }
}
