//! What a target states: its registers, the tables that `machine!` generates, its convention, its
//! stack, its assembler's syntax and its tools. Nothing here knows how code is made.

pub mod abi;
mod assembly;
pub(crate) mod blame;
mod code_address;
mod dwarf;
#[doc(hidden)]
pub(crate) mod forest;
mod frame;
pub(crate) mod frame_writer;
mod heading;
pub(crate) mod inline_syntax;
pub(crate) mod inline_template;
mod interrupts;
pub(crate) mod machine;
mod memory;
pub(crate) mod names;
pub(crate) mod operand;
#[doc(hidden)]
pub(crate) mod printer;
pub(crate) mod register;
#[doc(hidden)]
pub(crate) mod tables;
mod target;
mod toolchain;

pub use assembly::{Assembly, ObjectFormat};
pub use code_address::CodeAddress;
pub use dwarf::Dwarf;
pub use frame::{Frame, Link, Stack};
pub use frame_writer::FrameWriter;
pub use heading::{Contents, Heading};
pub use inline_syntax::{ConstantTest, CopiedRegister, Modifier};
pub use interrupts::Interrupts;
pub use machine::Machine;
pub use memory::Memory;
pub use register::{Reg, RegSet};
pub use target::{CallCounter, CodeModel, Target};
pub use toolchain::{Board, Host, Outcome, System, Toolchain};
