//! The last step, and the only one that makes text.

mod align;
mod assembly;
pub(crate) mod data;
pub(crate) mod debug;
mod flags;
pub(crate) mod function;
mod inline_asm;
pub(crate) mod names;
#[doc(hidden)]
pub(crate) mod printer;
mod sections;

pub use assembly::{Assembly, ObjectFormat};
pub use debug::Dwarf;
