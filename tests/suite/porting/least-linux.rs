//! A compiler for RISC-V on Linux from few instructions and parameters only. It has no
//! position-independent code, no multiplier and no floats, so it leans on the runtime.

use burg_codegen::abi::{Convention, Rules};
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Frame, Link, Machine, Stack, Target, Toolchain};

burg_codegen::machine! {
    name LEAST;
    registers {
        class reg: i8 | i16 | i32 | i64 = [a0..a7, s0..s3];
        reserved [sp, ra];
    }
    rule addr = b: reg                              => "0({b})";
    rule addr = Slot(s)                             => "{s}({s:base})";
    inst d: reg = Move.i64(a: reg)                  => "mv {d},{a}";
    inst d: reg = Const.(i8 | i16 | i32 | i64)(n)   => "li {d},{n}";
    inst d: reg = Addr(s)                           => "la {d},{s}";
    inst d: reg = Slot(s)                           => "addi {d},{s:base},{s}";
    for (T, size) in [(i8, "b"), (i16, "h"), (i32, "w"), (i64, "d")] {
        inst d: reg = Load.T(a: addr)               => "l{size} {d},{a}";
        inst Store.T(a: addr, v: reg)               => "s{size} {v},{a}";
    }
    for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shr, "srl")] {
        inst d: reg = Op.i64(a: reg, b: reg)        => "{op} {d},{a},{b}";
    }
    inst Branch(Eq.i64(a: reg, b: reg))             => "beq {a},{b},{target}";
    inst Branch(Lt.i64(a: reg, b: reg))             => "blt {a},{b},{target}";
    inst Jump                                       => "j {target}";
    inst Call(f: reg)                               => "jalr {f}";
    inst Return                                     => "ret";
}

static RULES: Rules = Rules::new(Type::I64, 16)
    .arguments(&[A0, A1, A2, A3, A4, A5, A6, A7])
    .results(&[A0, A1])
    .preserves(&[S0, S1, S2, S3]);
static STACK: Stack = Stack::new(SP, S0, Link::Register(RA));

struct Least;

impl Target for Least {
    fn name(&self) -> &'static str {
        "least"
    }

    fn layout(&self) -> DataLayout {
        DataLayout::lp64(Endian::Little)
    }

    fn macros(&self) -> &'static [&'static str] {
        &[
            "__riscv",
            "__riscv_xlen=64",
            "__riscv_flen=64",
            "__riscv_float_abi_double",
        ]
    }

    fn machine(&self) -> &'static Machine {
        &LEAST
    }

    fn convention(&self) -> &dyn Convention {
        &RULES
    }

    fn frame(&self) -> &dyn Frame {
        &STACK
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("riscv64-linux-gnu", "/lib/ld-linux-riscv64-lp64d.so.1")
            .emulator("qemu-riscv64")
    }
}

fn main() -> std::process::ExitCode {
    burgcc::main_with(&[&Least])
}
