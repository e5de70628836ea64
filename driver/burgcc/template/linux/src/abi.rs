//! The calling convention, which must be the C library's: here the psABI's LP64D.
//!
//! Change `RULES` first. They are a whole convention by themselves, and often enough for `printf`:
//! add `.results(...)`, return `&abi::RULES` from `convention` in `lib.rs`, and delete the rest.
//! Then write an `assign` for what your ABI does otherwise, until the suite's `abi` tests pass.

use burg_codegen::Reg;
use burg_codegen::abi::{Argument, Call, Convention, Rules, Words};
use burg_codegen::ir::{AggregateKind, Type};

use crate::machine::*;

/// Arguments are words of 64 bits, and the stack is aligned to 16 bytes.
pub(crate) static RULES: Rules = Rules::new(Type::I64, 16)
    .arguments(&[A0, A1, A2, A3, A4, A5, A6, A7])
    .aligns_arguments(16)
    .preserves(&[
        S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10, S11, FS0, FS1, FS2, FS3, FS4, FS5, FS6, FS7,
        FS8, FS9, FS10, FS11,
    ]);

const FLOATS: &[Reg] = &[FA0, FA1, FA2, FA3, FA4, FA5, FA6, FA7];

pub(crate) struct Lp64d;

impl Convention for Lp64d {
    fn rules(&self) -> &Rules {
        &RULES
    }

    fn assign(&self, call: &mut Call) {
        // A result travels as a first argument would, unless that is by reference.
        if let Some(result) = &mut call.result {
            let mut words = call.words.clone();
            if !by_fields(result, &mut words, &mut { FLOATS }) {
                match result.size() {
                    ..=16 => by_words(result, &mut words),
                    _ => call.result_in_memory(),
                }
            }
        }
        let mut floats = FLOATS;
        for param in &mut call.params {
            if param.is_variadic() || !by_fields(param, &mut call.words, &mut floats) {
                by_words(param, &mut call.words);
            }
        }
    }
}

/// The integer convention: one or two words, or else the address of a copy.
fn by_words(value: &mut Argument, words: &mut Words) {
    if value.size() > 16 {
        value.by_reference();
    }
    // Even an `unsigned` is extended by its top bit.
    if value.scalar() == Some(Type::I32) {
        value.treat_as_signed();
    }
    // Only a variadic argument skips a register to start at an even one, and not an empty one.
    let keeps_alignment = match value.is_variadic() {
        true => value.size() > 0,
        false => words.unused_registers().is_empty(),
    };
    if !keeps_alignment {
        value.set_align(8);
    }
    words.place(value);
}

/// The floating-point convention: a float, two floats, or a float and an integer each get a
/// register of their kind. False if the value is something else, or those registers are taken.
fn by_fields(value: &mut Argument, words: &mut Words, floats: &mut &[Reg]) -> bool {
    let count = |test: fn(Type) -> bool| value.fields().filter(|&(_, ty)| test(ty)).count();
    let fits = has_fields(value)
        && count(|ty| ty.bits() > 64) == 0
        && count(|_| true) <= 2
        && (1..=floats.len()).contains(&count(Type::is_float))
        && count(Type::is_int) <= words.unused_registers().len();
    for (offset, ty) in value.fields().filter(|_| fits) {
        let register = match ty.is_float() {
            true => floats.split_off_first().copied(),
            false => words.take_register(),
        };
        value.in_register(offset, ty, register.expect("the registers were counted"));
    }
    fits
}

/// GCC takes no union or vector apart, and a structure with an empty array only if it is one scalar.
fn has_fields(value: &Argument) -> bool {
    let Some(shape) = value.aggregate() else {
        return true;
    };
    match (shape.kind, &shape.fields[..]) {
        (AggregateKind::Linked, [(_, ty)]) => {
            ty.bits() == 8 * shape.align && shape.size == shape.align.into()
        }
        (kind, _) => matches!(kind, AggregateKind::Struct | AggregateKind::Complex),
    }
}
