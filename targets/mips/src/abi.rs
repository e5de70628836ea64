//! The o32 calling convention.

use burg_codegen::abi::{Call, Convention, Rules};
use burg_codegen::ir::{AggregateKind, Type};

use crate::machine::*;

static RULES: Rules = Rules::new(Type::I32, 8)
    .arguments(&[A0, A1, A2, A3])
    .reserves(16)
    .aligns_arguments(8)
    .extended_arguments()
    .extended_results()
    .exact_calls()
    .results(&[V0, V1])
    .result_of(Type::F32, F0)
    .result_of(Type::F64, F0)
    .preserves(&[
        S0, S1, S2, S3, S4, S5, S6, S7, S8, F20, F22, F24, F26, F28, F30,
    ]);

pub(crate) struct O32;

impl Convention for O32 {
    fn rules(&self) -> &Rules {
        &RULES
    }

    fn assign(&self, call: &mut Call) {
        place_result(call);

        // Up to two floats go in float registers, if nothing comes before them and no `...` after.
        // A call with nothing for the `...` may be one without a prototype, and serves both ways.
        let variadic = call.signature.variadic;
        let unnamed = call.params.iter().any(|param| param.is_variadic());
        let mut floats: &[_] = match call.returns_in_memory() || unnamed {
            true => &[],
            false => &[F12, F14],
        };
        for param in &mut call.params {
            let (Some(ty @ (Type::F32 | Type::F64)), [register, rest @ ..]) =
                (param.scalar(), floats)
            else {
                floats = &[];
                call.words.place(param);
                continue;
            };
            floats = rest;
            if variadic.is_some() {
                call.words.place(param);
                param.also_in_register(*register);
            } else {
                call.words.skip(param);
                param.in_register(0, ty, *register);
            }
        }
    }
}

fn place_result(call: &mut Call) {
    let Some(result) = &mut call.result else {
        return;
    };
    let (kind, size) = (result.aggregate().map(|shape| shape.kind), result.size());
    match (kind, result.fields().next()) {
        (Some(AggregateKind::Complex), Some((_, ty @ (Type::F32 | Type::F64)))) => {
            result.in_register(0, ty, F0);
            result.in_register(size / 2, ty, F2);
        }
        // GCC returns several integers as it would a plain one of that size.
        (Some(AggregateKind::Complex | AggregateKind::Vector), Some((_, part)))
            if part.is_int() && size <= 16 =>
        {
            let ty = Type::int(8 * size.min(4) as u32).unwrap_or(Type::I32);
            for (offset, register) in (0..size).step_by(4).zip([V0, V1, A0, A1]) {
                result.in_register(offset, ty, register);
            }
        }
        _ => call.place_result(),
    }
}
