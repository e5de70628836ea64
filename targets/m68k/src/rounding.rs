//! Arithmetic on `double` that rounds once.
//!
//! The 68881 rounds a result to 64 bits, and again to 53 when it is stored. That is wrong if the
//! first rounding lands midway between two doubles. Such a result is computed again, and rounded
//! to whichever neighbour is odd. (The unit's double precision mode would serve too, but QEMU gives
//! it the wrong range.)
//!
//! Each routine computes `%fp0` from `%fp0` and `%fp1`, and changes no other register.

/// Keeps the left operand, operates, and passes on a subroutine that does so again.
macro_rules! operation {
    ($instruction:literal) => {
        concat!(
            "\t.cfi_startproc\n\tfmove.x %fp0,-(%sp)\n\t.cfi_def_cfa_offset 16\n\t",
            $instruction,
            "\n\tpea 1f(%pc)\n\t.cfi_def_cfa_offset 20\n\tbra.l __burg_fround\n",
            "\t.cfi_def_cfa_offset 4\n1:\t",
            $instruction,
            "\n\trts\n\t.cfi_endproc\n"
        )
    };
}

pub(crate) const ROUTINES: &[(&str, &str)] = &[
    ("__burg_fadd", operation!("fadd.x %fp1,%fp0")),
    ("__burg_fsub", operation!("fsub.x %fp1,%fp0")),
    ("__burg_fmul", operation!("fmul.x %fp1,%fp0")),
    ("__burg_fdiv", operation!("fdiv.x %fp1,%fp0")),
    ("__burg_fsqrt", operation!("fsqrt.x %fp0")),
    ("__burg_fround", include_str!("round.s")),
];
