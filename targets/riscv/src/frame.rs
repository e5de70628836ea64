//! Frames: the standard ones.

use burg_codegen::{Link, Stack};

use crate::machine::{RA, S0, SP, T6};

pub(crate) static STACK: Stack = Stack::new(SP, S0, Link::Register(RA))
    .temporary(T6)
    .reach(2047);
