//! The compiler, with the tutorial's target and the test ports beside its own, as a binary of this
//! crate so that Cargo builds it before the tests.

use burg_codegen::abi::Convention;
use burg_codegen::ir::DataLayout;
use burg_codegen::{Assembly, Frame, Machine, System, Target, Toolchain};

/// Makes `toy` and `riscv32` ports that state no memory.
const NO_MAP: &str = "-mno-map";

/// A target whose start-up code sets its own stack, and whose footer or flags start the heap.
#[derive(Clone, Copy)]
struct Unmapped(&'static dyn Target);

impl Target for Unmapped {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn layout(&self) -> DataLayout {
        self.0.layout()
    }

    fn machine(&self) -> &'static Machine {
        self.0.machine()
    }

    fn convention(&self) -> &dyn Convention {
        self.0.convention()
    }

    fn frame(&self) -> &dyn Frame {
        self.0.frame()
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = self.0.assembly();
        if self.0.toolchain().triple.is_none() {
            assembly.footer = "___burg_heap_start:\n";
        }
        assembly
    }

    fn toolchain(&self) -> Toolchain {
        let mut toolchain = self.0.toolchain().linker_flags(&[
            "-melf32lriscv",
            "--no-warn-rwx-segments",
            "-N",
            "-Ttext=0x80000000",
            "--defsym=__burg_heap_start=_end",
        ]);
        toolchain.memory = None;
        if let System::Bare { startup, .. } = &mut toolchain.system {
            let own = startup.replace("la sp,__stack", "li sp,0x80100000");
            *startup = own.replace("___stack", "0").leak();
        }
        toolchain
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        (flag == NO_MAP).then(|| &*Box::leak(Box::new(*self)) as _)
    }
}

fn main() -> std::process::ExitCode {
    let mut targets = [burgcc::TARGETS, &[toy::TARGET], burg_machines::TARGETS].concat();
    if std::env::args_os().any(|word| word == NO_MAP) {
        (targets.iter_mut()).for_each(|target| *target = Box::leak(Box::new(Unmapped(*target))));
    }
    burgcc::main_with(&targets)
}
