//! GCC's constraints, modifiers and register names for inline assembly.

use burg_codegen::ir::Endian;
use burg_codegen::{Assembly, CopiedRegister, Modifier};

const NUMBERED: &str = "zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 \
                        s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp s8 ra";
const PAIRS: &str = "v0 v1  t0 t1  t2 t3  t4 t5  t6 t7  t8 t9  a0 a1  a2 a3  s0 s1  s2 s3  s4 s5";

#[rustfmt::skip]
const COPIED: &[CopiedRegister] = &[
    CopiedRegister::new("hi", "mthi {}",     "mfhi {}"),
    CopiedRegister::new("lo", "mtlo {}",     "mflo {}"),
    CopiedRegister::new("s7", "move $s7,{}", "move {},$s7"),
    CopiedRegister::new("ra", "move $ra,{}", "move {},$ra"),
    CopiedRegister::new("sp", "", "move {},$sp"),
    CopiedRegister::new("gp", "", "move {},$gp"),
];

#[rustfmt::skip]
pub(crate) fn describe(endian: Endian, assembly: &mut Assembly) {
    assembly.before_inline = "\t.set push\n\t.set macro\n\t.set reorder\n\t.set at\n";
    assembly.after_inline = "\t.set pop\n";
    assembly.constraints = &[
        ('d', "reg"), ('y', "reg"), ('c', "t9"), ('v', "v1"), ('f', "freg"),
        ('l', "lo"), ('x', "lo"),
    ];
    assembly.pairs_start_high = endian == Endian::Big;
    assembly.pairs = match endian {
        Endian::Big => &[('r', PAIRS), ('d', PAIRS), ('x', "hi lo")],
        _           => &[('r', PAIRS), ('d', PAIRS), ('x', "lo hi")],
    };
    assembly.constant_constraints = &[
        ('I', |n| i16::try_from(n).is_ok()),
        ('J', |n| n == 0),
        ('K', |n| u16::try_from(n).is_ok()),
        ('L', |n| i32::try_from(n).is_ok() && n & 0xffff == 0),
        ('M', |n| !(-0x8000..=0xffff).contains(&n) && n & 0xffff != 0),
        ('N', |n| (-0xffff..0).contains(&n)),
        ('O', |n| (-0x4000..0x4000).contains(&n)),
        ('P', |n| (1..=0xffff).contains(&n)),
    ];
    assembly.memory_constraints = &["R", "ZC"];
    assembly.other_modifiers = &[
        ('z', Modifier::Zero("$0")),
        ('d', Modifier::Number(|n| n.to_string())),
        ('m', Modifier::Number(|n| n.wrapping_sub(1).to_string())),
        ('x', Modifier::Number(|n| format!("{:#x}", n as u16))),
        ('X', Modifier::Number(|n| format!("{n:#x}"))),
        ('L', Modifier::LowWord),
        ('M', Modifier::HighWord),
        ('D', Modifier::SecondWord),
    ];
    assembly.register_numbers = &[("", NUMBERED)];
    assembly.register_aliases = &[("fp", "s8")];
    assembly.register_parts = &[
        ("f1", "f0"),   ("f3", "f2"),   ("f5", "f4"),   ("f7", "f6"),
        ("f9", "f8"),   ("f11", "f10"), ("f13", "f12"), ("f15", "f14"),
        ("f17", "f16"), ("f19", "f18"), ("f21", "f20"), ("f23", "f22"),
        ("f25", "f24"), ("f27", "f26"), ("f29", "f28"), ("f31", "f30"),
    ];
    assembly.copied_registers = COPIED;
    // Our code keeps nothing in `$gp`, and GCC's loads it again after each call.
    assembly.other_clobbers = &[
        "hi", "lo", "zero", "k0", "k1", "gp",
        "fcc0", "fcc1", "fcc2", "fcc3", "fcc4", "fcc5", "fcc6", "fcc7",
    ];
}
