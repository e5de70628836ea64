//! GNU `asm` statements.

use super::{Keyword as K, Parsed, Parser};
use crate::token::TokenKind as T;
use crate::tree::{Asm, AsmOperand};
use crate::types::Qualifiers;

impl Parser<'_, '_, '_> {
    pub(super) fn asm_statement(&mut self) -> Parsed<()> {
        let at = self.advance().location;
        // No statement is ever moved or removed, so `volatile` changes nothing.
        loop {
            match self.keyword() {
                Some(K::Qualifier(Qualifiers::VOLATILE) | K::Inline) => {}
                Some(K::Goto) => return self.fail("'asm goto' is not supported"),
                _ => break,
            }
            self.advance();
        }
        self.expect(T::LeftParen)?;
        let mut asm = Asm {
            template: self.plain_string()?,
            extended: !self.at(T::RightParen),
            outputs: Vec::new(),
            inputs: Vec::new(),
            clobbers: Vec::new(),
            at,
        };
        let mut colons = 0;
        while self.at(T::Colon) || self.at(T::ColonColon) {
            colons += if self.advance().kind == T::Colon {
                1
            } else {
                2
            };
            while self.at(T::String) || self.at(T::LeftBracket) {
                match colons {
                    1 => asm.outputs.push(self.asm_operand()?),
                    2 => asm.inputs.push(self.asm_operand()?),
                    3 => asm.clobbers.push(self.plain_string()?),
                    _ => return self.expected("')'"),
                }
                if !self.eat(T::Comma) {
                    break;
                }
            }
        }
        self.expect(T::RightParen)?;
        self.sema.asm_statement(asm);
        self.semicolon("the statement")
    }

    fn asm_operand(&mut self) -> Parsed<AsmOperand> {
        let mut name = None;
        if self.eat(T::LeftBracket) {
            name = Some(self.identifier()?.0);
            self.expect(T::RightBracket)?;
        }
        let constraint = self.plain_string()?;
        Ok(AsmOperand {
            name,
            constraint,
            expr: self.parenthesized(Self::expression)?,
        })
    }
}
