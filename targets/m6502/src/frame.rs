//! Frames lie on a stack at `sp`, and return addresses on the processor's own.

use burg_codegen::{Link, Stack};

use crate::machine::*;

pub(crate) static STACK: Stack = Stack::new(SP, Z46, Link::InFrame(0))
    .temporary(TMP)
    .reach(254)
    .movable();
