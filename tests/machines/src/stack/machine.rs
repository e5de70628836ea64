//! The registers and instructions. A line of assembly has several, in postfix order, and leaves the
//! stack of operands empty. A cost counts instructions.

burg_codegen::machine! {
    name STACK;
    registers {
        class cell: i8 | i16 = mem;
        reserved [sp, fp];
    }
    rule mem = Load(Slot(s))                        => "{s}({s:base})";

    // What pushes a value.
    rule top = c: cell                              => "ld {c}", cost 1;
    rule top = Load.i16(Slot(s))                    => "ld {s}({s:base})", cost 1;
    rule top = Const(n)                             => "ld #{n}", cost 1;
    rule top = Addr(s)                              => "ld #{s}", cost 1;
    rule top = Slot(s)                              => "lea {s}({s:base})", cost 1;
    rule top = Load.i16(p: top)                     => "{p} fetch", cost 1;
    rule top = Load.i8(p: top)                      => "{p} cfetch", cost 1;
    rule top = Zext.i8.i16(Load(p: top))            => "{p} cfetch", cost 1;
    rule top = Zext.i16(c: flag)                    => "{c}";
    for (Op, op) in [
        (Add, "add"), (Sub, "sub"), (Mul, "mul"), (And, "and"), (Or, "or"), (Xor, "xor"),
        (Shl, "shl"), (Shr, "shr"), (Sar, "sar"),
    ] {
        rule top = Op.i16(a: top, b: top)           => "{a} {b} {op}", cost 1;
    }

    // What pushes 0 or 1.
    for (Op, op) in [(Eq, "eq"), (Lt, "lt"), (LtU, "ltu")] {
        rule flag = Op.i16(a: top, b: top)          => "{a} {b} {op}", cost 1;
    }

    // What pops the last value.
    inst d: cell = Move.i16(c: cell)                => "ld {c} st {d}", cost 2;
    inst d: cell = Move.(i8 | i16)(x: top)          => "{x} st {d}";
    inst Store.i16(Slot(s), x: top)                 => "{x} st {s}({s:base})";
    inst Store.i16(p: top, x: top)                  => "{x} {p} store";
    inst Store.i8(p: top, x: top)                   => "{x} {p} cstore";
    inst Branch(c: flag)                            => "{c} bnz {target}";
    inst Unless(c: flag)                            => "{c} bz {target}";
    inst JumpTo(p: top)                             => "{p} goto";
    inst Call(f: top)                               => "{f} call";

    inst Jump                                       => "jmp {target}";
    inst Return                                     => "ret";
    inst Trap                                       => "trap";
}
