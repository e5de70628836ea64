//! Return addresses lie on the processor's stack. A function that can be active twice has its frame
//! on another, at `sp`; the frames of the others are static.

use burg_codegen::{Link, Stack};

use crate::machine::{FP_FP1, SP_SP1, TMP_TMP1};

pub(crate) static STACK: Stack = Stack::new(SP_SP1, FP_FP1, Link::ReturnStack)
    .temporary(TMP_TMP1)
    .reach(254)
    .unsigned_offsets()
    .static_frames()
    .movable();
