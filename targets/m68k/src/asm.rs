//! GCC's constraints and register names for inline assembly.

use burg_codegen::{Assembly, CopiedRegister, Modifier};

const STACK_POINTER: CopiedRegister = CopiedRegister::new("sp", "", "move.l %sp,{}");
const PAIRS: &str = "d0 d1  d2 d3  d4 d5  d6 d7";

#[rustfmt::skip]
pub(crate) fn describe(assembly: &mut Assembly) {
    assembly.immediate_prefix = "#";
    assembly.constraints = &[('d', "data"), ('a', "areg"), ('f', "freg")];
    assembly.byte_class = Some("data");
    assembly.pairs = &[('r', PAIRS), ('d', PAIRS)];
    assembly.pairs_start_high = true;
    assembly.constant_constraints = &[
        ('I', |n| (1..=8).contains(&n)),
        ('J', |n| i16::try_from(n).is_ok()),
        ('K', |n| i8::try_from(n).is_err()),
        ('L', |n| (-8..=-1).contains(&n)),
        ('M', |n| !(-256..256).contains(&n)),
        ('N', |n| (24..=31).contains(&n)),
        ('O', |n| n == 16),
        ('P', |n| (8..=15).contains(&n)),
    ];
    assembly.memory_constraints = &["Q"];
    assembly.other_modifiers = &[('R', Modifier::SecondWord)];
    assembly.punctuation = &[
        ('.', "."), ('/', "%"), ('#', "#"), ('!', "%fpcr"), ('$', ""), ('&', ""),
        ('-', "-(%sp)"), ('+', "(%sp)+"), ('@', "(%sp)"),
    ];
    assembly.register_aliases = &[("fp", "a6"), ("a7", "sp")];
    assembly.copied_registers = &[STACK_POINTER];
}
