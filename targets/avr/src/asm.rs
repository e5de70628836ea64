//! The assembler's syntax, with avr-gcc's letters for inline assembly.

use burg_codegen::{Assembly, CodeAddress, Modifier};

/// The routines that the description calls.
macro_rules! routines {
    ($($name:literal)*) => {
        &[$((concat!("__burg_", $name), include_str!(concat!("routines/", $name, ".s")))),*]
    };
}

#[rustfmt::skip]
pub(crate) fn assembly() -> Assembly {
    let mut assembly = Assembly::ELF;
    assembly.header = include_str!("header.s");
    assembly.routines = routines!["mul16" "umul16" "mul32" "udiv8" "div16" "udiv16"];
    (assembly.comment, assembly.function_align) = (";", 2);
    assembly.code_address = CodeAddress::new("gs({})", 2);
    assembly.constraints = &[
        ('r', "byte"), ('d', "upper uppers"), ('w', "word r24 r26 r30"), ('e', "ptr"), ('b', "base"),
        ('x', "r26"), ('y', "r28"), ('z', "r30"), ('a', "r18 r20 r22 r16 r19 r21 r23 r17"),
        ('l', "r14 r12 r10 r8 r6 r4 r2"),
    ];
    assembly.pairs = &[
        ('r', "r22 r24  r18 r20  r14 r16  r10 r12  r6 r8  r2 r4"), ('d', "r22 r24  r18 r20"),
    ];
    assembly.constant_constraints = &[
        ('I', |n| (0..=63).contains(&n)), ('J', |n| (-63..=0).contains(&n)), ('K', |n| n == 2),
        ('L', |n| n == 0), ('M', |n| (-128..=255).contains(&n)), ('N', |n| n == -1),
        ('O', |n| matches!(n, 8 | 16 | 24)), ('P', |n| n == 1), ('R', |n| (-6..=5).contains(&n)),
    ];
    assembly.other_modifiers = &[
        ('A', Modifier::Part(0)), ('B', Modifier::Part(1)), ('C', Modifier::Part(2)), ('D', Modifier::Part(3)),
        ('a', Modifier::Names(&[("r26_r27", "X"), ("r28_r29", "Y"), ("r30_r31", "Z")])),
        ('i', Modifier::Number(|n| (n - 0x20).to_string())),
    ];
    assembly.punctuation = &[('~', ""), ('!', "")];
    assembly.other_clobbers = &["r0", "r1", "__tmp_reg__", "__zero_reg__"];
    assembly
}
