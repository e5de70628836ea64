//! GCC's constraints, modifiers and register names for inline assembly.

use burg_codegen::{Assembly, CopiedRegister, Modifier};

const INTEGERS: &str = "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 \
                        a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6";
const FLOATS: &str = "ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 \
                      fa6 fa7 fs2 fs3 fs4 fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11";

/// The first is reserved on RV64 alone, and the last on RV32.
const COPIED: &[CopiedRegister] = &[
    CopiedRegister::new("t6", "mv t6,{}", "mv {},t6"),
    CopiedRegister::new("ra", "mv ra,{}", "mv {},ra"),
    CopiedRegister::new("sp", "", "mv {},sp"),
    CopiedRegister::new("gp", "", "mv {},gp"),
    CopiedRegister::new("tp", "", "mv {},tp"),
    CopiedRegister::new("t1", "mv t1,{}", "mv {},t1"),
];

pub(crate) fn describe_64(assembly: &mut Assembly) {
    describe(assembly);
    assembly.constraints = &[('f', "freg")];
    assembly.pairs = &[('r', "a4 a5  a2 a3  a0 a1  a6 a7  t1 t2  t3 t4")];
    assembly.register_numbers = &[("", INTEGERS), ("x", INTEGERS), ("f", FLOATS)];
    assembly.copied_registers = &COPIED[..COPIED.len() - 1];
}

pub(crate) fn describe_32(assembly: &mut Assembly, is_embedded: bool) {
    describe(assembly);
    assembly.pairs = match is_embedded {
        true => &[('r', "a4 a5  a2 a3  a0 a1  s0 s1")],
        false => &[('r', "a4 a5  a2 a3  a0 a1  a6 a7  t3 t4  t5 t6")],
    };
    assembly.register_numbers = &[("", INTEGERS), ("x", INTEGERS)];
    assembly.copied_registers = &COPIED[1..];
}

fn describe(assembly: &mut Assembly) {
    assembly.constant_constraints = &[
        ('I', |n| (-2048..2048).contains(&n)),
        ('J', |n| n == 0),
        ('K', |n| (0..32).contains(&n)),
        ('L', |n| i32::try_from(n).is_ok() && n & 0xfff == 0),
    ];
    assembly.memory_constraints = &["A"];
    assembly.other_modifiers = &[
        ('z', Modifier::Zero("zero")),
        ('i', Modifier::IfConstant("i")),
    ];
    assembly.register_aliases = &[("fp", "s0")];
    assembly.other_clobbers = &["zero"];
}
