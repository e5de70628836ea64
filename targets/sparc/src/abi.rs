//! The System V calling convention for 32-bit SPARC.
//!
//! The stack arguments start with a word for the address of a result in memory, and six in which
//! the callee may save its argument registers.

use burg_codegen::Reg;
use burg_codegen::abi::{Argument, Call, Code, Convention, Operand, Rules, Words};
use burg_codegen::ir::{AggregateKind, Type};

use crate::machine::*;

pub(crate) const OUTS: &[Reg] = &[O0, O1, O2, O3, O4, O5];
pub(crate) const INS: &[Reg] = &[I0, I1, I2, I3, I4, I5];
/// Where the low half of a word lies in memory.
const LOW_HALF: u64 = 2;

static RULES: Rules = Rules::new(Type::I32, 8)
    .arguments(OUTS)
    .reserves(28)
    .results(OUTS)
    .result_of(Type::F32, F0)
    .result_of(Type::F64, F0_F1)
    .preserves(&[L0, L1, L2, L3, L4, L5, L6, L7, I0, I1, I2, I3, I4, I5]);

pub(crate) struct SystemV;

impl Convention for SystemV {
    fn rules(&self) -> &Rules {
        &RULES
    }

    fn assign(&self, call: &mut Call) {
        place_result(call);
        for param in &mut call.params {
            let is_small = param.size() <= 8 && !complex_part(param).is_some_and(Type::is_float);
            if !is_small || param.aggregate().is_some() && complex_part(param).is_none() {
                param.by_reference();
            }
            match complex_part(param) {
                Some(Type::I8) => place_halfword(param, &mut call.words),
                _ => call.words.place(param),
            }
        }
    }

    fn in_callee(&self, register: Reg) -> Reg {
        let number = OUTS.iter().position(|&out| out == register);
        number.map_or(register, |number| INS[number])
    }

    fn va_arg(&self, code: &mut Code, argument: &Argument, list: Operand) -> Operand {
        let word = code.next_argument(list, argument);
        match complex_part(argument) {
            Some(Type::I8) => code.offset(word, LOW_HALF),
            _ => word,
        }
    }
}

/// A complex `char` is the one aggregate that travels in less than a word. GCC puts it at the low
/// end, as it would an integer.
fn place_halfword(param: &mut Argument, words: &mut Words) {
    match words.take_register() {
        Some(register) => param.in_register(0, Type::I16, register),
        None => {
            let position = words.stack_size();
            words.skip(param);
            param.on_stack(0, position + LOW_HALF);
        }
    }
}

/// The type of each part of a complex number.
fn complex_part(value: &Argument) -> Option<Type> {
    let shape = value.aggregate()?;
    (shape.kind == AggregateKind::Complex).then(|| shape.fields[0].1)
}

fn place_result(call: &mut Call) {
    let Some(result) = &mut call.result else {
        return;
    };
    match (complex_part(result), result.scalar()) {
        (Some(Type::F32), _) => {
            result.in_register(0, Type::F32, F0);
            result.in_register(4, Type::F32, F1);
        }
        (Some(Type::F64 | Type::F128), _) => {
            let offsets = (0..result.size()).step_by(8);
            for (offset, pair) in offsets.zip([F0_F1, F2_F3, F4_F5, F6_F7]) {
                result.in_register(offset, Type::F64, pair);
            }
        }
        (Some(Type::I8), _) => result.in_register(0, Type::I16, O0),
        (Some(_), _) => call.result_in_words(),
        (_, Some(_)) if result.size() <= 8 => call.place_result(),
        // The caller writes the size after its call, and the callee returns past that word.
        _ => {
            call.note = result.size() as i64;
            result.by_reference();
            result.on_stack(0, 0);
        }
    }
}
