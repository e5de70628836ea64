//! The calling convention: here the psABI's ILP32.
//!
//! Change `RULES` first. They are a whole convention by themselves, and all that you need unless
//! you link with another compiler's code: return `&abi::RULES` from `convention` in `lib.rs`, and
//! delete the rest. `start.s` must keep to the same registers.

use burg_codegen::abi::{Call, Convention, Rules};
use burg_codegen::ir::Type;

use crate::machine::*;

/// Arguments are words of 32 bits, and the stack is aligned to 16 bytes.
pub(crate) static RULES: Rules = Rules::new(Type::I32, 16)
    .arguments(&[A0, A1, A2, A3, A4, A5, A6, A7])
    .aligns_arguments(16)
    .results(&[A0, A1])
    .preserves(&[S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10, S11]);

pub(crate) struct Ilp32;

impl Convention for Ilp32 {
    fn rules(&self) -> &Rules {
        &RULES
    }

    /// A value of any type travels in one or two words, or else in memory.
    fn assign(&self, call: &mut Call) {
        match &call.result {
            Some(result) if result.aggregate().is_some() && result.size() <= 8 => {
                call.result_in_words()
            }
            _ => call.place_result(),
        }
        for param in &mut call.params {
            if param.size() > 8 {
                param.by_reference();
            }
            // Only a variadic argument skips a register to start at an even one, and not an empty one.
            let keeps_alignment = match param.is_variadic() {
                true => param.size() > 0,
                false => call.words.unused_registers().is_empty(),
            };
            if !keeps_alignment {
                param.set_align(4);
            }
            call.words.place(param);
        }
    }
}
