//! The System V calling convention for 32-bit SPARC.
//!
//! The stack arguments start with a word for the address of a result in memory, and six in which
//! the callee may save its argument registers.

use burg_codegen::Reg;
use burg_codegen::abi::{Argument, Call, Code, Convention, Operand, Routine, Rules, Words};
use burg_codegen::ir::{AggregateKind, Type};

use crate::machine::*;

pub(crate) const OUTS: &[Reg] = &[O0, O1, O2, O3, O4, O5];
pub(crate) const INS: &[Reg] = &[I0, I1, I2, I3, I4, I5];

static RULES: Rules = Rules::new(Type::I32, 8)
    .arguments(OUTS)
    .reserves(28)
    .extended_arguments()
    .results(OUTS)
    .result_of(Type::F32, F0)
    .result_of(Type::F64, F0_F1)
    .preserves(&[L0, L1, L2, L3, L4, L5, L6, L7, I0, I1, I2, I3, I4, I5])
    .routines(QUAD_ROUTINES);

/// The C library does the arithmetic of `long double`, and libgcc has none.
const QUAD_ROUTINES: &[Routine] = &[
    Routine::new("__addtf3", "_Q_add"),
    Routine::new("__subtf3", "_Q_sub"),
    Routine::new("__multf3", "_Q_mul"),
    Routine::new("__divtf3", "_Q_div"),
    Routine::new("__sqrttf2", "_Q_sqrt"),
    Routine::new("__extendsftf2", "_Q_stoq"),
    Routine::new("__extenddftf2", "_Q_dtoq"),
    Routine::new("__trunctfsf2", "_Q_qtos"),
    Routine::new("__trunctfdf2", "_Q_qtod"),
    Routine::new("__floatsitf", "_Q_itoq"),
    Routine::new("__floatunsitf", "_Q_utoq"),
    Routine::new("__floatditf", "_Q_lltoq"),
    Routine::new("__floatunditf", "_Q_ulltoq"),
    Routine::new("__fixtfsi", "_Q_qtoi"),
    Routine::new("__fixunstfsi", "_Q_qtou"),
    Routine::new("__fixtfdi", "_Q_qtoll"),
    Routine::new("__fixunstfdi", "_Q_qtoull"),
    Routine::new("__eqtf2", "_Q_fne"),
    Routine::new("__netf2", "_Q_fne"),
    Routine::new("__gttf2", "_Q_fgt"),
    Routine::new("__lttf2", "_Q_flt").predicate(-1, 0),
    Routine::new("__letf2", "_Q_fle").predicate(0, 1),
    Routine::new("__getf2", "_Q_fge").predicate(0, -1),
];

pub(crate) struct SystemV;

impl Convention for SystemV {
    fn rules(&self) -> &Rules {
        &RULES
    }

    fn assign(&self, call: &mut Call) {
        place_result(call);
        for param in &mut call.params {
            let is_plain = param.aggregate().is_none() || is_like_integer(param);
            if param.size() > 8 || !is_plain {
                param.by_reference();
            }
            match narrow_type(param) {
                Some(ty) => place_narrow(param, ty, &mut call.words),
                None => call.words.place(param),
            }
        }
    }

    fn in_callee(&self, register: Reg) -> Reg {
        let number = OUTS.iter().position(|&out| out == register);
        number.map_or(register, |number| INS[number])
    }

    fn va_arg(&self, code: &mut Code, argument: &Argument, list: Operand) -> Operand {
        let word = code.next_argument(list, argument);
        match narrow_type(argument) {
            Some(_) => code.offset(word, 4 - argument.size()),
            None => word,
        }
    }
}

/// Whether it is a complex number or a vector, made of integers, that GCC passes as one integer.
fn is_like_integer(value: &Argument) -> bool {
    let kind = value.aggregate().map(|shape| shape.kind);
    matches!(kind, Some(AggregateKind::Complex | AggregateKind::Vector))
        && value.size() <= 8
        && value.fields().all(|(_, ty)| ty.is_int())
}

/// The integer that stands for an aggregate of less than a word.
fn narrow_type(value: &Argument) -> Option<Type> {
    let is_narrow = is_like_integer(value) && value.size() < 4;
    is_narrow.then(|| Type::int(8 * value.size() as u32))?
}

/// GCC puts such an aggregate at the low end of its word.
fn place_narrow(param: &mut Argument, ty: Type, words: &mut Words) {
    match words.take_register() {
        Some(register) => param.in_register(0, ty, register),
        None => {
            let position = words.stack_size();
            words.skip(param);
            param.on_stack(0, position + 4 - param.size());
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
        // A vector of integers comes back as a float of its size would.
        _ if is_like_integer(result) => match result.size() {
            8 => result.in_register(0, Type::F64, F0_F1),
            _ => result.in_register(0, Type::F32, F0),
        },
        // The caller writes the size after its call, and the callee returns past that word.
        _ => {
            call.note = result.size() as i64;
            result.by_reference();
            result.on_stack(0, 0);
        }
    }
}
