//! The pragmas that the preprocessor passes on. They may stand between any two tokens, so they are
//! taken out first and applied when the parser has passed the place where each stood.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::Parser;
use crate::diagnostic::Warning;
use crate::sema::Pragma;
use crate::token::{Token, TokenKind as T};
use crate::tree::Visibility;

const PRAGMAS: Warning = Warning::on("pragmas");

/// Each pragma's tokens, with the index of the token that followed it.
pub(super) type Pragmas<'t> = VecDeque<(usize, &'t [Token])>;

pub(super) fn separate(mut tokens: &[Token]) -> (Cow<'_, [Token]>, Pragmas<'_>) {
    let find = |tokens: &[Token], kind| tokens.iter().position(|token| token.kind == kind);
    let mut kept = Vec::new();
    let mut pragmas = Pragmas::new();
    while let Some(start) = find(tokens, T::Pragma) {
        kept.extend_from_slice(&tokens[..start]);
        let rest = &tokens[start + 1..];
        let length = find(rest, T::PragmaEnd).expect("the preprocessor closes each pragma");
        pragmas.push_back((kept.len(), &rest[..length]));
        tokens = &rest[length + 1..];
    }
    if pragmas.is_empty() {
        return (Cow::Borrowed(tokens), pragmas);
    }
    kept.extend_from_slice(tokens);
    (Cow::Owned(kept), pragmas)
}

impl Parser<'_, '_, '_> {
    pub(super) fn apply_pragmas(&mut self) {
        while let Some((_, tokens)) = self.pragmas.pop_front_if(|it| it.0 <= self.next) {
            let Some(first) = tokens.first() else {
                continue;
            };
            match self.pragma(tokens) {
                Some(pragma) => self.sema.pragma(pragma, first.location),
                None => self
                    .sema
                    .warn(PRAGMAS, first.location, "malformed pragma is ignored"),
            }
        }
    }

    fn pragma(&self, tokens: &[Token]) -> Option<Pragma> {
        let spellings: Vec<_> = tokens
            .iter()
            .map(|token| self.sema.text(token.name))
            .collect();
        let words: Vec<&str> = spellings.iter().map(String::as_str).collect();
        let name = |index: usize| {
            Some(tokens[index])
                .filter(|it| it.kind == T::Identifier)
                .map(|it| it.name)
        };
        let limit = |text: &str| {
            text.parse()
                .ok()
                .filter(|&n: &u32| n == 0 || n.is_power_of_two())
        };
        Some(match words[..] {
            ["pack", "(", ")"] => Pragma::Pack(0),
            ["pack", "(", "push", ")"] => Pragma::PushPack(None, None),
            ["pack", "(", "pop", ")"] => Pragma::PopPack(None),
            ["pack", "(", n, ")"] => Pragma::Pack(limit(n)?),
            ["pack", "(", "push", ",", n, ")"] if name(4).is_none() => {
                Pragma::PushPack(None, Some(limit(n)?))
            }
            ["pack", "(", "push", ",", _, ")"] => Pragma::PushPack(name(4), None),
            ["pack", "(", "push", ",", _, ",", n, ")"] => {
                Pragma::PushPack(name(4), Some(limit(n)?))
            }
            ["pack", "(", "pop", ",", _, ")"] => Pragma::PopPack(Some(name(4)?)),
            ["weak", _] => Pragma::Weak(name(1)?, None),
            ["weak", _, "=", _] => Pragma::Weak(name(1)?, Some(name(3)?)),
            ["redefine_extname", _, _] => Pragma::Rename(name(1)?, name(2)?),
            ["GCC", "visibility", "push", "(", kind, ")"] => {
                Pragma::PushVisibility(Visibility::named(kind)?)
            }
            ["GCC", "visibility", "pop"] => Pragma::PopVisibility,
            ["STDC", "FENV_ACCESS", "ON"] => Pragma::FenvAccess(true),
            ["STDC", "FENV_ACCESS", "OFF" | "DEFAULT"] => Pragma::FenvAccess(false),
            _ => return None,
        })
    }
}
