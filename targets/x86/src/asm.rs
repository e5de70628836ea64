//! GCC's constraints, modifiers and register names for inline assembly.

use burg_codegen::ir::Type;
use burg_codegen::{Assembly, CopiedRegister, Modifier};

use crate::X86;

const HIGH_BYTES: &[(&str, &str)] = &[
    ("rax", "%ah"),
    ("rbx", "%bh"),
    ("rcx", "%ch"),
    ("rdx", "%dh"),
];
const VECTORS: &str =
    "xmm0 xmm1 xmm2 xmm3 xmm4 xmm5 xmm6 xmm7 xmm8 xmm9 xmm10 xmm11 xmm12 xmm13 xmm14 xmm15";
const RSP: CopiedRegister = CopiedRegister::new("rsp", "", "movq %rsp,{}");
const ESP: CopiedRegister = CopiedRegister::new("rsp", "", "movl %esp,{}");
const GOT_POINTER: CopiedRegister = CopiedRegister::new("rbx", "movl {},%ebx", "movl %ebx,{}");

/// The constraints of both machines, and these.
macro_rules! constraints {
    ($($own:expr),*) => {
        &[
            ('a', "rax"), ('b', "rbx"), ('c', "rcx"), ('d', "rdx"), ('S', "rsi"), ('D', "rdi"),
            ('A', "rax rdx"), ('l', "reg"), ('x', "xmm"), ('v', "xmm"), $($own),*
        ]
    };
}

#[rustfmt::skip]
pub(crate) fn describe(machine: X86, assembly: &mut Assembly) {
    assembly.has_dialects = true;
    assembly.immediate_prefix = "$";
    assembly.constraints = machine.either(
        constraints![('q', "reg"), ('Q', "rax rdx rcx rbx"), ('R', "rax rdx rcx rsi rdi rbx rbp")],
        constraints![('q', "byte"), ('Q', "byte"), ('R', "reg")],
    );
    assembly.pairs = machine.either(
        &[('A', "rax rdx"), ('r', "rax rdx  rsi rdi  r8 r9  r10 r11  r12 r13  r14 r15")],
        &[('A', "rax rdx"), ('r', "rax rdx  rsi rdi  rcx rbx"), ('q', "rax rdx  rcx rbx")],
    );
    assembly.byte_class = machine.either(None, Some("byte"));
    assembly.constant_constraints = &[
        ('I', |n| (0..32).contains(&n)),
        ('J', |n| (0..64).contains(&n)),
        ('K', |n| i8::try_from(n).is_ok()),
        ('L', |n| [0xff, 0xffff, 0xffff_ffff].contains(&n)),
        ('M', |n| (0..4).contains(&n)),
        ('N', |n| u8::try_from(n).is_ok()),
        ('O', |n| (0..128).contains(&n)),
        ('e', |n| i32::try_from(n).is_ok()),
        ('Z', |n| u32::try_from(n).is_ok()),
    ];
    assembly.modifiers = machine.either(
        &[('b', Type::I8), ('w', Type::I16), ('k', Type::I32), ('q', Type::I64), ('x', Type::F32)],
        &[('b', Type::I8), ('w', Type::I16), ('k', Type::I32), ('q', Type::I32), ('x', Type::F32)],
    );
    assembly.copied_registers = machine.either(&[RSP], &[ESP, GOT_POINTER]);
    assembly.other_modifiers =
        &[('h', Modifier::Names(HIGH_BYTES)), ('z', Modifier::SizeSuffix(["b", "w", "l", "q"]))];
    assembly.register_numbers =
        &[("", "rax rdx rcx rbx rsi rdi rbp rsp"), ("ymm", VECTORS), ("zmm", VECTORS)];
    assembly.register_aliases = &[("sp", "rsp")];
    assembly.register_parts = &[("ah", "rax"), ("bh", "rbx"), ("ch", "rcx"), ("dh", "rdx")];
    assembly.other_clobbers = &[
        "flags", "dirflag", "fpsr", "fpcr",
        "st", "st(0)", "st(1)", "st(2)", "st(3)", "st(4)", "st(5)", "st(6)", "st(7)",
        "mm0", "mm1", "mm2", "mm3", "mm4", "mm5", "mm6", "mm7",
    ];
}
