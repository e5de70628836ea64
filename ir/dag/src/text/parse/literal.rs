//! A constant as it is written. Its type comes from where it stands, and may be learnt later.

use crate::float::Float;
use crate::text::lex::{Lexer, Result, Token, fail, whole_number};
use crate::{DataLayout, FloatFormat, Type};

pub(super) struct Literal<'a> {
    offset: usize,
    negative: bool,
    text: &'a str,
}

impl<'a> Literal<'a> {
    pub fn read(lexer: &mut Lexer<'a>) -> Result<Self> {
        let offset = lexer.offset;
        let negative = lexer.accept("-")?;
        let text = lexer.take("a value", |token| match *token {
            Token::Number(text) | Token::Word(text @ ("true" | "false" | "inf")) => Some(text),
            _ => None,
        })?;
        Ok(Self {
            offset,
            negative,
            text,
        })
    }

    pub fn bits(&self, layout: &DataLayout, ty: Type) -> Result<u128> {
        let bits = match layout.float_format(ty) {
            Some(format) => self.float(format),
            None if ty.is_int() => self.integer(ty),
            None => (self.text.parse::<bool>().ok().map(u128::from)).filter(|_| !self.negative),
        };
        let sign = if self.negative { "-" } else { "" };
        let refuse = || {
            fail(
                self.offset,
                format!("`{sign}{}` is not a value of {ty}", self.text),
            )
        };
        bits.map_or_else(refuse, Ok)
    }

    fn integer(&self, ty: Type) -> Option<u128> {
        let number = whole_number(self.text)?;
        match self.negative {
            true => (number <= 1 << (ty.bits() - 1)).then_some(number.wrapping_neg() & ty.mask()),
            false => (number <= ty.mask()).then_some(number),
        }
    }

    fn float(&self, format: FloatFormat) -> Option<u128> {
        let value = if self.text == "inf" {
            Float::infinity(format)?
        } else if let Some(number) = Float::parse(format, self.text) {
            (!number.overflow).then_some(number.value)?
        } else {
            // A hexadecimal integer is the encoding itself.
            return whole_number(self.text)
                .filter(|&bits| bits <= format.ty().mask() && !self.negative);
        };
        Some(value.with_sign(self.negative).bits())
    }
}
