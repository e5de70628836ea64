//! The psABI's calling conventions: LP64D, ILP32 and ILP32E.

use burg_codegen::Reg;
use burg_codegen::abi::{Argument, Call, Convention, Rules, Words};
use burg_codegen::ir::{AggregateKind, Type};

use crate::machine::*;

/// A convention: its rules, the bytes of a word, and the registers for floats.
pub(crate) struct Abi(Rules, u64, &'static [Reg]);

pub(crate) static LP64D: Abi = Abi(
    Rules::new(Type::I64, 16)
        .arguments(&[A0, A1, A2, A3, A4, A5, A6, A7])
        .extended_arguments()
        .extended_results()
        .exact_calls()
        .aligns_arguments(16)
        .preserves(&[
            S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10, S11, FS0, FS1, FS2, FS3, FS4, FS5, FS6,
            FS7, FS8, FS9, FS10, FS11,
        ]),
    8,
    &[FA0, FA1, FA2, FA3, FA4, FA5, FA6, FA7],
);

pub(crate) static ILP32: Abi = Abi(
    Rules::new(Type::I32, 16)
        .arguments(&[A0, A1, A2, A3, A4, A5, A6, A7])
        .extended_arguments()
        .extended_results()
        .exact_calls()
        .aligns_arguments(16)
        .preserves(&[S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10, S11]),
    4,
    &[],
);

pub(crate) static ILP32E: Abi = Abi(
    Rules::new(Type::I32, 4)
        .arguments(&[A0, A1, A2, A3, A4, A5])
        .extended_arguments()
        .extended_results()
        .exact_calls()
        .preserves(&[S0, S1]),
    4,
    &[],
);

impl Convention for Abi {
    fn rules(&self) -> &Rules {
        &self.0
    }

    /// A result travels as a first argument would, unless that is by reference.
    fn assign(&self, call: &mut Call) {
        let &Abi(_, word, mut floats) = self;
        if let Some(result) = &mut call.result {
            let mut words = call.words.clone();
            match (
                by_fields(result, &mut words, &mut { floats }),
                result.size() <= 2 * word,
            ) {
                (true, _) => {}
                (false, true) => by_words(result, &mut words, word),
                (false, false) => call.result_in_memory(),
            }
        }
        for param in &mut call.params {
            if param.is_variadic() || !by_fields(param, &mut call.words, &mut floats) {
                by_words(param, &mut call.words, word);
            }
        }
    }
}

/// Gives each field a register of its kind, if the value is a float, two floats, or a float and
/// an integer, and those registers are left.
fn by_fields(value: &mut Argument, words: &mut Words, floats: &mut &[Reg]) -> bool {
    // GCC does not flatten a structure with an empty array, but may take it for its one float.
    let has_fields = value
        .aggregate()
        .is_none_or(|shape| match (shape.kind, &shape.fields[..]) {
            (AggregateKind::Linked, [(_, ty)]) => {
                ty.bits() == 8 * shape.align && shape.size == shape.align.into()
            }
            (kind, _) => matches!(kind, AggregateKind::Struct | AggregateKind::Complex),
        });
    let count = |test: fn(Type) -> bool| value.fields().filter(|&(_, ty)| test(ty)).count();
    let fits = has_fields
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

fn by_words(value: &mut Argument, words: &mut Words, word: u64) {
    if value.size() > 2 * word {
        value.by_reference();
    }
    // Even an unsigned word is extended by its top bit, as every `i32` in a register is.
    if value.scalar() == Some(Type::I32) {
        value.treat_as_signed();
    }
    value.extend(Type::I32);
    if value.scalar() == Some(Type::I32)
        && let Some(register) = words.take_register()
    {
        return value.in_register(0, Type::I32, register);
    }
    // Only a variadic argument skips a register to start at an even one, and not an empty one.
    let keeps_alignment = match value.is_variadic() {
        true => value.size() > 0,
        false => words.unused_registers().is_empty(),
    };
    if !keeps_alignment {
        value.set_align(word as u32);
    }
    words.place(value);
}
