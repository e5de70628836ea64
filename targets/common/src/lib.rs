//! The retargetable back end of burgcc.
#![allow(dead_code, missing_docs)]

pub mod abi;
mod legalize;
mod lowered;
#[doc(hidden)]
pub mod mir;
mod placement;
mod regalloc;
mod register;
mod toolchain;

pub use burg_ir as ir;
pub use register::{Reg, RegSet};
#[doc(hidden)]
pub use toolchain::System;
pub use toolchain::{Board, Host, Outcome, Toolchain};
