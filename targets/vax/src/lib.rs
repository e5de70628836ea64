//! The VAX target of burgcc: a bare VAX-11/780, with GCC's calling convention and GNU binutils.

mod abi;
mod board;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian};
use burg_codegen::{Assembly, Frame, Machine, Target, Toolchain};

/// The target.
pub static VAX: &dyn Target = &Vax;

struct Vax;

impl Target for Vax {
    fn name(&self) -> &'static str {
        "vax"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ilp32(Endian::Little);
        (layout.max_align, layout.biggest_align) = (4, 4);
        layout.dec_floats = true;
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        &["__vax__", "__vax"]
    }

    fn machine(&self) -> &'static Machine {
        &machine::VAX
    }

    fn convention(&self) -> &dyn Convention {
        &abi::CALLS
    }

    fn frame(&self) -> &dyn Frame {
        &frame::CallFrame
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.function_align = 2;
        assembly.immediate_prefix = "$";
        assembly.integers = [".byte", ".word", ".long", ".quad"];
        assembly
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::bare(&board::Vax780, include_str!("start.s"))
            .binutils("vax-netbsdelf")
            .linker_flags(board::LINKER_FLAGS)
            .tools(&[board::OBJCOPY])
            .emulator("vax780")
            .install("apt install simh, and run tests/build-binutils vax in burgcc's sources")
    }

    fn unaligned_access(&self) -> bool {
        true
    }
}
