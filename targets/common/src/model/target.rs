//! What a target's crate provides.

use burg_ir::DataLayout;

use crate::model::abi::Convention;
use crate::model::{Assembly, Dwarf, Frame, Interrupts, Machine, Toolchain};

/// Where the code may end up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeModel {
    /// In an executable, at an address that the linker chooses.
    #[default]
    Absolute,
    /// In an executable, at any address.
    Pie,
    /// In a shared library.
    Pic,
}

/// How a profiled function tells the C library that it has been called. Every such function has a
/// frame pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallCounter {
    /// After its prologue it calls the routine of this name without arguments. The routine finds
    /// the function's return address by itself.
    Searching(&'static str),
    /// After its prologue it calls the routine of this name with its own return address.
    GivenReturnAddress(&'static str),
    /// The routine has a convention of its own, and these lines, which come before the prologue,
    /// call it. They leave the arguments and the return address as they were.
    BeforePrologue(&'static str),
}

/// A processor with its ABI, its assembler and its tools. The [crate's front page](crate) shows a
/// whole one.
///
/// The methods are called often, and must give the same answer each time.
pub trait Target: Sync {
    /// The name that `--target` takes.
    fn name(&self) -> &'static str;

    /// The sizes and formats of its data.
    fn layout(&self) -> DataLayout;

    /// How it tells quiet NaNs from signalling ones.
    #[doc(hidden)]
    fn nans(&self) -> burg_ir::float::Nans {
        burg_ir::float::Nans::Standard
    }

    /// The macros that identify it to C programs, each as `NAME` or `NAME=VALUE`. Those that
    /// follow from the layout and the toolchain are added.
    fn macros(&self) -> &'static [&'static str] {
        &[]
    }

    /// Its registers and instructions.
    fn machine(&self) -> &'static Machine;

    /// Where arguments and results travel: [`Rules`](crate::abi::Rules), if those say it all.
    fn convention(&self) -> &dyn Convention;

    /// Its stack frames: a [`Stack`](crate::Stack), if they are the standard ones.
    fn frame(&self) -> &dyn Frame;

    /// The directives of its assembler; by default those of GNU as for ELF.
    fn assembly(&self) -> Assembly {
        Assembly::ELF
    }

    /// What debuggers and unwinders must be told of it. Without this, or without ELF, they are told
    /// nothing.
    fn dwarf(&self) -> Option<Dwarf> {
        None
    }

    /// Whether its ABI wants unwind tables for every function, so that they are written unless a
    /// flag forbids it.
    fn always_unwinds(&self) -> bool {
        false
    }

    /// How calls are counted for `gprof`, if they can be.
    fn call_counter(&self) -> Option<CallCounter> {
        None
    }

    /// How its interrupts are handled. Without this, a handler is an error.
    fn interrupts(&self) -> Option<Interrupts> {
        None
    }

    /// How to assemble, link and run its programs.
    fn toolchain(&self) -> Toolchain;

    /// The target that a flag such as `-mcpu=v7` selects, or `None` if the flag is unknown. The
    /// driver gives each `-m` flag that it does not know itself to the result of the one before.
    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        let _ = flag;
        None
    }

    /// The code model when no flag chooses one; by default [`CodeModel::Absolute`].
    fn code_model(&self) -> CodeModel {
        CodeModel::Absolute
    }

    /// Whether loads and stores work at any address. By default they do not, and an access that may
    /// be misaligned is made in pieces.
    fn unaligned_access(&self) -> bool {
        false
    }

    /// The addresses at which even a volatile load may be an operand, as in an instruction that sets or
    /// tests one bit of a port. Each declaration that can take such a load must read exactly once.
    fn ports(&self) -> std::ops::Range<u64> {
        0..0
    }
}
