//! The last step, and the only one that makes text.

mod align;
mod assembly;
pub(crate) mod data;
pub(crate) mod debug;
mod flags;
pub(crate) mod function;
pub(crate) mod inline_asm;
mod inline_syntax;
mod landing;
pub(crate) mod names;
#[doc(hidden)]
pub(crate) mod printer;
pub(crate) mod sections;

pub use assembly::{Assembly, ObjectFormat};
pub use debug::Dwarf;
pub use inline_syntax::{ConstantTest, CopiedRegister, Modifier};
