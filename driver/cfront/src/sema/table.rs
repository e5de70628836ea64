//! Tables: long runs of plain integers in the initializer of an array, as `#embed` and generators
//! write them. Such a run is held as a string literal is, at four bytes for each element and with
//! no node of its own.

use super::Sema;
use crate::literal::{self, Number};
use crate::token::Token;
use crate::tree::ExprId;
use crate::types::Type;

/// Fewer numbers than this stay separate values.
pub(crate) const SHORTEST_TABLE: usize = 64;

impl Sema<'_> {
    /// A literal of the first of `numbers`, as far as they suit `element`, and how many it holds.
    /// `None` if they are few.
    pub(super) fn table(&mut self, element: Type, numbers: &[Token]) -> Option<(ExprId, usize)> {
        let types = self.types();
        if !types.is_integer(element)
            || types.is_bool(element)
            || element.is_volatile()
            || element.is_atomic()
        {
            return None;
        }
        if numbers.len() < SHORTEST_TABLE {
            return None;
        }
        let bits = types.bits(element).min(u32::BITS);
        let code = |token: &Token| match literal::number(&self.cx.names.text(token.name)) {
            Ok((Number::Integer { value, .. }, false)) if value >> bits == 0 => Some(value as u32),
            _ => None,
        };
        let codes: Vec<u32> = numbers.iter().map_while(code).collect();
        let count = codes.len();
        (count >= SHORTEST_TABLE).then(|| (self.string(codes, element, numbers[0].location), count))
    }
}
