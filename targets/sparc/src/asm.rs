//! GCC's constraints, modifiers and register names for inline assembly.

use burg_codegen::{Assembly, CopiedRegister, Modifier};

const NUMBERED: &str = "g0 g1 g2 g3 g4 g5 g6 g7 o0 o1 o2 o3 o4 o5 sp o7 \
                        l0 l1 l2 l3 l4 l5 l6 l7 i0 i1 i2 i3 i4 i5 fp i7";
/// Each starts at an even register, as `ldd` and `std` need.
const PAIRS: &str = "g2 g3  o0 o1  o2 o3  o4 o5  l0 l1  l2 l3  l4 l5  i0 i1  i2 i3  i4 i5";

const COPIED: &[CopiedRegister] = &[
    CopiedRegister::new("g1", "mov {},%g1", "mov %g1,{}"),
    CopiedRegister::new("o7", "mov {},%o7", "mov %o7,{}"),
    CopiedRegister::new("l7", "mov {},%l7", "mov %l7,{}"),
    CopiedRegister::new("sp", "", "mov %sp,{}"),
    CopiedRegister::new("g6", "", "mov %g6,{}"),
    CopiedRegister::new("g7", "", "mov %g7,{}"),
];

#[rustfmt::skip]
pub(crate) fn describe(assembly: &mut Assembly) {
    assembly.constraints = &[('f', "freg dreg"), ('e', "freg dreg")];
    assembly.pairs = &[('r', PAIRS), ('U', PAIRS)];
    assembly.pairs_start_high = true;
    assembly.constant_constraints = &[
        ('I', |n| (-4096..4096).contains(&n)),
        ('J', |n| n == 0),
        ('K', |n| i32::try_from(n).is_ok() && n & 0x3ff == 0),
        ('L', |n| (-1024..1024).contains(&n)),
        ('M', |n| (-512..512).contains(&n)),
        ('O', |n| n == 4096),
        ('P', |n| n == -1),
    ];
    assembly.memory_constraints = &["T", "W", "w"];
    assembly.other_modifiers = &[
        ('r', Modifier::Zero("%g0")),
        ('L', Modifier::LowWord),
        ('H', Modifier::HighWord),
        ('R', Modifier::SecondWord),
    ];
    assembly.register_numbers = &[("", NUMBERED), ("r", NUMBERED)];
    assembly.register_aliases = &[("o6", "sp"), ("i6", "fp")];
    assembly.copied_registers = COPIED;
    assembly.other_clobbers = &[
        "g0", "g5", "g6", "y", "icc", "fcc0", "fcc1", "fcc2", "fcc3",
        "f32", "f34", "f36", "f38", "f40", "f42", "f44", "f46",
        "f48", "f50", "f52", "f54", "f56", "f58", "f60", "f62",
    ];
}
