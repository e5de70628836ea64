//! The registers and instructions. Each `inst` says what an instruction does, and how it is written.
//!
//! Change `registers` first, then `addr`, then a group at a time. What is not declared is made from
//! what is, such as narrow and wide integers, and floats. The build fails if something cannot be.

burg_codegen::machine! {
    name CPU;
    registers {
        // In the order in which to use them. A narrow integer lies in the low bits.
        class reg: i8 | i16 | i32 = [a0..a7, t0..t5, s0..s11];
        // Templates and frames may use t6 for a moment.
        reserved [sp, ra, t6];
    }

    // Operands and addressing modes. A `Slot` is a place in the stack frame.
    rule imm  = Const(n in -2048..=2047)                 => "{n}";
    rule addr = b: reg                                   => "0({b})";
    rule addr = Add(b: reg, n: imm)                      => "{n}({b})";
    rule addr = Slot(s)                                  => "{s}({s:base})";

    // Copies, constants and addresses.
    inst d: reg = Move.i32(a: reg)                       => "mv {d},{a}";
    inst d: reg = Const.(i8 | i16 | i32)(n)              => "li {d},{n}", cost 2;
    inst d: reg = Addr(s)                                => "la {d},{s}", cost 2;
    inst d: reg = Slot(s)                                => "addi {d},{s:base},{s}";

    // Loads and stores.
    for (T, size) in [(i8, "b"), (i16, "h"), (i32, "w")] {
        inst d: reg = Load.T(a: addr)                    => "l{size} {d},{a}";
        inst Store.T(a: addr, v: reg)                    => "s{size} {v},{a}";
    }

    // Arithmetic, logic and shifts. With two-address instructions, write `Op.i32(d, b: reg)`.
    for (Op, op) in [(Add, "add"), (And, "and"), (Or, "or"), (Xor, "xor")] {
        inst d: reg = Op.i32(a: reg, b: reg)             => "{op} {d},{a},{b}";
        inst d: reg = Op.i32(a: reg, n: imm)             => "{op}i {d},{a},{n}";
    }
    for (Op, op) in [(Shl, "sll"), (Shr, "srl"), (Sar, "sra")] {
        inst d: reg = Op.i32(a: reg, b: reg)             => "{op} {d},{a},{b}";
        inst d: reg = Op.i32(a: reg, Const(n in 0..=31)) => "{op}i {d},{a},{n}";
    }
    for (Op, op, time) in [
        (Sub, "sub", 1), (Mul, "mul", 3), (MulHi, "mulh", 3), (MulHiU, "mulhu", 3),
        (Div, "div", 20), (DivU, "divu", 20), (Rem, "rem", 20), (RemU, "remu", 20),
    ] {
        inst d: reg = Op.i32(a: reg, b: reg)             => "{op} {d},{a},{b}", cost time;
    }
    inst d: reg = Zext.i32(Lt.i32(a: reg, b: reg))       => "slt {d},{a},{b}";
    inst d: reg = Zext.i32(LtU.i32(a: reg, b: reg))      => "sltu {d},{a},{b}";

    // Control. `longest` is the most bytes that a line takes, which here is an `li`. The assembler
    // stretches a branch as far as a `j` goes. For condition codes, see burgcc's docs/descriptions.md.
    longest 8;
    let megabyte = 0xffff0;
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge"), (LtU, "ltu"), (GeU, "geu")] {
        inst Branch(Op.i32(a: reg, b: reg))              => "b{cc} {a},{b},{target}", reach megabyte;
    }
    inst Jump                                            => "j {target}", reach megabyte;
    inst Jump                                            => "jump {target},t6", cost 2;
    inst Call(Addr(f))                                   => "call {f}";
    inst Call(f: reg)                                    => "jalr {f}";
    inst Return                                          => "ret";

    // The rest is optional: `__builtin_trap` and computed `goto`.
    inst Trap                                            => "ebreak";
    inst JumpTo(a: reg)                                  => "jr {a}";
}
