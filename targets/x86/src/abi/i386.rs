//! System V for the i386: arguments on the stack, and float results on the x87's.

use burg_codegen::abi::{Argument, Call, Convention, Rules};
use burg_codegen::ir::{AggregateKind, Type};

use crate::machine::*;

static RULES: Rules = Rules::new(Type::I32, 16)
    .results(&[RAX, RDX])
    .exact_calls()
    .preserves(&[RBX, RBP, RSI, RDI])
    .aligns_arguments(u32::MAX)
    .pushes_for_size();

pub(crate) struct I386;

impl Convention for I386 {
    fn rules(&self) -> &Rules {
        &RULES
    }

    fn assign(&self, call: &mut Call) {
        if let Some(result) = &mut call.result {
            match (result.scalar(), result.aggregate().map(|shape| shape.kind)) {
                (Some(ty @ (Type::F32 | Type::F64 | Type::F80)), _) => result.implicitly(0, ty),
                (_, Some(AggregateKind::Complex)) if result.size() <= 8 => call.result_in_words(),
                (_, Some(AggregateKind::Vector)) if is_like_integer(result) => {
                    call.result_in_words()
                }
                _ => call.place_result(),
            }
        }
        // The callee pops the address for its result.
        call.note = if call.returns_in_memory() { 4 } else { 0 };

        // GCC's `regparm`, which the C library's thread cancellation uses.
        let requested = call.signature.register_params.into();
        let mut registers = [RAX, RDX, RCX].into_iter().take(requested);
        for param in &mut call.params {
            if let Some(register) = registers.next() {
                param.extend(Type::I32);
                param.in_register(0, Type::I32, register);
                continue;
            }
            param.set_align(stack_align(param));
            call.words.place(param);
        }
        // GCC's `stdcall`.
        if call.signature.callee_pops {
            call.note = call.words.stack_size() as i64;
        }
    }
}

/// Whether a vector is none of MMX's or SSE's, which go in memory as GCC's default has neither.
fn is_like_integer(vector: &Argument) -> bool {
    vector.size() < 8 || vector.fields().eq([(0, Type::I64)])
}

/// Only what would fill a vector register keeps its alignment on the stack.
fn stack_align(param: &Argument) -> u32 {
    let holds_quad = param.fields().any(|(_, ty)| ty == Type::F128);
    match param.aggregate() {
        Some(shape) if shape.align < 16 || shape.size == 0 => 4,
        Some(shape) if shape.vector_align >= 16 => shape.align,
        _ if holds_quad => 16,
        _ => 4,
    }
}
