//! Return addresses lie on the processor's stack. A function that can be active twice has its frame
//! on another, at `sp`; the frames of the others are static.

use burg_codegen::ir::Type;
use burg_codegen::{Interrupts, Link, Stack};

use crate::machine::{A, FP_FP1, SP, SP_SP1, TMP, TMP_TMP1, X, Y};

pub(crate) static STACK: Stack = Stack::new(SP_SP1, FP_FP1, Link::ReturnStack)
    .temporary(TMP_TMP1)
    .reach(254)
    .unsigned_offsets()
    .static_frames()
    .movable();

/// The processor saves its flags, and all else passes through A. An interrupt may find only the low
/// byte of `sp` changed, so a handler that has a frame skips a page. Slots also need `save`.
#[rustfmt::skip]
pub(crate) const INTERRUPTS: Interrupts = Interrupts::new("pha; cld", "pla; rti")
    .overhead(256)
    .temporaries(&[TMP, SP])
    .pushes(&[
        (&[A],    "",                             ""),
        (&[X, Y], "t{}a; pha",                    "pla; ta{}"),
        (&[TMP],  "lda tmp; pha; lda tmp+1; pha", "pla; sta tmp+1; pla; sta tmp"),
        (&[SP],   "dec sp+1; lda save; pha",      "pla; sta save; inc sp+1"),
        (&[],     "lda {}; pha",                  "pla; sta {}"),
    ])
    .masks("php; sei", "plp", Type::I8);
