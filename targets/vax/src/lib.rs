//! The VAX target of burgcc: a bare VAX-11/780, with GCC's calling convention and GNU binutils.

mod abi;
mod board;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian};
use burg_codegen::{Assembly, CopiedRegister, Frame, Interrupts, Machine, Target, Toolchain};

/// The target.
pub static VAX: &dyn Target = &Vax;

const NUMBERED: &str = "r0 r1 r2 r3 r4 r5 r6 r7 r8 r9 r10 r11 ap fp sp";
const READ_ONLY: &[CopiedRegister] = &[
    CopiedRegister::new("sp", "", "movl %sp,{}"),
    CopiedRegister::new("fp", "", "movl %fp,{}"),
    CopiedRegister::new("ap", "", "movl %ap,{}"),
];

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
        assembly.constraints = &[('r', "pair"), ('g', "pair")];
        assembly.pairs = &[('r', "r0 r1  r2 r3  r4 r5  r6 r7  r8 r9  r10 r11")];
        assembly.constant_constraints = &[
            ('I', |n| n == 0),
            ('J', |n| (0..64).contains(&n)),
            ('K', |n| i8::try_from(n).is_ok()),
            ('L', |n| i16::try_from(n).is_ok()),
            ('M', |n| u8::try_from(n).is_ok()),
            ('N', |n| u16::try_from(n).is_ok()),
            ('O', |n| (-63..0).contains(&n)),
        ];
        assembly.memory_constraints = &["Q"];
        assembly.copied_registers = READ_ONLY;
        assembly.register_numbers = &[("", NUMBERED), ("r", NUMBERED)];
        assembly.other_clobbers = &["psl"];
        assembly
    }

    fn interrupts(&self) -> Option<Interrupts> {
        Some(frame::INTERRUPTS)
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::bare(&board::Vax780, include_str!("start.s"))
            .binutils("vax-netbsdelf")
            .linker_flags(&["--no-warn-rwx-segments"])
            .memory(board::MEMORY)
            .tools(&[board::OBJCOPY])
            .emulator("vax780")
            .install("apt install simh, and run tests/build-binutils vax in burgcc's sources")
    }

    fn unaligned_access(&self) -> bool {
        true
    }
}
