//! The registers and instructions. The cost of an instruction is its length in words.

burg_codegen::machine! {
    name BASIC | WITH_MUL;
    longest 2;
    registers {
        class reg: i16 = [r0..r6];
        reserved [sp];
    }

    // An instruction's last operand is a register, or a word that follows the instruction.
    rule word = Const(n)                            => "{n}", cost 1;
    rule word = Addr(s)                             => "{s}", cost 1;
    rule last = reg | word;

    // An address is the sum of a register and such an operand.
    rule addr = a: reg                              => "[{a}]";
    rule addr = Add(a: reg, x: last)                => "[{a} + {x}]";
    rule addr = Slot(s)                             => "[{s:base} + {s}]", cost 1;

    // Moves.
    inst d: reg = Move.i16(x: last)                 => "mov {d}, {x}";
    inst d: reg = Slot(s)                           => "add {d}, {s:base}, {s}", cost 2;
    inst d: reg = Load.i16(a: addr)                 => "ld {d}, {a}";
    inst Store.i16(a: addr, v: reg)                 => "st {v}, {a}";

    // Arithmetic and logic.
    for (Op, op) in [
        (Add, "add"), (Sub, "sub"), (And, "and"), (Or, "or"), (Xor, "xor"),
        (Shl, "shl"), (Shr, "shr"), (Sar, "sar"),
    ] {
        inst d: reg = Op.i16(a: reg, x: last)       => "{op} {d}, {a}, {x}";
    }
    inst d: reg = Zext.i16(LtU(a: reg, x: last))    => "slo {d}, {a}, {x}";

    // Control.
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge"), (LtU, "lo"), (GeU, "hs")] {
        inst Branch(Op.i16(a: reg, b: reg))         => "b{cc} {a}, {b}, {target}", reach 31;
    }
    inst Jump                                       => "jmp {target}", cost 2;
    inst JumpTo(a: reg)                             => "jmp {a}";
    inst Call(f: last)                              => "call {f}";
    inst Return                                     => "ret";
    inst Trap                                       => "trap";

    only WITH_MUL {
        inst d: reg = Mul.i16(a: reg, x: last)      => "mul {d}, {a}, {x}";
    }
}
