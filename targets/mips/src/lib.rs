//! The MIPS o32 targets of burgcc.
