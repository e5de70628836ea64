//! Frames lie on a stack at Y, and return addresses on the processor's own.

use burg_codegen::{Link, Stack};

use crate::machine::*;

pub(crate) static STACK: Stack = Stack::new(R28_R29, R2_R3, Link::InFrame(0)).movable();
