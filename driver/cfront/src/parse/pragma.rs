//! The pragmas that the preprocessor passes on. They may stand between any two tokens, so they are
//! taken out first and applied when the parser has passed the place where each stood.

use std::collections::VecDeque;

use super::Parser;
use crate::diagnostic::Warning;
use crate::sema::{Pragma, Tuning};
use crate::token::{Token, TokenKind as T};
use crate::tree::Visibility;

const PRAGMAS: Warning = Warning::on("pragmas");

/// Each pragma's tokens, with the index of the token that followed it.
pub(super) type Pragmas = VecDeque<(usize, Vec<Token>)>;

pub(super) fn separate(tokens: &mut Vec<Token>) -> Pragmas {
    let (mut pragmas, mut open, mut kept) = (Pragmas::new(), None, 0);
    tokens.retain(|&token| {
        match (token.kind, &mut open) {
            (T::Pragma, _) => open = Some(Vec::new()),
            (T::PragmaEnd, _) => pragmas.extend(open.take().map(|line| (kept, line))),
            (_, Some(line)) => line.push(token),
            (_, None) => {
                kept += 1;
                return true;
            }
        }
        false
    });
    pragmas
}

impl Parser<'_, '_, '_> {
    pub(super) fn apply_pragmas(&mut self) {
        while let Some((_, tokens)) = self.pragmas.pop_front_if(|it| it.0 <= self.next) {
            let Some(first) = tokens.first() else {
                continue;
            };
            match self.pragma(&tokens) {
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
        let flags = || {
            let operands = tokens.iter().zip(&words);
            let operands = operands.filter(|it| matches!(it.0.kind, T::String | T::Number));
            operands
                .map(|it| it.1.trim_matches('"').to_owned())
                .collect()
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
            ["GCC", "optimize", _, ..] => Pragma::Tuning(Tuning::Optimize(flags())),
            ["GCC", "target", _, ..] => Pragma::Tuning(Tuning::Target(flags())),
            ["GCC", "push_options"] => Pragma::Tuning(Tuning::Push),
            ["GCC", "pop_options"] => Pragma::Tuning(Tuning::Pop),
            ["GCC", "reset_options"] => Pragma::Tuning(Tuning::Reset),
            ["STDC", "FENV_ACCESS", "ON"] => Pragma::FenvAccess(true),
            ["STDC", "FENV_ACCESS", "OFF" | "DEFAULT"] => Pragma::FenvAccess(false),
            _ => return None,
        })
    }
}
