//! The retargetable back end of burgcc.
#![allow(dead_code, missing_docs)]

mod lowered;
#[doc(hidden)]
pub mod mir;
mod placement;
mod regalloc;
mod register;

pub use register::{Reg, RegSet};
